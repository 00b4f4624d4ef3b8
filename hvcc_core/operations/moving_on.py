"""The timetable and outages from some time on: the past dropped, and what repeats dated afresh."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from typing import Any

from hvcc_core.clock import MINUTES_PER_DAY, Clock, Minute
from hvcc_core.data.folding import fold
from hvcc_core.data.schema import TIMETABLES
from hvcc_core.dataset import Dataset
from hvcc_core.operations.amendments import committed, restored
from hvcc_core.patterns import (
    Patterns,
    RepeatingOutage,
    WeeklyPath,
    clock_difference,
    moved_on,
    undated,
)
from hvcc_core.records import TrainPath


def dated_timetables(dataset: Dataset) -> list[str]:
    """The tables of paths that will not move on by themselves."""
    return [table for table in TIMETABLES if not fold(dataset, table).patterns]


def short_timetables(dataset: Dataset, before: Dataset | None) -> dict[str, Minute]:
    """Dated timetables that end within 12 hours or no later than `before`, and their last times."""
    start, short = dataset.patterns.plan_start or 0, {}
    for table in dated_timetables(dataset):
        last = _last_port(dataset, table)
        is_as_it_was = before is not None and last <= _last_port(before, table)
        if is_as_it_was or last < start + MINUTES_PER_DAY // 2:
            short[table] = last
    return short


def _last_port(dataset: Dataset, table: str) -> Minute:
    return max((path.port for path in getattr(dataset, table).values()), default=0)


def moved_on_to(dataset: Dataset, now: Minute) -> Dataset:
    """Starting at `now`, for as long as before. Fixed trips keep their paths."""
    clock, patterns = dataset.clock, Patterns(plan_start=now)
    if period := dataset.patterns.period:
        end = moved_on(clock, period[1], clock_difference(clock, period[0], now))
        patterns = replace(patterns, plan_end=end)
    outages = fold(dataset, "outages")
    repeating: dict[str, Any] = {"outages": tuple(_from(o, clock, now) for o in outages.patterns)}
    tables: dict[str, Any] = {"outages": [o for o in outages.dated if o.end > now]}
    for table in TIMETABLES:
        repeating[table] = tuple(_from(p, clock, now) for p in fold(dataset, table).patterns)
        in_use = {getattr(trip, table.removesuffix("s")) for trip in dataset.fixed}
        paths = [p for p in getattr(dataset, table).values() if p.port >= now or p.name in in_use]
        runs = [
            run
            for weekly in repeating[table]
            for run in (weekly.within(clock, patterns.period) if patterns.period else {}).values()
            if run.name not in getattr(dataset, table)
        ]
        tables[table] = [*map(committed, paths), *runs]
    return dataset.replace(patterns=replace(patterns, **repeating), **tables)


def _from(pattern: WeeklyPath | RepeatingOutage, clock: Clock, now: Minute) -> Any:
    """Without the exceptions that are past."""
    ahead = (day for day in pattern.except_on if not pattern.is_past(clock, day, now))
    return replace(pattern, except_on=frozenset(ahead))


def with_paths_repeated(dataset: Dataset, now: Minute) -> Dataset:
    """Each dated timetable, lengthened by the days that have passed and to a day after `now`."""
    passed = round((now - (dataset.opens or now)) / MINUTES_PER_DAY)
    tables = {table: dict(getattr(dataset, table)) for table in dated_timetables(dataset)}
    ends = [max(path.port for path in paths.values()) for paths in tables.values() if paths]
    days = max(1, passed, math.ceil((now - min(ends, default=now)) / MINUTES_PER_DAY) + 1)
    for paths in filter(None, tables.values()):
        for path in list(_repeats(dataset.clock, [*map(restored, paths.values())], days)):
            stem, when = undated(path.name), dataset.clock.text(path.port)
            name = f"{stem} {when[:10]}" if f"{stem} {when[:10]}" not in paths else f"{stem} {when}"
            paths[name] = replace(path, name=name)
    return dataset.replace(**tables)


def _repeats(clock: Clock, paths: list[TrainPath], days: int) -> Iterator[TrainPath]:
    """The last 24 hours of paths on each later day, unless daylight saving disturbs a time."""
    since = moved_on(clock, max(path.port for path in paths), timedelta(-1))

    def later(minute: Minute, days: int) -> Minute:
        return clock.minute(clock.shown(minute) + timedelta(days))

    for day in range(1, days + 1):
        for path in (path for path in paths if path.port > since):
            with suppress(ValueError):
                passes = tuple((junction, later(at, day)) for junction, at in path.passes)
                yield replace(path, port=later(path.port, day), passes=passes)
