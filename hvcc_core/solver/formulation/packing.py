"""Packing listed trips into a valid schedule, one at a time."""

import numpy as np

from hvcc_core.compiled.jit import Ints
from hvcc_core.solver.formulation.model import COMPONENT, Model, loads_of
from hvcc_core.solver.formulation.spans import spans_of


def row_capacity(model: Model) -> Ints:
    """The capacity of every row, including the trains' rows."""
    return np.concatenate([model.rows.capacity, np.ones(model.trains.deadline.size, np.int32)])


def pack(model: Model, trips: Ints) -> Ints:
    """The trips that fit beside those before them."""
    room, left, chosen = row_capacity(model), model.orders.tonnes.copy(), []
    spans = spans_of(model, trips)
    for i, load in enumerate(loads_of(model, trips)):
        held = [room[first:end] for first, end in spans[i]]
        if load <= left[trips[i, COMPONENT]] and all(rows.all() for rows in held):
            left[trips[i, COMPONENT]] -= load
            for rows in held:
                rows -= 1
            chosen.append(i)
    return trips[chosen]
