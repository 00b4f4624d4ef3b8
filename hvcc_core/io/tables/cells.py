"""Reading single cells by their column's kind, and noting the ones that cannot be read."""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import Any

from hvcc_core.io.parsing.numbers import may_be_fraction, read_number
from hvcc_core.io.parsing.times import Calendar, Stamp, split_stamp
from hvcc_core.io.schema.columns import Kind
from hvcc_core.io.schema.problems import Problem
from hvcc_core.io.schema.rows import Row, plain
from hvcc_core.io.sheet import CellError, Uncalculated, is_dash, tidy
from hvcc_core.io.tables.grid import Grid, Line
from hvcc_core.io.tables.time_columns import is_bare_date

_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC)!|##+)")


def require_value(text: str) -> None:
    if isinstance(text, Uncalculated):
        advice = "open the workbook in Excel and save it, or type the value"
        raise CellError("is a formula that has never been calculated", advice)
    if text[0] == "#" and _SPREADSHEET_ERROR.fullmatch(text):
        raise CellError("is a spreadsheet error", "mend the formula or type the value")


@dataclass
class CellReader:
    """Reads one table's cells with the dataset's conventions."""

    calendar: Calendar
    decimal_mark: str | None
    from_1904: bool
    problems: list[Problem]
    warnings: list[Problem] = field(default_factory=list)

    def row(self, grid: Grid, line: Line) -> Row:
        notes = [heading for heading in line.cells if heading not in grid.spec.column]
        row = Row(grid.spec.name, line.number, {}, notes_of(line, notes))
        for column in grid.spec.columns:
            if column.name in grid.headings:
                self.fill(row, column.name, column.kind, line.cells.get(column.name))
        return row

    def fill(self, row: Row, column: str, kind: Kind, text: str | None) -> None:
        try:
            row.values[column] = self._value(text, kind) if text else None
        except CellError as error:
            self.report(row, column, text, error)
            return
        if kind == "percent" and text and may_be_fraction(text, value := row.values[column]):
            why = f"was read as {plain(value)}%"
            advice = (
                f"write {100 * value:.12g}% if it is a fraction, or {plain(value)}% if it is not"
            )
            self.warnings.append(row.problem(column, text, why, advice))
        if column == "ship_eta" and text and row.values[column] is not None and is_bare_date(text):
            why = "has no time of day, so the ship counts as waiting from 00:00"
            self.warnings.append(row.problem(column, text, why, "add the time at which it is due"))

    def report(self, row: Row, column: str, text: str | None, error: CellError) -> None:
        self.problems.append(row.problem(column, text, error.message, error.suggestion))

    def stamp(self, text: str) -> Stamp:
        require_value(text)
        stamp = split_stamp(text, self.from_1904)
        self.calendar.require_one_time(stamp)
        return stamp

    def clock_time(self, row: Row, column: str, text: str) -> Stamp | None:
        """The time of a row that repeats, or None once its problem has been reported."""
        try:
            return self.stamp(text)
        except CellError as error:
            self.report(row, column, text, error)
            return None

    def _value(self, text: str, kind: Kind) -> Any:
        require_value(text)
        if kind == "name":
            return tidy(text)
        if kind == "text":
            return _free_text(text)
        if is_dash(text):
            return None
        if kind == "time":
            return self.calendar.dated(self.stamp(text))
        return read_number(text, kind, self.decimal_mark)


def notes_of(line: Line, headings: list[str]) -> tuple[tuple[str, str], ...]:
    """A row's notes, sorted so that the order of a file's columns makes no difference."""
    return tuple(sorted((h, _free_text(line.cells[h])) for h in headings if h in line.cells))


def _free_text(text: str) -> str:
    text = unicodedata.normalize("NFC", text).replace("\N{NO-BREAK SPACE}", " ")
    return "\n".join(text.strip().splitlines())
