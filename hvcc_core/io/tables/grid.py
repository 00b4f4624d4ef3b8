"""From a sheet to the lines of a table: headings found, and titles and blank rows left out."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from xlsxwriter.utility import xl_col_to_name

from hvcc_core.io.schema.columns import SETTINGS, TableSpec
from hvcc_core.io.schema.headings import similar_heading
from hvcc_core.io.schema.problems import DatasetError, Problem, closest
from hvcc_core.io.sheet import UNIT, Sheet, column_called, column_named, find_headings, tidy
from hvcc_core.io.tables.heading_rows import read_headings
from hvcc_core.io.tables.spelling import Names
from hvcc_core.model.records import name_key

_TOTAL = re.compile(r"(grand |sub-?)?totals?:?|sum:?", re.IGNORECASE)


@dataclass
class Line:
    """The cells of one row that are not blank, by column name or else by their own heading."""

    number: int
    cells: dict[str, str]


@dataclass
class Grid:
    """A table's headings and the lines under them.

    `others` are the headings that are not in the schema: junctions, days and notes.
    """

    spec: TableSpec
    sheet: Sheet
    headings: list[str]
    lines: list[Line] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    @property
    def others(self) -> list[str]:
        return [heading for heading in self.headings if heading not in self.spec.column]

    def texts(self, heading: str) -> list[str]:
        return [line.cells[heading] for line in self.lines if heading in line.cells]


def to_grid(sheet: Sheet, spec: TableSpec, beneath: Sheet | None = None) -> Grid:
    """Find the table in a sheet.

    Raises DatasetError if the sheet has no headings.

    `beneath` is the table that this one is added to, if any. Rows that it has by name need only
    the columns that change.
    """
    top, found = find_headings(sheet.rows, spec)
    if not found:
        if not spec.required and not any(cell.strip() for row in sheet.rows for cell in row):
            blank = Problem("the table is blank", spec.name, suggestion="did its export fail?")
            return Grid(spec, sheet, list(spec.column), warnings=[blank])
        advice = f"the first row should name the columns: {', '.join(spec.column)}"
        raise DatasetError([Problem("no headings were found", spec.name, suggestion=advice)])
    grid = Grid(spec, sheet, [], warnings=list(sheet.warnings))
    given, bottom = read_headings(sheet.rows, top, spec)
    old = beneath.rows[0] if beneath else []
    spelling, known = Names(old), set(map(name_key, old))
    _name_columns(grid, [spelling.match(tidy(cell)) for cell in given], top + 1, known)
    _check_headings(grid, top + 1, known)
    grid.lines = list(_lines(grid, top, bottom))
    return grid


def blank_heading(index: int) -> str:
    return f"column {xl_col_to_name(index)}"


def _name_columns(grid: Grid, given: list[str], row: int, known: set[str]) -> None:
    spec = grid.spec
    present = {column_named(cell, spec) for cell in given}
    width = len(given) if grid.sheet.delimiter else max(map(len, grid.sheet.rows))
    seen: Counter[str] = Counter()
    for index, cell in enumerate(given + [""] * (width - len(given))):
        name = column_named(cell, spec)
        # Beside the column itself, or where the table has such notes already, Mine is a note.
        if not name and column_called(cell, spec) not in present and name_key(cell) not in known:
            name = column_called(cell, spec)
        heading = name or tidy(cell) or blank_heading(index)
        if seen[name_key(heading)] and (heading in spec.column or spec.is_timetable):
            why, advice = "two columns have this heading", "rename or delete one"
            grid.problems.append(Problem(why, spec.name, row, heading, suggestion=advice))
        while seen[name_key(heading)]:
            seen[name_key(heading)] += 1
            heading = f"{heading} ({seen[name_key(heading)]})"
        seen[name_key(heading)] += 1
        grid.headings.append(heading)


def _check_headings(grid: Grid, row: int, known: set[str]) -> None:
    spec, fresh = grid.spec, [heading for heading in grid.others if name_key(heading) not in known]
    for place, column in enumerate(spec.columns):
        if known and spec.named and place and not similar_heading(column.name, fresh):
            continue
        if column.name not in grid.headings and (column.required or spec is SETTINGS):
            similar = similar_heading(column.name, grid.others) or closest(column.name, grid.others)
            advice = f'is it the one headed "{similar}"?' if similar else "add it"
            grid.problems.append(
                Problem("the column is missing", spec.name, row, column.name, suggestion=advice)
            )


def _lines(grid: Grid, top: int, bottom: int) -> Iterator[Line]:
    rows, table, width = grid.sheet.rows, grid.spec.name, len(grid.headings)
    headings = rows[top : bottom + 1]
    required = [c.name for c in grid.spec.columns if c.required and c.name in grid.headings]
    for number, row in enumerate(rows[bottom + 1 :], bottom + 2):
        cells = {h: c for h, c in zip(grid.headings, row, strict=False) if c and _shows(c)}
        if surplus := next((cell for cell in row[width:] if cell.strip()), None):
            why = "is beyond the last heading, so the row's cells may have shifted"
            advice = f'put quotes around any value that holds a "{grid.sheet.delimiter}"'
            grid.problems.append(Problem(why, table, number, None, surplus, advice))
        if not cells or row in headings:  # printed reports repeat their headings
            continue
        if remark := _remark(cells, required, is_last=number == len(rows)):
            why = f"was taken for {remark}, and its row was left out"
            grid.warnings.append(Problem(why, table, number, value=next(iter(cells.values()))))
            continue
        if number == len(rows) and grid.sheet.delimiter and len(row) < len(rows[-2]) == width:
            why, advice = "the last row has fewer cells than the others", "is the file cut short?"
            grid.warnings.append(Problem(why, table, number, suggestion=advice))
        yield Line(number, cells)


def _shows(cell: str) -> bool:
    return not cell.isspace() if cell.isascii() else bool(tidy(cell))


def _remark(cells: dict[str, str], required: list[str], is_last: bool) -> str | None:
    """What a row is, if it is not data. A complete record is data, whatever it is called."""
    first = next(iter(cells.values())).strip()
    incomplete = any(name not in cells for name in required)
    if incomplete and all(UNIT.fullmatch(cell.strip()) for cell in cells.values()):
        return "a unit"
    # Where only a name is required, no row is ever incomplete.
    if incomplete or (is_last and len(required) == 1):
        if _TOTAL.fullmatch(first):
            return "a total"
        if first.startswith(("# ", "```")):
            return "a comment"
    return None
