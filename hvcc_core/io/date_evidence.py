"""The dates that a dataset's cells hold, from which its date order is decided."""

from collections.abc import Iterator, Mapping

from hvcc_core.io.parsing.date_order import Sighting
from hvcc_core.io.parsing.times import split_stamp
from hvcc_core.io.schema.columns import SETTING
from hvcc_core.io.schema.folding import REPEATING
from hvcc_core.io.schema.rows import Row
from hvcc_core.io.sheet import CellError
from hvcc_core.io.tables.grid import Grid
from hvcc_core.io.tables.settings import GivenSettings
from hvcc_core.io.timetables.running_days import exceptions_column, listed_dates


def sightings(
    settings: GivenSettings, grids: Mapping[str, Grid], junctions: Mapping[str, list[str]]
) -> Iterator[Sighting]:
    for name, text in settings.texts.items():
        if SETTING[name].kind == "time" and (day := _date_in(text)):
            yield Sighting(day, settings.rows[name], name, text)
    for table, grid in grids.items():
        columns = [column.name for column in grid.spec.columns if column.kind == "time"]
        yield from _times_in(grid, columns + junctions.get(table, []))
        if table in REPEATING:
            yield from _exceptions_in(grid)


def _times_in(grid: Grid, columns: list[str]) -> Iterator[Sighting]:
    seen = {""}
    for line in grid.lines:
        for column in filter(line.cells.__contains__, columns):
            text = line.cells[column]
            if text[:10] in seen:  # a short cut for nearly every cell
                continue
            if (day := _date_in(text, grid.sheet.from_1904)) not in seen:
                seen.add(day)
                yield Sighting(day, Row(grid.spec.name, line.number, {}), column, text)


def _exceptions_in(grid: Grid) -> Iterator[Sighting]:
    column = exceptions_column(grid.others)
    for line in grid.lines if column in grid.headings else ():
        for text in listed_dates(line.cells.get(column, "")):
            if day := _date_in(text, grid.sheet.from_1904):
                yield Sighting(day, Row(grid.spec.name, line.number, {}), column, text)


def _date_in(text: str, from_1904: bool = False) -> str:
    try:
        return split_stamp(text, from_1904).date
    except CellError:  # reported when the cell is read
        return ""
