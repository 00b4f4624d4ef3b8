"""The ships term in the model: the cost of a later dump, and of a remainder that is hard to fill.

`Orders.value` holds what a load would earn if it were dumped as early as any can be.
"""

import numpy as np

from hvcc_core.compiled.jit import Floats, Ints, Longs, inline, kernel, routine, unsigned
from hvcc_core.model import rules
from hvcc_core.model.quantities import grams
from hvcc_core.objective.ships import TICK, RemainderCost, ships_term
from hvcc_core.solver.formulation.index import Index
from hvcc_core.solver.formulation.model import (
    COMPONENT,
    Model,
    Orders,
    Ships,
    Yard,
    ints,
    loads_of,
    offsets,
)
from hvcc_core.solver.model_size import MOST_CELLS, require_at_most


def build_ships(index: Index, orders: Orders, yard: Yard, unit: float) -> Ships:
    dataset, weight = index.dataset, index.dataset.settings.weights.ships / unit
    if not weight:
        return Ships(
            is_on=False,
            tick=ints([[0]]),
            first_tick=ints([0]),
            delay_cost=np.zeros((1, 1)),
            first_step=np.zeros(len(orders.tonnes) + 1, np.int32),
            step_left=np.zeros(0, np.int64),
            step_cost=np.zeros(0),
        )
    term = ships_term(dataset)
    ticks, tick = np.unique(-(-(yard.dumped + np.int64(index.origin)) // TICK), return_inverse=True)
    tick = tick.reshape(yard.dumped.shape)
    require_at_most(MOST_CELLS, len(ticks) * len(orders.tonnes), "dumping times of orders")
    earned = np.array([term.of_load(c.name, 1 / grams(1), TICK * ticks) for c in index.components])
    steps = [
        _steps(term.remainders.get(c.name), grams(rules.most_tonnes(dataset, c)), int(left))
        for c, left in zip(index.components, orders.tonnes, strict=True)
    ]
    most = index.ships_per_tonne(index.first_dump)[:, None] / grams(1)
    return Ships(
        is_on=True,
        tick=ints(tick),
        first_tick=ints(np.append(tick.min(axis=0), len(ticks) - 1)),
        delay_cost=weight * np.maximum(most - earned, 0.0),
        first_step=offsets(left for left, _ in steps),
        step_left=np.concatenate([left for left, _ in steps]),
        step_cost=weight * np.concatenate([cost for _, cost in steps]),
    )


def _steps(cost: RemainderCost | None, most: int, room: int) -> tuple[Longs, Floats]:
    """An order's remainder cost as a step function: the grams left at each step, and its cost.

    The cost that the fixed trips alone would leave is subtracted.
    """
    if cost is None:
        return np.zeros(0, np.int64), np.zeros(0)
    left = np.unique(np.clip(most + 1 - cost.steps(), 0, room))
    left = np.union1d(left, [0])
    costs = np.maximum(cost.after(most - left) - cost.after(most - room), 0.0)
    is_new = (np.diff(costs, prepend=-1.0) != 0) & costs.any()
    return left[is_new], costs[is_new]


@inline
def delay_cost(model: Model, c: int, s: int, timing: int, r: int) -> float:
    """What a load loses by being dumped at that time and not at the earliest."""
    ships = model.ships
    if not ships.is_on:
        return 0.0
    return float(model.trains.tonnes[s] * ships.delay_cost[c, ships.tick[timing, r]])


@inline
def least_delay_cost(model: Model, c: int, s: int, r: int) -> float:
    """The least that `delay_cost` can be on return path `r` or any later one."""
    ships = model.ships
    if not ships.is_on:
        return 0.0
    return float(model.trains.tonnes[s] * ships.delay_cost[c, unsigned(ships.first_tick[r])])


@routine
def remainder_cost(model: Model, c: int, left: int) -> float:
    """What an order loses if it ends with this many grams of room. Overfilling is not counted."""
    ships = model.ships
    lo, hi = ships.first_step[c], ships.first_step[c + 1]
    if lo == hi or left < 0:
        return 0.0
    while hi - lo > 1:
        middle = (lo + hi) // 2
        lo, hi = (middle, hi) if ships.step_left[middle] <= left else (lo, middle)
    return float(ships.step_cost[lo])


def remainder_costs(model: Model, orders: Ints, left: Longs) -> Floats:
    """The cost of the remainder of each of these orders: see `remainder_cost`."""
    costs = np.zeros(len(orders))
    if model.ships.is_on:
        _fill_costs(model, orders, left, costs)
    return costs


@kernel
def _fill_costs(model: Model, orders: Ints, left: Longs, costs: Floats) -> None:
    for i in range(len(orders)):
        costs[i] = remainder_cost(model, orders[i], left[i])


def room_after(model: Model, trips: Ints) -> Longs:
    """The grams that each order could still take, which is below zero if it is overfilled."""
    left = model.orders.tonnes.copy()
    np.subtract.at(left, trips[:, COMPONENT], loads_of(model, trips))
    return left


def costs_after(model: Model, left: Longs) -> Floats:
    """The cost of every order's remainder, given the room that each one has left."""
    return remainder_costs(model, np.arange(len(left), dtype=np.int32), left)
