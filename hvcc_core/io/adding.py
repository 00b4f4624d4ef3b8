"""Adding newly read rows to the ones that a dataset has. A row of the same name is updated."""

from dataclasses import replace
from datetime import date
from typing import Any

from hvcc_core.clock import MINUTES_PER_DAY
from hvcc_core.data.headings import heading_key
from hvcc_core.data.problems import Problem
from hvcc_core.data.schema import REPLAN_COLUMN, SETTINGS, TABLES, TIMETABLES, TableSpec, name_key
from hvcc_core.data.tables import Row, Tables
from hvcc_core.io.grid import Grid, Line, to_grid
from hvcc_core.io.sheet import Sheet
from hvcc_core.patterns import RepeatingOutage, WeeklyPath

_ANOTHER_DAY = MINUTES_PER_DAY // 2


def add_settings(new: Grid, old: Sheet) -> None:
    given = set(map(heading_key, new.texts("setting")))
    lines = to_grid(old, SETTINGS).lines
    new.lines += [
        Line(0, line.cells) for line in lines if heading_key(line.cells["setting"]) not in given
    ]


def add_rows(tables: Tables, old: Tables, table: str) -> list[Problem]:
    """Put a table's `old` rows among the new ones in `tables`, and return any warnings.

    Only the new rows keep their numbers, since those are what the planner has in front of them.
    """
    spec, new = TABLES[table], tables[table]
    rows = [replace(row, number=None) for row in old[table]]
    warnings = []
    if table in TIMETABLES:
        warnings = _rename_other_days(new, rows, tables)
        rows = _without_replaced_patterns(tables, old, table, rows)
        tables.junction_headings = [*old.names("junction"), *tables.names("junction")]
    places = {_key(spec, row): place for place, row in enumerate(rows)}
    for row in new:
        if (place := places.pop(_key(spec, row), None)) is None:
            rows.append(row)
        else:
            _make_exception(tables, rows[place])
            rows[place] = _updated(spec, rows[place], row)
    tables.rows[table] = rows
    return warnings


def _key(spec: TableSpec, row: Row) -> tuple[Any, ...]:
    """What makes two rows the same one: a name, or else all that a row must have."""
    columns = spec.columns[:1] if spec.named else [c for c in spec.columns if c.required]
    values = (row.values.get(column.name) for column in columns)
    key = tuple(name_key(value) if isinstance(value, str) else value for value in values)
    if isinstance(repeat := row.pattern, RepeatingOutage):
        return (*key, repeat.start, repeat.end, repeat.days)
    return key


def _updated(spec: TableSpec, old: Row, new: Row) -> Row:
    """Columns that the new table lacks stay as they were, and so does the name's spelling."""
    values = old.values | new.values
    if spec.named:
        values[spec.columns[0].name] = old.values[spec.columns[0].name]
    notes = {heading: text for heading, text in old.extra if heading != REPLAN_COLUMN}
    return replace(new, values=values, extra=tuple(sorted((notes | dict(new.extra)).items())))


def _make_exception(tables: Tables, run: Row) -> None:
    """A dated row that takes the place of one run of a weekly path leaves the other runs be."""
    if isinstance(run.pattern, WeeklyPath):
        day, weekly = date.fromisoformat(run.values["path"][-10:]), run.pattern
        paths: Any = tuple(
            replace(path, except_on=path.except_on | {day}) if path.name == weekly.name else path
            for path in getattr(tables.patterns, run.table)
        )
        tables.patterns = replace(tables.patterns, **{run.table: paths})


def _rename_other_days(new: list[Row], old: list[Row], tables: Tables) -> list[Problem]:
    """Each day's timetable may use the same names, and today's trains still need today's paths."""
    ports = {name_key(row.values["path"]): row.values["port"] for row in old}
    warnings = []
    for row in new:
        name, port = row.values.get("path"), row.values.get("port")
        if name and port and abs(ports.get(name_key(name), port) - port) >= _ANOTHER_DAY:
            row.values["path"] = f"{name} {tables.clock.text(port)[:10]}"
            why = "is also a path of another day, so it and any like it are named with their dates"
            warnings.append(row.problem("path", name, why))
    return warnings[:1]


def _without_replaced_patterns(
    tables: Tables, old: Tables, table: str, rows: list[Row]
) -> list[Row]:
    new: tuple[WeeklyPath, ...] = getattr(tables.patterns, table)
    names = {name_key(path.name) for path in new}
    kept = [path for path in getattr(old.patterns, table) if name_key(path.name) not in names]
    both: dict[str, Any] = {table: (*kept, *new)}
    tables.patterns = replace(tables.patterns, **both)
    return [
        row
        for row in rows
        if not (isinstance(row.pattern, WeeklyPath) and name_key(row.pattern.name) in names)
    ]
