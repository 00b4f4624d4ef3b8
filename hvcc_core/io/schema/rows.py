"""A dataset as plain rows under the format's column names, and back again without loss.

Rows are what validation sees, because they can hold what a Dataset cannot: a name used twice, a
missing table, a cell that could not be read.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from hvcc_core.io.schema.columns import (
    DEFINED_BY,
    KEPT_SETTINGS,
    TABLES,
    TIMETABLES,
    WEIGHTS,
    Column,
    TableSpec,
)
from hvcc_core.io.schema.folding import fold
from hvcc_core.io.schema.migrations import upgraded
from hvcc_core.io.schema.problems import Problem
from hvcc_core.model.clock import Clock, Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.departed import DepartedTrip
from hvcc_core.model.patterns import Pattern, Patterns, RepeatingOutage
from hvcc_core.model.records import (
    RESOURCE_KINDS,
    FixedTrip,
    Record,
    Roundtrip,
    Settings,
    StartingTrip,
    Weights,
)

FIRST_ROW = 2  # under the headings, where a written table has it


@dataclass(slots=True)
class Row:
    """One row of a table.

    In `values` a blank cell is None, and a cell that could not be read is left out.

    A row with a `pattern` is one run of a weekly path, or a repeating outage without its times.
    """

    table: str
    number: int | None
    values: dict[str, Any]
    extra: tuple[tuple[str, str], ...] = ()
    passes: dict[str, Minute] = field(default_factory=dict)
    pattern: Pattern | None = None

    def problem(
        self, column: str, value: object, message: str, suggestion: str | None = None
    ) -> Problem:
        shown = None if value is None else plain(value)
        return Problem(message, self.table, self.number, column, shown, suggestion)


@dataclass
class Tables:
    """A dataset's rows, before they are validated.

    `rows` lacks any table that could not be read. Each setting has a row of its own.
    """

    settings: dict[str, Row]
    rows: dict[str, list[Row]]
    other_settings: tuple[tuple[str, str], ...] = ()
    clock: Clock = field(default_factory=Clock)
    # From files only: a heading makes a junction known even if no path passes it today.
    junction_headings: list[str] | None = None
    patterns: Patterns = field(default_factory=Patterns)

    def __getitem__(self, table: str) -> list[Row]:
        return self.rows.get(table, [])

    def setting(self, name: str) -> Any:
        return self.settings[name].values.get(name) if name in self.settings else None

    def paths(self) -> list[Row]:
        return [row for table in TIMETABLES for row in self[table]]

    def names(self, thing: str) -> list[str]:
        """Every known name of a thing, such as "dumper", in the order given."""
        if thing == "kind":
            return list(RESOURCE_KINDS)
        if thing == "junction":
            passed = (name for row in self.paths() for name in row.passes)
            return list(dict.fromkeys(self.junction_headings or passed))
        table, column = DEFINED_BY[thing]
        return [name for name in dict.fromkeys(r.values.get(column) for r in self[table]) if name]

    def references(self) -> Iterator[tuple[Row, str, str]]:
        """The (row, column, thing) of every cell that names something."""
        for table, spec in TABLES.items():
            for column in spec.columns:
                for row in self[table] if column.refers else ():
                    if (thing := _thing(row, column)) and row.values.get(column.name):
                        yield row, column.name, thing


def _thing(row: Row, column: Column) -> str | None:
    if column.refers != "resource":
        return column.refers
    return RESOURCE_KINDS.get(row.values.get("kind", ""))


def plain(value: object) -> str:
    """A value as it would be typed: 8500, not 8500.0."""
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)


def setting_values(dataset: Dataset) -> dict[str, Any]:
    given = dataset.settings
    values = vars(given) | {f"weight_{term}": getattr(given.weights, term) for term in WEIGHTS}
    return {column.name: values[column.name] for column in KEPT_SETTINGS}


def to_tables(dataset: Dataset, *, as_typed: bool = True) -> Tables:
    """A dataset's rows. It takes time to number them `as_typed`, which only messages need."""
    settings = {
        name: Row("settings", None, {name: v}) for name, v in setting_values(dataset).items()
    }
    rows = {}
    for name, spec in TABLES.items():
        table: Any = () if spec.former else getattr(dataset, name)
        records = table.values() if spec.named else table
        # An occurrence goes by the number of its pattern's row, which is the one to mend.
        is_folded = bool(getattr(dataset.patterns, name, ())) and as_typed
        lines = fold(dataset, name).lines if is_folded else {}
        rows[name] = [
            to_row(spec, FIRST_ROW + (lines[record] if lines else place), record)
            for place, record in enumerate(records)
        ]
    return Tables(settings, rows, dataset.settings.extra, dataset.clock, patterns=dataset.patterns)


def to_dataset(tables: Tables) -> Dataset:
    """Make a dataset of rows. The rows must have passed validation."""
    given = {c.name: v for c in KEPT_SETTINGS if (v := tables.setting(c.name)) is not None}
    weights = {term: given.pop(f"weight_{term}") for term in WEIGHTS if f"weight_{term}" in given}
    built: dict[str, Any] = {}
    for name, spec in TABLES.items():
        if not spec.former:
            built[name] = [_record(spec, row) for row in tables[name] if not _repeats(row)]
    repeating = (*tables.patterns.outages, *filter(None, map(_repeats, tables["outages"])))
    built["patterns"] = replace(tables.patterns, outages=repeating)
    settings = Settings(**given, weights=Weights(**weights), extra=tables.other_settings)
    former = {name: [row.values for row in tables[name]] for name in TABLES if TABLES[name].former}
    return upgraded(Dataset(settings=settings, **built), **former)


def _repeats(row: Row) -> RepeatingOutage | None:
    """A row's repeating outage, if it is one.

    It has the names as they are spelt now, and any notes that adding a table has kept.
    """
    if isinstance(row.pattern, RepeatingOutage):
        return replace(row.pattern, **row.values, extra=row.extra)
    return None


def to_row(spec: TableSpec, number: int | None, record: Record) -> Row:
    fields = vars(record) | (record.roundtrip._asdict() if hasattr(record, "roundtrip") else {})
    values = {name: fields[name if name in fields else "name"] for name in spec.column}
    return Row(spec.name, number, values, record.extra, dict(fields.get("passes", ())))


def _record(spec: TableSpec, row: Row) -> Any:
    fields = {name: value for name, value in row.values.items() if value is not None}
    if spec.record in (FixedTrip, StartingTrip, DepartedTrip):
        fields["roundtrip"] = Roundtrip(*map(fields.pop, Roundtrip._fields))
    if spec.named:
        fields["name"] = fields.pop(spec.columns[0].name)
    if spec.is_timetable:
        fields["passes"] = tuple(row.passes.items())
    return spec.record(**fields, extra=row.extra)
