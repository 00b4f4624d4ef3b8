"""Delimited text in any common encoding, and CSV that a spreadsheet will not run as formulas."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable
from itertools import islice
from typing import TYPE_CHECKING

from charset_normalizer import from_bytes

from hvcc_core.io.schema import size_limits
from hvcc_core.io.schema.columns import TableSpec
from hvcc_core.io.schema.problems import DatasetError, Problem, quoted, refusal
from hvcc_core.io.schema.rows import plain
from hvcc_core.io.sheet import Sheet, find_headings, require_size

if TYPE_CHECKING:
    import pandas as pd

_NARROW, _WIDE = ["utf_8", "cp1252"], ["utf_16", "utf_16_le", "utf_16_be", "utf_32"]
_DELIMITERS = ",;\t|"
_LONGEST_LINE = 30_000  # a workbook cell holds little more
_SAVE_AGAIN = 'save it again as "CSV UTF-8"'
# A spreadsheet runs a cell that starts like this. An apostrophe in front keeps it text, and text
# that already has such apostrophes gets one more, so that reading can always take one off.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    """CSV in which text stays text. `read_csv` undoes the guard."""
    out = io.StringIO()
    csv.writer(out).writerows([_guarded(cell) for cell in row] for row in rows)
    text = out.getvalue()
    # Excel needs a byte-order mark to see UTF-8; plain ASCII is left without, for scripts.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def frame_csv(frame: pd.DataFrame) -> bytes:
    return csv_bytes([list(frame.columns), *frame.itertuples(index=False)])


def _guarded(cell: object) -> str:
    if isinstance(cell, str):
        return "'" + cell if _FORMULA.match(cell) else cell
    return "" if cell is None or cell != cell else plain(cell)


def read_csv(content: bytes, spec: TableSpec) -> Sheet:
    text, warnings = _decode(content, spec.name)
    # Excel obeys a first line such as `sep=;` and does not count it as a row.
    text = re.sub(r'\A"?sep=."?[,;]*(\r\n?|\n)', "", text.lstrip("\ufeff").rstrip("\x1a"))
    if "\0" in text:
        raise refusal("the file is not text", spec.name, _SAVE_AGAIN)
    # Excel writes a row of bare delimiters for every row that was ever formatted.
    if last_break := re.compile("[\r\n]").search(text, len(text.rstrip(_DELIMITERS + " \r\n"))):
        text = text[: last_break.start()]
    require_size(spec.name, max(text.count("\n"), text.count("\r")) - 1, 1)
    lines = io.StringIO(text, newline="").readlines()
    if max(map(len, lines), default=0) > _LONGEST_LINE:
        raise refusal(f"a line is over the limit of {_LONGEST_LINE:,} characters", spec.name)
    delimiter = max(_DELIMITERS, key=lambda mark: _columns_found(lines, mark, spec))
    if lines and not _columns_found(lines, delimiter, spec):  # rows pasted without their headings
        delimiter = next((mark for mark in "\t;|" if mark in lines[0]), ",")
    return Sheet(_split(lines, delimiter, spec.name), delimiter, warnings=warnings)


def _decode(content: bytes, table: str) -> tuple[str, list[Problem]]:
    # A table in a wide encoding has zero bytes. Any other could pass for Chinese in UTF-16.
    found = from_bytes(
        content, cp_isolation=_WIDE if b"\0" in content else _NARROW, threshold=1.0
    ).best()
    if found is None:
        raise refusal("the file is not text", table, _SAVE_AGAIN)
    text = str(found)
    if found.encoding != "cp1252" or not (cell := re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", text)):
        return text, []
    # Nothing in a file names its code page, so show what the commonest gives.
    why = f"the file is not UTF-8, so it was read as Western European, giving {quoted(cell[0])}"
    return text, [Problem(why, table, suggestion=f"if that is wrong, {_SAVE_AGAIN}")]


def _columns_found(lines: list[str], delimiter: str, spec: TableSpec) -> int:
    try:
        top = list(islice(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 30))
    except csv.Error:
        return 0
    return find_headings(top, spec)[1]


def _split(lines: list[str], delimiter: str, table: str) -> list[list[str]]:
    # Strict parsing catches a quote that would swallow rows, but must forgive `"8,500" ,`.
    padded = re.compile(rf'(?<=[^\s"{delimiter}])" +(?=[{delimiter}]|\r?$)')
    rows: list[list[str]] = []
    for attempt in (lines, (padded.sub('"', line) for line in lines)):
        rows, widest = [], 0
        try:
            for row in csv.reader(attempt, delimiter=delimiter, skipinitialspace=True, strict=True):
                while len(row) > size_limits.COLUMNS and not row[-1]:
                    row.pop()
                widest = max(widest, len(row))
                require_size(table, len(rows), widest)
                rows.append([c[1:] if c[:1] == "'" and _FORMULA.match(c) else c for c in row])
        except csv.Error:
            continue
        return rows
    why, advice = 'a quotation mark (") is not closed properly', "close it or remove it"
    raise DatasetError([Problem(why, table, len(rows) + 1, suggestion=advice)])
