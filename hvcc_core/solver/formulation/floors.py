"""Coverage floors in the model: what meeting them is worth, and their multipliers.

Those come last, one for each load point, and reward each trainload from it.
"""

import math
from functools import reduce
from operator import or_

import numpy as np

from hvcc_core.compiled.jit import Floats, Ints, inline, kernel
from hvcc_core.model.quantities import grams
from hvcc_core.objective.stakes import floor_scale
from hvcc_core.solver.formulation.index import Index
from hvcc_core.solver.formulation.model import (
    COMPONENT,
    Floors,
    Model,
    Orders,
    Trains,
    loads_of,
)

MOST_SUMS = 200_000


def build_floors(index: Index, orders: Orders, trains: Trains, unit: float) -> Floors:
    settings = index.dataset.settings
    weight = settings.weights.coverage * floor_scale(index.dataset, settings) / unit
    needs = [math.ceil(index.below_floors.get(p.name, 0) * grams(1)) for p in index.points]
    needs = needs if weight and any(needs) else []
    corners = np.array([_corners(orders, trains, p, n) for p, n in enumerate(needs)], np.int64)
    need, corners = np.array(needs, np.int64), corners.reshape(-1, 2)
    can_be_met = (need > 0) & (corners[:, 1] >= need)
    return Floors(need, weight / trains.tonnes[-1], np.where(can_be_met, weight, 0.0), corners)


def _corners(orders: Orders, trains: Trains, p: int, need: int) -> tuple[int, int]:
    """The two totals of whole loads that lie on either side of a floor's need.

    If no total reaches the need, both are the greatest.
    """
    own = range(orders.first_of_point[p], orders.first_of_point[p + 1])
    step, most = int(np.gcd.reduce(trains.tonnes)), int(orders.tonnes[own].sum())
    if most // step > MOST_SUMS:  # then any total is taken to be possible
        return min(need, most), min(need, most)
    totals = 1  # bit n is set if n steps can be made
    for c in own:
        sizes = np.unique(trains.tonnes[trains.size[trains.serves[:, c]]]) // step
        fillings = _sums(sizes.tolist(), int(orders.tonnes[c]) // step)
        totals = reduce(or_, (totals << n for n in _members(fillings)))
    made = [step * n for n in _members(totals)]
    below = max((total for total in made if total < need), default=0)
    return below, min((total for total in made if total >= need), default=below)


def _sums(sizes: list[int], most: int) -> int:
    sums = 1
    for size in sizes:
        while size <= most:
            sums, size = (sums | sums << size) & ((2 << most) - 1), 2 * size
    return sums


def _members(bits: int) -> list[int]:
    return [n for n, bit in enumerate(reversed(f"{bits:b}")) if bit == "1"]


def most_relief(floors: Floors) -> float:
    reachable = np.minimum(floors.need, floors.corners[:, 1])
    return float(floors.per_gram * reachable.sum() + floors.for_meeting.sum())


def total_relief(model: Model, trips: Ints) -> float:
    floors, railed = model.floors, np.zeros(len(model.first_leg) - 1, np.int64)
    if not len(floors.need):
        return 0.0
    np.add.at(railed, model.orders.point[trips[:, COMPONENT]], loads_of(model, trips))
    met = floors.for_meeting[railed >= floors.need]
    return float(floors.per_gram * np.minimum(railed, floors.need).sum() + met.sum())


@inline
def relief(floors: Floors, p: int, railed: int) -> float:
    is_met = railed >= floors.need[p]
    return float(floors.per_gram * min(railed, floors.need[p]) + is_met * floors.for_meeting[p])


@inline
def floor_place(model: Model, multipliers: Floats, p: int) -> int:
    return len(multipliers) - len(model.floors.need) + p


@inline
def floor_reward(model: Model, multipliers: Floats, c: int, s: int) -> float:
    if len(model.floors.need) == 0:
        return 0.0
    loads = model.trains.tonnes[s] / model.trains.tonnes[-1]
    return float(loads * multipliers[floor_place(model, multipliers, model.orders.point[c])])


def floor_rewards(model: Model, multipliers: Floats, trips: Ints) -> Floats:
    """What each of these trips earns from its floor's multiplier: see `floor_reward`."""
    if not (floors := len(model.floors.need)):
        return np.zeros(len(trips))
    rewards = multipliers[-floors:][model.orders.point[trips[:, COMPONENT]]]
    return np.asarray(rewards * loads_of(model, trips) / model.trains.tonnes[-1])


@kernel
def choose_totals(model: Model, multipliers: Floats, excess: Floats) -> float:
    """Solve the floors' part of the relaxed problem, and return its profit.

    Each floor chooses a total of tonnes, pays its multiplier for them and earns their relief.

    Relief is linear up to the need, so the best total is nothing or one of the two corners.
    """
    floors, total = model.floors, 0.0
    for p in range(len(floors.need)):
        place, best = floor_place(model, multipliers, p), 0.0
        excess[place] = 0.0
        for k in range(2):
            loads = floors.corners[p, k] / model.trains.tonnes[-1]
            profit = relief(floors, p, floors.corners[p, k]) - multipliers[place] * loads
            if profit > best:
                best, excess[place] = profit, loads
        total += best
    return total


@inline
def count_load(model: Model, c: int, s: int, excess: Floats) -> None:
    """Add a load that a train brings to the `excess` of `choose_totals`."""
    if len(model.floors.need):
        loads = model.trains.tonnes[s] / model.trains.tonnes[-1]
        excess[floor_place(model, excess, model.orders.point[c])] -= loads
