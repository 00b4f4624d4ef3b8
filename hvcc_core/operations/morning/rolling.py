"""Carries one day into the next: the dataset that is left of a plan at some time."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta

from hvcc_core.actuals import Actual
from hvcc_core.arguments import Trips, read_now, roundtrips_of
from hvcc_core.check import describe
from hvcc_core.clock import MINUTES_PER_DAY, Minute, When
from hvcc_core.data.validation import ensure_valid, first_violations
from hvcc_core.dataset import Dataset
from hvcc_core.forecast import with_departed
from hvcc_core.operations.morning.horizon import with_later_paths, without_the_past
from hvcc_core.operations.past.deliveries import closed_off
from hvcc_core.operations.past.departures import recorded_row, with_past_of
from hvcc_core.operations.past.disrupted_trips import DisruptedTrip
from hvcc_core.operations.past.state_of_play import StateOfPlay, advance
from hvcc_core.patterns import Span, midnight_before, moved_on
from hvcc_core.records import Roundtrip
from hvcc_core.schedule import Schedule
from hvcc_core.stated import TripList
from hvcc_core.trips import Trip, timed_trips


@dataclass(frozen=True, kw_only=True)
class Roll:
    """What is left to plan, and what became of the old plan's trips.

    Attributes:
        dataset: ready for `solve`, which starts from the old plan's trips that have yet to leave.
        now: in plan minutes.
        finished: the trips whose trains were free again by `now`. Their tonnes are off the orders.
        running: the other trips that had left. They are in every schedule of the dataset.
        notes: what the planner should know before solving.
        hits: the running trips that are held up, and any departed trip that is lost.
    """

    dataset: Dataset
    now: Minute
    finished: tuple[Trip, ...] = field(repr=False)
    running: tuple[Trip, ...] = field(repr=False)
    notes: tuple[str, ...]
    hits: tuple[DisruptedTrip, ...] = ()


def roll(
    dataset: Dataset,
    schedule: Trips,
    *,
    now: When,
    not_run: Iterable[Roundtrip] = (),
    repeat_paths: bool = False,
    actuals: Iterable[Actual] | None = None,
) -> Roll:
    """Turn a plan and a time into the dataset that is left. docs/morning.md has the details.

    Args:
        dataset: the plan's. After a replan, that is its state of play.
        schedule: the plan: a result, a schedule, or trips from `read_schedule`.
        now: a clock time, in any form that `Clock.minute` takes.
        not_run: trips that were to leave before `now` but did not. Their coal is still wanted.
        repeat_paths: extend a dated timetable with its last 24 hours of paths, once for each day
            that has passed. A weekly timetable always moves on.
        actuals: what really happened, as `read_actuals` returns it. Other trips ran to plan.

    Returns:
        The dataset that is left, and what became of the trips.

    Raises:
        DatasetError: the dataset is not valid, or a record of the log cannot be true.
        ValueError: `now` is outside the plan, or the schedule is not one of this dataset. Without
            `actuals`, a schedule that breaks a rule other than an outage is refused too.
    """
    ensure_valid(dataset.with_fixed(()))  # a pin may be broken by what kept it from running
    minute, notes = read_now(now, dataset.clock)
    trips, not_run = roundtrips_of("schedule", schedule), set(roundtrips_of("not_run", not_run))
    dataset = with_past_of(dataset, schedule)
    _require_related(dataset, trips)
    _require_due(dataset, trips, not_run, minute)
    if actuals is None:
        _require_valid(dataset, trips, not_run)
    log = _with_cancellations(list(actuals or ()), not_run)
    done, _ = rolled(
        dataset, trips, minute, log, repeat_paths, tell_assumptions=actuals is not None
    )
    return replace(done, notes=(*notes, *done.notes))


def rolled(
    dataset: Dataset,
    published: TripList,
    now: Minute,
    actuals: Sequence[Actual],
    repeat_paths: bool,
    *,
    tell_assumptions: bool = True,
) -> tuple[Roll, StateOfPlay]:
    """The roll, and its state of play, from which `plan_from` makes the next plan."""
    _require_within(dataset, plan_span(dataset, published), now)
    longer, path_notes = with_later_paths(dataset, now, repeat_paths)
    state = advance(longer, published, now, actuals)
    trips = Schedule.of(state.dataset, state.dataset.departed).trips
    left, order_notes = closed_off(state.dataset, now)
    left = without_the_past(left, now, dataset)
    left = with_departed(left, left.departed_trips)
    ensure_valid(left)
    finished = tuple(trip for trip in trips if trip.roundtrip not in left.departed)
    notes = [
        *(state.assumptions if tell_assumptions else ()),
        *state.notes,
        *order_notes,
        *path_notes,
    ]
    done = Roll(
        dataset=left,
        now=now,
        finished=finished,
        running=tuple(trip for trip in trips if trip.roundtrip in left.departed),
        notes=tuple(notes),
        hits=tuple(state.hits),
    )
    return done, replace(state, dataset=left, notes=notes).without(finished)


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


def _require_related(dataset: Dataset, trips: TripList) -> None:
    """Refuse a schedule that is for another day than the dataset.

    Another day's timetable may use the same names, and then only the times tell.
    """

    def is_known(trip: Roundtrip) -> bool:
        path, stated = dataset.forward_paths.get(trip.forward_path), trips.stated.get(trip, {})
        is_on_its_path = path is not None and stated.get("depart", path.port) == path.port
        return is_on_its_path or recorded_row(dataset, trip, stated) is not None

    if trips and not any(map(is_known, trips)):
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


def _require_valid(dataset: Dataset, trips: TripList, not_run: Collection[Roundtrip]) -> None:
    """Refuse a schedule that breaks the rules.

    With no log, nothing says that a schedule which breaks the rules is what happened.
    """
    new = [
        t
        for t in trips
        if t not in not_run and not recorded_row(dataset, t, trips.stated.get(t, {}))
    ]
    # They are judged as fixed trips, which may have waited or idled for long.
    alone = dataset.replace(departed_trips=(), fixed_trips=dataset.pins.values())
    violations, _ = first_violations(alone.with_fixed(TripList(new, trips.stated)), new)
    if broken := [violation for violation in violations if violation.rule != "outage"]:
        more = f" (and {len(broken) - 1:,} more)" if broken[1:] else ""
        raise ValueError(
            f"the schedule is for another dataset, or no longer fits this one: "
            f"{broken[0].message}{more}. Replan first, or give a log of what happened; "
            "after a replan, roll its state of play"
        )


def _with_cancellations(log: list[Actual], not_run: Collection[Roundtrip]) -> list[Actual]:
    paths = {trip.forward_path for trip in not_run}
    for actual in (actual for actual in log if getattr(actual, "forward_path", None) in paths):
        if actual.status != "cancelled" and (actual.status or actual.times or actual.tonnes):
            raise ValueError(
                f"{actual.forward_path} is marked as not run, but the log says that it ran"
            )
    others = [actual for actual in log if getattr(actual, "forward_path", None) not in paths]
    reasons = {each.forward_path: each.reason for each in log if each not in others}
    cancelled = (
        Actual(forward_path=p, status="cancelled", reason=reasons.get(p)) for p in sorted(paths)
    )
    return [*others, *cancelled]
