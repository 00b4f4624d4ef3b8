"""What cannot be true in the table of departed trips, which a planner may have edited by hand."""

from collections.abc import Iterator
from itertools import pairwise

from hvcc_core.io.schema.problems import Problem
from hvcc_core.io.schema.rows import Row, Tables
from hvcc_core.model.departed import TRIP_STATUSES
from hvcc_core.schedules.trips import TIME_COLUMNS


def departed_trips_are_possible(tables: Tables) -> Iterator[Problem]:
    first: dict[object, Row] = {}
    for row in tables["departed_trips"]:
        status, path = row.values.get("status"), row.values.get("forward_path")
        if status and status not in TRIP_STATUSES:
            advice = f"write one of {', '.join(TRIP_STATUSES)}"
            yield row.problem("status", status, "is not a status", advice)
        is_open = status in ("running", "finished", "stranded")
        if is_open and (other := first.setdefault(path, row)) is not row:
            why = f"is also the trip of row {other.number}"
            yield row.problem("forward_path", path, why, "keep one row")
        yield from _time_faults(row, status in ("running", "finished"))


def _time_faults(row: Row, needs_all: bool) -> Iterator[Problem]:
    times = {name: at for name in TIME_COLUMNS if isinstance(at := row.values.get(name), int)}
    for name in TIME_COLUMNS if needs_all else ():
        if row.values.get(name, 0) is None:
            yield row.problem(name, None, "the cell is blank", "fill it in or delete the row")
    for (before, earlier), (name, at) in pairwise(times.items()):
        if at < earlier:
            yield row.problem(name, None, f"the time is before {before}", "check both times")
