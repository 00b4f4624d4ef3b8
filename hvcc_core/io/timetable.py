"""Timetables as networks publish them: dated paths, bare clock times and weekly patterns."""

import re
from collections.abc import Iterator
from datetime import date, timedelta

from hvcc_core import limits
from hvcc_core.clock import MINUTES_PER_DAY, Minute
from hvcc_core.io.cells import CellReader, is_dash, notes_of, require_value
from hvcc_core.io.grid import Grid, Line
from hvcc_core.io.sheet import CellError, heading_key, require_size, tidy
from hvcc_core.io.times import WEEKDAYS, Stamp, index_of, read_date, split_stamp
from hvcc_core.problems import Problem, refusal
from hvcc_core.rows import Row
from hvcc_core.schema import name_key

_EVERY_DAY = frozenset(range(7))
_DAY_GROUPS = {
    **dict.fromkeys(("daily", "all", "everyday"), _EVERY_DAY),
    **dict.fromkeys(("weekday", "weekdays"), frozenset(range(5))),
    **dict.fromkeys(("weekend", "weekends"), frozenset((5, 6))),
}
_NOTE_HEADINGS = re.compile(r"notes?|comments?|remarks?|(last)?(updated|modified|created)\w*")


def junction_columns(grid: Grid, named: set[str]) -> list[str]:
    """The headings that other tables name as junctions, and those mostly filled with times."""

    def is_junction(heading: str) -> bool:
        if name_key(heading) in named:
            return True
        if heading_key(heading) == "days" or _NOTE_HEADINGS.fullmatch(heading_key(heading)):
            return False
        texts = [text for text in grid.texts(heading) if not is_dash(text)][:50]
        return 2 * sum(map(_is_time, texts)) >= len(texts)

    return [heading for heading in grid.others if is_junction(heading)]


def _is_time(text: str) -> bool:
    try:
        stamp = split_stamp(text)
    except CellError:
        return False
    return stamp.minutes is not None and (not stamp.date or any(read_date(stamp.date).values()))


def read_days(text: str) -> frozenset[int]:
    """The weekdays in `Mon-Fri`, `Sat, Sun`, `Fri to Mon` or `daily`, with Monday as 0."""
    require_value(text)
    spans = re.sub(r" ?(?:[-–—]|\bto\b) ?", "-", tidy(text).lower().replace(".", ""))
    days: set[int] = set()
    for part in re.findall(r"[^\s,;/&+]+", spans.replace("every day", "daily")):
        ends = [index_of(word.removesuffix("s"), WEEKDAYS, shortest=1) for word in part.split("-")]
        first, last = ends[0], ends[-1]
        if part in _DAY_GROUPS:
            days |= _DAY_GROUPS[part]
        elif first is not None and last is not None and len(ends) <= 2:
            days |= {(first + step) % 7 for step in range((last - first) % 7 + 1)}
        elif part != "and":
            days.clear()
            break
    if not days:
        raise CellError("is not a list of days", "write it like Mon-Fri, or Sat, Sun, or daily")
    return frozenset(days)


class Timetable:
    """Reads one table of paths. `period` is plan_start and plan_end, where both are usable."""

    def __init__(
        self,
        grid: Grid,
        junctions: list[str],
        cells: CellReader,
        period: tuple[Minute, Minute] | None,
    ) -> None:
        self._grid, self._junctions, self._cells, self._period = grid, junctions, cells, period
        self._calendar, self._table = cells.calendar, grid.spec.name
        self._days = next((h for h in grid.others if heading_key(h) == "days"), "days")
        self._notes = [heading for heading in grid.others if heading not in junctions]
        self.warnings: list[Problem] = []

    def rows(self) -> list[Row]:
        """Raises DatasetError if a weekly timetable has no period, or grows beyond the limits."""
        return [row for line in self._sized_lines() for row in self._runs(line)]

    def _sized_lines(self) -> list[Line]:
        weekly = [line for line in self._grid.lines if self._is_weekly(line)]
        if weekly and self._period is None and len(weekly) == len(self._grid.lines):
            why = "the port times have no dates, which makes this a weekly timetable"
            advice = "give plan_start and plan_end in settings, or add the dates"
            raise refusal(why, self._table, advice)
        if self._period:
            days = -((self._period[0] - self._period[1]) // MINUTES_PER_DAY)
            require_size(self._table, len(weekly) * days, len(self._grid.headings))
        return self._grid.lines

    def _is_weekly(self, line: Line) -> bool:
        port = line.cells.get("port", "")
        return _is_time(port) and not split_stamp(port).date

    def _runs(self, line: Line) -> Iterator[Row]:
        row = Row(self._table, line.number, {}, notes_of(line, self._notes))
        if "path" in self._grid.headings:
            self._cells.fill(row, "path", "name", line.cells.get("path"))
        stamps = self._stamps(line, row)
        if self._period and self._is_weekly(line):
            yield from self._weekly_runs(line, row, stamps, *self._period)
            return
        if "port" in self._grid.headings:
            self._cells.fill(row, "port", "time", line.cells.get("port"))
        if row.values.get("port") is not None:
            for junction, error in self._add_passings(row, stamps):
                self._cells.report(row, junction, line.cells[junction], error)
        yield row

    def _stamps(self, line: Line, row: Row) -> dict[str, Stamp]:
        stamps = {}
        for junction in self._junctions:
            if (text := line.cells.get(junction)) and not is_dash(text):
                try:
                    stamp = self._cells.stamp(text)
                    if stamp.date:
                        self._calendar.day(stamp)
                    stamps[junction] = stamp
                except CellError as error:
                    self._cells.report(row, junction, text, error)
        return stamps

    def _add_passings(self, row: Row, stamps: dict[str, Stamp]) -> list[tuple[str, CellError]]:
        port = self._calendar.clock.local(row.values["port"])
        day, at_port = port.date(), 60 * port.hour + port.minute
        errors = []
        for junction, stamp in stamps.items():
            try:
                if stamp.date:
                    row.passes[junction] = self._calendar.dated(stamp)
                else:
                    row.passes[junction] = self._rolled(stamp, day, at_port, row.values["port"])
            except CellError as error:
                errors.append((junction, error))
        return errors

    def _rolled(self, stamp: Stamp, day: date, at_port: int, port: Minute) -> Minute:
        """The first such clock time after leaving the port, or the last before reaching it."""
        minutes, outward = stamp.minutes or 0, self._table == "forward_paths"
        if not outward:
            minutes %= MINUTES_PER_DAY
        step = MINUTES_PER_DAY if outward else -MINUTES_PER_DAY
        if stamp.offset is None or self._calendar.clock.time_zone is None:
            after_port = minutes - at_port
        else:  # in the repeated hour, the later time can show the earlier clock
            after_port = self._calendar.minute(day, minutes, stamp.offset) - port
        return self._calendar.minute(day, minutes + step * (after_port * step < 0), stamp.offset)

    def _weekly_runs(
        self, line: Line, pattern: Row, stamps: dict[str, Stamp], start: Minute, end: Minute
    ) -> Iterator[Row]:
        port, name = split_stamp(line.cells["port"]), pattern.values.get("path")
        weekdays = self._weekdays(line, pattern, stamps)
        notes = tuple(note for note in pattern.extra if note[0] != self._days)
        first, last = (self._calendar.clock.local(minute).date() for minute in (start, end))
        late = min((port.minutes or 0) // MINUTES_PER_DAY, limits.RUN_DAYS)
        for day in (first + timedelta(n) for n in range(-late, (last - first).days + 1)):
            if day.weekday() not in weekdays:
                continue
            row = Row(self._table, line.number, {"path": name and f"{name} {day}"}, notes)
            try:
                row.values["port"] = self._calendar.minute(day, port.minutes or 0, port.offset)
                if not start <= row.values["port"] < end:
                    continue
                errors = self._add_passings(row, stamps)
            except CellError as error:
                errors = [("port", error)]
            for column, why in errors[:1]:
                # The pattern is right on every other day, so there is no cell to mend.
                advice = f"the path is left out on {day}; to run it, add a row with dates"
                self.warnings.append(row.problem(column, line.cells[column], why.message, advice))
            if not errors:
                yield row

    def _weekdays(self, line: Line, row: Row, stamps: dict[str, Stamp]) -> frozenset[int]:
        for junction in [junction for junction, stamp in stamps.items() if stamp.date]:
            error = CellError("has a date but the port time has none", "give both or neither")
            self._cells.report(row, junction, line.cells[junction], error)
            del stamps[junction]
        try:
            return read_days(line.cells[self._days]) if self._days in line.cells else _EVERY_DAY
        except CellError as error:
            self._cells.report(row, self._days, line.cells[self._days], error)
            return frozenset()
