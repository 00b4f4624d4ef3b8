"""What the morning's entries would make of the published plan, before anything is solved."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import partial

from hvcc_core import Actual, Dataset, DatasetError, Problem, Roll, Schedule
from hvcc_core.morning import (
    Disruption,
    News,
    StateOfPlay,
    carry_over,
    published_trips,
    with_past_of,
)
from hvcc_planner.workspace.editing.intake import Intake, NewTable
from hvcc_planner.workspace.editing.log_table import Log, read_lines


@dataclass(frozen=True)
class Entries:
    """Everything that a morning's update is made from."""

    plan: Schedule
    dataset: Dataset
    now: datetime
    log: Log
    disruptions: tuple[Disruption, ...]
    tables: tuple[NewTable, ...]
    repeat_paths: bool


@dataclass
class Preview:
    """What follows from the morning's entries, as far as they could be read.

    `state` is None if any of them has to be mended.

    Attributes:
        error: what is wrong with the time or with a disruption.
        intakes: each new table as it was read, up to the first that has problems.
    """

    entries: Entries
    error: str | None = None
    actuals: list[Actual] = field(default_factory=list)
    log_problems: list[Problem] = field(default_factory=list)
    log_warnings: list[Problem] = field(default_factory=list)
    roll: Roll | None = None
    intakes: list[Intake] = field(default_factory=list)
    state: StateOfPlay | None = None


def preview(entries: Entries) -> Preview:
    """Take the steps of `hvcc_core.update` up to its solve, and keep what the page shows."""
    found = Preview(entries)
    try:
        dataset = with_past_of(entries.dataset, entries.plan)
        now, published = dataset.clock.minute(entries.now), published_trips("plan", entries.plan)
        _read_log(found, dataset)
        additions = [partial(_add, found, table) for table in entries.tables]
        news = News(found.actuals, entries.disruptions, additions, entries.repeat_paths)
        found.roll, found.state = carry_over(dataset, published, now, news)
    except ValueError as why:
        is_shown = found.log_problems or any(one.reading.problems for one in found.intakes)
        found.error = None if is_shown else str(why)
    return found


def _read_log(found: Preview, dataset: Dataset) -> None:
    entries = found.entries
    try:
        if entries.log:
            found.actuals, found.log_warnings = read_lines(entries.log, dataset, entries.plan)
    except DatasetError as error:
        found.log_problems = list(error.problems)
        raise


def _add(found: Preview, table: NewTable, dataset: Dataset) -> Dataset:
    found.intakes.append(intake := Intake(dataset, *table))
    if intake.reading.dataset is None:
        raise DatasetError(intake.reading.problems)
    return intake.reading.dataset
