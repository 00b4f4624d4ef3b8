"""Matching the text of an added table to the rows that the dataset has, before it is read."""

from collections import defaultdict

from hvcc_core.io.schema.columns import DEFINED_BY
from hvcc_core.io.schema.problems import Problem, Speller
from hvcc_core.io.sheet import Sheet, tidy
from hvcc_core.io.tables.grid import Grid
from hvcc_core.io.tables.spelling import Names
from hvcc_core.model.patterns import undated
from hvcc_core.model.records import name_key


def match_to_old(grid: Grid, old: Sheet, junctions: list[str]) -> None:
    """Give an added table's names their old spelling, and complete its rows from the old ones.

    `old` is the dataset's own table as it is written, and `junctions` are the new table's.
    """
    headings, *cells = old.rows
    rows = [dict(zip(headings, row, strict=True)) for row in cells]
    for table, column in DEFINED_BY.values():
        if table == grid.spec.name:
            _restore_names(grid, column, [row[column] for row in rows])
    if grid.spec.named and grid.spec.columns[0].name in grid.headings:
        known = set(map(name_key, headings))
        fresh = [h for h in junctions if name_key(h) not in known and grid.texts(h)]
        _complete(grid, rows, fresh)


def _restore_names(grid: Grid, column: str, old: list[str]) -> None:
    """Give back the leading zeros that a name has lost.

    Excel turns 007 into 7. They are two names only if the new table has both.
    """
    known = Names([*old, *map(undated, old)] if grid.spec.is_timetable else old)
    given = {name_key(tidy(text)) for text in grid.texts(column)}
    for line in (line for line in grid.lines if column in line.cells):
        text = tidy(line.cells[column])
        if name_key(name := known.match(text)) not in given:
            line.cells[column] = name
            why, advice = f"was taken for {name}", "if it is another, give it a different name"
            grid.warnings.append(Problem(why, grid.spec.name, line.number, column, text, advice))


def _complete(grid: Grid, old: list[dict[str, str]], new_junctions: list[str]) -> None:
    """Report the new rows that lack a required column.

    Only a row that is there already may lack a required column.
    """
    spec, column = grid.spec, grid.spec.columns[0].name
    reported = {problem.column for problem in grid.problems}
    lacking = [c.name for c in spec.columns if c.required and c.name not in grid.headings]
    if not lacking or reported.intersection(lacking):
        return
    if new_junctions:  # it would be wrong to take a column such as Departs for a junction
        advice = f'is it the one headed "{new_junctions[0]}"?'
        grid.problems.append(
            Problem("the column is missing", spec.name, None, "port", None, advice)
        )
        return
    namesakes, speller = defaultdict(list), Speller([row[column] for row in old])
    for row in old:
        namesakes[name_key(row[column])].append(row)
    for line in grid.lines:
        name = tidy(line.cells.get(column, ""))
        if len(same := namesakes[name_key(name)]) == 1:
            if spec.is_timetable:  # a path's other times are counted from its port time
                line.cells["port"] = same[0]["port"]
        elif name:
            state = f"has {len(same)} rows in" if same else "is not yet in"
            why = f"{state} {spec.name}, so its row also needs {' and '.join(lacking)}"
            hint = None if same else speller.suggest(name)
            advice = "add what is missing" + (f", or {hint}" if hint else "")
            grid.problems.append(Problem(why, spec.name, line.number, column, name, advice))
    if spec.is_timetable:
        grid.headings.append("port")
        grid.lines = [
            line for line in grid.lines if "port" in line.cells or column not in line.cells
        ]
