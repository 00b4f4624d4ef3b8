"""Adding newly read rows to the ones that a dataset has. A row of the same name is updated."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple, TypeVar

from hvcc_core.io.schema.columns import SETTINGS, TABLES, TIMETABLES, TableSpec
from hvcc_core.io.schema.headings import heading_key
from hvcc_core.io.schema.problems import Problem
from hvcc_core.io.schema.rows import Row, Tables, to_row
from hvcc_core.io.sheet import Sheet
from hvcc_core.io.tables.grid import Grid, Line, to_grid
from hvcc_core.io.tables.spelling import Names
from hvcc_core.model.clock import Minute
from hvcc_core.model.patterns import Pattern, RepeatingOutage, WeeklyPath, is_same_run, undated
from hvcc_core.model.records import name_key

_Time = TypeVar("_Time")
_Pattern = TypeVar("_Pattern", bound=Pattern)


class Given(NamedTuple):
    """Which junction columns an added table has, and whether it has `days` and `except_on`.

    Its rows cannot tell this, because a blank cell and a missing column look the same in them.
    """

    junctions: list[str]
    days: bool
    except_on: bool

    def passes(
        self, old: Iterable[tuple[str, _Time]], new: Iterable[tuple[str, _Time]]
    ) -> dict[str, _Time]:
        given = set(map(name_key, self.junctions))
        return {junction: at for junction, at in old if name_key(junction) not in given} | dict(new)

    def dates(self, old: Pattern, new: _Pattern) -> _Pattern:
        days, except_on = (
            (new if self.days else old).days,
            (new if self.except_on else old).except_on,
        )
        return replace(new, days=days, except_on=except_on)


def add_settings(new: Grid, old: Sheet) -> None:
    given = set(map(heading_key, new.texts("setting")))
    lines = to_grid(old, SETTINGS).lines
    new.lines += [
        Line(0, line.cells) for line in lines if heading_key(line.cells["setting"]) not in given
    ]


def respell_references(tables: Tables, old: Tables, added: Collection[str]) -> None:
    """Give the names in an added table the dataset's spelling.

    A row with no name of its own is matched by the names in it.
    """
    known: dict[str, Names] = {}
    for row, column, thing in tables.references():
        if row.table in added and not TABLES[row.table].named:
            if thing not in known:
                known[thing] = Names([*old.names(thing), *tables.names(thing)])
            row.values[column] = known[thing].match(row.values[column])


def add_rows(tables: Tables, old: Tables, table: str, given: Given) -> list[Problem]:
    """Put a table's `old` rows among the new ones in `tables`, and return any warnings.

    Only the new rows keep their numbers, since those are what the planner has in front of them.
    """
    spec, new = TABLES[table], tables[table]
    rows = [replace(row, number=None) for row in old[table]]
    warnings = []
    if table in TIMETABLES:
        new, rows = _update_patterns(tables, old, table, rows, given)
        warnings = _name_by_day(new, rows, tables)
        tables.junction_headings = [*old.names("junction"), *tables.names("junction")]
    for row, place in zip(new, _places(spec, new, rows), strict=True):
        if place is None:
            rows.append(row)
        else:
            was, rows[place] = rows[place], _updated(spec, rows[place], row, given)
            if replace(rows[place], number=None, pattern=was.pattern) != was:
                _make_exception(tables, was)
    tables.rows[table] = rows
    return warnings


def _places(spec: TableSpec, new: list[Row], old: list[Row]) -> list[int | None]:
    """For each new row, the place of the old one that it updates, if any.

    Two rows are the same one if they have the same name, or else the same required values. An
    outage that is not there already takes the place of one that differs only in its end.
    """
    columns = [c.name for c in (spec.columns[:1] if spec.named else spec.columns) if c.required]
    rounds = [columns]
    if spec.name == "outages":
        reason = ["reason"] if any(row.values.get("reason") for row in new) else []
        rounds = [[*columns, "closed_to"], ["kind", "resource", "start", "closed_to", *reason]]
    places: list[int | None] = [None] * len(new)
    for telling in rounds:
        taken = set(places)
        free = {_key(telling, row): place for place, row in enumerate(old) if place not in taken}
        for number, row in enumerate(new):
            if places[number] is None:
                places[number] = free.pop(_key(telling, row), None)
    return places


def _key(columns: list[str], row: Row) -> tuple[Any, ...]:
    values = map(row.values.get, columns)
    key = tuple(name_key(value) if isinstance(value, str) else value for value in values)
    if isinstance(repeat := row.pattern, RepeatingOutage):
        return (*key, repeat.start, repeat.days, "end" in columns and repeat.end)
    return key


def _updated(spec: TableSpec, old: Row, new: Row, given: Given) -> Row:
    """An old row with the new one's values.

    Columns that the new table lacks stay as they were, and so does the name's spelling.
    """
    values = old.values | new.values
    if spec.named:
        values[spec.columns[0].name] = old.values[spec.columns[0].name]
    if isinstance(new.pattern, WeeklyPath):  # a run has the times of its pattern and no others
        return replace(new, values=values)
    return replace(
        new,
        values=values,
        extra=_notes(old, new),
        passes=given.passes(old.passes.items(), new.passes.items()),
        pattern=given.dates(old.pattern, new.pattern) if old.pattern and new.pattern else None,
    )


def _notes(old: Row | Pattern, new: Row | Pattern) -> tuple[tuple[str, str], ...]:
    return tuple(sorted((dict(old.extra) | dict(new.extra)).items()))


def _make_exception(tables: Tables, run: Row) -> None:
    """Take one run out of its weekly path.

    A dated row that takes the place of one run of a weekly path leaves the other runs be.
    """
    if isinstance(run.pattern, WeeklyPath):
        day, weekly = date.fromisoformat(run.values["path"][-10:]), run.pattern
        paths: Any = tuple(
            replace(path, except_on=path.except_on | {day}) if path.name == weekly.name else path
            for path in getattr(tables.patterns, run.table)
        )
        tables.patterns = replace(tables.patterns, **{run.table: paths})


def _name_by_day(new: list[Row], old: list[Row], tables: Tables) -> list[Problem]:
    """Give each new path the name of the one that it updates, or else a name that is free.

    Each day's timetable may use the same names, and today's trains still need today's paths. So
    F1 may be in the dataset as F1, or as F1 2027-03-02 from an earlier table, a roll or a pattern.
    """
    days: dict[str, list[Row]] = defaultdict(list)
    for row in old:
        days[name_key(undated(row.values["path"]))].append(row)
    timed = [row for row in new if row.values.get("path") and row.values.get("port")]
    uses = Counter(name_key(row.values["path"]) for row in timed)
    updated, added = [], []
    for row in (row for row in timed if not row.pattern):
        name, port = row.values["path"], row.values["port"]
        others = days[name_key(undated(name))]
        if same := _same_run(name, port, others):
            row.values["path"] = same
            if name_key(same) != name_key(name):
                updated.append(row.problem("path", name, f"is the path {same}, so it updates that"))
        elif any(name_key(other.values["path"]) == name_key(name) for other in others) or (
            others and uses[name_key(name)] > 1
        ):
            row.values["path"] = f"{name} {tables.clock.text(port)[:10]}"
            why = "is also a path of another day, so it and any like it are named with their dates"
            added.append(row.problem("path", name, why))
    return updated[:1] + added[:1]


def _same_run(name: str, port: Minute, old: list[Row]) -> str | None:
    """The name of the path within 12 hours that has this name, with or without its date."""
    nearest_first = sorted(old, key=lambda row: abs(row.values["port"] - port))
    near = [row.values["path"] for row in nearest_first if is_same_run(row.values["port"], port)]
    exact = (other for other in near if name_key(other) == name_key(name))
    alike = (other for other in near if undated(name) == name or undated(other) == other)
    return next(exact, None) or next(alike, None)


def _update_patterns(
    tables: Tables, old: Tables, table: str, rows: list[Row], given: Given
) -> tuple[list[Row], list[Row]]:
    """The new rows and the old ones, once each weekly path that is given again is updated."""
    known = {name_key(path.name): path for path in getattr(old.patterns, table)}
    added: tuple[WeeklyPath, ...] = getattr(tables.patterns, table)
    again = known.keys() & {name_key(path.name) for path in added}

    def others(some: list[Row]) -> list[Row]:
        return [
            row
            for row in some
            if not (isinstance(row.pattern, WeeklyPath) and name_key(row.pattern.name) in again)
        ]

    new, period = others(tables[table]), tables.patterns.period
    numbers = {id(row.pattern): row.number for row in tables[table]}
    paths = [path for path in getattr(old.patterns, table) if name_key(path.name) not in again]
    for path in added:
        if was := known.get(name_key(path.name)):
            number, passes = numbers.get(id(path)), given.passes(was.passes, path.passes)
            path = replace(
                given.dates(was, path),
                name=was.name,
                passes=tuple(sorted(passes.items())),
                extra=_notes(was, path),
            )
            runs = path.within(tables.clock, period).values() if period else ()
            new += [replace(to_row(TABLES[table], number, run), pattern=path) for run in runs]
        paths.append(path)
    both: dict[str, Any] = {table: tuple(paths)}
    tables.patterns = replace(tables.patterns, **both)
    return new, others(rows)
