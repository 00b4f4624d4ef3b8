"""Timetables as networks publish them: dated paths, bare clock times and weekly patterns."""

import math
import re
from collections.abc import Iterator
from datetime import date, timedelta

from hvcc_core.clock import MINUTES_PER_DAY, Minute
from hvcc_core.data import size_limits
from hvcc_core.data.problems import Problem, refusal
from hvcc_core.data.schema import name_key
from hvcc_core.data.tables import Row
from hvcc_core.io.cells import CellReader, is_dash, notes_of
from hvcc_core.io.grid import Grid, Line
from hvcc_core.io.parsing.times import Stamp, read_date, split_stamp
from hvcc_core.io.parsing.weekdays import EVERY_DAY, is_days, read_days
from hvcc_core.io.sheet import CellError, heading_key, require_size

_NOTE_HEADINGS = re.compile(r"notes?|comments?|remarks?|(last)?(updated|modified|created)\w*")


def join_dates(grid: Grid) -> None:
    """Put the date from a column of its own in front of each bare port time."""
    for heading in (h for h in grid.others if heading_key(h) in ("date", "portdate")):
        for line in grid.lines:
            if heading in line.cells and _is_clock_time(line.cells.get("port", "")):
                line.cells["port"] = f"{line.cells.pop(heading)} {line.cells['port']}"


def junction_columns(grid: Grid, named: set[str]) -> list[str]:
    """The headings that other tables name as junctions, and those mostly filled with times."""

    def is_junction(heading: str) -> bool:
        if name_key(heading) in named:
            return True
        if heading_key(heading) == "days" or _NOTE_HEADINGS.fullmatch(heading_key(heading)):
            return False
        texts = [text for text in grid.texts(heading) if not is_dash(text)][:50]
        times = sum(map(_is_time, texts))
        # A workbook gives midnight as a bare date, so those count neither way.
        return not texts or (times > 0 and 2 * times + sum(map(_is_date, texts)) >= len(texts))

    return [heading for heading in grid.others if is_junction(heading)]


def _stamp(text: str) -> Stamp:
    """An unreadable cell is reported where it is read; here it is merely not a time."""
    try:
        return split_stamp(text)
    except CellError:
        return Stamp(text, None)


def _is_time(text: str) -> bool:
    stamp = _stamp(text)
    return stamp.minutes is not None and (not stamp.date or _is_date(stamp.date))


def _is_clock_time(text: str) -> bool:
    stamp = _stamp(text)
    return stamp.minutes is not None and not stamp.date


def _is_date(text: str) -> bool:
    return any(read_date(text[:100]).values())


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
        lines = self._grid.lines
        if weekly := [line for line in lines if _is_clock_time(line.cells.get("port", ""))]:
            self._require_expandable(weekly)
        return [row for line in lines for row in self._runs(line)]

    def _require_expandable(self, weekly: list[Line]) -> None:
        if self._period is None:
            if 2 * len(weekly) > len(self._grid.lines):  # a few are slips, reported cell by cell
                why = "the port times have no dates, which makes this a weekly timetable"
                advice = "give plan_start and plan_end in settings, or add the dates"
                raise refusal(why, self._table, advice)
            return
        days = math.ceil((self._period[1] - self._period[0]) / MINUTES_PER_DAY)
        require_size(self._table, len(weekly) * days, len(self._grid.headings))
        for heading in self._notes if self._days not in self._notes else ():
            if (texts := self._grid.texts(heading)) and all(map(is_days, texts)):
                why = f"column {heading} holds days of the week, but only one headed days is used"
                raise refusal(why, self._table, "rename it to days")

    def _runs(self, line: Line) -> Iterator[Row]:
        row = Row(self._table, line.number, {}, notes_of(line, self._notes))
        if "path" in self._grid.headings:
            self._cells.fill(row, "path", "name", line.cells.get("path"))
        stamps = self._stamps(line, row)
        if self._period and _is_clock_time(line.cells.get("port", "")):
            yield from self._weekly_runs(line, row, stamps, *self._period)
            return
        if self._days in line.cells and self._period:
            why, advice = "is ignored, since the port time has a date", "leave only its clock time"
            self.warnings.append(row.problem(self._days, line.cells[self._days], why, advice))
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
        late = min((port.minutes or 0) // MINUTES_PER_DAY, size_limits.RUN_DAYS)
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
            return read_days(line.cells[self._days]) if self._days in line.cells else EVERY_DAY
        except CellError as error:
            self._cells.report(row, self._days, line.cells[self._days], error)
            return frozenset()
