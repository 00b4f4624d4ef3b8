"""Jobs that pull a lever for one load point, ship or order, and solve again from the plan."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import datetime
from functools import partial

import hvcc_core
from hvcc_core import Dataset, Result, Schedule
from hvcc_core.analysis import Ship, orders_met, tonnes_shifts
from hvcc_core.editing import with_deadline, with_floor, with_priority, with_ship_first
from hvcc_core.model import MINUTES_PER_DAY
from hvcc_core.solver import default_stability
from hvcc_planner.workspace.background import Job
from hvcc_planner.workspace.jobs.solving import SOLVE, time_limit
from hvcc_planner.workspace.runs import Steered, Subject
from hvcc_planner.workspace.state import Workspace
from hvcc_planner.workspace.work import differences

PRIORITY_STEP = 2
_FIRST_PRIORITIES = (10, 100)  # A ship that is not at risk needs a great deal to pass one that is.
_ESCALATION = (2, 5, 20)
_SHARE_OF_TIME_LIMIT = 0.5
_SHARE_OF_STABILITY = 0.2  # enough that trips move for the lever's sake, and not by chance


def at_least(space: Workspace, subject: Subject, percent: float) -> None:
    """Solve again so that a load point, ship or order gets a share of its coal.

    Only a load point has a floor. Anything else gets more priority until it has that much.
    """

    def attempts(data: Dataset) -> list[Dataset]:
        if subject.by == "load_point":
            return [with_floor(data, subject.name, percent)]
        return [with_priority(data, *subject, times) for times in _ESCALATION]

    _request(space, f"{subject.name} at least {percent:g}%", subject, attempts, percent)


def raise_priority(space: Workspace, subject: Subject) -> None:
    label = f"{subject.name} at {PRIORITY_STEP} times the priority"
    _request(space, label, subject, lambda data: [with_priority(data, *subject, PRIORITY_STEP)])


def ship_first(space: Workspace, subject: Subject) -> None:
    """Solve again with more priority for a ship, until it gains by it."""

    def attempts(data: Dataset) -> list[Dataset]:
        return [with_ship_first(data, subject.name, times) for times in _FIRST_PRIORITIES]

    _request(space, f"{subject.name} first", subject, attempts)


def needed_by(space: Workspace, subject: Subject, time: datetime) -> None:
    def changed(data: Dataset) -> list[Dataset]:
        return [with_deadline(data, *subject, data.clock.minute(time))]

    _request(space, f"{subject.name} needed by {time:%a %d %b %H:%M}", subject, changed)


def percent_of(schedule: Schedule, subject: Subject) -> float:
    table = orders_met(schedule, subject.by).set_index(subject.by)
    return float(table["percent"].get(subject.name, 0.0))


def ship_named(schedule: Schedule, name: str) -> Ship | None:
    return next((ship for ship in schedule.ships if ship.name == name), None)


def days_sooner(before: Schedule, after: Schedule, subject: Subject) -> float:
    """How much sooner a ship is ready. It is infinite if only one of the plans completes it."""
    was, now = (ship_named(schedule, subject.name) for schedule in (before, after))
    if subject.by != "ship" or was is None or now is None or was.ready == now.ready:
        return 0.0
    return ((was.ready or math.inf) - (now.ready or math.inf)) / MINUTES_PER_DAY


def is_met(steered: Steered, after: Schedule) -> bool:
    """Whether a lever's subject has the share that was asked for or, if none was, has gained."""
    subject, wanted, before, _ = steered
    if wanted:
        return percent_of(after, subject) >= wanted
    gained = tonnes_shifts(before, after, subject.by).get(subject.name, 0)
    return gained > 0 or days_sooner(before, after, subject) > 0


def _request(
    space: Workspace,
    label: str,
    subject: Subject,
    attempts: Callable[[Dataset], Iterable[Dataset]],
    wanted_percent: float = 0.0,
) -> None:
    start = partial(_start, space, label, subject, attempts, wanted_percent)
    space.ask("Solving again", space.work.draft_in_words(), start)


def _start(
    space: Workspace,
    label: str,
    subject: Subject,
    attempts: Callable[[Dataset], Iterable[Dataset]],
    wanted_percent: float,
) -> None:
    began, shown = space.work, space.result
    assert shown is not None
    dataset = began.undrafted
    options = replace(space.options, time_limit=_SHARE_OF_TIME_LIMIT * time_limit(space))
    stability = _SHARE_OF_STABILITY * default_stability(dataset.settings.weights)
    earlier_changes = differences(shown.schedule.dataset, dataset)

    def task(job: Job) -> None:
        def solve(data: Dataset, start: Result) -> Result:
            limits = replace(options, threads=job.threads)
            return hvcc_core.solve(
                data, options=limits, initial=start, stability=stability, stop=job.stop
            )

        # What was changed before the lever was pulled must not pass for the lever's doing.
        before = solve(dataset, shown) if earlier_changes else shown
        steered = Steered(subject, wanted_percent, before.schedule, earlier_changes)
        for changed in attempts(dataset):
            result = solve(changed, before)
            if job.stop.is_set() or is_met(steered, result.schedule):
                break
        run = space.add_run(result, note=label)
        run.steered = steered
        space.deliver(began, replace(began.with_dataset(changed), current=run, draft=None))

    space.start(SOLVE, "Solving", task, options.time_limit)
