"""Carries one day into the next: the dataset that is left of a plan at some time."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta

from hvcc_core.io.schema.validation import ensure_valid, first_violations
from hvcc_core.model.actuals import Actual
from hvcc_core.model.clock import MINUTES_PER_DAY, Minute, When
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.patterns import Span, midnight_before, moved_on
from hvcc_core.model.records import Roundtrip
from hvcc_core.morning.account import with_trips_closed
from hvcc_core.morning.departures import with_past_of
from hvcc_core.morning.disrupted_trips import DisruptedTrip
from hvcc_core.morning.disruptions import Disruption, OrderChange, disrupted, overridden_totals
from hvcc_core.morning.horizon import with_later_paths, without_the_past
from hvcc_core.morning.state_of_play import StateOfPlay, advance
from hvcc_core.schedules.arguments import Trips, published_trips, read_now, roundtrips_of, trips_in
from hvcc_core.schedules.check import describe
from hvcc_core.schedules.known_trips import recorded_row
from hvcc_core.schedules.published import Published, ScheduleRow
from hvcc_core.schedules.schedule import Schedule
from hvcc_core.schedules.trips import Trip, timed_trips


@dataclass(frozen=True, kw_only=True)
class Roll:
    """What is left to plan, and what became of the old plan's trips.

    Attributes:
        dataset: ready for `solve`, which starts from the old plan's trips that have yet to leave.
        now: in plan minutes.
        finished: the trips whose trains were free again by `now`. They are now closed.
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


@dataclass(frozen=True)
class News:
    """What a morning brings.

    Attributes:
        actuals: the log.
        disruptions: changes to outages and orders.
        additions: each returns a dataset with some tables added, or raises DatasetError.
        repeat_paths: as for `roll`.
    """

    actuals: Sequence[Actual] = ()
    disruptions: Sequence[Disruption] = ()
    additions: Sequence[Callable[[Dataset], Dataset]] = ()
    repeat_paths: bool = False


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
    given = trips_in("schedule", schedule)
    trips, not_run = published_trips("schedule", given), set(roundtrips_of("not_run", not_run))
    dataset = with_past_of(dataset, schedule)
    require_same_day(dataset, trips)
    _require_due(dataset, trips, not_run, minute)
    if actuals is None:
        ran = [trip for trip in roundtrips_of("schedule", given) if trip not in not_run]
        _require_valid(dataset, trips, ran)
    log = _with_cancellations(list(actuals or ()), not_run)
    done, state = carry_over(dataset, trips, minute, News(log, repeat_paths=repeat_paths))
    if actuals is None:  # Nobody needs to be told that trips were assumed to run to plan.
        done = replace(done, notes=done.notes[len(state.assumptions) :])
    return replace(done, notes=(*notes, *done.notes))


def carry_over(
    dataset: Dataset, published: Published, now: Minute, news: News
) -> tuple[Roll, StateOfPlay]:
    """Every step of an update but the solve: the roll, and the state of play for `plan_from`.

    A changed order comes last, so that an order book that was pasted with it cannot undo it.
    """
    _require_within(dataset, plan_span(dataset, published), now)
    orders = [one for one in news.disruptions if isinstance(one, OrderChange)]
    dataset = disrupted(dataset, [one for one in news.disruptions if one not in orders])
    longer, path_notes = with_later_paths(dataset, now, news.repeat_paths)
    state = advance(longer, published, now, news.actuals)
    trips = Schedule.of(state.dataset, state.dataset.departed).trips
    left, order_notes = with_trips_closed(state.dataset, now)
    left = without_the_past(left, now, dataset)
    ensure_valid(left)
    finished = tuple(trip for trip in trips if trip.roundtrip not in left.departed)
    notes = [*state.assumptions, *state.notes, *order_notes, *path_notes]
    state = replace(state, dataset=left, notes=notes).without(finished)
    if news.additions or orders:
        for add in news.additions:
            left = add(left)
        state.notes.extend(overridden_totals(state.dataset, left, orders))
        state = state.with_dataset(disrupted(left, orders))
    done = Roll(
        dataset=state.dataset,
        now=now,
        finished=finished,
        running=Schedule.of(state.dataset, state.dataset.departed).trips,
        notes=tuple(state.notes),
        hits=tuple(state.hits),
    )
    return done, state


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


def require_same_day(dataset: Dataset, trips: Published) -> None:
    """Refuse a schedule that is for another day than the dataset.

    Another day's timetable may use the same names, and then only the times tell.
    """

    def is_known(trip: Roundtrip) -> bool:
        path, stated = dataset.forward_paths.get(trip.forward_path), trips[trip]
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
    dataset: Dataset, trips: Published, not_run: Collection[Roundtrip], now: Minute
) -> None:
    for trip in sorted(not_run):
        if trip not in trips:
            raise ValueError(f"{describe(trip)} is marked as not run, but is not in the schedule")
        if (path := dataset.forward_paths.get(trip.forward_path)) and path.port >= now:
            when = dataset.clock.text(path.port)
            raise ValueError(f"{describe(trip)} is marked as not run, but is not due until {when}")


def _require_valid(dataset: Dataset, trips: Published, ran: list[Roundtrip]) -> None:
    """Refuse a schedule that breaks the rules.

    With no log, nothing says that a schedule which breaks the rules is what happened.
    """
    new = [trip for trip in ran if not recorded_row(dataset, trip, trips[trip])]
    # They are judged as fixed trips, which may have waited or idled for long.
    alone = dataset.replace(departed_trips=dataset.closed_trips)
    violations, _ = first_violations(
        alone.with_fixed(ScheduleRow.of(t, trips[t]) for t in new), new
    )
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
