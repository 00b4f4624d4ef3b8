"""The paper's random greedy heuristic (Algorithm 2), on listed columns."""

import numpy as np

from hvcc_core.compiled.bundle import Bundle
from hvcc_core.compiled.jit import (
    Floats,
    Ints,
    Longs,
    Random,
    Singles,
    indices,
    inline,
    kernel,
    routine,
    uniform,
    unsigned,
)
from hvcc_core.solver.enumerated.families import Families
from hvcc_core.solver.formulation.model import COMPONENT, Model
from hvcc_core.solver.formulation.packing import row_capacity
from hvcc_core.solver.formulation.ships import remainder_cost

MISSES_BEFORE_TIDYING = 50


class Packing(Bundle):
    """A schedule being built."""

    model: Model
    room: Ints  # [row], the trains' rows included
    left: Longs  # [c]
    chosen: Ints  # columns


def new_packing(model: Model) -> Packing:
    chosen = np.zeros(len(model.out.depart), np.int32)
    return Packing(model, row_capacity(model), model.orders.tonnes.copy(), chosen)


class Urn(Bundle):
    """The columns to draw from."""

    columns: Ints
    weight_sums: Floats  # the running sums of their weights
    random: Random


@kernel
def random_greedy(families: Families, packing: Packing, urn: Urn) -> int:
    """Draw columns in proportion to their weights until none fits. This uses up the urn.

    A draw that clashes is simply drawn again, which gives the same odds as removing the clashing
    columns after every pick. They are removed once they get in the way.
    """
    sums, size, count, misses = urn.weight_sums, len(urn.columns), 0, 0
    while size:
        drawn = urn.columns[_first_above(sums, size, uniform(urn.random) * sums[size - 1])]
        family = families.family[drawn]
        if _family_fits(families, packing, family) and _train_is_free(families, packing, drawn):
            count, misses = _take(families, packing, drawn, count), 0
        else:
            misses += 1
        if misses > MISSES_BEFORE_TIDYING + size // 50:
            size, misses = _tidy(families, packing, urn, size), 0
    return count


@kernel
def fill_up(families: Families, packing: Packing, order: Ints, reduced: Singles, count: int) -> int:
    """Add each family that fits and pays, with its cheapest free train.

    This is the last step of the paper's Algorithm 1.
    """
    for family in order:
        if families.value[family] > 0 and _family_fits(families, packing, family):
            best = -1
            for column in range(families.members[family, 0], families.members[family, 1]):
                is_better = best < 0 or reduced[column] > reduced[best]
                if is_better and _train_is_free(families, packing, column):
                    best = column
            if best >= 0:
                count = _take(families, packing, best, count)
    return count


@inline
def _first_above(sums: Floats, size: int, target: float) -> int:
    lo, hi = 0, size - 1
    while lo < hi:
        middle = (lo + hi) // 2
        lo, hi = (lo, middle) if sums[unsigned(middle)] > target else (middle + 1, hi)
    return lo


@routine
def _tidy(families: Families, packing: Packing, urn: Urn, size: int) -> int:
    """Take the columns that no longer fit out of the urn, and return how many are left."""
    subset, weight_sums = urn.columns, urn.weight_sums
    kept, previous, total = 0, 0.0, 0.0
    family, family_fits = -1, False
    for i in indices(0, size):
        weight, previous = weight_sums[i] - previous, weight_sums[i]
        if families.family[subset[i]] != family:
            family = families.family[subset[i]]
            family_fits = _family_fits(families, packing, family)
        if family_fits and _train_is_free(families, packing, subset[i]):
            total += weight
            subset[kept], weight_sums[kept] = subset[i], total
            kept += 1
    return kept


@inline
def _family_fits(families: Families, packing: Packing, family: int) -> bool:
    """Whether a family's trip fits, leaving aside whether one of its trains is free.

    It must also be worth more than the cost of the remainder that it leaves in its order.
    """
    c = families.trip[family, COMPONENT]
    left = packing.left[c] - families.tonnes[family]
    if left < 0 or remainder_cost(packing.model, c, left) >= families.value[family] > 0:
        return False
    for k in range(1, families.spans.shape[1]):
        if not _has_room(packing.room, families.spans[family, k, 0], families.spans[family, k, 1]):
            return False
    return True


@inline
def _train_is_free(families: Families, packing: Packing, column: int) -> bool:
    spans, family = families.spans, unsigned(families.family[unsigned(column)])
    shift = families.shift[unsigned(column)]
    return _has_room(packing.room, spans[family, 0, 0] + shift, spans[family, 0, 1] + shift)


@inline
def _has_room(room: Ints, first: int, end: int) -> bool:
    row = first
    while row < end and room[unsigned(row)] > 0:
        row += 1
    return row >= end


@routine
def _take(families: Families, packing: Packing, column: int, count: int) -> int:
    family = families.family[column]
    packing.left[families.trip[family, COMPONENT]] -= families.tonnes[family]
    for k in range(families.spans.shape[1]):
        shift = families.shift[column] if k == 0 else 0
        for row in range(families.spans[family, k, 0], families.spans[family, k, 1]):
            packing.room[row + shift] -= 1
    packing.chosen[count] = column
    return count + 1
