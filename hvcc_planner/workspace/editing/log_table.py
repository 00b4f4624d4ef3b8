"""The morning's log as a table of text, which is typed in or filled from a file.

It is read by the same reader as a file of actuals, so a cell that cannot be read is kept until it
is mended.
"""

import re
from collections.abc import Iterable, Mapping
from datetime import timedelta

from hvcc_core import Actual, Clock, Dataset, Problem, Schedule, Trip, read_actuals
from hvcc_core.data import ACTUAL_NAMES, ACTUAL_TIMES, Minute
from hvcc_core.io import cell_text, csv_bytes

Line = Mapping[str, str]
"""One trip's filled cells, under the headings of a file of actuals."""
Log = Mapping[str, Line]
"""The lines by forward path. That of a trip that was not planned is under a key of its own."""

TIME_COLUMNS = tuple(f"actual_{name}" for name in ACTUAL_TIMES)
NAME_COLUMNS = tuple(f"actual_{name}" for name in ACTUAL_NAMES)
COLUMNS = ("forward_path", "status", "actual_tonnes", *TIME_COLUMNS, *NAME_COLUMNS, "reason")
_CLOCK_TIME = re.compile(r"([01]?\d|2[0-3]):?([0-5]\d)")


def due_trips(plan: Schedule, dataset: Dataset, now: Minute) -> list[Trip]:
    """The trips that were to leave before `now`, apart from those that a roll has closed."""
    due = (trip for trip in plan.trips if trip.depart < now or trip.roundtrip in dataset.departed)
    return [trip for trip in due if (trip.forward_path, trip.depart) not in dataset.delivered_paths]


def lines_for(trips: Iterable[Trip], log: Log) -> dict[str, Line]:
    """A line for each of these trips, and then any others that the log has."""
    return {trip.forward_path: {"forward_path": trip.forward_path} for trip in trips} | dict(log)


def with_cells(log: Log, key: str, cells: Line, plan: Trip | None, clock: Clock) -> Log:
    """The log with some cells of one line typed over. A time without a date is given one."""
    line = {"forward_path": key} if plan else {}
    line |= log.get(key, {})
    for column, text in cells.items():
        is_time = plan is not None and column in TIME_COLUMNS
        planned = getattr(plan, column.removeprefix("actual_")) if is_time else None
        line[column] = text.strip() if planned is None else _dated(text.strip(), planned, clock)
    filled = {column: text for column, text in line.items() if text}
    rest = {other: kept for other, kept in log.items() if other != key}
    return {**log, key: filled} if filled.keys() - {"forward_path"} else rest


def with_actuals(log: Log, actuals: Iterable[Actual], clock: Clock) -> Log:
    """The log with the lines of a file in place of any that it has for the same trips."""
    lines = dict(log)
    for actual in actuals:
        cells = {column: getattr(actual, column.removeprefix("actual_")) for column in COLUMNS}
        cells |= {f"actual_{name}": clock.text(at) for name, at in actual.times.items()}
        line = {column: cell_text(cell) for column, cell in cells.items() if cell is not None}
        if line.keys() - {"forward_path"}:
            lines[actual.forward_path or f"{actual.train} {line['actual_depart']}"] = line
    return lines


def read_lines(
    lines: Iterable[Line], dataset: Dataset, plan: Schedule
) -> tuple[list[Actual], list[Problem]]:
    """The records and any warnings. Raises DatasetError, whose row numbers count from 2."""
    rows = [COLUMNS, *([line.get(column, "") for column in COLUMNS] for line in lines)]
    warnings: list[Problem] = []
    file = {"actuals.csv": csv_bytes(rows)}
    return read_actuals(file, dataset, plan, on_warning=warnings.append), warnings


def _dated(text: str, planned: Minute, clock: Clock) -> str:
    """A clock time with the date that it most likely means.

    Trains run late more than early, so it is from 6 hours before the planned time to 18 hours
    after.
    """
    if not (match := _CLOCK_TIME.fullmatch(text)):
        return text
    earliest = clock.shown(planned) - timedelta(hours=6)
    time = earliest.replace(hour=int(match[1]), minute=int(match[2]))
    return cell_text(time + timedelta(days=time < earliest))
