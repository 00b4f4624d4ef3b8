"""Moves the timetable and the outages on to a later time, so that the plan keeps its length."""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from hvcc_core.io.schema.columns import TIMETABLES
from hvcc_core.io.schema.folding import fold
from hvcc_core.model.clock import MINUTES_PER_DAY, Clock, Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.patterns import (
    Patterns,
    RepeatingOutage,
    Span,
    WeeklyPath,
    clock_difference,
    moved_on,
    undated,
)
from hvcc_core.model.phrases import listed
from hvcc_core.model.records import TrainPath

Runs = Iterator[tuple[str, TrainPath | None]]
"""Paths by name. None stands for a run that daylight saving leaves out."""


def dated_timetables(dataset: Dataset) -> list[str]:
    """The tables of paths that will not move on by themselves."""
    return [table for table in TIMETABLES if not fold(dataset, table).patterns]


def short_timetables(dataset: Dataset, before: Dataset | None) -> dict[str, Minute]:
    """Dated timetables that end within 12 hours or no later than `before`, and their last times."""
    start, short = dataset.patterns.plan_start or 0, {}
    for table in dated_timetables(dataset):
        last = _last_port(dataset, table)
        is_as_it_was = (
            before is not None
            and _days_passed(before, start) > 0
            and last <= _last_port(before, table)
        )
        if is_as_it_was or last < start + MINUTES_PER_DAY // 2:
            short[table] = last
    return short


def _last_port(dataset: Dataset, table: str) -> Minute:
    return max((path.port for path in getattr(dataset, table).values()), default=0)


def with_later_paths(dataset: Dataset, now: Minute, repeat: bool) -> tuple[Dataset, list[str]]:
    """Add the weekly paths' next runs and, with `repeat`, the dated paths' next days.

    The notes name the runs that could not be added.
    """
    tables, skipped, dated = {}, [], dated_timetables(dataset)
    days = _days_to_repeat(dataset, dated, now) if repeat else 0
    for table in TIMETABLES:
        paths = tables[table] = dict(getattr(dataset, table))
        if table in dated:
            runs = _repeats(dataset.clock, list(paths.values()), days)
        else:
            runs = _weekly_runs(dataset, table, now)
        for name, run in runs:
            if run is None:
                skipped.append(name)
            elif table in dated and name in paths:
                name = f"{undated(name)} {dataset.clock.text(run.port)}"
            if run is not None:
                paths.setdefault(name, replace(run, name=name))
    notes = list(_gap_in_repeats(dataset, dated)) if days else []
    if skipped:
        why = "Daylight saving skips or repeats a time of these paths, so they are left out"
        notes.append(f"{why}: {listed(skipped)}. To run one, add it with its times")
    return dataset.replace(**tables), notes


def without_the_past(dataset: Dataset, now: Minute, paths_from: Dataset) -> Dataset:
    """The dataset from `now` on. A train that is away keeps its paths and its past outages.

    `paths_from` is the dataset before any paths were added, whose weekly paths are all there.
    """
    clock, away = dataset.clock, [row.roundtrip for row in dataset.departed_trips if row.is_open]
    outages, since = fold(dataset, "outages"), min(dataset.away_since or now, now)
    repeating: dict[str, Any] = {"outages": tuple(_from(o, clock, since) for o in outages.patterns)}
    tables: dict[str, Any] = {"outages": [o for o in outages.dated if o.end > since]}
    for table in TIMETABLES:
        repeating[table] = tuple(_from(p, clock, now) for p in fold(paths_from, table).patterns)
        in_use = {getattr(trip, table.removesuffix("s")) for trip in (*away, *dataset.pins)}
        paths = getattr(dataset, table).values()
        tables[table] = [path for path in paths if path.port >= now or path.name in in_use]
    period = _next_period(dataset, now)
    patterns = Patterns(plan_start=now, plan_end=period and period[1], **repeating)
    return dataset.replace(patterns=patterns, **tables)


def _next_period(dataset: Dataset, now: Minute) -> Span | None:
    if (period := dataset.patterns.period) is None:
        return None
    return now, moved_on(dataset.clock, period[1], clock_difference(dataset.clock, period[0], now))


def _from(pattern: WeeklyPath | RepeatingOutage, clock: Clock, now: Minute) -> Any:
    """A pattern without the exceptions whose dates are past."""
    ahead = (day for day in pattern.except_on if not pattern.is_past(clock, day, now))
    return replace(pattern, except_on=frozenset(ahead))


def _weekly_runs(dataset: Dataset, table: str, now: Minute) -> Runs:
    clock, old, new = dataset.clock, dataset.patterns.period, _next_period(dataset, now)
    assert old is not None and new is not None  # A weekly timetable has a period.
    for weekly in fold(dataset, table).patterns:
        for day in weekly.dates(clock, new, weekly.port, weekly.port):
            if weekly.is_past(clock, day, new[1]) and not weekly.is_past(
                clock, day, max(old[1], now)
            ):
                yield f"{weekly.name} {day}", _run_on(weekly, clock, day)


def _run_on(weekly: WeeklyPath, clock: Clock, day: date) -> TrainPath | None:
    try:
        return weekly.on(clock, day)
    except ValueError:
        return None


def _days_passed(dataset: Dataset, now: Minute) -> int:
    """How many days the plan moves on.

    Counting midnights adds up to the right total, at whatever hours the plan is rolled.
    """
    if (start := dataset.patterns.plan_start) is None:
        return round((now - (dataset.opens or now)) / MINUTES_PER_DAY)
    return dataset.clock.day(now) - dataset.clock.day(start)


def _days_to_repeat(dataset: Dataset, tables: list[str], now: Minute) -> int:
    """How many days of dated paths to add.

    They are as many as have passed, and enough that no path of the next 24 hours is missing.
    """
    days = _days_passed(dataset, now)
    for table in tables:
        since = _last_port(dataset, table) - MINUTES_PER_DAY
        ports = (path.port for path in getattr(dataset, table).values() if path.port > since)
        days = max(days, math.ceil((now - min(ports, default=now)) / MINUTES_PER_DAY))
    return days


def _repeats(clock: Clock, paths: list[TrainPath], days: int) -> Runs:
    """The last 24 hours of paths, on each of so many later days.

    A path that daylight saving kept out of those 24 hours is taken from the day before.
    """
    last = max((path.port for path in paths), default=0)
    since, before = (moved_on(clock, last, timedelta(-n)) for n in (1, 2))
    names = {undated(path.name) for path in paths if path.port > since}
    model = [(path, 0) for path in paths if path.port > since]
    earlier = (
        path for path in paths if before < path.port <= since and undated(path.name) not in names
    )
    model += [(path, 1) for path in earlier if _later(clock, path, 1) is None]
    for day in range(1, days + 1):
        for path, lag in model:
            when = clock.shown(path.port) + timedelta(day + lag)
            yield f"{undated(path.name)} {when.date()}", _later(clock, path, day + lag)


def _later(clock: Clock, path: TrainPath, days: int) -> TrainPath | None:
    def later(minute: Minute) -> Minute:
        return clock.minute(clock.shown(minute) + timedelta(days))

    try:
        return replace(
            path, port=later(path.port), passes=tuple((j, later(at)) for j, at in path.passes)
        )
    except ValueError:
        return None


def _gap_in_repeats(dataset: Dataset, dated: list[str]) -> Iterator[str]:
    """Say if the repeated day lacks some of its paths.

    An earlier roll dropped the past paths, even from the 24 hours that are repeated.
    """
    cut, is_rolled = dataset.patterns.plan_start, dataset.settings.now is not None
    last = _last_port(dataset, "forward_paths")
    if (
        "forward_paths" in dated
        and is_rolled
        and cut is not None
        and cut > last - MINUTES_PER_DAY > 0
    ):
        yield (
            f"Unused paths before {dataset.clock.text(cut)} had been dropped, "
            "so the repeated days may lack some: add any that should run"
        )
