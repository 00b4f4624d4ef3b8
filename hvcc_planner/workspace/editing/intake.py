"""One table, pasted or uploaded, on its way into the dataset, and what it changes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from hvcc_core import Dataset, DatasetError, Problem
from hvcc_core.io import DateOrder, Reading, find_table
from hvcc_core.io.schema import ALL_TABLES
from hvcc_core.morning import part_touched, with_tables
from hvcc_planner.workspace.editing.tables import Cells, cells_of

_Line = tuple[tuple[str, str], ...]


class RowChange(NamedTuple):
    change: Literal["added", "changed", "removed"]
    table: str
    row: str
    detail: str


class NewTable(NamedTuple):
    """A table that was pasted or uploaded.

    `file` has one name and its contents. Without `add`, the table takes the old one's place.
    """

    table: str
    file: Mapping[str, bytes]
    add: bool = True
    date_order: DateOrder | None = None


@dataclass(frozen=True)
class Intake:
    """A dataset, and the fields of the `NewTable` that is read into it."""

    dataset: Dataset
    table: str
    file: Mapping[str, bytes]
    add: bool = True
    date_order: DateOrder | None = None

    @cached_property
    def reading(self) -> Reading:
        """What came of reading the table into the dataset, with only that table's warnings."""
        try:
            found = find_table(self.file, self.table, self._before[self.table][0])
        except DatasetError as error:
            return Reading(problems=list(error.problems))
        settings = {"date_order": self.date_order} if self.date_order else None
        reading = with_tables(self.dataset, found, settings, add=self.add)
        return replace(reading, warnings=[*filter(self._is_news, reading.warnings)])

    @cached_property
    def changes(self) -> list[RowChange]:
        """What the new table changes in any table that a planner fills in.

        The warnings tell of running trips.
        """
        after = self._cells(self.reading.dataset) if self.reading.dataset else {}
        shown = {t: cells for t, cells in after.items() if not ALL_TABLES[t].carried}
        return [one for t, cells in shown.items() for one in _changes(t, self._before[t], cells)]

    @cached_property
    def _before(self) -> dict[str, Cells]:
        return self._cells(self.dataset)

    def _cells(self, dataset: Dataset) -> dict[str, Cells]:
        return cells_of(part_touched(dataset, [self.table], add=self.add))

    def _is_news(self, warning: Problem) -> bool:
        is_of_an_old_row = warning.value is not None and warning.table and warning.row is None
        return warning.table in (None, self.table) and not is_of_an_old_row


def _changes(table: str, before: Cells, after: Cells) -> Iterator[RowChange]:
    """What differs between two versions of a table.

    Rows are matched by name where they have one.
    """
    old, new = _lines(before), _lines(after)
    gone = [line for line in old if line not in new]
    is_named = ALL_TABLES[table].named or table == "settings"
    namesakes = {line[0]: line for line in gone if is_named}
    for line in (line for line in new if line not in old):
        if was := namesakes.pop(line[0], None):
            gone.remove(was)
            yield RowChange("changed", table, line[0][1], _difference(dict(was), dict(line)))
        else:
            yield RowChange("added", table, line[0][1], _summary(line))
    yield from (RowChange("removed", table, line[0][1], _summary(line)) for line in gone)


def _lines(cells: Cells) -> dict[_Line, None]:
    """Each row as its (heading, text) pairs, in a form that ignores the order of the columns.

    Blank cells are left out, and the first cell stays first.
    """
    headings, *rows = cells
    pairs = ([pair for pair in zip(headings, row, strict=True) if pair[1]] for row in rows)
    return dict.fromkeys((first, *sorted(rest)) for first, *rest in pairs)


def _summary(line: _Line) -> str:
    return "; ".join(f"{heading} {text}" for heading, text in line[1:])


def _difference(old: dict[str, str], new: dict[str, str]) -> str:
    differing = (heading for heading in old | new if old.get(heading) != new.get(heading))
    return "; ".join(f"{h} {old.get(h, 'blank')} → {new.get(h, 'blank')}" for h in differing)
