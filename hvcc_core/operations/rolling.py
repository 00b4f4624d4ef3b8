"""Carries one day into the next: the dataset that is left of a plan at some time."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import timedelta
from itertools import chain

from hvcc_core.analysis.phrases import weigh
from hvcc_core.arguments import Trips, read_now, roundtrips_of
from hvcc_core.check import check_schedule, describe
from hvcc_core.clock import MINUTES_PER_DAY, Minute, When
from hvcc_core.data.problems import in_brief
from hvcc_core.data.validation import ensure_valid, first_violations
from hvcc_core.dataset import Dataset
from hvcc_core.operations.carrying_over import carried_over, finished_and_running
from hvcc_core.operations.moving_on import dated_timetables, moved_on_to, with_paths_repeated
from hvcc_core.operations.off_plan import remembered_trips
from hvcc_core.operations.repair.occupancy import Occupancy
from hvcc_core.operations.state_of_play import time_of_play
from hvcc_core.patterns import Span, midnight_before, moved_on
from hvcc_core.records import FixedTrip, Roundtrip, StartingTrip, stated
from hvcc_core.rules import ALWAYS
from hvcc_core.schedule import Schedule
from hvcc_core.trips import Hold, Trip, timed_trips


@dataclass(frozen=True, kw_only=True)
class Roll:
    """What is left to plan, and what became of the old plan's trips.

    Attributes:
        dataset: ready for `solve`, which starts from the old plan's trips that have yet to leave.
        now: in plan minutes.
        finished: the trips whose trains were free again by `now`. They are gone from the dataset.
        running: the other trips that had left. They are fixed in it.
        notes: what the planner should know before solving.
    """

    dataset: Dataset
    now: Minute
    finished: tuple[Trip, ...] = field(repr=False)
    running: tuple[Trip, ...] = field(repr=False)
    notes: tuple[str, ...]


def roll(
    dataset: Dataset,
    schedule: Trips,
    *,
    now: When,
    not_run: Iterable[Roundtrip] = (),
    repeat_paths: bool = False,
) -> Roll:
    """Turn a plan and a time into the dataset that is left. docs/next-day.md has the details.

    Args:
        dataset: the plan's. After a replan, that is its state of play.
        schedule: the plan: a result, a schedule, or trips from `read_schedule`.
        now: a clock time, in any form that `Clock.minute` takes.
        not_run: trips that were to leave before `now` but did not. Their coal is still wanted.
        repeat_paths: extend a dated timetable with its last 24 hours of paths, a day later.
            A weekly timetable always moves on.

    Returns:
        The dataset that is left, and what became of the trips.

    Raises:
        DatasetError: the dataset is not valid.
        ValueError: `now` is outside the plan, or the schedule is not a valid one of this dataset.
    """
    ensure_valid(dataset.with_fixed(()))  # a pin may be broken by what kept it from running
    minute, notes = read_now(now, dataset.clock)
    trips, not_run = roundtrips_of("schedule", schedule), set(roundtrips_of("not_run", not_run))
    _require_related(dataset, trips)
    _require_within(dataset, plan_span(dataset, trips), minute)
    _require_due(dataset, trips, not_run, minute)
    plan = _as_run(dataset, trips, not_run, minute)

    finished, running = map(tuple, finished_and_running(plan, minute))
    left = carried_over(plan.dataset, finished, running, minute)
    left = moved_on_to(with_paths_repeated(left, minute) if repeat_paths else left, minute)
    rest = (t.roundtrip for t in plan.trips if t.depart >= minute and t.roundtrip not in left.fixed)
    left = left.replace(starting_trips=map(StartingTrip, rest))
    ensure_valid(left)
    notes += [*_notes(dataset, left, minute), *(_gap_in_repeats(dataset) if repeat_paths else ())]
    return Roll(dataset=left, now=minute, finished=finished, running=running, notes=tuple(notes))


def plan_span(dataset: Dataset, trips: Iterable[Roundtrip]) -> Span:
    """The times that a plan can roll to: from its start to the end of its last day."""
    clock, start, end = dataset.clock, dataset.patterns.plan_start, dataset.patterns.plan_end
    paths = (*dataset.forward_paths.values(), *dataset.return_paths.values())
    times = [*(path.port for path in paths), *(trip.free for trip in timed_trips(dataset, trips))]
    times += [time for time in (start, end and end - 1) if time is not None]
    if not times:
        raise ValueError("the dataset has no paths, so there is no plan to carry on from")
    opens = min(times) if dataset.opens is None else dataset.opens
    if start is None or start > opens:
        start = midnight_before(clock, opens)
    return start, moved_on(clock, midnight_before(clock, max(times)), timedelta(1))


def next_morning(dataset: Dataset, trips: Iterable[Roundtrip]) -> Minute:
    """A time to suggest: a day after plan_start, or else six o'clock on the plan's second day."""
    start, end = plan_span(dataset, trips)
    if dataset.opens is not None and dataset.opens - start > MINUTES_PER_DAY:
        start = midnight_before(dataset.clock, dataset.opens)
    hours = 24 if start == dataset.patterns.plan_start else 30
    return min(moved_on(dataset.clock, start, timedelta(hours=hours)), end)


def _require_related(dataset: Dataset, trips: list[Roundtrip]) -> None:
    """Another day's timetable may use the same names, and then only the times tell."""
    known = [(t, dataset.forward_paths.get(t.forward_path)) for t in trips]
    if trips and not any(p and stated(t).get("depart", p.port) == p.port for t, p in known):
        why = "none of its trips leaves on one of this dataset's paths, at that path's time"
        raise ValueError(f"the schedule is for another dataset: {why}")


def _require_within(dataset: Dataset, span: Span, now: Minute) -> None:
    if not span[0] <= now <= span[1]:
        when, first, last = map(dataset.clock.text, (now, *span))
        raise ValueError(f"{when} is outside the plan, which runs from {first} to {last}")


def _require_due(
    dataset: Dataset, trips: list[Roundtrip], not_run: Collection[Roundtrip], now: Minute
) -> None:
    for trip in sorted(not_run):
        if trip not in trips:
            raise ValueError(f"{describe(trip)} is marked as not run, but is not in the schedule")
        if (path := dataset.forward_paths.get(trip.forward_path)) and path.port >= now:
            when = dataset.clock.text(path.port)
            raise ValueError(f"{describe(trip)} is marked as not run, but is not due until {when}")


def still_possible(dataset: Dataset, planned: Iterable[Roundtrip], now: Minute) -> list[Roundtrip]:
    """A `Schedule`'s trips and the pins, less any still to leave that changed data rules out."""
    trips = list(dict.fromkeys([*planned, *dataset.fixed]))
    free = {trip for trip in trips if stated(trip).get("depart", ALWAYS) >= now} - dataset.fixed
    broken = (v.trips for v in check_schedule(_as_of(dataset, trips, now), trips))
    lost = free.intersection(chain.from_iterable(broken))
    return [trip for trip in trips if trip not in lost]


def _as_of(dataset: Dataset, trips: Iterable[Roundtrip], now: Minute) -> Dataset:
    """With the trips that have left fixed, so that they may have waited or idled for long."""
    paths = dataset.forward_paths
    gone = [
        trip
        for trip in trips
        if any(FixedTrip.of(trip).waits)
        or (trip.forward_path in paths and paths[trip.forward_path].port < now)
    ]
    return dataset.with_fixed([*(fixed.roundtrip for fixed in dataset.fixed_trips), *gone])


def _as_run(
    dataset: Dataset, trips: list[Roundtrip], not_run: set[Roundtrip], now: Minute
) -> Schedule:
    trips = [trip for trip in trips if trip not in not_run]
    pins = (fixed for fixed in dataset.fixed_trips if fixed.roundtrip not in not_run)
    dataset = _as_of(dataset.replace(fixed_trips=pins), trips, now)
    if broken := first_violations(dataset, trips)[0]:
        more = f" (and {len(broken) - 1:,} more)" if broken[1:] else ""
        raise ValueError(
            f"the schedule is for another dataset, or no longer fits this one: "
            f"{broken[0].message}{more}. Replan first, or mark the trips that did not run; "
            "after a replan, roll its state of play"
        )
    return Schedule.of(dataset, trips)


def _notes(before: Dataset, left: Dataset, now: Minute) -> Iterable[str]:
    text = left.clock.text
    for trip in remembered_trips(left):
        until = _back_in_service(left, trip.train, now)
        yield (
            f"A replan took {describe(trip)} off the plan. Its train is out until {text(until)}, "
            "and counts as free after that: replan to bring it home"
        )
    if dropped := [name for name in before.components if name not in left.components]:
        yield f"Orders that were already at {weigh(0)} are left out: {in_brief(dropped)}"


def _back_in_service(dataset: Dataset, train: str, now: Minute) -> Minute:
    return Occupancy(dataset).earliest(now, lambda at: [Hold("train", train, at, at + 1)])


def _gap_in_repeats(dataset: Dataset) -> Iterable[str]:
    """A replan or a roll drops paths that are past, even from the 24 hours that are repeated."""
    cut, ports = time_of_play(dataset), [path.port for path in dataset.forward_paths.values()]
    is_dated = "forward_paths" in dated_timetables(dataset)
    if is_dated and ports and cut is not None and cut > max(ports) - MINUTES_PER_DAY:
        yield (
            f"Unused paths before {dataset.clock.text(cut)} had been dropped, "
            "so the repeated days lack them: add any that should run"
        )
