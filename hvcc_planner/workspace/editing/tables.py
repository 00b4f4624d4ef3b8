"""Editing a dataset's tables as text. Edits go through the same reader as files do."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from hvcc_core import Dataset, Problem
from hvcc_core.io import Found, Reading, Sheet, dataset_sheets
from hvcc_core.io.schema import ALL_TABLES, DEFINED_BY, FIRST_ROW, KEPT_SETTINGS, OUTAGE_KINDS
from hvcc_core.morning import reread, resources_of

Cells = list[list[str]]
"""A table's headings and then its rows. A pasted row may be longer than the headings."""


def cells_of(dataset: Dataset) -> dict[str, Cells]:
    return {table: sheet.rows for table, sheet in dataset_sheets(dataset).items()}


def written_alike(one: Dataset, other: Dataset) -> bool:
    """Whether two datasets agree in what is written down but is no part of their equality."""
    return (one.patterns, one.settings.date_order) == (other.patterns, other.settings.date_order)


@dataclass(frozen=True)
class Editing:
    """A valid dataset, and the edited tables that cannot be applied to it yet."""

    dataset: Dataset
    pending: Mapping[str, Cells] = field(default_factory=dict)
    problems: tuple[Problem, ...] = ()
    warnings: tuple[Problem, ...] = ()  # about the tables that were last applied

    @cached_property
    def applied(self) -> dict[str, Cells]:
        return cells_of(self.dataset)

    def cells(self, table: str) -> Cells:
        return self.pending.get(table) or self.applied[table]

    def edit(self, table: str, cells: Cells) -> "Editing":
        """The edited tables, with one of them replaced.

        The dataset changes only once all the edits are valid.
        """
        return self.edit_all({**self.pending, table: cells})

    def edit_all(self, pending: Mapping[str, Cells]) -> "Editing":
        if surplus := [p for table, cells in pending.items() for p in _surplus(table, cells)]:
            return Editing(self.dataset, pending, tuple(surplus))
        reading = self._read(pending)
        if reading.dataset is None:
            return Editing(self.dataset, pending, tuple(reading.problems))
        warnings = tuple(one for one in reading.warnings if one.table in (None, *pending))
        return Editing(reading.dataset, warnings=warnings)

    def following(self, dataset: Dataset) -> "Editing":
        """The edited tables after a change to the dataset that was made elsewhere, as by a slider.

        Pending edits go on waiting.
        """
        if dataset == self.dataset and written_alike(dataset, self.dataset):
            return self
        fresh = Editing(dataset)
        if all(fresh.applied[table] == self.applied[table] for table in self.pending):
            return Editing(dataset, self.pending, self.problems)
        return fresh.edit_all(
            {t: _rebased(c, self.applied[t], fresh.applied[t]) for t, c in self.pending.items()}
        )

    def choices(self, table: str, heading: str) -> list[str] | None:
        """The names that this column may hold, or None if any text will do."""
        column = ALL_TABLES[table].column.get(heading)
        if (table, heading) == ("settings", "setting"):
            return [setting.name for setting in KEPT_SETTINGS]
        if column and column.choices:
            return list(column.choices)
        if column is None or column.refers is None or column.refers == "terminal":
            return None
        if DEFINED_BY.get(column.refers) == (table, heading):
            return None
        things = OUTAGE_KINDS if column.refers == "resource" else (column.refers,)
        return list(dict.fromkeys(name for thing in things for name in self._names(thing)))

    def _names(self, thing: str) -> list[str]:
        if thing == "kind":
            return list(OUTAGE_KINDS)
        if thing == "junction":
            return resources_of(self.dataset, thing)
        table, heading = DEFINED_BY[thing]
        headings, *rows = self.cells(table)
        return [name for row in rows if (name := row[headings.index(heading)].strip())]

    def _read(self, pending: Mapping[str, Cells]) -> Reading:
        tables = self.applied | {t: [row[: len(c[0])] for row in c] for t, c in pending.items()}
        sheets = {table: Sheet(cells) for table, cells in tables.items()}
        return reread(self.dataset, Found(self.dataset.settings.name, dict(sheets)))


def _surplus(table: str, cells: Cells) -> Iterator[Problem]:
    why = "is beyond the last column, so the row's cells may have shifted"
    for number, row in enumerate(cells[1:], FIRST_ROW):
        if text := " ".join(row[len(cells[0]) :]).strip():
            yield Problem(why, table, number, None, text, "mend the row and clear that cell")


def _rebased(edited: Cells, old: Cells, new: Cells) -> Cells:
    """An edited table, less the rows that went between `old` and `new` and plus those that came."""

    def lines(cells: Cells) -> list[frozenset[tuple[str, str]]]:
        return [frozenset(p for p in zip(cells[0], row, strict=False) if p[1]) for row in cells[1:]]

    headings = list(dict.fromkeys([*edited[0], *new[0]]))
    before, after = set(lines(old)), set(lines(new))
    kept = [line for line in lines(edited) if line in after or line not in before]
    came = [line for line in lines(new) if line not in before and line not in kept]
    return [headings, *([dict(line).get(h, "") for h in headings] for line in kept + came)]
