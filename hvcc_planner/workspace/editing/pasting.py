"""From what a table editor reports to the table's cells, pasted rows included.

The editor splits a paste at tabs and line ends only, drops what falls past its last column, and
starts at the row numbers when a whole row is selected. So it is given a column at each end to
catch those cells, and text that holds several cells is split here by the file reader.
"""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from hvcc_core import DatasetError
from hvcc_core.io import cell_text, find_tables
from hvcc_planner.workspace.editing.tables import Cells

# A heading that was read never has spaces around it, so these cannot be a table's own.
ROW_NUMBER, OVERFLOW = " Row", " "
_DELIMITERS = "\t;|,\n"
_SPLIT = 'The text was split into cells, as in a CSV file. To keep it whole, type it in "quotes".'
_UNCLOSED = 'The text was left in one cell, because a quotation mark (") is not closed.'
_SHIFTED = "What was pasted on the row numbers starts in the first column."
_NUMBERED = "Row numbers cannot be changed. To paste one column, start in that column."

Changes = Mapping[str, Any]
"""An editor's record of all its edited, added and deleted rows."""


class Changed(NamedTuple):
    """A table's cells after an edit.

    With a `note`, the cells are not where the editor shows them, and it says why.
    """

    cells: Cells
    note: str | None = None


def with_changes(
    table: str, cells: Cells, changes: Changes, earlier: Changes | None = None
) -> Changed:
    """Apply a table editor's changes to the cells.

    Only the changes that are not in its `earlier` record may be read as pasted rows.

    A deleted row stays, blank, so that none renumbers.
    """
    headings, rows = cells[0], [list(row) for row in cells[1:]]
    edits, known = _by_row(changes, len(rows)), _by_row(earlier or {}, len(rows))
    rows += [[] for _ in changes.get("added_rows", ())]
    latest = {}
    for position, edit in edits.items():
        old = dict(edit.items() & known.get(position, {}).items())
        latest[position] = {name: text for name, text in edit.items() if name not in old}
        for column, text in _typed(headings, old, []).items():
            _place(rows, [[text]], position, column)
    notes = [_enter(table, headings, rows, row, edit) for row, edit in sorted(latest.items())]
    for position in changes.get("deleted_rows", ()):
        rows[position] = []
    padded = (_padded(row, len(headings)) for row in rows)
    return Changed([headings, *padded], next(filter(None, notes), None))


def _by_row(changes: Changes, length: int) -> dict[int, Mapping[str, Any]]:
    edited = {int(position): edit for position, edit in changes.get("edited_rows", {}).items()}
    return edited | dict(enumerate(changes.get("added_rows", ()), length))


def _enter(
    table: str, headings: list[str], rows: Cells, position: int, edit: Mapping[str, Any]
) -> str | None:
    """Put what was just entered on one row into `rows`, and say if it went anywhere else."""
    typed = _typed(headings, edit, rows[position])
    note = _SHIFTED if edit.get(ROW_NUMBER) else None
    for column, text in typed.items():
        block = _split(table, headings, text, is_first=column <= 0 and len(typed) == 1)
        if block is None:
            block, note = [[text]], _UNCLOSED
        elif block != [[text]]:
            note = _SPLIT
        elif column < 0:
            return _NUMBERED
        _place(rows, block, position, max(column, 0))
    return note


def _typed(headings: list[str], edit: Mapping[str, Any], row: list[str]) -> dict[int, str]:
    """The text that was entered, by column. Text entered on the row number alone is column -1."""
    columns = {name: column for column, name in enumerate([*headings, OVERFLOW])}
    typed = {columns[name]: cell_text(text) for name, text in edit.items() if name in columns}
    if not (first := cell_text(edit.get(ROW_NUMBER))):
        return typed
    if not typed:
        return {-1: first}
    # A pasted cell that equals the one under it is not reported.
    under = _padded(row, len(columns))
    return dict(enumerate([first, *(typed.get(c, under[c]) for c in range(max(typed) + 1))]))


def _split(table: str, headings: list[str], text: str, *, is_first: bool) -> Cells | None:
    """The cells in one cell's text. A comma is taken to divide only a row that starts at the left.

    Elsewhere it is more likely to be part of 25,500 or of a remark. None means unreadable.
    """
    marks = _DELIMITERS if is_first else "\t"
    delimiter = next((mark for mark in marks if mark in text), None)
    if delimiter is None:
        return [[text]]
    delimiter = delimiter.replace("\n", ",")
    if re.match(f'[^"]*[^"{delimiter} ]"{re.escape(delimiter)}', text):
        text = f'"{text}"'  # the editor takes the outer quotes off a row of quoted cells
    file = f"{delimiter.join(headings)}\n{text}".encode(errors="replace")
    try:
        sheet = find_tables({f"{table}.csv": file}).sheets.get(table)
    except DatasetError:
        return None
    return sheet.rows[1:] if sheet else None


def _place(rows: Cells, block: Cells, top: int, left: int) -> None:
    rows += [[] for _ in range(top + len(block) - len(rows))]
    for position, line in enumerate(block, top):
        row = _padded(rows[position], left)
        rows[position] = [*row[:left], *line, *row[left + len(line) :]]


def _padded(row: list[str], width: int) -> list[str]:
    return row + [""] * (width - len(row))
