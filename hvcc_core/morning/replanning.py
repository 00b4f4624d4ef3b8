"""Replans the rest of a published schedule after a disruption, changing as little as it can."""

import dataclasses
import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, Unpack, cast

from hvcc_core.analysis.changes import Change, Changes, changes
from hvcc_core.io.schema.validation import ensure_valid
from hvcc_core.model.actuals import Actual
from hvcc_core.model.clock import Minute, When
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.quantities import non_negative
from hvcc_core.model.records import Roundtrip, Weights
from hvcc_core.morning.departures import with_past_of
from hvcc_core.morning.disrupted_trips import DisruptedTrip
from hvcc_core.morning.state_of_play import StateOfPlay, advance
from hvcc_core.schedules.arguments import Trips, published_trips, read_now
from hvcc_core.schedules.check import check_schedule, describe
from hvcc_core.schedules.published import Published
from hvcc_core.schedules.result import Progress, Result
from hvcc_core.schedules.schedule import Schedule
from hvcc_core.schedules.trips import timed_trips
from hvcc_core.solver.api import solve_with_bonuses
from hvcc_core.solver.options import OptionKeywords, SolveOptions
from hvcc_core.solver.stability import default_stability, held_trips


@dataclass(frozen=True, kw_only=True)
class Replan:
    """A new plan, and how it differs from the published one.

    Attributes:
        result: its dataset is the *state of play*, which knows `now` and the trips that have
            departed. Check the schedule against that, and replan from it.
        now: in plan minutes.
        stability: the bonus for each trip kept.
        stability_bonus: its total.
        changes: from the published schedule.
        hits: the departed trips that do not run as published, each with its `reason` and any
            `repair`.
        notes: anything else that had to give way.
    """

    result: Result
    now: Minute
    stability: float
    stability_bonus: float
    changes: Changes = field(repr=False)
    hits: tuple[DisruptedTrip, ...]
    notes: tuple[str, ...]

    def summary(self) -> dict[str, Any]:
        """What summary.json holds beyond a solve's."""
        return {
            "now": self.result.schedule.dataset.clock.text(self.now),
            "stability": self.stability,
            "stability_bonus": self.stability_bonus,
            "changes": self.changes.counts(),
            "repaired": [str(hit) for hit in self.hits if hit.repair],
            "stranded": [str(hit) for hit in self.hits if not hit.repair],
            "notes": list(self.notes),
        }


class SolveKeywords(OptionKeywords, total=False):
    """The keywords that `replan` passes on to `solve`."""

    options: SolveOptions
    weights: Weights | None
    on_progress: Callable[[Progress], None] | None
    stop: threading.Event | None


def replan(
    dataset: Dataset,
    published: Trips,
    *,
    now: When,
    stability: float | None = None,
    actuals: Iterable[Actual] | None = None,
    **solving: Unpack[SolveKeywords],
) -> Replan:
    """Plan again from `now`. Trips that have departed stay, and wait or change route if they must.

    Args:
        dataset: with the disruption in it.
        published: the schedule in force: a result, a schedule, or trips from `read_schedule`.
        now: a clock time, in any form that `Clock.minute` takes. Nothing new leaves before it.
        stability: a bonus for each published trip still to depart that is kept. It steers the
            search, and is no part of the objective or the bound. By default it is 10% of the
            weights, and the trips that leave within the dataset's `keep_min` get more.
        actuals: what really happened, as `read_actuals` returns it. Other trips ran to plan.
        **solving: `options`, its fields, `weights`, `on_progress` and `stop`, as for `solve`.

    Returns:
        The new plan and what changed.

    Raises:
        DatasetError: the dataset is not valid, or a record of the log cannot be true.
        ValueError: an argument is out of range, or the schedule is for another dataset.
    """
    ensure_valid(dataset.with_fixed(()))  # a disruption may well break a fixed trip
    minute, notes = read_now(now, dataset.clock)
    trips = published_trips("published", published)
    _require_known_paths(dataset, trips)
    dataset = with_past_of(dataset, published)
    state = advance(dataset, trips, minute, list(actuals or ()))
    notes += [*(() if actuals is None else state.assumptions), *state.notes, *_doubts(state, trips)]
    return plan_from(dataclasses.replace(state, notes=notes), stability, **solving)


def plan_from(
    state: StateOfPlay, stability: float | None = None, **solving: Unpack[SolveKeywords]
) -> Replan:
    """Solve what is left at a state of play, keeping the published trips where that is cheap."""
    dataset, options = state.dataset, cast(dict[str, Any], dict(solving))
    if weights := options.pop("weights", None):
        dataset = dataset.with_settings(weights=weights)
    firm = held_trips(dataset) if stability is None else {}
    stability = default_stability(dataset.settings.weights) if stability is None else stability
    stability = non_negative("the stability weight", stability)
    planned = [trip.roundtrip for trip in timed_trips(dataset, state.planned)]
    initial = list(dict.fromkeys([*dataset.departed, *dataset.pins, *planned]))
    bonuses = dict.fromkeys(planned, stability) | firm
    result = solve_with_bonuses(dataset, initial, bonuses, **options)
    result = _unchanged_unless_it_pays(result, initial, stability)
    return Replan(
        result=result,
        now=dataset.settings.now or 0,
        stability=stability,
        stability_bonus=stability * len(set(planned).intersection(result.schedule.roundtrips)),
        changes=_changes(state, result.schedule),
        hits=tuple(state.hits),
        notes=tuple(state.notes),
    )


def _require_known_paths(dataset: Dataset, published: Published) -> None:
    """Refuse a schedule that has nothing to do with the dataset.

    The timetable may have moved on, but then the schedule has to say when its trips left.
    """
    on_record = {row.roundtrip.forward_path for row in dataset.departed_trips}
    if published and not any(
        trip.forward_path in dataset.forward_paths
        or trip.forward_path in on_record
        or (trip.train in dataset.trains and "depart" in published.get(trip, {}))
        for trip in published
    ):
        raise ValueError("the schedule is for another dataset: none of its forward paths is here")


def _doubts(state: StateOfPlay, published: Published) -> Iterator[str]:
    dataset = state.dataset
    for trip in state.planned:
        is_timed = "depart" in published.get(trip, {})
        if trip.forward_path not in dataset.forward_paths and not is_timed:
            why = "its path is gone, and it has no depart time"
            yield f"{describe(trip)} is taken not to have left: {why}"
    if not dataset.open_paths:
        when = dataset.clock.text(dataset.settings.now or 0)
        yield f"Every forward path has left by {when}: is that the time?"


def _unchanged_unless_it_pays(result: Result, plan: list[Roundtrip], stability: float) -> Result:
    """Choose between the published plan and the new one.

    A plan that still works stays as it is unless the gain outweighs the stability weight.
    """
    dataset = result.schedule.dataset
    if check_schedule(dataset, plan):
        return result
    as_it_is = Schedule.of(dataset, plan)
    moved = len(set(plan).difference(result.schedule.roundtrips))
    if result.objective - as_it_is.objective > stability * max(moved, 1):
        return result
    return dataclasses.replace(result, schedule=as_it_is)


def _changes(state: StateOfPlay, after: Schedule) -> Changes:
    """Compare the published plan with the new one.

    A departed trip is compared only with its own row, and is never paired with a new trip.
    """
    dataset, published = after.dataset, state.published
    fates = {
        hit.roundtrip: (hit.repair, f"{hit.outcome}: {hit.reason}")
        for hit in (*state.hits, *state.reported)
    }
    timed = {trip.roundtrip for trip in timed_trips(dataset, published)}
    for violation in check_schedule(dataset, set(published) - timed):
        if violation.rule == "impossible":
            fates.setdefault(violation.trips[0], (None, violation.message))
    fates = {old: fates[old] for old in published if old in fates}
    repairs = {repair for repair, _ in fates.values()}
    new = [trip for trip in after.trips if trip.roundtrip not in repairs]
    old = Schedule.of(dataset, (trip for trip in published if trip not in fates))
    lines = changes(old, Schedule(dataset, tuple(new))).lines
    return Changes.of([*lines, *(_fate(state, trip, *fate) for trip, fate in fates.items())])


def _fate(state: StateOfPlay, old: Roundtrip, repair: Roundtrip | None, detail: str) -> Change:
    dataset, stated = state.dataset, state.published.get(old, {})
    train, order = dataset.trains.get(old.train), dataset.components.get(old.component)
    path, row = dataset.forward_paths.get(old.forward_path), dataset.departed.get(repair or old)
    depart = stated.get("depart", path.port if path else None)
    was = stated.get("tonnes", train.tonnes if train else 0.0)
    return Change(
        kind="cancelled" if repair is None else "changed",
        operator=train.operator if train else "(train removed)",
        before=old,
        after=repair,
        load_point=stated.get("load_point", order.load_point if order else ""),
        depart="" if depart is None else dataset.clock.text(depart),
        tonnes_change=(row.tonnes if row else was) - was if repair else -was,
        detail=detail,
    )
