"""Packing listed trips into a valid schedule, one at a time."""

import numpy as np

from hvcc_core.compiled.bundle import Bundle
from hvcc_core.compiled.jit import Ints, Longs, kernel
from hvcc_core.solver.formulation.model import COMPONENT, TRAIN, Model
from hvcc_core.solver.formulation.spans import list_all_spans, new_spans


class Packing(Bundle):
    """A schedule being built."""

    room: Ints  # [row], the trains' rows included
    left: Longs  # [c]
    chosen: Ints  # columns
    spans: Ints


def new_packing(model: Model) -> Packing:
    return Packing(
        room=np.concatenate([model.rows.capacity, np.ones(model.trains.deadline.size, np.int32)]),
        left=model.orders.tonnes.copy(),
        chosen=np.zeros(len(model.out.depart), np.int32),
        spans=new_spans(model),
    )


def pack(model: Model, trips: Ints) -> Ints:
    """The trips that fit beside those before them."""
    packing = new_packing(model)
    return trips[packing.chosen[: _take_in_order(model, packing, trips)]]


@kernel
def _take_in_order(model: Model, packing: Packing, trips: Ints) -> int:
    count, spans = 0, packing.spans
    for i in range(len(trips)):
        c, load = trips[i, COMPONENT], model.trains.tonnes[model.trains.size[trips[i, TRAIN]]]
        held, fits = list_all_spans(model, trips[i], spans), packing.left[c] >= load
        for k in range(held):
            for row in range(spans[k, 0], spans[k, 1]):
                fits &= packing.room[row] > 0
        if fits:
            packing.left[c] -= load
            for k in range(held):
                for row in range(spans[k, 0], spans[k, 1]):
                    packing.room[row] -= 1
            packing.chosen[count] = i
            count += 1
    return count
