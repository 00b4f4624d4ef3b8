"""Reading a schedule: any table with the six names of a roundtrip."""

from collections.abc import Callable, Iterator, Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

from hvcc_core.io.parsing.times import DATE_ORDERS, Calendar, DateOrder
from hvcc_core.io.schema.columns import TABLES, Column, TableSpec
from hvcc_core.io.schema.problems import DatasetError, Problem
from hvcc_core.io.schema.rows import Row
from hvcc_core.io.sources import Source, choose_table
from hvcc_core.io.tables.appearance import apply_looks
from hvcc_core.io.tables.cells import CellReader
from hvcc_core.io.tables.grid import Grid, to_grid
from hvcc_core.io.tables.spelling import Names
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.records import WAITS, Roundtrip
from hvcc_core.schedules.published import Columns, Published, ScheduleRow
from hvcc_core.schedules.trips import TIME_COLUMNS, time_trip

if TYPE_CHECKING:
    import pandas as pd

_FIXED = TABLES["fixed_trips"]
_STATED = (
    *(Column(name) for name in ("load_point", "stockpile")),
    Column("tonnes", "tonnes"),
    Column("idle", "minutes"),
    *(Column(name, "time") for name in TIME_COLUMNS),
)
_SCHEDULE = TableSpec("schedule", _FIXED.record, (*_FIXED.columns, *_STATED))
DISAGREES = "disagrees with"
_TITLES = ("schedule", "trips", "fixedtrips")


def read_schedule(
    path: "Source | pd.DataFrame",
    dataset: Dataset,
    *,
    on_warning: Callable[[Problem], None] | None = None,
) -> list[Roundtrip]:
    """Read the trips of a schedule.

    Args:
        path: a CSV file, a plan workbook, a folder or zip with a schedule.csv, a DataFrame, or
            a mapping of one file's name to its contents.
        dataset: gives the names their spelling. Unknown ones are kept, for `check_schedule`.
        on_warning: called for each trip whose times in the file are not those of its paths, and
            for anything else that is legal but suspicious.

    Returns:
        A roundtrip for each row. Its times follow from its paths, whatever the file says. Each also
        has the file's own times as fields, from which an update records the trips that have left.

    Raises:
        DatasetError: the file is not a table of trips.
    """
    source = path if isinstance(path, str | PathLike | Mapping) else {"schedule": path}
    grid = to_grid(choose_table(source, "schedule", _TITLES).read(_SCHEDULE), _SCHEDULE)
    apply_looks(grid)
    rows, faults = read_trip_rows(grid, dataset)
    for row in rows:
        blank = [name for name in Roundtrip._fields if row.values.get(name, "") is None]
        faults += [row.problem(c, None, "the cell is blank", "fill it in") for c in blank]
    if problems := [*grid.problems, *(f for f in faults if f.column in Roundtrip._fields)]:
        raise DatasetError(problems)
    named = (*Roundtrip._fields, "load_point", "stockpile")
    known = {column: Names(getattr(dataset, f"{column}s")) for column in named}
    trips = [_trip(row, known) for row in rows]
    if on_warning:
        for row, trip in zip(rows, trips, strict=True):
            faults += _disagreement(dataset, row, *trip)
        for warning in sorted([*grid.warnings, *faults], key=lambda fault: fault.row or 0):
            on_warning(warning)
    return [ScheduleRow.of(*trip) for trip in trips]


def is_disagreement(warning: Problem) -> bool:
    """Whether a warning of `read_schedule` says that a time in the file is not the trip's own."""
    return warning.message.startswith(DISAGREES)


def read_trip_rows(
    grid: Grid, dataset: Dataset, decimal_mark: str | None = "."
) -> tuple[list[Row], list[Problem]]:
    """Read the rows of a table of trips.

    Excel rewrites dates in the local order, so take the order that suits the timetable.
    """
    ports = [path.port for path in dataset.forward_paths.values()] or [0]
    timed = [column.name for column in grid.spec.columns if column.kind == "time"]

    def read(order: DateOrder) -> tuple[list[Row], list[Problem]]:
        cells = CellReader(Calendar(dataset.clock, order), decimal_mark, grid.sheet.from_1904, [])
        return [cells.row(grid, line) for line in grid.lines], cells.problems

    def misfit(reading: tuple[list[Row], list[Problem]]) -> tuple[int, int]:
        times = (row.values.get(name) for row in reading[0] for name in timed)
        return len(reading[1]), sum(abs(time - ports[0]) for time in times if time is not None)

    return min(map(read, DATE_ORDERS), key=misfit)


def _trip(row: Row, known: Mapping[str, Names]) -> tuple[Roundtrip, Columns]:
    given: dict[str, Any] = {
        column: known[column].match(value) if column in known else value
        for column, value in row.values.items()
        if value is not None
    }
    for wait in WAITS:
        if not (isinstance(given.get(wait, 0), int) and given.get(wait, 0) >= 0):
            why = "is not a wait", "write whole minutes, zero or more"
            raise DatasetError([row.problem(wait, given[wait], *why)])
    return Roundtrip(*map(given.pop, Roundtrip._fields)), given


def misstated(dataset: Dataset, stated: Published) -> list[tuple[Roundtrip, Problem]]:
    """The trips of a schedule that was read whose stated times are not those of their paths."""
    anywhere = Row(_SCHEDULE.name, None, {})
    return [
        (trip, fault)
        for trip, said in stated.items()
        for fault in _disagreement(dataset, anywhere, trip, said)
    ]


def _disagreement(
    dataset: Dataset, row: Row, roundtrip: Roundtrip, said: Columns
) -> Iterator[Problem]:
    """The first of a row's times that is not the trip's own."""
    try:
        trip = time_trip(dataset, roundtrip)
    except ValueError:  # for the check to report
        return
    text = dataset.clock.text
    for wait, own in zip(WAITS, trip.waits, strict=True):
        if said.get(wait, own) != own:
            why = f"{DISAGREES} the dataset, where this trip waits {own} min"
            advice = "only fixed trips wait, so use the dataset that a replan wrote"
            yield row.problem(wait, said[wait], why, advice)
            return
    for time in TIME_COLUMNS:
        if said.get(time, own := getattr(trip, time)) != own:
            why = f"{DISAGREES} the trip's paths, which give {text(own)}"
            yield row.problem(time, text(said[time]), why, "to move a trip, change its paths")
            return
