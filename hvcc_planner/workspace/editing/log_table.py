"""The morning's log as a table of text, which is typed in or filled from a file.

It is read by the same reader as a file of actuals, so a cell that cannot be read is kept until it
is mended.
"""

from collections.abc import Iterable, Mapping

from hvcc_core import Actual, Clock, Dataset, Problem, Schedule, read_actuals
from hvcc_core.io import cell_text, csv_bytes
from hvcc_core.model import ACTUAL_NAMES, ACTUAL_TIMES, DepartedTrip, Minute
from hvcc_core.morning import known_trips, published_trips

Line = Mapping[str, str]
"""One trip's filled cells, under the headings of a file of actuals."""
Log = Mapping[str, Line]
"""The lines by forward path. That of a trip that was not planned is under a key of its own."""

TIME_COLUMNS = tuple(f"actual_{name}" for name in ACTUAL_TIMES)
NAME_COLUMNS = tuple(f"actual_{name}" for name in ACTUAL_NAMES)
COLUMNS = ("forward_path", "status", "actual_tonnes", *TIME_COLUMNS, *NAME_COLUMNS, "reason")


def trips_to_log(
    plan: Schedule, dataset: Dataset, now: Minute, log: Log, *, with_closed: bool = False
) -> dict[str, DepartedTrip]:
    """The trips that the table shows, by forward path, in the order in which they were to leave.

    They are those that were due and have not been closed, and any other that the log has a line on.
    """
    closed_until = dataset.patterns.plan_start or 0

    def is_shown(name: str, row: DepartedTrip) -> bool:
        is_closed = not row.is_open and (row.status == "delivered" or row.depart < closed_until)
        is_due = row.depart < now or row.is_reported
        return name in log or (is_due and (with_closed or not is_closed))

    known = known_trips(dataset, published_trips("plan", plan))
    shown = [(name, row) for name, row in known.items() if row and is_shown(name, row)]
    return dict(sorted(shown, key=lambda pair: pair[1].planned_depart))


def recorded_line(row: DepartedTrip, clock: Clock) -> Line:
    """What earlier logs have said of a trip."""
    cells = {f"actual_{name}": clock.text(at) for name, at in row.reported.items()}
    cells |= {"actual_tonnes": cell_text(row.actual_tonnes), "reason": row.reason or ""}
    cells["status"] = "cancelled" if row.status == "cancelled" else ""
    return {column: text for column, text in cells.items() if text}


def with_cells(log: Log, key: str, cells: Line, *, is_known: bool) -> Log:
    """The log with some cells of one line typed over. A trip that `is_known` has the key's path."""
    line = ({"forward_path": key} if is_known else {}) | dict(log.get(key, {}))
    line |= {column: text.strip() for column, text in cells.items()}
    filled = {column: text for column, text in line.items() if text}
    rest = {other: kept for other, kept in log.items() if other != key}
    return {**log, key: filled} if filled.keys() - {"forward_path"} else rest


def with_actuals(log: Log, actuals: Iterable[Actual], clock: Clock) -> Log:
    """The log with the lines of a file. A cell that the file leaves blank stays as it was typed."""
    for actual in actuals:
        cells = {column: getattr(actual, column.removeprefix("actual_")) for column in COLUMNS}
        cells |= {f"actual_{name}": clock.text(at) for name, at in actual.times.items()}
        line = {column: cell_text(cell) for column, cell in cells.items() if cell is not None}
        key = actual.forward_path or f"{actual.train} {line['actual_depart']}"
        log = with_cells(log, key, line, is_known=False)
    return log


def read_lines(log: Log, dataset: Dataset, plan: Schedule) -> tuple[list[Actual], list[Problem]]:
    """The records and any warnings. Raises DatasetError, whose rows count the log's from 2."""
    rows = [COLUMNS, *([line.get(column, "") for column in COLUMNS] for line in log.values())]
    warnings: list[Problem] = []
    file = {"actuals.csv": csv_bytes(rows)}
    return read_actuals(file, dataset, plan, on_warning=warnings.append), warnings
