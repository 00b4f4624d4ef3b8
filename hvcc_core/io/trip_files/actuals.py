"""Reading a log of actuals: a row for each trip, with any of the columns in docs/actuals.md."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import TYPE_CHECKING, Any

from hvcc_core.io.parsing.numbers import decimal_mark
from hvcc_core.io.parsing.times import DATE_ORDERS, Calendar, DateOrder
from hvcc_core.io.schema.actual_checks import TABLE, actual_problems
from hvcc_core.io.schema.columns import Column, TableSpec
from hvcc_core.io.schema.headings import heading_key
from hvcc_core.io.schema.problems import DatasetError, Problem
from hvcc_core.io.schema.rows import Row
from hvcc_core.io.sheet import CellError, is_dash
from hvcc_core.io.sources import Source, choose_table
from hvcc_core.io.tables.appearance import apply_looks
from hvcc_core.io.tables.cells import CellReader
from hvcc_core.io.tables.grid import Grid, Line, to_grid
from hvcc_core.io.tables.spelling import Names
from hvcc_core.io.tables.time_columns import join_dates_and_times, remove_pandas_dates
from hvcc_core.io.trip_files.actual_warnings import PLAN_COLUMNS, column_warnings, row_warnings
from hvcc_core.io.trip_files.log_naming import TripFinder
from hvcc_core.io.trip_files.log_times import LoggedTime, on_trip, read_logged
from hvcc_core.model.actuals import NAMES, TIMES, Actual, column_of
from hvcc_core.model.clock import Minute, When
from hvcc_core.model.dataset import Dataset
from hvcc_core.schedules.arguments import Trips, published_trips, read_now
from hvcc_core.schedules.known_trips import KnownTrips, identified, known_trips
from hvcc_core.schedules.published import Published
from hvcc_core.schedules.trips import timed_trips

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
_REPEATED = {column.name for column in PLAN_COLUMNS}
_TITLES = ("actuals", "log", "schedule", "trips")
_STATUSES = {  # by `heading_key`
    **dict.fromkeys(("cancelled", "canceled", "annulled", "notrun", "didnotrun"), "cancelled"),
    **dict.fromkeys(("running", "stillrunning", "inprogress", "underway", "enroute"), "running"),
    **dict.fromkeys(("finished", "completed", "complete", "done", "delivered"), "finished"),
}
_NO_VALUE = ("n/a", "n.a.", "na", "null", "none", "nan", "unknown", "tba", "tbc", "?")


def read_actuals(
    source: "Source | pd.DataFrame",
    dataset: Dataset,
    schedule: Trips,
    *,
    now: When | None = None,
    on_warning: Callable[[Problem], None] | None = None,
) -> list[Actual]:
    """Read a log of what really happened. docs/actuals.md describes its columns.

    Args:
        source: a CSV file, a workbook, a folder or zip with an actuals.csv, a DataFrame, or a
            mapping of one file's name to its contents.
        dataset: gives the time zone, the spelling of names, what each train holds, and the
            recorded trips, which a log may correct.
        schedule: the plan that the log is about: a result, a schedule, or trips from
            `read_schedule`.
        now: the time of the update, if known. It tells which day's run of a path is meant in a
            row that has no date.
        on_warning: called for anything that is legal but suspicious, or that is not used.

    Returns:
        A record for each row, in the file's order.

    Raises:
        DatasetError: a cell cannot be read, or a row cannot be true. It lists every such problem.
    """
    published, grid = published_trips("schedule", schedule), _grid(source)
    known = known_trips(dataset, published)
    minute = None if now is None else read_now(now, dataset.clock)[0]
    readings = [_Reading(grid, dataset, o).read(published, known, minute) for o in DATE_ORDERS]
    read = _likeliest(readings, dataset.settings.date_order)
    log = list(identified(known, read.actuals))
    numbered = [(row.number or 0, actual) for row, actual in zip(read.rows, log, strict=True)]
    judged = actual_problems(dataset, known, numbered)
    if problems := [*grid.problems, *_one_for_each_cell([*read.problems, *judged])]:
        raise DatasetError(problems)
    if on_warning:
        trips = {trip.forward_path: trip for trip in timed_trips(dataset, published)}
        found = [
            *grid.warnings,
            *read.warnings,
            *column_warnings(grid, [c.name for c in _REPORTED]),
        ]
        for row, actual in zip(read.rows, log, strict=True):
            found += row_warnings(dataset, row, actual, trips.get(actual.forward_path or ""))
        for warning in sorted(found, key=lambda warning: warning.row or 0):
            on_warning(warning)
    return log


def _likeliest(readings: list["_Reading"], usual: str | None) -> "_Reading":
    """The reading whose order of dates suits the trips. Excel rewrites dates in the local order.

    Raises DatasetError if each order names other trips, and the dataset sets none.
    """
    one, other = readings
    if one.problems or other.problems:
        return min(readings, key=lambda each: (len(each.problems), each.distance))
    for row, first, second in zip(one.rows, one.actuals, other.actuals, strict=True):
        if first.forward_path != second.forward_path:
            if usual is None:
                why = f"the date could mean {first.forward_path} or {second.forward_path}"
                advice = "write it like 2027-03-01 14:35, or set date_order"
                raise DatasetError([row.problem("forward_path", None, why, advice)])
            return one if one.order == usual else other
    return min(readings, key=lambda each: (each.distance, each.order != usual))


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


def _one_for_each_cell(problems: list[Problem]) -> Iterator[Problem]:
    """The problems in the order of the rows, with at most one for a cell.

    So a cell that could not be read is not also called blank.
    """
    first: dict[tuple[int | None, str | None], Problem] = {}
    for problem in problems:
        first.setdefault((problem.row, problem.column), problem)
    return iter(sorted(first.values(), key=lambda problem: problem.row or 0))


@dataclass
class _Reading:
    """A log as it reads under one order of dates. `rows` has a row for each of the `actuals`."""

    grid: Grid
    dataset: Dataset
    order: DateOrder
    rows: list[Row] = field(default_factory=list)
    actuals: list[Actual] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    distance: int = 0  # of the reported times from their trips' departures, added up

    def read(self, published: Published, known: KnownTrips, now: Minute | None) -> "_Reading":
        calendar = Calendar(self.dataset.clock, self.order)
        cells = CellReader(calendar, _decimal_mark(self.grid), self.grid.sheet.from_1904, [])
        finder = TripFinder(self.dataset, published, known, now)
        spellings = {name: Names(getattr(self.dataset, f"{name}s")) for name in NAMES}
        for line in self.grid.lines:
            row, times = self._row(line, cells, spellings)
            dated = {name: time.minute for name, time in times.items() if time.minute is not None}
            try:
                path = finder.path_of(row, dated)
            except DatasetError as error:
                self.problems += error.problems
                continue
            for name, at in on_trip(times, known.get(path or ""), calendar):
                if isinstance(at, CellError):
                    self._refuse(row, column_of(name), line, at)
                else:
                    row.values[column_of(name)] = at
            self.rows.append(row)
            self.actuals.append(actual := self._actual(row, path, spellings))
            trip = known.get(path or "")
            near = trip.depart if trip else self.dataset.opens or 0
            self.distance += sum(abs(at - near) for at in actual.times.values())
        return self

    def _row(
        self, line: Line, cells: CellReader, spellings: Mapping[str, Names]
    ) -> tuple[Row, dict[str, LoggedTime]]:
        """A line's cells apart from its reported times, and those times by name."""
        filled = {c: text for c, text in line.cells.items() if self._has_value(c, text, spellings)}
        texts = {name: filled.pop(column_of(name)) for name in TIMES if column_of(name) in filled}
        row, times = cells.row(self.grid, replace(line, cells=filled)), {}
        for problem in cells.problems:  # A cell that only repeats the plan need not be readable.
            names_it = problem.column in ("train", "depart") and "forward_path" not in filled
            is_needed = names_it or problem.column not in _REPEATED
            (self.problems if is_needed else self.warnings).append(problem)
        cells.problems.clear()
        for name, text in texts.items():
            try:
                times[name] = read_logged(text, cells.calendar, cells.from_1904)
            except CellError as error:
                self._refuse(row, column_of(name), line, error)
        return row, times

    def _has_value(self, column: str, text: str, spellings: Mapping[str, Names]) -> bool:
        if column not in self.grid.spec.column or column == "reason":
            return True
        if not (is_dash(text) or text.strip().casefold() in _NO_VALUE):
            return True
        thing = column.removeprefix("actual_")
        return thing in NAMES and spellings[thing].match(text) in getattr(self.dataset, f"{thing}s")

    def _actual(self, row: Row, path: str | None, spellings: Mapping[str, Names]) -> Actual:
        given: dict[str, Any] = {
            column.name.removeprefix("actual_"): value
            for column in _REPORTED
            if (value := row.values.get(column.name)) is not None
        }
        for name in given.keys() & NAMES:
            given[name] = spellings[name].match(given[name])
        if status := given.get("status"):
            given["status"] = _STATUSES.get(heading_key(status), status)
        if given.get("tonnes") == 0 and given.get("status") != "cancelled":
            why = "could be a train that came home empty, or a weight that is not in yet"
            advice = "mark the trip as cancelled, or leave the cell blank"
            self.problems.append(row.problem("actual_tonnes", 0, why, advice))
        return Actual(forward_path=path, extra=row.extra, **given)

    def _refuse(self, row: Row, column: str, line: Line, error: CellError) -> None:
        self.problems.append(
            row.problem(column, line.cells[column], error.message, error.suggestion)
        )
