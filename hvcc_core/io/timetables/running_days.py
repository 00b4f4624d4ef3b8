"""Which days a row that repeats is for: a column of days, or a column for each day."""

import re
import unicodedata
from datetime import UTC, date, timedelta

from hvcc_core.io.parsing.times import Stamp
from hvcc_core.io.parsing.weekdays import EVERY_DAY, Days, day_names, days_in, read_days
from hvcc_core.io.schema.headings import heading_key, is_for_notes
from hvcc_core.io.schema.problems import Problem, refusal
from hvcc_core.io.schema.rows import Row
from hvcc_core.io.sheet import CellError, is_dash, tidy
from hvcc_core.io.tables.cells import CellReader
from hvcc_core.io.tables.grid import Grid, Line
from hvcc_core.model.patterns import ClockTime

EXCEPT_ON = "except_on"
DAYS_HEADING = re.compile(
    r"(run(s|ning)?|operating|service|week)?days?"
    r"(run(s|ning)?|of(the)?(week|operation|running)|operated|code|mask)?|dow|frequency|runson"
)
# After the weekday and before the year, as in "Sat, Mar 6, 2027".
_COMMA_IN_A_DATE = re.compile(
    r"(?i)(\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}\.?"
    r"|[a-z]{3}\.?(?: \d\d?(?:st|nd|rd|th)?)?(?=, ?\d{4}(?![-/.\d]))),"
)
_BETWEEN_DATES = re.compile(r"(?i)[,;&|\r\n]|\band\b|(?<=\d)\s+(?=\d{1,4}[-/]\w{1,3}[-/]\d)")
_YES = frozenset(("1", "y", "yes", "true", "t", "x", "✓", "✔", "√", "•", "●", "*"))
_NO = frozenset(("", "0", "n", "no", "false", "f", "."))


def weekday_columns(headings: list[str]) -> dict[str, Days]:
    """Headings such as Mon, `runs_tuesday` or Sat-Sun, if there are several."""
    named = {h: re.sub(r"(?i)^(runs?|is|on)([ _]on)?[ _]|\?", "", h) for h in headings}
    days = {h: days_in(name) for h, name in named.items() if not re.search(r"\d", name)}
    found = {heading: some for heading, some in days.items() if some and some != EVERY_DAY}
    return found if len(found) > 1 else {}


def exceptions_column(headings: list[str]) -> str:
    return next((h for h in headings if heading_key(h) == heading_key(EXCEPT_ON)), EXCEPT_ON)


def listed_dates(text: str) -> list[str]:
    """The dates in one cell. A dash stands for none."""
    parts = _BETWEEN_DATES.split(_COMMA_IN_A_DATE.sub(r"\1 ", text))
    return [part for part in map(tidy, parts) if part and not is_dash(part)]


class RunningDays:
    """Reads the days on which each row of one table repeats.

    `notes` are the table's headings that are neither in the schema nor junctions.
    """

    def __init__(self, grid: Grid, notes: list[str], cells: CellReader) -> None:
        self._grid, self._cells = grid, cells
        self._ticked = weekday_columns(notes)
        self._marks = {_mark(text) for heading in self._ticked for text in grid.texts(heading)}
        if not self._marks & _YES and not all(map(days_in, self._marks - _NO)):
            self._ticked = {}  # notes under headings that happen to be days
        self._others = [heading for heading in notes if heading not in self._ticked]
        self.column = self._column_of_days()
        self._except = exceptions_column(notes)
        self.headings = {self.column, self._except, *self._ticked}
        self.has_days = bool(self._ticked) or self.column in self._others
        self.has_exceptions = self._except in notes
        self._runs = "a path runs" if grid.spec.is_timetable else "an outage applies"

    def _column_of_days(self) -> str:
        for heading in sorted(self._others, key=lambda heading: heading_key(heading) != "days"):
            key, texts = heading_key(heading), self._grid.texts(heading)
            holds_days = any(_looks_like_days(text, digits=3) for text in texts)
            if key == "days" or (DAYS_HEADING.fullmatch(key) and holds_days):
                return heading
        return "days"

    def check_columns(self) -> list[Problem]:
        """Warnings of days that go unread. Raises DatasetError if they are the only days given."""
        table, warnings = self._grid.spec.name, []
        for heading in (heading for heading in self._others if heading not in self.headings):
            texts = list(dict.fromkeys(self._grid.texts(heading)))
            likely = [text for text in texts if _looks_like_days(text)]
            certain = any(len(text) > 2 for text in likely) and all(map(days_in, texts))
            if not self.has_days and certain and not is_for_notes(heading):
                why = f"column {heading} holds days of the week, but only one headed days is used"
                raise refusal(why, table, "rename it to days")
            if likely or (len(heading) > 2 and _looks_like_days(heading)):
                why = f"does not change when {self._runs}"
                advice = "put that in a column headed days"
                warnings.append(
                    Problem(why, table, None, heading, likely[0] if likely else None, advice)
                )
        numbered = (t for t in self._grid.texts(self.column) if re.search(r"\d", t))
        if text := next((t for t in numbered if days_in(t) and days_in(t) != EVERY_DAY), None):
            why = f"was read as {day_names(days_in(text))}, counting from Monday"
            advice = "if that is wrong, write the days' names"
            warnings.append(Problem(why, table, None, self.column, text, advice))
        if self._ticked and (absent := EVERY_DAY.difference(*self._ticked.values())):
            why = f"there is no column for {day_names(absent)}, so no ticked row runs then"
            warnings.append(Problem(why, table))
        return warnings

    def of(self, line: Line, row: Row, warnings: list[Problem]) -> Days:
        """The days of the week on which a row runs.

        A cell that cannot be read is reported, and the row then runs on no day.
        """
        heading, ticks = self.column, set[int]()
        try:
            listed = read_days(line.cells[heading]) if heading in line.cells else None
            for heading, days in self._ticked.items():
                ticks |= days if self._is_tick(line.cells.get(heading, ""), heading) else set()
        except CellError as error:
            self._cells.report(row, heading, line.cells[heading], error)
            return frozenset()
        if listed is None:
            listed = frozenset(ticks) if self._ticked else EVERY_DAY
        elif ticks and ticks != listed:
            why = f"was used, but the days ticked are {day_names(frozenset(ticks))}"
            warnings.append(row.problem(self.column, line.cells[self.column], why, "mend one"))
        if not listed:
            why = "has no day marked, so it never runs"
            column = "path" if self._grid.spec.is_timetable else "resource"
            warnings.append(row.problem(column, row.values.get(column), why))
        return listed

    def exceptions(self, line: Line, row: Row, start: ClockTime) -> frozenset[date]:
        """The dates on which a row does not run, although they are among its days."""
        texts = listed_dates(line.cells.get(self._except, ""))
        try:
            return frozenset(self._date(self._cells.stamp(text), start) for text in texts)
        except CellError:
            error = CellError("is not a list of dates", "write it like 2027-03-01, 2027-03-08")
            self._cells.report(row, self._except, line.cells[self._except], error)
            return frozenset()

    def _date(self, stamp: Stamp, start: ClockTime) -> date:
        """Read one date of `except_on`.

        A time with a UTC offset has the date that it falls on by the row's own clock.
        """
        calendar = self._cells.calendar
        if stamp.offset is None:
            return calendar.day(stamp)
        when = calendar.clock.local(calendar.dated(stamp))
        if when.tzinfo and start.utc_offset is not None:
            when = when.astimezone(UTC) + timedelta(minutes=start.utc_offset)
        return when.date()

    def notes(self, row: Row) -> tuple[tuple[str, str], ...]:
        """A repeating row's notes, without the columns that give its days."""
        return tuple(note for note in row.extra if note[0] not in self.headings)

    def _is_tick(self, text: str, heading: str) -> bool:
        mark = _mark(text)
        if mark == "x" and len(self._marks & _YES) > 1:
            raise CellError("may be a tick or a cross beside the other marks", "write Y or N")
        if mark == "f" and self._ticked[heading] == days_in("fri"):  # Friday's own letter, or false
            return bool(self._marks & {"m", "w", "s"}) or "t" not in self._marks
        if mark in _NO or is_dash(mark):
            return False
        if mark in _YES or heading.lower().startswith(mark):
            return True
        raise CellError("is neither yes nor no", "write Y or N, or 1 or 0")


def _mark(text: str) -> str:
    return unicodedata.normalize("NFKC", tidy(text)).lower().removesuffix(".0")


def _looks_like_days(text: str, digits: int = 5) -> bool:
    """Whether a cell clearly gives days of the week.

    A lone letter or a number of fewer `digits` could be anything.
    """
    return len(text) >= (digits if text.isdigit() else 2) and bool(days_in(text))
