"""The morning's update, which is a roll, the news and a solve."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import Unpack

from hvcc_core.io.schema.problems import DatasetError, Problem
from hvcc_core.io.schema.validation import ensure_valid
from hvcc_core.io.sources import Found, Source, find_tables
from hvcc_core.model.actuals import Actual
from hvcc_core.model.clock import When
from hvcc_core.model.dataset import Dataset
from hvcc_core.morning.changed_tables import with_tables
from hvcc_core.morning.departures import with_past_of
from hvcc_core.morning.replanning import Replan, SolveKeywords, plan_from
from hvcc_core.morning.rolling import News, carry_over, require_same_day
from hvcc_core.schedules.arguments import Trips, published_trips, read_now


def update(
    dataset: Dataset,
    schedule: Trips,
    *,
    now: When,
    actuals: Iterable[Actual] | None = None,
    add: Iterable[Source | Found] = (),
    repeat_paths: bool = True,
    on_warning: Callable[[Problem], None] | None = None,
    **solving: Unpack[SolveKeywords],
) -> Replan:
    """Do what the Morning page does: take in what happened and what is new, and plan from `now`.

    Args:
        dataset: the published plan's, with any new outages.
        schedule: the published plan: a result, a schedule, or trips from `read_schedule`.
        now: a clock time, in any form that `Clock.minute` takes.
        actuals: what really happened, as `read_actuals` returns it. Other trips ran to plan.
        add: tables to add in turn, such as the order book. Each is a file that is named for its
            table, or anything else that `read_dataset` takes.
        repeat_paths: extend a dated timetable with its last 24 hours of paths, as `roll` can.
        on_warning: called with anything in the added tables that is legal but probably not meant.
        **solving: `options`, its fields, `weights`, `on_progress` and `stop`, as for `solve`.

    Returns:
        The new plan and what changed. The dataset of its schedule is the one to go on from.

    Raises:
        DatasetError: the dataset or a table is not valid, or a record of the log cannot be true.
        ValueError: `now` is outside the plan, or the schedule is not one of this dataset.
    """
    if isinstance(add, str | PathLike | dict):
        raise TypeError(f"add must be a list of files or tables, such as [{add!r:.60}]")
    ensure_valid(dataset.with_fixed(()))
    minute, notes = read_now(now, dataset.clock)
    published, dataset = published_trips("schedule", schedule), with_past_of(dataset, schedule)
    require_same_day(dataset, published)
    additions = [partial(with_added, tables=source, on_warning=on_warning) for source in add]
    news = News(list(actuals or ()), additions=additions, repeat_paths=repeat_paths)
    _, state = carry_over(dataset, published, minute, news)
    return plan_from(replace(state, notes=notes + state.notes), **solving)


def with_added(
    dataset: Dataset, tables: Source | Found, on_warning: Callable[[Problem], None] | None = None
) -> Dataset:
    """The dataset with some tables added to its own. Raises DatasetError if they are not valid."""
    found = tables if isinstance(tables, Found) else find_tables(tables)
    reading = with_tables(dataset, found, add=True)
    for warning in reading.warnings:
        if on_warning and warning.table in (None, *found.sheets):
            on_warning(warning)
    if reading.dataset is None:
        raise DatasetError(reading.problems)
    return reading.dataset
