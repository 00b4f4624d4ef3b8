"""The paper's random greedy heuristic (Algorithm 2) and its final fill, on listed columns."""

from typing import NamedTuple

import numpy as np

from hvcc_core.solver.formulation.model import COMPONENT, FORWARD, TRAIN, Model
from hvcc_core.solver.formulation.spans import list_all_spans, train_rows, trip_value
from hvcc_core.solver.jit import Floats, Ints, Longs, Random, inline, kernel, routine, uniform

MISSES_BEFORE_TIDYING = 50


class Packing(NamedTuple):
    """A schedule being built."""

    room: Ints  # [row], the trains' rows included
    left: Longs  # [c]
    chosen: Ints  # columns
    spans: Ints


def new_packing(model: Model) -> Packing:
    return Packing(
        room=np.concatenate([model.rows.capacity, np.ones(model.trains.due.size, np.int32)]),
        left=model.orders.tonnes.copy(),
        chosen=np.zeros(len(model.out.depart), np.int32),
        spans=np.zeros((model.most_spans + 1, 2), np.int32),
    )


@inline
def _fits(model: Model, packing: Packing, trip: Ints) -> bool:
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
def _take(model: Model, packing: Packing, trip: Ints) -> None:
    packing.left[trip[COMPONENT]] -= model.trains.tonnes[model.trains.size[trip[TRAIN]]]
    for i in range(list_all_spans(model, trip, packing.spans)):
        for row in range(packing.spans[i, 0], packing.spans[i, 1]):
            packing.room[row] -= 1


@kernel
def take_in_order(model: Model, packing: Packing, columns: Ints, count: int, worth: float) -> int:
    """Add each column that fits and is worth more than `worth`. Returns the new count."""
    for i in range(len(columns)):
        if _fits(model, packing, columns[i]) and trip_value(model, columns[i]) > worth:
            _take(model, packing, columns[i])
            packing.chosen[count] = i
            count += 1
    return count


@kernel
def random_greedy(
    model: Model,
    packing: Packing,
    columns: Ints,
    subset: Ints,
    weight_sums: Floats,
    random: Random,
) -> int:
    """Draw columns in proportion to their weights until none fits. Uses up its last arguments.

    A draw that clashes is simply drawn again, which gives the same odds as removing the clashing
    columns after every pick. They are removed once they get in the way.
    """
    size, count, misses = len(subset), 0, 0
    while size:
        drawn = _first_above(weight_sums, size, uniform(random) * weight_sums[size - 1])
        if _fits(model, packing, columns[subset[drawn]]):
            _take(model, packing, columns[subset[drawn]])
            packing.chosen[count] = subset[drawn]
            count, misses = count + 1, 0
        else:
            misses += 1
        if misses > MISSES_BEFORE_TIDYING + size // 50:
            size, misses = _tidy(model, packing, columns, subset, weight_sums, size), 0
    return count


@routine
def _first_above(sums: Floats, size: int, target: float) -> int:
    lo, hi = 0, size - 1
    while lo < hi:
        middle = (lo + hi) // 2
        lo, hi = (lo, middle) if sums[middle] > target else (middle + 1, hi)
    return lo


@routine
def _tidy(
    model: Model, packing: Packing, columns: Ints, subset: Ints, weight_sums: Floats, size: int
) -> int:
    kept, previous, total = 0, 0.0, 0.0
    for i in range(size):
        weight, previous = weight_sums[i] - previous, weight_sums[i]
        if _fits(model, packing, columns[subset[i]]):
            total += weight
            subset[kept], weight_sums[kept] = subset[i], total
            kept += 1
    return kept
