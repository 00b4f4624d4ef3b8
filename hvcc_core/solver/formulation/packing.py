"""Packing listed trips into a valid schedule, one at a time."""

from typing import NamedTuple

import numpy as np

from hvcc_core.compiled.jit import Ints, Longs, inline, kernel, routine
from hvcc_core.solver.formulation.model import COMPONENT, FORWARD, TRAIN, Model
from hvcc_core.solver.formulation.spans import list_all_spans, new_spans, train_rows, trip_value


class Packing(NamedTuple):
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
    return trips[packing.chosen[: take_in_order(model, packing, trips, 0, -np.inf)]]


@inline
def fits(model: Model, packing: Packing, trip: Ints) -> bool:
    # The quickest tests come first.
    if packing.room[train_rows(model, trip[TRAIN]) + trip[FORWARD]] <= 0:
        return False
    if packing.left[trip[COMPONENT]] < model.trains.tonnes[model.trains.size[trip[TRAIN]]]:
        return False
    for i in range(list_all_spans(model, trip, packing.spans)):
        for row in range(packing.spans[i, 0], packing.spans[i, 1]):
            if packing.room[row] <= 0:
                return False
    return True


@routine
def take(model: Model, packing: Packing, trip: Ints) -> None:
    packing.left[trip[COMPONENT]] -= model.trains.tonnes[model.trains.size[trip[TRAIN]]]
    for i in range(list_all_spans(model, trip, packing.spans)):
        for row in range(packing.spans[i, 0], packing.spans[i, 1]):
            packing.room[row] -= 1


@kernel
def take_in_order(model: Model, packing: Packing, columns: Ints, count: int, least: float) -> int:
    """Add each column that fits and is worth more than `least`. Returns the new count."""
    for i in range(len(columns)):
        if fits(model, packing, columns[i]) and trip_value(model, columns[i]) > least:
            take(model, packing, columns[i])
            packing.chosen[count] = i
            count += 1
    return count
