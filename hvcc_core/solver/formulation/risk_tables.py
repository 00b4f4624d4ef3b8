"""The reliability term as arrays over the model's paths, legs and sizes."""

import numpy as np

from hvcc_core.compiled.jit import Ints
from hvcc_core.objective.stakes import lost_trip_cost
from hvcc_core.schedules.slack import ready_at
from hvcc_core.solver.formulation.index import Index
from hvcc_core.solver.formulation.model import NEVER, Outbound, ReturnLegs, Risk


def build_risk(index: Index, out: Outbound, legs: ReturnLegs, first_leg: Ints, unit: float) -> Risk:
    if (risk := index.risk) is None:
        nothing, ints = np.zeros((1, 1)), np.zeros((1, 1), np.int32)
        return Risk(False, nothing[0], nothing[None], nothing, ints[0], ints, *[nothing] * 3)
    weights = index.dataset.settings.weights
    weight = weights.reliability * lost_trip_cost(weights) / unit
    departs = index.departs + np.int64(index.origin)
    leaves = np.split(legs.leave + np.int64(index.origin), first_leg[1:-1])
    late_cost = np.stack([risk.late_cost(p, index.sizes, departs) for p in index.points], axis=1)
    miss_cost = [
        risk.miss_cost(p, index.sizes, t) for p, t in zip(index.points, leaves, strict=True)
    ]
    ready = [ready_at(depart) - index.origin for depart in departs.tolist()]
    return Risk(
        is_on=True,
        late_chance=risk.late_chance,
        late_cost=weight * late_cost,
        least_late_cost=weight * late_cost.min(axis=1, where=out.arrive < NEVER, initial=NEVER),
        ready=np.array([*ready, NEVER], np.int32),
        after_fixed=after_fixed(index),
        miss_chance=np.array([risk.miss_chance(point) for point in index.points]),
        miss_cost=weight * np.concatenate(miss_cost, axis=1),
        overrun_cost=weight * np.array([risk.overrun_cost(point) for point in index.points]),
    )


def after_fixed(index: Index) -> Ints:
    ready = np.full((len(index.trains), len(index.departs)), -NEVER, np.int32)
    number = {train.name: t for t, train in enumerate(index.trains)}
    for trip in index.fixed if index.risk else ():
        later = index.departs > trip.depart - index.origin
        ready[number[trip.train], later] = min(ready_at(trip.free) - index.origin, NEVER)
    return ready
