"""One table as text cells: what every kind of file is reduced to before anything is interpreted."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, field

from hvcc_core.io.schema import size_limits
from hvcc_core.io.schema.columns import TableSpec
from hvcc_core.io.schema.headings import COLUMN_WORDS, heading_key
from hvcc_core.io.schema.problems import Problem, refusal

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_OWN_UNIT = re.compile(r"[(\[]\s*(t|tonnes|tph|t/h|min|mins|minutes)\s*[)\]]\s*$", re.IGNORECASE)
UNIT = re.compile(r"[(\[]?(t|tonnes|tph|t/h|mins?|minutes|hh:mm|-|units?)[)\]]?", re.IGNORECASE)
_TITLE_ROWS = 100


class Number(str):
    """A workbook's numeric cell: its point is a decimal point, whatever the user's locale."""


class Padded(Number):
    """A workbook's whole number in a format such as 0000, which shows 800 as 0800."""


class Percentage(Number):
    """A workbook's number in a format such as 0%, which shows 0.1 as 10%."""


class Midnight(str):
    """A workbook's date in a format that also shows its time, 00:00."""


class ZonedDate(str):
    """A DataFrame's midnight with its UTC offset, in a column that has only midnights."""


class Joined(str):
    """A date and a clock time that came from two cells."""

    date: str
    clock: str

    @classmethod
    def of(cls, date: str, clock: str) -> Joined:
        both = cls(f"{date} {clock}")
        both.date, both.clock = date, clock
        return both


class Uncalculated(str):
    """A workbook's formula that has no stored result."""


class CellError(ValueError):
    """Why one cell cannot be read, worded to follow its value, and what to do about it."""

    def __init__(self, message: str, suggestion: str | None = None) -> None:
        super().__init__(message, suggestion)
        self.message, self.suggestion = message, suggestion


@dataclass
class Looks:
    """What a workbook shows, or hides, beyond its cells' values. Indices start at 0."""

    merged: list[tuple[range, range]] = field(default_factory=list)  # rows, columns
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    struck_rows: set[int] = field(default_factory=set)


@dataclass
class Sheet:
    """One table as rows of text.

    `rows[0]` is a spreadsheet's row 1. `delimiter` is None unless it came from a text file.
    """

    rows: list[list[str]]
    delimiter: str | None = None
    from_1904: bool = False
    from_frame: bool = False
    warnings: list[Problem] = field(default_factory=list)
    looks: Looks = field(default_factory=Looks)


def tidy(text: str) -> str:
    """Text without its invisible differences: stray spaces and the two ways to write an accent."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def column_named(heading: str, spec: TableSpec) -> str | None:
    """The column that a heading means: `Load rate (tph)` is load_rate_tph, `Tonnes (t)` tonnes."""
    keys = heading_key(heading), heading_key(_OWN_UNIT.sub("", heading[:200]))
    return next((name for name in spec.column if name.replace("_", "") in keys), None)


def column_called(heading: str, spec: TableSpec) -> str | None:
    """The required column for which a heading is the dashboard's word: `Mine` is load_point."""
    column = spec.column.get(COLUMN_WORDS.get(heading_key(heading[:200]), ""))
    return column.name if column and column.required else None


def _columns_in(row: list[str], spec: TableSpec) -> set[str | None]:
    cells = [cell for cell in row[: size_limits.COLUMNS] if cell]
    named = {column_named(cell, spec) for cell in cells} - {None}
    both = named | {column_called(cell, spec) for cell in cells} - {None}
    # A row of data may name a load point called Mine.
    return named if len(both) == 1 and re.search(r"\d", "".join(cells)) else both


def find_headings(rows: list[list[str]], spec: TableSpec) -> tuple[int, int]:
    """The index of the row that names most of the table's columns, and how many it names."""
    best = 0, 0
    for index, row in enumerate(rows[:_TITLE_ROWS]):
        named = _columns_in(row, spec)
        if len(named) > best[1]:
            best = index, len(named)
        if len(named) > 1 and all(c.name in named for c in spec.columns if c.required):
            return index, len(named)
    return best


def require_size(table: str, rows: int, columns: int) -> None:
    for count, most, what in (
        (rows, size_limits.ROWS, "rows"),
        (columns, size_limits.COLUMNS, "columns"),
        (rows * columns, size_limits.CELLS, "cells"),
    ):
        if count > most:
            advice = "delete stray cells outside the table, or plan a shorter period"
            raise refusal(f"the table is over the limit of {most:,} {what}", table, advice)


def is_dash(text: str) -> bool:
    """Whether a cell holds only what a printed table shows where there is no value."""
    return len(text) < 8 and text.strip() in ("-", "--", "–", "—", "..", "...", "…", "|")
