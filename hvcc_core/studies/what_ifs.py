"""Changes to the network that a planner might ask for, and what each is measured to gain."""

import dataclasses
import math
import statistics
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from hvcc_core.analysis.alternatives import fill
from hvcc_core.analysis.insertions import fleets_for
from hvcc_core.analysis.phrases import describe_outage
from hvcc_core.analysis.shortfall import Shortage, shortest_wait
from hvcc_core.check import check_schedule, check_trip
from hvcc_core.dataset import Dataset, Table
from hvcc_core.records import Outage, Train
from hvcc_core.result import Result
from hvcc_core.rules import earliest_departure
from hvcc_core.schedule import Schedule
from hvcc_core.solver import SolveOptions
from hvcc_core.studies.batch import solve_all

MORE_IDLE_MIN = 60
FASTER_PERCENT = 25
CONTROLS = 3


@dataclass(frozen=True)
class WhatIf:
    """A changed dataset. With a `load_point`, that load point has first call on what is gained."""

    label: str
    dataset: Dataset = field(repr=False)
    load_point: str | None = None


@dataclass(frozen=True)
class Trial:
    """A what-if, solved from the current plan. The changes are in tonnes against that plan.

    `noise` is the least and the most that solving again with nothing changed gained.
    """

    what_if: WhatIf
    result: Result
    change: float
    change_there: float | None
    noise: tuple[float, float]
    within_noise: bool


def add_train(dataset: Dataset, like: Train) -> WhatIf:
    """One more train of the same operator and size, ready when the first of its fleet is."""
    fleet = [train for train in dataset.trains.values() if train.fleet == like.fleet]
    names = (f"{like.operator} extra {number}" for number in count(1))
    train = dataclasses.replace(
        min(fleet, key=earliest_departure, default=like),
        name=next(name for name in names if name not in dataset.trains),
        extra=(),
    )
    trains = Table([*dataset.trains.values(), train])
    return WhatIf(f"Add a train: {like.fleet}", dataset.replace(trains=trains))


def lift_outage(dataset: Dataset, outage: Outage) -> WhatIf:
    others = tuple(other for other in dataset.outages if other != outage)
    label = f"Lift an outage: {describe_outage(dataset, outage)}"
    return WhatIf(label, dataset.replace(outages=others))


def raise_rate(dataset: Dataset, kind: str, name: str) -> WhatIf:
    """Faster loading at a load point, or faster dumping at a dumper."""
    work = {"load_point": "load", "dumper": "dump"}[kind]
    table, column = getattr(dataset, f"{kind}s"), f"{work}_rate_tph"
    old = getattr(table[name], column)
    new = float(math.ceil(old * (100 + FASTER_PERCENT) / 100))
    records = {**table, name: dataclasses.replace(table[name], **{column: new})}
    label = f"Raise the {work} rate: {name} from {old:,g} to {new:,g} t/h"
    return WhatIf(label, dataset.replace(**{f"{kind}s": Table(records.values())}))


def allow_more_idle(dataset: Dataset, at_least: int = 0) -> WhatIf:
    limit = dataset.settings.max_idle_min
    more = max(limit + MORE_IDLE_MIN, at_least)
    label = f"Allow more idle: from {limit} to {more} min"
    return WhatIf(label, dataset.with_settings(max_idle_min=more))


def fixes(dataset: Dataset, shortages: Sequence[Shortage]) -> list[WhatIf]:
    """The what-ifs that bear on the causes of some shortages."""
    found = {
        (what_if.label, shortage.load_point): dataclasses.replace(
            what_if, load_point=shortage.load_point
        )
        for shortage in shortages
        for what_if in _fixes_for(dataset, shortage)
    }
    return list(found.values())


def _fixes_for(dataset: Dataset, shortage: Shortage) -> Iterator[WhatIf]:
    component = dataset.components[shortage.component]
    point = dataset.load_points[shortage.load_point]
    fleets = [f for f in fleets_for(dataset, component) if f[0].tonnes <= shortage.short_tonnes]
    if shortage.cause == "no_train":
        limit = point.max_train_tonnes or point.min_train_tonnes or dataset.largest_train
        size = min(limit, component.tonnes)
        if size and point.accepts(size):
            yield add_train(dataset, Train("", component.operator or "Any", size))
    elif shortage.cause == "no_path" and fleets:
        if (wait := shortest_wait(dataset, point, fleets)) is not None and wait < math.inf:
            yield allow_more_idle(dataset, at_least=int(wait))
    elif shortage.cause == "outage":
        yield from (lift_outage(dataset, outage) for outage in shortage.outages[:2])
    elif shortage.cause == "contention":
        yield from (add_train(dataset, fleet[0]) for fleet in fleets[:2])
        yield from (
            lift_outage(dataset, o) for o in dataset.outages_of("load_point", point.name)[:1]
        )
        yield raise_rate(dataset, "load_point", point.name)
        yield allow_more_idle(dataset)


@dataclass
class Experiment:
    """Tries what-ifs on one plan, against control solves of the same length that change nothing."""

    base: Result
    options: SolveOptions
    trials: tuple[Trial, ...] = ()
    _control_changes: dict[int, float] = field(default_factory=dict)

    def run(
        self,
        what_ifs: Sequence[WhatIf],
        *,
        threads: int | None = None,
        on_progress: Callable[[float], None] | None = None,
        stop: threading.Event | None = None,
    ) -> list[Trial]:
        """Add to `trials`, and return the new ones. The controls are solved only once."""
        seeds = [seed for seed in range(1, CONTROLS + 1) if seed not in self._control_changes]
        plan = self.base.schedule
        control = self._call(plan.dataset) if seeds else {}
        calls = [control | {"seed": self.base.seed + seed} for seed in seeds]
        calls += [self._call(_with_pins(what_if, plan)) for what_if in what_ifs]
        results = {}
        with closing(solve_all(calls, threads=threads, stop=stop)) as outcomes:
            for done, (place, outcome) in enumerate(outcomes, start=1):
                if isinstance(outcome, str):
                    raise ValueError(outcome)
                if place < len(seeds):
                    self._control_changes[seeds[place]] = outcome.schedule.tonnes - plan.tonnes
                else:
                    results[place - len(seeds)] = outcome
                if on_progress is not None:
                    on_progress(done / len(calls))
        if len(self._control_changes) < CONTROLS:
            return []
        trials = [self._judge(what_ifs[place], results[place]) for place in sorted(results)]
        self.trials = (*self.trials, *trials)
        return trials

    def _call(self, dataset: Dataset) -> dict[str, Any]:
        """Start from the plan topped up greedily, so that a short search misses no plain gain."""
        trips = dict.fromkeys([*self.base.schedule.roundtrips, *sorted(dataset.fixed)])
        start = fill(Schedule.of(dataset, trips), dataset.components)
        return {
            "dataset": dataset,
            "initial": dataclasses.replace(self.base, schedule=start),
            "seed": self.base.seed,
            "options": self.options,
        }

    def _judge(self, what_if: WhatIf, result: Result) -> Trial:
        before, after = self.base.schedule, result.schedule
        change, controls = after.tonnes - before.tonnes, list(self._control_changes.values())
        least, most = min(0.0, *controls), max(0.0, *controls)
        needs_it = bool(check_schedule(before.dataset, after.roundtrips))
        stands_out = abs(change - statistics.median(controls)) > most - least
        there = None
        if what_if.load_point is not None:
            there = _tonnes_at(after, what_if.load_point) - _tonnes_at(before, what_if.load_point)
        return Trial(what_if, result, change, there, (least, most), not (needs_it and stands_out))


def _with_pins(what_if: WhatIf, plan: Schedule) -> Dataset:
    """Where a change makes room at its load point, pin trips there before others take the room."""
    dataset, there = what_if.dataset, what_if.load_point
    orders = [order.name for order in dataset.components.values() if order.load_point == there]
    filled = fill(Schedule.of(dataset, plan.roundtrips), orders)
    if len(filled.trips) == len(plan.trips):
        return dataset
    pins = [fixed.roundtrip for fixed in dataset.fixed_trips]
    # Faster loading can push a trip's wait past the idle limit, which a pin would excuse.
    own = [t for t in filled.trips if t.load_point == there and not check_trip(dataset, t)]
    return dataset.with_fixed([*pins, *(trip.roundtrip for trip in own)])


def _tonnes_at(schedule: Schedule, load_point: str) -> float:
    return math.fsum(trip.tonnes for trip in schedule.trips if trip.load_point == load_point)
