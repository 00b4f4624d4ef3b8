"""Replans the rest of a published schedule after a disruption, changing as little as it can."""

import dataclasses
import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from hvcc_core.analysis.changes import Change, Changes, changes
from hvcc_core.analysis.insertions import Insertions, fleets_for
from hvcc_core.check import check_schedule
from hvcc_core.clock import Minute
from hvcc_core.data.validation import ensure_valid
from hvcc_core.dataset import Dataset, Outage, Roundtrip, Table, Weights
from hvcc_core.operations.repair import Hit, settle, sift
from hvcc_core.result import Result
from hvcc_core.schedule import Schedule
from hvcc_core.solver import solve
from hvcc_core.trips import Trip, time_trip

HELD_OUT = "Held out by a replan"


@dataclass(frozen=True, kw_only=True)
class Replan:
    """A new plan, and how it differs from the published one.

    `result.schedule.dataset` is the state of play at `now`: the departed trips are fixed, held
    trains have an outage, and the forward paths that left unused are gone. Check the schedule
    against that dataset, and replan again from it.
    """

    result: Result
    now: Minute
    stability: float
    stability_bonus: float
    changes: Changes = field(repr=False)
    hits: tuple[Hit, ...]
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


def default_stability(weights: Weights) -> float:
    """About a seventh of a trip's value, which stops reshuffling for the sake of small gains."""
    return 0.1 * math.fsum(dataclasses.astuple(weights))


def replan(
    dataset: Dataset,
    published: Iterable[Roundtrip],
    *,
    now: datetime | str,
    stability: float | None = None,
    **solving: Any,
) -> Replan:
    """Plan again from `now`, on a dataset that includes the disruption.

    Each published trip still to depart earns `stability` if it is kept. That steers the search
    and is no part of the objective or the bound.
    """
    ensure_valid(dataset.with_fixed(()))  # a disruption may well break a fixed trip
    minute = dataset.clock.minute(now)
    stability = default_stability(dataset.settings.weights) if stability is None else stability
    if not (math.isfinite(stability) and stability >= 0):
        raise ValueError(f"the stability weight must be a number, zero or more, not {stability}")
    published = list(dict.fromkeys(published))
    timed = _timed(dataset, published)
    if published and not any(trip.forward_path in dataset.forward_paths for trip in published):
        raise ValueError("the schedule is for another dataset: none of its forward paths is here")

    departed = _departed(dataset, published, minute)
    planned = [roundtrip for roundtrip in timed if roundtrip not in departed]
    running, hits = settle(dataset, departed, planned, minute)
    state, notes = _state_of_play(dataset, running, hits, minute)
    initial = [*running, *_timed(state, planned)]
    result = solve(state, initial=initial, stability=stability, **solving)
    result = _unchanged_unless_it_pays(result, initial, stability)
    return Replan(
        result=result,
        now=minute,
        stability=stability,
        stability_bonus=stability * len(set(planned).intersection(result.schedule.roundtrips)),
        changes=_changes(dataset, published, timed, hits, result.schedule),
        hits=tuple(hits),
        notes=tuple(notes),
    )


def _timed(dataset: Dataset, roundtrips: Iterable[Roundtrip]) -> dict[Roundtrip, Trip]:
    """The trips whose component, train, paths and equipment the dataset still has."""
    timed = {}
    for roundtrip in roundtrips:
        with suppress(ValueError):
            timed[roundtrip] = time_trip(dataset, roundtrip)
    return timed


def _departed(dataset: Dataset, published: Sequence[Roundtrip], now: Minute) -> list[Roundtrip]:
    leaves = {name: path.port for name, path in dataset.forward_paths.items()}
    gone = (roundtrip for roundtrip in published if leaves.get(roundtrip.forward_path, now) < now)
    return sorted(gone, key=lambda roundtrip: leaves[roundtrip.forward_path])


def _state_of_play(
    dataset: Dataset, running: list[Roundtrip], hits: list[Hit], now: Minute
) -> tuple[Dataset, list[str]]:
    """The dataset that is left to plan, and notes on the orders and pins that had to give way."""
    schedule = Schedule.of(dataset, running)
    state = dataset.replace(outages=(*dataset.outages, *_hold_outs(schedule, hits, now)))
    state, notes = _close_overfilled(state, schedule, hits)
    was_hit = {hit.roundtrip for hit in hits}
    pins = [fixed.roundtrip for fixed in dataset.fixed_trips if fixed.roundtrip not in was_hit]
    fixed, released = sift(state, [*running, *pins])
    notes += [f"A pin was released: {violation.message}" for violation in released.values()]
    in_use = {roundtrip.forward_path for roundtrip in fixed}
    paths = [p for p in dataset.forward_paths.values() if p.port >= now or p.name in in_use]
    if not any(path.port >= now for path in paths):
        notes.append(f"Every forward path has left by {dataset.clock.text(now)}: is that the time?")
    return state.with_fixed(fixed).replace(forward_paths=Table(paths)), notes


def _hold_outs(running: Schedule, hits: list[Hit], now: Minute) -> list[Outage]:
    end = max((path.port for path in running.dataset.return_paths.values()), default=now)
    outages = []
    for train in dict.fromkeys(hit.roundtrip.train for hit in hits if hit.train_held):
        start = max([now, *(trip.free for trip in running.trips if trip.train == train)])
        if start < end:
            outages.append(Outage("train", train, start, end, HELD_OUT))
    return outages


def _close_overfilled(
    dataset: Dataset, running: Schedule, hits: list[Hit]
) -> tuple[Dataset, list[str]]:
    """Stop smaller trains from topping up an order that was cut below what has already left."""
    insertions, components, notes = Insertions(running), dict(dataset.components), []
    for roundtrip in (hit.roundtrip for hit in hits if not hit.repair):
        component = dataset.components.get(roundtrip.component)
        if component is None or roundtrip.train not in dataset.trains:
            continue
        short = insertions.short_tonnes(component)
        sizes = [fleet[0].tonnes for fleet in fleets_for(dataset, component)]
        if min(sizes, default=math.inf) <= short < dataset.trains[roundtrip.train].tonnes:
            railed = insertions.railed_tonnes(component)
            components[component.name] = dataclasses.replace(component, tonnes=railed)
            notes.append(f"{component.name} takes no new trips: more than its order has departed")
    still_open = Table(component for component in components.values() if component.tonnes)
    return dataset.replace(components=still_open), list(dict.fromkeys(notes))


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
    dataset: Dataset,
    published: list[Roundtrip],
    timed: dict[Roundtrip, Trip],
    hits: list[Hit],
    after: Schedule,
) -> Changes:
    """The ordinary comparison, but a hit trip's successor is its repair and nothing else."""
    fates = {hit.roundtrip: (hit.repair, f"{hit.outcome}: {hit.reason}") for hit in hits}
    for violation in check_schedule(dataset.with_fixed(()), set(published) - timed.keys()):
        fates.setdefault(violation.trips[0], (None, violation.message))
    repairs = {hit.repair for hit in hits}
    lines = changes(
        Schedule.of(dataset, (roundtrip for roundtrip in timed if roundtrip not in fates)),
        Schedule(after.dataset, tuple(t for t in after.trips if t.roundtrip not in repairs)),
    ).lines
    return Changes.of([*lines, *(_fate(dataset, old, *fate) for old, fate in fates.items())])


def _fate(dataset: Dataset, old: Roundtrip, repair: Roundtrip | None, detail: str) -> Change:
    train, component = dataset.trains.get(old.train), dataset.components.get(old.component)
    path = dataset.forward_paths.get(old.forward_path)
    return Change(
        kind="cancelled" if repair is None else "kept" if repair == old else "changed",
        operator=train.operator if train else "(train removed)",
        before=old,
        after=repair,
        load_point=component.load_point if component else "",
        depart=dataset.clock.text(path.port) if path else "",
        tonnes_change=-train.tonnes if train and not repair else 0.0,
        detail=detail,
    )
