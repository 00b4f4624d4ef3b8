"""What a load costs an order by leaving a remainder that the trains fit badly.

A 7,200 t load of an 8,500 t order shuts out a better one. The bound accounts for that when it
fills the order, but the load's multiplier does not show it, so the search charges for it apart.
"""

import numpy as np

from hvcc_core.compiled.bundle import Bundle
from hvcc_core.compiled.jit import Floats, Ints, Longs, inline
from hvcc_core.solver.formulation.model import Model

MOST_STEPS = 500


class KnapsackFrontier(Bundle):
    """For each order, a step function: the most that loads fitting in some tonnes are worth."""

    first: Ints  # [c + 1]
    tonnes: Longs  # [step]
    value: Floats  # [step]
    load: Floats  # [c, s] the multiplier of one load


def find_frontier(model: Model, multipliers: Floats) -> KnapsackFrontier:
    load = multipliers[len(model.rows.capacity) :][: model.orders.value.size]
    load = load.reshape(model.orders.value.shape).copy()
    tonnes, values = zip(*(_steps(model, c, load[c]) for c in range(len(load))), strict=True)
    first = np.cumsum([0, *map(len, tonnes)], dtype=np.int32)
    return KnapsackFrontier(first, np.concatenate(tonnes), np.concatenate(values), load)


def _steps(model: Model, c: int, load: Floats) -> tuple[Longs, Floats]:
    most = model.orders.tonnes[c]
    tonnes: Longs = np.zeros(1, np.int64)
    value: Floats = np.zeros(1)
    for s in np.unique(model.trains.size[model.trains.serves[:, c]]):
        counts = np.arange(min(most // model.trains.tonnes[s], MOST_STEPS) + 1)
        sums = np.add.outer(tonnes, counts * model.trains.tonnes[s])
        fit = sums <= most
        tonnes, value = _frontier(sums[fit], np.add.outer(value, counts * load[s])[fit])
    return tonnes, value


def _frontier(tonnes: Longs, value: Floats) -> tuple[Longs, Floats]:
    """The fillings that beat every lighter one, thinned out if there are very many."""
    order = np.lexsort((-value, tonnes))
    record = np.maximum.accumulate(value[order])
    kept = order[np.diff(record, prepend=-1.0) > 0]
    kept = kept[:: len(kept) // MOST_STEPS + 1]
    return tonnes[kept], value[kept]


@inline
def remainder_penalty(frontier: KnapsackFrontier, c: int, s: int, tonnes: int, left: int) -> float:
    """How much less the `left` grams of an order are worth once they include this load."""
    with_load = frontier.load[c, s] + _value_of(frontier, c, left - tonnes)
    return float(max(0.0, _value_of(frontier, c, left) - with_load))


@inline
def _value_of(frontier: KnapsackFrontier, c: int, tonnes: int) -> float:
    step = frontier.first[c]
    while step + 1 < frontier.first[c + 1] and frontier.tonnes[step + 1] <= tonnes:
        step += 1
    return float(frontier.value[step])
