"""The one way in: sheets of text become a Dataset, or a list of everything that is wrong."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from hvcc_core.forecast import refreshed
from hvcc_core.io.adding.matching import match_to_old
from hvcc_core.io.adding.merging import Given, add_rows, add_settings, respell_references
from hvcc_core.io.date_evidence import sightings
from hvcc_core.io.parsing.date_order import Decision, decide
from hvcc_core.io.parsing.numbers import decimal_mark
from hvcc_core.io.parsing.times import Calendar, DateOrder
from hvcc_core.io.schema.columns import ALL_TABLES, NUMERIC, SETTING, TABLES, TIMETABLES, WEIGHTS
from hvcc_core.io.schema.headings import lookalike
from hvcc_core.io.schema.migrations import REPLAN_COLUMN
from hvcc_core.io.schema.problems import DatasetError, Problem
from hvcc_core.io.schema.rows import Row, Tables, to_dataset
from hvcc_core.io.schema.unused_columns import unused_columns
from hvcc_core.io.schema.validation import find_errors, fixed_trip_errors, fixed_trip_errors_despite
from hvcc_core.io.schema.warnings import data_warnings
from hvcc_core.io.sheet import tidy
from hvcc_core.io.sources import Found, Source, find_tables
from hvcc_core.io.tables.appearance import apply_looks
from hvcc_core.io.tables.cells import CellReader
from hvcc_core.io.tables.grid import Grid, to_grid
from hvcc_core.io.tables.settings import GivenSettings
from hvcc_core.io.tables.spelling import unify_spelling
from hvcc_core.io.tables.time_columns import (
    join_dates_and_times,
    remove_pandas_dates,
    restore_zeros,
)
from hvcc_core.io.timetables.outages import outage_rows
from hvcc_core.io.timetables.paths import Timetable, days_taken_for_times, junction_columns
from hvcc_core.io.timetables.running_days import RunningDays
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.patterns import Span, WeeklyPath
from hvcc_core.model.phrases import listed
from hvcc_core.model.records import Roundtrip, name_key
from hvcc_core.schedules.check import describe


@dataclass
class Reading:
    """What came of reading a dataset.

    `dataset` is None exactly when there are problems.

    `date_order` is the one that the dataset sets or that its dates show, if any. `sets_weights`
    says whether it gives any weight of its own.
    """

    dataset: Dataset | None = None
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    date_order: DateOrder | None = None
    date_order_unconfirmed: bool = False
    sets_weights: bool = False


def read_dataset(
    path: Source,
    *,
    settings: Mapping[str, object] | None = None,
    on_warning: Callable[[Problem], None] | None = None,
) -> Dataset:
    """Read a dataset and check it. docs/format.md describes its tables.

    Args:
        path: a folder of CSV files, a zip of them or an .xlsx workbook. Or a mapping, of file
            names to their bytes or of table names to pandas DataFrames. A DataFrame is read as
            the sheet that it would make: a named index is a column, missing values are blank,
            and messages call its first row row 2.
        settings: override the dataset's own, such as `{"max_idle_min": 300}`.
        on_warning: called with each thing that is legal but probably not meant.

    Returns:
        The dataset, which is valid.

    Raises:
        DatasetError: it cannot be read or is not valid. `problems` has everything that was found.
    """
    reading = examine(path, settings)
    if on_warning:
        for warning in reading.warnings:
            on_warning(warning)
    if reading.dataset is None:
        raise DatasetError(reading.problems)
    return reading.dataset


def examine(
    source: Source | Found,
    settings: Mapping[str, object] | None = None,
    *,
    judge_fixed: bool = True,
) -> Reading:
    """Read a dataset like `read_dataset`, and return its problems and warnings without raising.

    Without `judge_fixed`, fixed trips may break the rules: a replan repairs them itself.
    """
    try:
        found = source if isinstance(source, Found) else find_tables(source)
    except DatasetError as error:
        return Reading(problems=list(error.problems))
    return _Reader(found, {} if settings is None else settings).read(judge_fixed)


class _Reader:
    def __init__(self, found: Found, overrides: Mapping[str, object]) -> None:
        self.found = found
        self.problems, self.warnings = list(found.problems), list(found.warnings)
        self.grids = dict(self._grids())
        self.settings = GivenSettings(problems=self.problems, warnings=self.warnings)
        if "settings" in self.grids:
            if "settings" in found.beneath:
                add_settings(self.grids["settings"], found.beneath["settings"])
            self.settings.take_table(self.grids["settings"])
        self.settings.take_overrides(overrides)
        named = self._junctions_named()
        self.junctions: dict[str, list[str]] = {}
        for grid in self.grids.values():
            self._find_times(grid, named)
            if old := found.beneath.get(grid.spec.name):
                match_to_old(grid, old, self.junctions.get(grid.spec.name, []))
            self.problems += grid.problems
            self.warnings += grid.warnings

    def _find_times(self, grid: Grid, named: set[str]) -> None:
        if not grid.spec.is_timetable:
            restore_zeros(grid, ["start", "end"] if grid.spec.name == "outages" else [])
            join_dates_and_times(grid, [])
            return
        junctions = junction_columns(grid, named)
        restore_zeros(grid, ["port", *junctions])
        grid.warnings += days_taken_for_times(grid, junctions, named)
        join_dates_and_times(grid, [name for name in junctions if name_key(name) in named])
        self.junctions[grid.spec.name] = [name for name in junctions if name in grid.headings]

    def read(self, judge_fixed: bool) -> Reading:
        order = self.settings.date_order()
        dates = sightings(self.settings, self.grids, self.junctions)
        decision = Decision(order) if order else decide(list(dates), self.found.date_order)
        if decision.remark:
            (self.warnings if decision.certain else self.problems).append(decision.remark)
        calendar = Calendar(self.settings.clock(), decision.order or "day_first")
        tables = self._tables(calendar)
        self._check_offsets(calendar)
        self._add_to_what_is_beneath(tables, calendar)
        unify_spelling(tables)
        errors = find_errors(tables)
        if not decision.certain:  # times read in an unconfirmed order prove nothing
            errors = [error for error in errors if not self._is_about_time(error)]
        if not judge_fixed:
            errors = _unless_replanned(errors, tables)
        self.problems += errors
        dataset = None
        if not self.problems:
            dataset = to_dataset(tables)
            if not dataset.settings.name:
                dataset = dataset.with_settings(name=tidy(self.found.name))
            if judge_fixed:
                dataset = self._with_fresh_forecast(dataset)
                self.problems += fixed_trip_errors(dataset, tables)
            self.warnings += data_warnings(dataset, tables)
        else:
            self.warnings += unused_columns(tables)
            if judge_fixed and decision.certain:
                self.problems += fixed_trip_errors_despite(self.problems, tables)
        return Reading(
            None if self.problems else dataset,
            _in_reading_order(self.problems),
            _in_reading_order(self.warnings),
            date_order=decision.order if decision.certain else None,
            date_order_unconfirmed=decision.remark is not None,
            sets_weights=any(tables.setting(f"weight_{term}") is not None for term in WEIGHTS),
        )

    def _with_fresh_forecast(self, dataset: Dataset) -> Dataset:
        fresh = refreshed(dataset)
        pairs = zip(dataset.departed_trips, fresh.departed_trips, strict=True)
        if moved := [describe(old.roundtrip) for old, new in pairs if old != new]:
            why = "the other tables now hold up these trips, so they are forecast afresh"
            self.warnings.append(Problem(f"{why}: {listed(moved)}", "departed_trips"))
        return fresh

    def _add_to_what_is_beneath(self, tables: Tables, calendar: Calendar) -> None:
        if beneath := {t: sheet for t, sheet in self.found.beneath.items() if t in tables.rows}:
            reader = _Reader(Found("", {**self.found.sheets, **beneath}), {})
            reader.settings = replace(self.settings, problems=[], warnings=[])
            old = reader._tables(calendar)
            respell_references(tables, old, beneath)
            for table in beneath:
                self.warnings += add_rows(tables, old, table, self._given(table, calendar))

    def _given(self, table: str, calendar: Calendar) -> Given:
        grid, junctions = self.grids[table], self.junctions.get(table, [])
        notes = [heading for heading in grid.others if heading not in junctions]
        days = RunningDays(grid, notes, self._cell_reader(table, calendar))
        return Given(junctions, days.has_days, days.has_exceptions)

    def _grids(self) -> Iterator[tuple[str, Grid]]:
        for table, spec in ALL_TABLES.items():
            if spec.required and table not in self.found.sheets:
                similar = lookalike(table, self.found.unused)
                advice = f'is it "{similar}"?' if similar else f"add {table}.csv or a {table} sheet"
                self.problems.append(Problem("the table is missing", table, suggestion=advice))
            elif sheet := self.found.sheets.get(table):
                try:
                    grid = to_grid(sheet, spec, self.found.beneath.get(table))
                except DatasetError as error:
                    self.problems += error.problems
                    continue
                apply_looks(grid)
                remove_pandas_dates(grid)
                yield table, grid

    def _junctions_named(self) -> set[str]:
        mentions = (("load_points", "junction"), ("outages", "resource"))
        texts = [
            t for table, c in mentions if table in self.grids for t in self.grids[table].texts(c)
        ]
        return {name_key(tidy(text)) for text in texts}

    def _tables(self, calendar: Calendar) -> Tables:
        self.settings.read_values(self._cell_reader("settings", calendar))
        period = self.settings.period()
        rows, weekly = {}, {}
        for table, grid in self.grids.items():
            try:
                if table in TABLES:
                    cells = self._cell_reader(table, calendar)
                    rows[table], weekly[table] = self._rows(grid, cells, period.period)
            except DatasetError as error:
                self.problems += error.problems
            if table in rows and grid.spec.columns[0].name not in grid.headings:
                # Without its names, every mention of this table would be reported as unknown.
                del rows[table]
        others = tuple(sorted(self.settings.others.items()))
        headings = [heading for table in self.junctions.values() for heading in table]
        forward, back = (tuple(weekly.get(table, ())) for table in TIMETABLES)
        patterns = replace(period, forward_paths=forward, return_paths=back)
        return Tables(self.settings.rows, rows, others, calendar.clock, headings, patterns)

    def _rows(
        self, grid: Grid, cells: CellReader, period: Span | None
    ) -> tuple[list[Row], list[WeeklyPath]]:
        if grid.spec.name == "outages":
            return outage_rows(grid, cells, self.warnings), []
        if not grid.spec.is_timetable:
            return [cells.row(grid, line) for line in grid.lines], []
        timetable = Timetable(grid, self.junctions[grid.spec.name], cells, period)
        rows = timetable.rows()
        self.warnings += timetable.warnings
        return rows, timetable.patterns

    def _cell_reader(self, table: str, calendar: Calendar) -> CellReader:
        if table not in self.grids:
            return CellReader(calendar, ".", False, self.problems, self.warnings)
        sheet = self.grids[table].sheet
        # Files with one delimiter were saved by one program, so they share its decimal mark.
        alike = [t for t, grid in self.grids.items() if grid.sheet.delimiter == sheet.delimiter]
        mark = (
            decimal_mark(self._numbers(table))
            or decimal_mark(text for other in alike for text in self._numbers(other))
            or ("." if sheet.delimiter in (",", None) else None)
        )
        return CellReader(calendar, mark, sheet.from_1904, self.problems, self.warnings)

    def _numbers(self, table: str) -> list[str]:
        grid = self.grids[table]
        if table == "settings":
            given = self.settings
            in_file = [name for name, row in given.rows.items() if row.number]
            return [given.texts[name] for name in in_file if SETTING[name].kind in NUMERIC]
        return [t for c in grid.spec.columns if c.kind in NUMERIC for t in grid.texts(c.name)]

    def _check_offsets(self, calendar: Calendar) -> None:
        if calendar.offsets and not self.settings.texts.get("time_zone"):
            advice = "set time_zone, for example to Australia/Sydney"
            if len(calendar.offsets) > 1:
                why = "times carry different UTC offsets, but the dataset has no time zone"
                self.problems.append(Problem(why, "settings", suggestion=advice))
            else:
                why = "times carry a UTC offset, which is ignored: they are read as clock times"
                self.warnings.append(Problem(why, "settings", suggestion=advice))

    def _is_about_time(self, problem: Problem) -> bool:
        return problem.column in ("end", "port", *self.junctions.get(problem.table or "", ()))


def _unless_replanned(errors: list[Problem], tables: Tables) -> list[Problem]:
    """The errors, less those about the names of a departed trip in an older file.

    Such a trip may name an order, a path or a train that has since gone.
    """
    rows = [row for row in tables["fixed_trips"] if dict(row.extra).get(REPLAN_COLUMN)]
    names = {(r.table, r.number, c) for r in rows for c in Roundtrip._fields if r.values.get(c)}
    return [error for error in errors if (error.table, error.row, error.column) not in names]


def _in_reading_order(problems: list[Problem]) -> list[Problem]:
    order = {table: position for position, table in enumerate(ALL_TABLES)}
    distinct = dict.fromkeys(problems)
    return sorted(distinct, key=lambda p: (order.get(p.table or "", -1), p.row or 0))
