"""What repeats from week to week: paths and outages in clock times, and their dated occurrences.

Everything that plans or checks reads only the occurrences, which a `Dataset` holds in its ordinary
tables. The patterns ride along, for writing the dataset down and for moving it on to new dates.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta, timezone
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from hvcc_core.model.clock import MINUTES_PER_DAY, Clock, Minute
from hvcc_core.model.records import Direction, Outage, OutageKind, Record, TrainPath

Span = tuple[Minute, Minute]
"""From a minute until just before another."""
_DATE_IN_NAME = re.compile(r" \d{4}-\d\d-\d\d( \d\d:\d\d)?$")


class ClockTime(NamedTuple):
    """Minutes on the clock from some day's midnight: 25:30 is half past one on the day after."""

    minutes: int
    utc_offset: int | None = None

    def on(self, day: date) -> datetime:
        zone = None if self.utc_offset is None else timezone(timedelta(minutes=self.utc_offset))
        return datetime.combine(day, time(), zone) + timedelta(minutes=self.minutes)


@dataclass(frozen=True, kw_only=True)
class Pattern(Record):
    """Something that repeats each week. `days` are days of the week, of which Monday is 0."""

    days: frozenset[int]
    except_on: frozenset[date] = frozenset()

    def dates(self, clock: Clock, span: Span, first: ClockTime, last: ClockTime) -> Iterator[date]:
        """The pattern's dates on which a time from `first` to `last` could fall within the span."""
        since = clock.day(span[0]) - last.minutes // MINUTES_PER_DAY - 1
        until = clock.day(span[1]) - first.minutes // MINUTES_PER_DAY + 1
        for day in map(date.fromordinal, range(since, until + 1)):
            if day.weekday() in self.days and day not in self.except_on:
                yield day


@dataclass(frozen=True, kw_only=True)
class WeeklyPath(Pattern):
    name: str
    port: ClockTime
    passes: tuple[tuple[str, ClockTime], ...]

    def on(self, clock: Clock, day: date) -> TrainPath:
        """The path's run on one day.

        Raises ValueError if daylight saving skips or repeats one of its times that day.
        """
        return _dated_run(self, clock, day)

    def is_past(self, clock: Clock, day: date, now: Minute) -> bool:
        return _first_showing(clock, self.port.on(day)) < now

    def within(self, clock: Clock, span: Span) -> dict[date, TrainPath]:
        """The runs whose port time is in the span."""
        runs = {}
        for day in self.dates(clock, span, self.port, self.port):
            with suppress(ValueError):
                runs[day] = self.on(clock, day)
        return {day: run for day, run in runs.items() if span[0] <= run.port < span[1]}


@lru_cache(maxsize=8192)  # Every check and every save of a dataset asks for all of its runs.
def _dated_run(weekly: WeeklyPath, clock: Clock, day: date) -> TrainPath:
    passes = tuple((junction, clock.minute(at.on(day))) for junction, at in weekly.passes)
    port = clock.minute(weekly.port.on(day))
    return TrainPath(f"{weekly.name} {day}", port, passes, extra=weekly.extra)


@dataclass(frozen=True, kw_only=True)
class RepeatingOutage(Pattern):
    kind: OutageKind
    resource: str
    start: ClockTime
    end: ClockTime
    reason: str | None = None
    closed_to: Direction | None = None

    def on(self, clock: Clock, day: date) -> Outage:
        """The outage's occurrence on one day.

        It covers every minute at which the clock shows a time from its start until its end.
        """
        start = _first_showing(clock, self.start.on(day))
        end = _after_last_before(clock, self.end.on(day))
        return Outage(
            self.kind, self.resource, start, end, self.reason, self.closed_to, extra=self.extra
        )

    def is_past(self, clock: Clock, day: date, now: Minute) -> bool:
        return self.on(clock, day).end <= now

    def within(self, clock: Clock, span: Span) -> dict[date, Outage]:
        """The occurrences that overlap the span, whole."""
        each = {day: self.on(clock, day) for day in self.dates(clock, span, self.start, self.end)}
        return {day: o for day, o in each.items() if max(o.start, span[0]) < min(o.end, span[1])}


@dataclass(frozen=True, kw_only=True)
class Patterns:
    """A dataset's patterns. `covered` is the time for which it has its outages' occurrences."""

    plan_start: Minute | None = None
    plan_end: Minute | None = None
    forward_paths: tuple[WeeklyPath, ...] = ()
    return_paths: tuple[WeeklyPath, ...] = ()
    outages: tuple[RepeatingOutage, ...] = ()
    covered: Span | None = None

    @property
    def period(self) -> Span | None:
        """The time for which the weekly paths run."""
        start, end = self.plan_start, self.plan_end
        return None if start is None or end is None else (start, end)

    def covering(
        self, clock: Clock, wanted: Span, outages: tuple[Outage, ...]
    ) -> tuple[Patterns, tuple[Outage, ...]]:
        """Extend the repeating outages over the `wanted` time, and return patterns and outages."""
        had = self.covered or wanted
        covered = min(had[0], wanted[0]), max(had[1], wanted[1])
        if covered == self.covered:
            return self, outages
        # By resource and start, since a replan may have changed an occurrence's kind.
        present = {(o.resource, o.start, o.closed_to) for o in outages}
        added = []
        for pattern in self.outages:
            old = pattern.within(clock, self.covered) if self.covered else {}
            if not old or any((o.resource, o.start, o.closed_to) in present for o in old.values()):
                added += [o for day, o in pattern.within(clock, covered).items() if day not in old]
        known = set(outages)
        new = (outage for outage in dict.fromkeys(added) if outage not in known)
        return replace(self, covered=covered), (*new, *outages)


def is_same_run(at_port: Minute, other: Minute) -> bool:
    """Whether two times of a path are one day's run of it, which may have been retimed."""
    return abs(at_port - other) < MINUTES_PER_DAY // 2


def undated(name: str) -> str:
    """A path's name without the date that tells one day's run from another's."""
    return _DATE_IN_NAME.sub("", name)


def _readings(clock: Clock, when: datetime) -> range:
    """The plan minutes from a clock time's earlier meaning to its later one.

    That is a single minute, unless daylight saving skips or repeats the time.
    """
    if clock.time_zone is None or when.tzinfo:
        return range(clock.minute(when), clock.minute(when) + 1)
    both = [clock.minute(when.replace(tzinfo=ZoneInfo(clock.time_zone), fold=n)) for n in (0, 1)]
    return range(min(both), max(both) + 1)


def _first_showing(clock: Clock, when: datetime) -> Minute:
    """The first minute at which the clock shows this time or, if it is skipped, a later one."""
    minutes = _readings(clock, when)
    return next((m for m in minutes[:-1] if clock.shown(m) >= when), minutes[-1])


def _after_last_before(clock: Clock, when: datetime) -> Minute:
    minutes = _readings(clock, when)
    return next((m for m in minutes[:0:-1] if clock.shown(m - 1) < when), minutes[0])


def moved_on(clock: Clock, minute: Minute, by: timedelta) -> Minute:
    """The minute that is so much later on the clock.

    Across daylight saving, the time that really passes is an hour more or less.
    """
    return _first_showing(clock, clock.shown(minute) + by)


def clock_difference(clock: Clock, earlier: Minute, later: Minute) -> timedelta:
    return clock.shown(later) - clock.shown(earlier)


def midnight_before(clock: Clock, minute: Minute) -> Minute:
    return _first_showing(clock, datetime.combine(clock.local(minute), time()))
