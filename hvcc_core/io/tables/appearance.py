"""Where a workbook shows one thing and holds another: merged, hidden and struck-through cells."""

from hvcc_core.io.schema.problems import Problem
from hvcc_core.io.tables.grid import Grid, Line, blank_heading
from hvcc_core.model.phrases import listed


def apply_looks(grid: Grid) -> None:
    """Spread values that are merged across columns, and warn of what is read but not seen."""
    looks, lines = grid.sheet.looks, {line.number - 1: line for line in grid.lines}
    for down, across in looks.merged:
        headings = grid.headings[across.start : across.stop]
        for index in range(down.start, min(down.stop, len(grid.sheet.rows))):
            if len(headings) > 1 and index in lines and headings[0] in lines[index].cells:
                _spread(grid, lines[index], *headings)
    _warn_of_rows(grid, looks.hidden_rows & lines.keys(), "hidden or filtered out")
    _warn_of_rows(grid, looks.struck_rows & lines.keys(), "struck through, wholly or in part")
    for index, heading in enumerate(grid.headings):
        hidden = any(index in columns for columns in looks.hidden_columns)
        if hidden and _counts(grid, heading) and grid.texts(heading):
            why, advice = "the column is hidden, but was read", "unhide it, or clear it"
            grid.warnings.append(Problem(why, grid.spec.name, None, heading, suggestion=advice))


def _counts(grid: Grid, heading: str) -> bool:
    """Whether a column has any effect on the plan.

    A timetable's other columns may be junctions or days. Elsewhere they are notes.
    """
    return heading in grid.spec.column or grid.spec.is_timetable


def _spread(grid: Grid, line: Line, first: str, *covered: str) -> None:
    """Copy a merged cell's value into the columns that it covers.

    It serves each column of its own kind, but a name cannot be two things.
    """
    kinds = {column.name: column.kind for column in grid.spec.columns}
    text = line.cells[first]
    for heading in covered:
        if not _counts(grid, heading) or heading == blank_heading(grid.headings.index(heading)):
            continue
        if kinds.get(heading) == kinds.get(first) not in ("name", "text"):
            line.cells[heading] = text
        else:
            why = f"is merged across {heading} too, but was read only as {first}"
            advice = "unmerge it and fill in each cell"
            grid.warnings.append(Problem(why, grid.spec.name, line.number, first, text, advice))


def _warn_of_rows(grid: Grid, indices: set[int], how: str) -> None:
    if not indices:
        return
    named = [line for line in grid.lines if line.number - 1 in indices]
    column = grid.spec.columns[0].name
    if len(named) == 1:
        why, advice = f"is in a row that is {how}, but was read", "delete the row to leave it out"
        name = named[0].cells.get(column) or next(iter(named[0].cells.values()))
        grid.warnings.append(Problem(why, grid.spec.name, named[0].number, None, name, advice))
    else:
        rows = listed([f"{line.number} ({line.cells.get(column, '')[:30]})" for line in named])
        why, advice = f"rows {rows} are {how}, but were read", "delete them to leave them out"
        grid.warnings.append(Problem(why, grid.spec.name, suggestion=advice))
