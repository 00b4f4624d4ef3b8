"""Reading a log of actuals: a row for each trip, with any of the columns in docs/actuals.md."""

from collections.abc import Callable, Iterator, Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

from hvcc_core.actuals import NAMES, TIMES, Actual, column_of
from hvcc_core.arguments import Trips, roundtrips_of
from hvcc_core.data.actual_checks import TABLE, actual_problems
from hvcc_core.data.headings import heading_key
from hvcc_core.data.problems import DatasetError, Problem
from hvcc_core.data.schema import Column, TableSpec
from hvcc_core.data.tables import Row
from hvcc_core.dataset import Dataset
from hvcc_core.io.parsing.numbers import decimal_mark
from hvcc_core.io.sources import Source, choose_table
from hvcc_core.io.tables.appearance import apply_looks
from hvcc_core.io.tables.grid import Grid, to_grid
from hvcc_core.io.tables.spelling import Names
from hvcc_core.io.tables.time_columns import join_dates_and_times, remove_pandas_dates
from hvcc_core.io.trip_files.actual_warnings import PLAN_COLUMNS, column_warnings, row_warnings
from hvcc_core.io.trip_files.schedules import read_trip_rows
from hvcc_core.stated import TripList
from hvcc_core.trips import timed_trips

if TYPE_CHECKING:
    import pandas as pd

_REPORTED = (
    Column("status"),
    *(Column(column_of(name), "time") for name in TIMES),
    Column("actual_tonnes", "tonnes"),
    *(Column(column_of(name)) for name in NAMES),
    Column("reason", "text"),
)
_ACTUALS = TableSpec(
    TABLE, Actual, (Column("forward_path", required=True), *_REPORTED, *PLAN_COLUMNS)
)
_TITLES = ("actuals", "log", "schedule", "trips")
_STATUS_SPELLINGS = {"cancelled": "cancelled", "canceled": "cancelled", "running": "running"}


def read_actuals(
    source: "Source | pd.DataFrame",
    dataset: Dataset,
    schedule: Trips,
    *,
    on_warning: Callable[[Problem], None] | None = None,
) -> list[Actual]:
    """Read a log of what really happened. docs/actuals.md describes its columns.

    Args:
        source: a CSV file, a workbook, a folder or zip with an actuals.csv, a DataFrame, or a
            mapping of one file's name to its contents.
        dataset: gives the time zone, the spelling of names and what each train holds.
        schedule: the plan that the log is about: a result, a schedule, or trips from
            `read_schedule`.
        on_warning: called for anything that is legal but suspicious, or that is not used.

    Returns:
        A record for each row, in the file's order.

    Raises:
        DatasetError: a cell cannot be read, or a row cannot be true. It lists every such problem.
    """
    planned, grid = roundtrips_of("schedule", schedule), _grid(source)
    rows, unread = read_trip_rows(grid, dataset, _decimal_mark(grid))
    naming = _Naming(dataset, planned)
    problems, read = _unusable_cells(rows, unread), []
    for row in rows:
        try:
            read.append((row, naming.actual(row)))
        except DatasetError as error:
            problems += error.problems
    judged = actual_problems(dataset, planned, ((row.number or 0, each) for row, each in read))
    if problems := [*grid.problems, *_one_for_each_cell([*problems, *judged])]:
        raise DatasetError(problems)
    if on_warning:
        trips = {trip.forward_path: trip for trip in timed_trips(dataset, planned)}
        found = [*grid.warnings, *unread, *column_warnings(grid, [c.name for c in _REPORTED])]
        for row, actual in read:
            found += row_warnings(dataset, row, actual, trips.get(actual.forward_path or ""))
        for warning in sorted(found, key=lambda warning: warning.row or 0):
            on_warning(warning)
    return [actual for _, actual in read]


def _grid(source: "Source | pd.DataFrame") -> Grid:
    named = source if isinstance(source, str | PathLike | Mapping) else {TABLE: source}
    grid = to_grid(choose_table(named, TABLE, _TITLES).read(_ACTUALS), _ACTUALS)
    apply_looks(grid)
    remove_pandas_dates(grid)
    join_dates_and_times(grid, [])
    if "forward_path" not in grid.headings:
        unplanned = {"actual_train", "actual_component", "actual_depart"}
        if not any(names <= set(grid.headings) for names in ({"train", "depart"}, unplanned)):
            raise DatasetError(grid.problems)
        grid.problems = [problem for problem in grid.problems if problem.column != "forward_path"]
    return grid


def _decimal_mark(grid: Grid) -> str | None:
    usual = "." if grid.sheet.delimiter in (",", None) else None
    return decimal_mark([*grid.texts("actual_tonnes"), *grid.texts("tonnes")]) or usual


def _unusable_cells(rows: list[Row], unread: list[Problem]) -> list[Problem]:
    """The problems of the cells that a log cannot do without.

    A cell that only repeats the plan need not be readable, unless it names the trip.
    """
    by_path = {row.number for row in rows if row.values.get("forward_path")}
    repeats = {column.name for column in PLAN_COLUMNS}
    return [
        problem
        for problem in unread
        if problem.column not in repeats
        or (problem.column in ("train", "depart") and problem.row not in by_path)
    ]


def _one_for_each_cell(problems: list[Problem]) -> Iterator[Problem]:
    """The problems in the order of the rows, with at most one for a cell.

    So a cell that could not be read is not also called blank.
    """
    first: dict[tuple[int | None, str | None], Problem] = {}
    for problem in problems:
        first.setdefault((problem.row, problem.column), problem)
    return iter(sorted(first.values(), key=lambda problem: problem.row or 0))


class _Naming:
    """Gives a row's names the dataset's spelling, and finds its planned trip."""

    def __init__(self, dataset: Dataset, planned: TripList) -> None:
        self._clock = dataset.clock
        self._paths = Names(trip.forward_path for trip in planned)
        self._names = {name: Names(getattr(dataset, f"{name}s")) for name in NAMES}
        self._departures: dict[str, dict[int, str]] = {}
        for trip in planned:
            path = dataset.forward_paths.get(trip.forward_path)
            depart = planned.stated.get(trip, {}).get("depart", path.port if path else None)
            if depart is not None:
                self._departures.setdefault(trip.train, {})[depart] = trip.forward_path

    def actual(self, row: Row) -> Actual:
        """A row of the log as a record.

        Raises DatasetError if the row's train and depart are those of no planned trip.
        """
        given: dict[str, Any] = {
            column.name.removeprefix("actual_"): value
            for column in _REPORTED
            if (value := row.values.get(column.name)) is not None
        }
        for name in given.keys() & NAMES:
            given[name] = self._names[name].match(given[name])
        if status := given.get("status"):
            given["status"] = _STATUS_SPELLINGS.get(heading_key(status), status)
        return Actual(forward_path=self._planned_path(row), extra=row.extra, **given)

    def _planned_path(self, row: Row) -> str | None:
        path, train, depart = map(row.values.get, ("forward_path", "train", "depart"))
        if path:
            return self._paths.match(path)
        if train is None and depart is None:
            return None
        if train is None or depart is None:
            column, why = "depart" if train else "train", "the cell is blank"
            advice = "name a planned trip by forward_path, or by both train and depart"
            raise DatasetError([row.problem(column, None, why, advice)])
        return self._path_leaving(row, self._names["train"].match(train), depart)

    def _path_leaving(self, row: Row, train: str, depart: int) -> str:
        if not (departures := self._departures.get(train)):
            advice = "for a trip that was not planned, put it in actual_train"
            raise DatasetError([row.problem("train", train, "has no trip in the schedule", advice)])
        if depart not in departures:
            text, nearest = self._clock.text, min(departures, key=lambda at: abs(at - depart))
            why = f"is not a planned departure of {train}"
            advice = f"its nearest is {text(nearest)}, and the real time goes in actual_depart"
            raise DatasetError([row.problem("depart", text(depart), why, advice)])
        return departures[depart]
