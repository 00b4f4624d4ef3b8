"""The Lagrangian bound, minimised by the Volume algorithm (Barahona and Anbil, 2000).

The paper relaxes every constraint (equation 4.1). Here two kinds stay in the subproblem, which
makes its answer far closer to a schedule: each train runs a chain of trips that do not overlap,
and each order is filled with whole trainloads. A price for each (component, train size) ties the
two together. Every step prices all roundtrips, so every value found is a true bound.
"""

from typing import NamedTuple

import numpy as np

from hvcc_core.solver.chains import WORTHLESS, Chains, Prices, find_chains, new_chains, new_prices
from hvcc_core.solver.jit import Floats, Ints, kernel, routine
from hvcc_core.solver.model import COMPONENT, FORBIDDEN, TRAIN, Model
from hvcc_core.solver.spans import list_spans, new_spans
from hvcc_core.solver.volume import Pace, Volume

MOST_PATTERNS = 300
COLD = Pace(stride=0.02, patience=10, most_blend=0.2, least_blend=0.03)
WARM = COLD._replace(stride=0.002, most_blend=0.1)


class Patterns(NamedTuple):
    """The ways to fill each order: how many loads of each size."""

    first: Ints  # [c + 1]
    loads: Floats  # [pattern, s]


class Relaxation:
    """The subproblem of one model, with its working space."""

    def __init__(self, model: Model) -> None:
        self._model, self._patterns = model, _find_patterns(model)
        prices = new_prices(model)
        self._prices = prices._replace(before=prices.upto)
        self._chains, self._spans = new_chains(model), new_spans(model)
        self.time_prices = np.zeros(model.trains.due.shape)
        """[leader, f]: what the class's trains lose by missing path f, at the last evaluation."""

    def evaluate(self, multipliers: Floats, excess: Floats) -> float:
        """The bound at `multipliers`: one for each row, then one for each (component, size).

        `excess` receives the subproblem's use of each, less its capacity.
        """
        space = self._prices, self._chains, self._spans
        return _evaluate(self._model, self._patterns, *space, multipliers, excess, self.time_prices)


def start_volume(model: Model, relaxation: Relaxation, warm: Floats | None) -> Volume:
    """Begin from an earlier solve's multipliers, or from a guess. Either gives true bounds."""
    loads = model.orders.value.ravel()
    scale = np.concatenate([model.rows.weight, np.ones(len(loads), np.float32)])
    if warm is not None and warm.shape == scale.shape:
        return Volume(relaxation.evaluate, warm, scale, WARM)
    guess = np.concatenate([np.zeros(len(model.rows.weight)), 0.4 * loads])
    return Volume(relaxation.evaluate, guess, scale, COLD)


def _find_patterns(model: Model) -> Patterns:
    sizes = model.trains.tonnes.tolist()
    found = []
    for c, tonnes in enumerate(model.orders.tonnes.tolist()):
        usable = sorted(set(model.trains.size[model.trains.serves[:, c]].tolist()), reverse=True)
        found.append(_fillings(tonnes, sizes, usable))
    first = np.cumsum([0, *map(len, found)], dtype=np.int32)
    return Patterns(first, np.concatenate(found))


def _fillings(tonnes: int, sizes: list[int], usable: list[int]) -> Floats:
    partial = [([0] * len(sizes), tonnes)]
    for s in usable:
        # The smallest size comes last and takes all the room that is left.
        counts = [
            range(left // sizes[s] if s == usable[-1] else 0, left // sizes[s] + 1)
            for _, left in partial
        ]
        if sum(map(len, counts)) > MOST_PATTERNS:
            # With so many, fractional loads are nearly as tight, and they are still a relaxation.
            return np.diag(tonnes / np.array(sizes))[usable]
        partial = [
            ([*loads[:s], n, *loads[s + 1 :]], left - n * sizes[s])
            for (loads, left), options in zip(partial, counts, strict=True)
            for n in options
        ]
    return np.array([loads for loads, _ in partial], np.float64)


@kernel
def _evaluate(
    model: Model,
    patterns: Patterns,
    prices: Prices,
    chains: Chains,
    spans: Ints,
    multipliers: Floats,
    excess: Floats,
    time_prices: Floats,
) -> float:
    rows, sizes = len(model.rows.capacity), len(model.trains.tonnes)
    bound = total = 0.0
    for row in range(rows):
        capacity = model.rows.capacity[row]
        total += multipliers[row] if capacity > 0 else FORBIDDEN
        prices.upto[row + 1] = total
        bound += multipliers[row] * capacity
        excess[row] = -capacity
    bound += _fill_orders(patterns, multipliers[rows:], excess[rows:])
    for leader in range(len(model.trains.size)):
        if model.trains.leader[leader] != leader:
            continue
        s = model.trains.size[leader]
        for c in range(len(prices.gain)):
            gain = model.orders.value[c, s] - multipliers[rows + c * sizes + s]
            fits = model.trains.tonnes[s] <= model.orders.tonnes[c]
            prices.gain[c] = gain if model.trains.serves[leader, c] and fits else WORTHLESS
        find_chains(model, prices, chains, leader)
        for f in range(model.trains.first[leader], len(model.out.depart)):
            time_prices[leader, f] = chains.profit[f] - chains.profit[f + 1]
        for train in range(len(model.trains.size)):
            if model.trains.leader[train] == leader:
                bound += chains.profit[model.trains.first[train]]
                _count_use(model, chains, spans, chains.first[model.trains.first[train]], excess)
    return bound


@routine
def _fill_orders(patterns: Patterns, load_prices: Floats, excess: Floats) -> float:
    sizes, total = patterns.loads.shape[1], 0.0
    for c in range(len(patterns.first) - 1):
        best, chosen = -1.0, 0
        for pattern in range(patterns.first[c], patterns.first[c + 1]):
            worth = 0.0
            for s in range(sizes):
                worth += patterns.loads[pattern, s] * load_prices[c * sizes + s]
            if worth > best:
                best, chosen = worth, pattern
        total += best
        for s in range(sizes):
            excess[c * sizes + s] = -patterns.loads[chosen, s]
    return total


@routine
def _count_use(model: Model, chains: Chains, spans: Ints, f: int, excess: Floats) -> None:
    rows, sizes = len(model.rows.capacity), len(model.trains.tonnes)
    while f >= 0:
        trip = chains.trip[f]
        for i in range(list_spans(model, trip, spans)):
            for row in range(spans[i, 0], spans[i, 1]):
                excess[row] += 1
        excess[rows + trip[COMPONENT] * sizes + model.trains.size[trip[TRAIN]]] += 1
        f = chains.first[chains.after[f]]
