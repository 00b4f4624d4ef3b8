"""The paper's random greedy heuristic (Algorithm 2), on listed columns."""

from hvcc_core.compiled.jit import Floats, Ints, Random, kernel, routine, uniform
from hvcc_core.solver.formulation.model import Model
from hvcc_core.solver.formulation.packing import Packing, fits, take

MISSES_BEFORE_TIDYING = 50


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
        if fits(model, packing, columns[subset[drawn]]):
            take(model, packing, columns[subset[drawn]])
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
        if fits(model, packing, columns[subset[i]]):
            total += weight
            subset[kept], weight_sums[kept] = subset[i], total
            kept += 1
    return kept
