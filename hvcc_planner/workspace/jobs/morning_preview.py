"""What the morning's entries would make of the published plan, before anything is solved."""

from dataclasses import dataclass, field, replace
from datetime import datetime

from hvcc_core import Actual, Dataset, DatasetError, Problem, Roll, Schedule
from hvcc_core.operations import (
    Disruption,
    StateOfPlay,
    TripList,
    disrupted,
    rolled,
    with_past_of,
)
from hvcc_planner.workspace.editing.intake import Intake, NewTable
from hvcc_planner.workspace.editing.log_table import Log, due_trips, lines_for, read_lines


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
    found = Preview(entries)
    try:
        found.roll, state = _rolled(entries, found)
    except ValueError as why:
        found.error = None if found.log_problems else str(why)
        return found
    dataset = state.dataset
    for table in entries.tables:
        found.intakes.append(intake := Intake(dataset, *table))
        if intake.reading.dataset is None:
            return found
        dataset = intake.reading.dataset
    return replace(found, state=state.with_dataset(dataset) if entries.tables else state)


def _rolled(entries: Entries, found: Preview) -> tuple[Roll, StateOfPlay]:
    plan = entries.plan
    dataset = with_past_of(entries.dataset, plan)
    now = dataset.clock.minute(entries.now)
    if entries.log:
        lines = lines_for(due_trips(plan, dataset, now), entries.log).values()
        try:
            found.actuals, found.log_warnings = read_lines(lines, dataset, plan)
        except DatasetError as error:
            found.log_problems = list(error.problems)
            raise
    published = TripList(plan.roundtrips, {trip.roundtrip: trip.columns for trip in plan.trips})
    dataset = disrupted(dataset, entries.disruptions)
    return rolled(dataset, published, now, found.actuals, entries.repeat_paths)
