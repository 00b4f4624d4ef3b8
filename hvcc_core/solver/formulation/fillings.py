"""The ways to fill each order with whole trainloads, for the bound and the integer programme."""

import numpy as np

from hvcc_core.compiled.bundle import Bundle
from hvcc_core.compiled.jit import Floats, Ints, Longs
from hvcc_core.solver.formulation.model import Model, offsets
from hvcc_core.solver.formulation.ships import remainder_costs

MOST_FILLINGS = 300  # of one order; with more, fractional loads are nearly as tight
MOST_COMBINATIONS = 30_000  # of loads that are listed to find an order's costed fillings


class Fillings(Bundle):
    """Each order's fillings, which between them cover every schedule.

    A schedule gives an order no more loads of each size than one of its fillings has, and leaves
    it with at least that filling's cost.
    """

    first: Ints  # [c + 1]
    loads: Floats  # [filling, s]
    cost: Floats  # [filling] of the remainder


def find_fillings(model: Model) -> Fillings:
    found = [
        costed_fillings(model, c) or _free_fillings(model, c)
        for c in range(len(model.orders.tonnes))
    ]
    loads, costs = zip(*found, strict=True)
    return Fillings(offsets(costs), np.concatenate(loads), np.concatenate(costs))


def has_remainder_cost(model: Model, c: int) -> bool:
    return bool(model.ships.first_step[c] < model.ships.first_step[c + 1])


def costed_fillings(model: Model, c: int) -> tuple[Floats, Floats] | None:
    """Each combination of loads to which no load can be added for nothing, and its cost.

    It is None if the order's remainder never costs anything, or if there are too many to list.
    """
    sizes = _usable(model, c)
    if not has_remainder_cost(model, c):
        return None
    if (listed := _combinations(model, c, sizes, MOST_COMBINATIONS)) is None:
        return None
    loads, left = listed
    order = np.full(len(left), c, np.int32)
    cost, is_needed = remainder_costs(model, order, left), np.ones(len(left), np.bool_)
    for tonnes in model.trains.tonnes[sizes]:
        is_needed &= (left < tonnes) | (remainder_costs(model, order, left - tonnes) > cost)
    return loads[is_needed], cost[is_needed]


def _free_fillings(model: Model, c: int) -> tuple[Floats, Floats]:
    """An order's fillings, with no cost for the remainder.

    If the order has such a cost, leaving it out still gives a true bound.
    """
    sizes, tonnes = _usable(model, c), model.trains.tonnes
    if (listed := _combinations(model, c, sizes[:-1], MOST_FILLINGS)) is None:
        return np.diag(model.orders.tonnes[c] / tonnes)[sizes], np.zeros(len(sizes))
    loads, left = listed
    for s in sizes[-1:]:  # the smallest size takes all the room that is left
        loads[:, s] = left // tonnes[s]
    return loads, np.zeros(len(loads))


def _usable(model: Model, c: int) -> list[int]:
    """The sizes that serve an order, largest first."""
    return sorted(set(model.trains.size[model.trains.serves[:, c]].tolist()), reverse=True)


def _combinations(model: Model, c: int, sizes: list[int], most: int) -> tuple[Floats, Longs] | None:
    """The loads that fit into an order, as [combination, s], and the room that each leaves.

    It is None if there are more than `most` combinations.
    """
    loads, left = np.zeros((1, len(model.trains.tonnes))), model.orders.tonnes[c : c + 1]
    for s in sizes:
        choices = left // model.trains.tonnes[s] + 1
        if choices.sum() > most:
            return None
        counts = np.arange(choices.sum()) - np.repeat(np.cumsum(choices) - choices, choices)
        loads = np.repeat(loads, choices, axis=0)
        loads[:, s], left = counts, np.repeat(left, choices) - counts * model.trains.tonnes[s]
    return loads, left
