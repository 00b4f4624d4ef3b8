"""Replans the rest of a published schedule after a disruption, changing as little as it can."""

import dataclasses
import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Unpack

from hvcc_core import rules
from hvcc_core.analysis.changes import Change, Changes, changes
from hvcc_core.arguments import Trips, read_now, roundtrips_of
from hvcc_core.check import check_schedule
from hvcc_core.clock import Minute, When
from hvcc_core.data.validation import ensure_valid
from hvcc_core.dataset import Dataset
from hvcc_core.objective import Terms
from hvcc_core.operations.settling import DisruptedTrip, StateOfPlay
from hvcc_core.operations.state_of_play import state_of_play
from hvcc_core.quantities import non_negative
from hvcc_core.records import Roundtrip, Weights, stated
from hvcc_core.result import Progress, Result
from hvcc_core.schedule import Schedule
from hvcc_core.ships.term import usual_day
from hvcc_core.solver import solve
from hvcc_core.solver.options import OptionKeywords, SolveOptions
from hvcc_core.trips import timed_trips


@dataclass(frozen=True, kw_only=True)
class Replan:
    """A new plan, and how it differs from the published one.

    Attributes:
        result: its dataset is the *state of play* at `now`, with the departed trips fixed and no
            forward path that left unused. Check the schedule against that, and replan from it.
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


def default_stability(dataset: Dataset) -> float:
    """About a seventh of a trip's value, which stops reshuffling for the sake of small gains."""
    weights = dataset.settings.weights
    terms = math.fsum(getattr(weights, name) for name in Terms._fields)
    return 0.1 * (terms + usual_day(dataset, weights))


def replan(
    dataset: Dataset,
    published: Trips,
    *,
    now: When,
    stability: float | None = None,
    **solving: Unpack[SolveKeywords],
) -> Replan:
    """Plan again from `now`. Trips that have departed stay, and wait or change route if they must.

    Args:
        dataset: with the disruption in it.
        published: the schedule in force: a result, a schedule, or trips from `read_schedule`.
        now: a clock time, in any form that `Clock.minute` takes. Nothing new leaves before it.
        stability: a bonus for each published trip still to depart that is kept. It steers the
            search, and is no part of the objective or the bound. By default 10% of the weights.
        **solving: `options`, its fields, `weights`, `on_progress` and `stop`, as for `solve`.

    Returns:
        The new plan and what changed.

    Raises:
        DatasetError: the dataset is not valid.
        ValueError: an argument is out of range, or the schedule is for another dataset.
    """
    ensure_valid(dataset.with_fixed(()))  # a disruption may well break a fixed trip
    minute, notes = read_now(now, dataset.clock)
    stability = default_stability(dataset) if stability is None else stability
    stability = non_negative("the stability weight", stability)
    trips = list(dict.fromkeys(roundtrips_of("published", published)))
    _require_related(dataset, trips)
    trips = [trip for trip in trips if not _is_rolled_away(dataset, trip)]

    state = state_of_play(dataset, trips, minute)
    planned = [trip.roundtrip for trip in timed_trips(state.dataset, state.planned)]
    initial = list(dict.fromkeys([*(f.roundtrip for f in state.dataset.fixed_trips), *planned]))
    result = solve(state.dataset, initial=initial, stability=stability, **solving)
    result = _unchanged_unless_it_pays(result, initial, stability)
    return Replan(
        result=result,
        now=minute,
        stability=stability,
        stability_bonus=stability * len(set(planned).intersection(result.schedule.roundtrips)),
        changes=_changes(dataset, trips, state, result.schedule),
        hits=tuple(state.disrupted),
        notes=(*notes, *state.notes),
    )


def _require_related(dataset: Dataset, published: list[Roundtrip]) -> None:
    """The timetable may have moved on, but then the schedule has to say when its trips left."""
    if published and not any(
        trip.forward_path in dataset.forward_paths
        or (trip.train in dataset.trains and "depart" in stated(trip))
        for trip in published
    ):
        raise ValueError("the schedule is for another dataset: none of its forward paths is here")


def _is_rolled_away(dataset: Dataset, trip: Roundtrip) -> bool:
    """Whether a roll has dealt with it: it had finished, or it was due and did not run."""
    start, train = dataset.patterns.plan_start, dataset.trains.get(trip.train)
    if start is None or train is None or trip in dataset.fixed or "free" not in stated(trip):
        return False
    said, available = stated(trip), rules.earliest_departure(train)
    if said["free"] <= min(start, available):
        return True
    # A roll leaves a train that is out available from its departure, and any other from the start.
    is_fixed = any(
        (t.train, t.forward_path) == (trip.train, trip.forward_path) for t in dataset.fixed
    )
    return not is_fixed and bool(said.get("depart", start) < start == available)


def _unchanged_unless_it_pays(result: Result, plan: list[Roundtrip], stability: float) -> Result:
    """A plan that still works stays as it is unless the gain outweighs the stability weight."""
    dataset = result.schedule.dataset
    if check_schedule(dataset, plan):
        return result
    as_it_is = Schedule.of(dataset, plan)
    moved = len(set(plan).difference(result.schedule.roundtrips))
    if result.objective - as_it_is.objective > stability * max(moved, 1):
        return result
    return dataclasses.replace(result, schedule=as_it_is)


def _changes(
    dataset: Dataset, published: list[Roundtrip], state: StateOfPlay, after: Schedule
) -> Changes:
    """The ordinary comparison, but a disrupted trip's successor is its repair and nothing else."""
    fates = {hit.roundtrip: (hit.repair, f"{hit.outcome}: {hit.reason}") for hit in state.disrupted}
    timed = {trip.roundtrip for trip in timed_trips(after.dataset, published)}
    for violation in check_schedule(after.dataset.with_fixed(()), set(published) - timed):
        fates.setdefault(violation.trips[0], (None, violation.message))
    fates = {old: fates[old] for old in published if old in fates}
    repairs = {repair for repair, _ in fates.values()}
    lines = changes(
        Schedule.of(after.dataset, (trip for trip in published if trip not in fates)),
        Schedule(after.dataset, tuple(t for t in after.trips if t.roundtrip not in repairs)),
    ).lines
    return Changes.of([*lines, *(_fate(dataset, old, *fate) for old, fate in fates.items())])


def _fate(dataset: Dataset, old: Roundtrip, repair: Roundtrip | None, detail: str) -> Change:
    train, component = dataset.trains.get(old.train), dataset.components.get(old.component)
    path = dataset.forward_paths.get(old.forward_path)
    depart = path.port if path else stated(old).get("depart")
    return Change(
        kind="cancelled" if repair is None else "changed",
        operator=train.operator if train else "(train removed)",
        before=old,
        after=repair,
        load_point=component.load_point if component else stated(old).get("load_point", ""),
        depart="" if depart is None else dataset.clock.text(depart),
        tonnes_change=-train.tonnes if train and not repair else 0.0,
        detail=detail,
    )
