"""Timetables as networks publish them: dated paths, bare clock times and weekly patterns."""

import math
import re
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

from hvcc_core.io.parsing.times import Stamp, is_clock_time, is_date, stamp_or_text
from hvcc_core.io.schema.headings import heading_key, is_for_notes
from hvcc_core.io.schema.problems import Problem, refusal
from hvcc_core.io.schema.rows import Row
from hvcc_core.io.sheet import CellError, Midnight, is_dash, require_size
from hvcc_core.io.tables.cells import CellReader, notes_of
from hvcc_core.io.tables.grid import Grid, Line
from hvcc_core.io.timetables.running_days import DAYS_HEADING, RunningDays, weekday_columns
from hvcc_core.model.clock import MINUTES_PER_DAY
from hvcc_core.model.patterns import ClockTime, Span, WeeklyPath
from hvcc_core.model.records import name_key

_NOT_A_PLACE = re.compile(rf"{DAYS_HEADING.pattern}|excepton|(last)?(updated|modified|created)\w*")
_DAY_DIGITS = re.compile("0*1?2?3?4?5?6?7?")  # 135 may have been given a zero, as a time


def junction_columns(grid: Grid, named: set[str]) -> list[str]:
    """The headings that other tables name as junctions, and those mostly filled with times."""
    weekdays = weekday_columns(grid.others)

    def is_junction(heading: str) -> bool:
        if name_key(heading) in named:
            return True
        if is_for_notes(heading) or _NOT_A_PLACE.fullmatch(heading_key(heading)):
            return False
        texts = [text for text in grid.texts(heading) if not is_dash(text)][:50]
        times = sum(map(_is_time, texts))
        if not texts:
            return heading not in weekdays
        # A workbook gives midnight as a bare date, so those count neither way.
        return times > 0 and 2 * times + sum(map(is_date, texts)) >= len(texts)

    return [heading for heading in grid.others if is_junction(heading)]


def days_taken_for_times(grid: Grid, junctions: list[str], named: set[str]) -> Iterator[Problem]:
    """Warn of a column of running days that may have been read as a junction's times.

    1357 is a clock time, and also Monday, Wednesday, Friday and Sunday.
    """
    has_days = weekday_columns(grid.others) or any(
        DAYS_HEADING.fullmatch(heading_key(heading)) for heading in grid.others
    )
    weekly = [line for line in grid.lines if is_clock_time(line.cells.get("port", ""))]
    for heading in (h for h in junctions if not has_days and name_key(h) not in named):
        texts = [t for line in weekly if (t := line.cells.get(heading)) and not is_dash(t)]
        if texts and all(_DAY_DIGITS.fullmatch(text.strip()) for text in texts):
            why = "was read as a time at a junction, so its path runs every day"
            advice = "if these are days, head the column days; if times, write them with a colon"
            yield Problem(why, grid.spec.name, None, heading, texts[0], advice)


def _is_time(text: str) -> bool:
    stamp = stamp_or_text(text)
    return stamp.minutes is not None and (not stamp.date or is_date(stamp.date))


class Timetable:
    """Reads one table of paths. `period` is plan_start and plan_end, where both are usable."""

    def __init__(
        self,
        grid: Grid,
        junctions: list[str],
        cells: CellReader,
        period: Span | None,
    ) -> None:
        self._grid, self._junctions, self._cells, self._period = grid, junctions, cells, period
        self._calendar, self._table = cells.calendar, grid.spec.name
        self._outward = self._table == "forward_paths"
        self._notes = [heading for heading in grid.others if heading not in junctions]
        self._days = RunningDays(grid, self._notes, cells)
        self._known: dict[str, Stamp] = {}  # in a large timetable, most times recur
        self.warnings: list[Problem] = []
        self.patterns: list[WeeklyPath] = []

    def rows(self) -> list[Row]:
        """The table's paths, with a row for each run of a weekly one.

        Raises DatasetError if a weekly timetable has no period, or grows beyond the limits.
        """
        lines = self._grid.lines
        if weekly := [line for line in lines if is_clock_time(line.cells.get("port", ""))]:
            self._require_expandable(weekly)
        self._check_port_has_times()
        return [row for line in lines for row in self._runs(line)]

    def _check_port_has_times(self) -> None:
        """Warn of a port column that has dates but no times.

        The port's times may be in a column that was taken for a junction.
        """
        ports = self._grid.texts("port")
        if ports and all(is_date(port) and not isinstance(port, Midnight) for port in ports):
            why, advice = "has no time, so it is read as 00:00", "add the time to the same cell"
            self.warnings.append(Problem(why, self._table, None, "port", ports[0], advice))

    def _require_expandable(self, weekly: list[Line]) -> None:
        if self._period is None:
            if 2 * len(weekly) > len(self._grid.lines):  # a few are slips, reported cell by cell
                why = "the port times have no dates, which makes this a weekly timetable"
                advice = "give plan_start and plan_end in settings, or add the dates"
                raise refusal(why, self._table, advice)
            return
        days = math.ceil((self._period[1] - self._period[0]) / MINUTES_PER_DAY)
        require_size(self._table, len(weekly) * days, len(self._grid.headings))
        self.warnings += self._days.check_columns()

    def _runs(self, line: Line) -> Iterator[Row]:
        row = Row(self._table, line.number, {}, notes_of(line, self._notes))
        if "path" in self._grid.headings:
            self._cells.fill(row, "path", "name", line.cells.get("path"))
        stamps = self._stamps(line, row)
        if self._period and is_clock_time(line.cells.get("port", "")):
            yield from self._weekly_runs(line, row, stamps, self._period)
            return
        if "port" in self._grid.headings:
            self._cells.fill(row, "port", "time", line.cells.get("port"))
        if row.values.get("port") is not None:
            first_day = self._calendar.day(self._cells.stamp(line.cells["port"]))
            for junction, error in self._add_passings(row, stamps, first_day):
                self._cells.report(row, junction, line.cells[junction], error)
        yield row

    def _stamps(self, line: Line, row: Row) -> dict[str, Stamp]:
        stamps = {}
        for junction in self._junctions:
            text = line.cells.get(junction, "")
            if text in self._known:
                stamps[junction] = self._known[text]
            elif text and not is_dash(text):
                try:
                    stamp = self._cells.stamp(text)
                    if stamp.date:
                        self._calendar.day(stamp)
                    stamps[junction] = self._known[text] = stamp
                except CellError as error:
                    self._cells.report(row, junction, text, error)
        return stamps

    def _add_passings(
        self, row: Row, stamps: dict[str, Stamp], first_day: date
    ) -> list[tuple[str, CellError]]:
        """Read a path's times at its junctions.

        `first_day` is the row's own date, from which its day marks count.
        """
        local = self._calendar.clock.local(row.values["port"])
        days = (local.date() - first_day).days
        port = ClockTime(days * MINUTES_PER_DAY + 60 * local.hour + local.minute)
        errors = []
        for junction, stamp in stamps.items():
            try:
                if not stamp.date:
                    passing = self._from_own_day(stamp, port, local.utcoffset())
                    at = self._calendar.minute(first_day, *passing)
                elif self._mark_counts(stamp, port) and self._date_suits_mark(stamp, first_day):
                    at = self._calendar.minute(first_day, stamp.marked_minutes)
                else:
                    at = self._calendar.dated(stamp)
                row.passes[junction] = at
            except CellError as error:
                errors.append((junction, error))
        return errors

    def _from_own_day(self, stamp: Stamp, port: ClockTime, usual: timedelta | None) -> ClockTime:
        """A junction's clock time, counted as the port's is from the midnight of the row's day.

        Without a mark it is the first such time after leaving the port, or the last before
        reaching it. `usual` is the time zone's offset, for a time that does not give its own.
        """
        if self._mark_counts(stamp, port):
            return ClockTime(stamp.marked_minutes, stamp.offset)
        minutes = stamp.minutes or 0
        if not self._outward or minutes < MINUTES_PER_DAY:  # 25:30 out already says which day
            minutes = minutes % MINUTES_PER_DAY + port.minutes - port.minutes % MINUTES_PER_DAY
        after_port = minutes - port.minutes
        if usual is not None:  # in the repeated hour, the later time can show the earlier clock
            ahead = usual // timedelta(minutes=1)
            there, here = (ahead if own is None else own for own in (stamp.offset, port.utc_offset))
            after_port -= there - here
        step = MINUTES_PER_DAY if self._outward else -MINUTES_PER_DAY
        return ClockTime(minutes + step * (after_port * step < 0), stamp.offset)

    def _mark_counts(self, stamp: Stamp, port: ClockTime) -> bool:
        """Whether a day mark changes a junction's time.

        A return path's +1 may count from the day that it left the mine, which is not given.
        """
        if stamp.days is None:
            return False
        return self._outward or stamp.days < 0 or not 0 <= port.minutes < MINUTES_PER_DAY

    def _date_suits_mark(self, stamp: Stamp, first_day: date) -> bool:
        """Whether a cell's date and its day mark agree.

        The date may be the row's, or may already have the mark added.
        """
        agrees = (self._calendar.day(stamp) - first_day).days in (0, stamp.days)
        return agrees and not self._calendar.has_own_offset(stamp)

    def _weekly_runs(
        self, line: Line, given: Row, stamps: dict[str, Stamp], period: Span
    ) -> Iterator[Row]:
        self._refuse_dates(line, given, stamps)
        stamp = self._cells.clock_time(given, "port", line.cells["port"])
        if stamp is None:
            return
        name = given.values.get("path")
        port = ClockTime(stamp.marked_minutes, stamp.offset)
        usual = self._calendar.clock.local(period[0]).utcoffset()
        passes = ((j, self._from_own_day(at, port, usual)) for j, at in stamps.items())
        pattern = WeeklyPath(
            name=name or "",
            days=self._days.of(line, given, self.warnings),
            except_on=self._days.exceptions(line, given, port),
            port=port,
            passes=tuple(sorted(passes)),
            extra=self._days.notes(given),
        )
        self.patterns += [pattern] if name else []
        for day in pattern.dates(self._calendar.clock, period, port, port):
            values: dict[str, Any] = {"path": name and f"{name} {day}"}
            row = Row(self._table, line.number, values, pattern.extra, pattern=pattern)
            if self._date_run(line, row, pattern, day, period):
                yield row

    def _date_run(self, line: Line, row: Row, pattern: WeeklyPath, day: date, period: Span) -> bool:
        """Give the row its times on that day, and say whether it runs."""
        column = "port"
        try:
            row.values["port"] = self._calendar.minute(day, *pattern.port)
            if not period[0] <= row.values["port"] < period[1]:
                return False
            for column, at in pattern.passes:
                row.passes[column] = self._calendar.minute(day, *at)
        except CellError as why:
            clock, port = self._calendar.clock, pattern.port.on(day).toordinal()
            if clock.day(period[0]) <= port <= clock.day(period[1]):
                # The pattern is right on every other day, so there is no cell to mend.
                advice = f"the path is left out on {day}; to run it, add a row with dates"
                self.warnings.append(row.problem(column, line.cells[column], why.message, advice))
            return False
        return True

    def _refuse_dates(self, line: Line, row: Row, stamps: dict[str, Stamp]) -> None:
        for junction in [junction for junction, stamp in stamps.items() if stamp.date]:
            error = CellError("has a date but the port time has none", "give both or neither")
            self._cells.report(row, junction, line.cells[junction], error)
            del stamps[junction]
