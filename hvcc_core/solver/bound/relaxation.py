"""The Lagrangian bound, minimised by the Volume algorithm (Barahona and Anbil, 2000).

The paper relaxes every constraint (equation 4.1). Here two kinds stay in the subproblem, which
makes its answer far closer to a schedule: each train runs a chain of trips that do not overlap,
and each order is filled with whole trainloads. A price for each (component, train size) ties the
two together. Every step prices all roundtrips, so every value found is a true bound.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hvcc_core.compiled.jit import Floats, Ints, Singles, boolean, kernel, routine
from hvcc_core.solver.bound.initial_duals import initial_load_duals
from hvcc_core.solver.bound.volume import Volume, VolumeParams
from hvcc_core.solver.formulation.floors import choose_totals, count_load, floor_reward, most_relief
from hvcc_core.solver.formulation.model import COMPONENT, TRAIN, Model, most_per_load
from hvcc_core.solver.formulation.spans import list_spans, new_spans
from hvcc_core.solver.pricing.chains import (
    WORTHLESS,
    Chains,
    Prices,
    Visits,
    chain_start,
    find_chains,
    new_chains,
    new_prices,
)
from hvcc_core.solver.pricing.visits import all_visits, narrow_visits

MOST_PATTERNS = 300
COLD = VolumeParams(step_size=0.015, patience=8, most_blend=0.15, least_blend=0.02)
WARM = COLD._replace(step_size=0.004)


class Patterns(NamedTuple):
    """The ways to fill each order: how many loads of each size."""

    first: Ints  # [c + 1]
    loads: Floats  # [pattern, s]


class Duals(NamedTuple):
    """Multipliers in a form that still makes sense under other weights."""

    rows: Singles
    loads: Singles  # [c, s] as shares of the most that such a load can earn
    floors: Singles  # [p]
    time: Floats  # [leader, f] what the class's trains lose by missing that path


class Relaxation:
    """The subproblem of one model, with its working space."""

    def __init__(self, model: Model) -> None:
        self._model, self._patterns = model, _find_patterns(model)
        self.visits = all_visits(model)
        prices = new_prices(model)
        self._space = self.visits, prices._replace(before=prices.upto), new_chains(model)
        self._spans = new_spans(model)
        self._load_values = most_per_load(model).ravel() + 1e-9

    def start_volume(self, warm: Duals | None) -> Volume:
        """Begin from an earlier solve's multipliers, or from a guess. Either gives true bounds."""
        weight, values = self._model.rows.weight, self._load_values
        floors = np.zeros(len(self._model.floors.need))
        if warm and (warm.rows.shape, warm.loads.shape) == (weight.shape, values.shape):
            floors = warm.floors.astype(float) if warm.floors.shape == floors.shape else floors
            start, params = np.concatenate([warm.rows, warm.loads * values, floors]), WARM
        else:
            loads = initial_load_duals(self._model).ravel()
            start, params = np.concatenate([np.zeros(len(weight)), loads, floors]), COLD
        scale = np.concatenate([weight, np.ones(len(values) + len(floors), np.float32)])
        return Volume(self.evaluate, start, scale, params, most_relief(self._model.floors))

    def evaluate(self, multipliers: Floats, excess: Floats) -> float:
        """The bound at `multipliers`: one for each row, each (component, size) and each floor.

        `excess` receives the subproblem's use of each, less its capacity.
        """
        return _evaluate(
            self._model, *self._space, self._patterns, self._spans, multipliers, excess
        )

    def promising(self, multipliers: Floats, most_reduced_cost: float) -> Visits:
        """The visits that some chain can make for less than this much lost profit."""
        every = self.visits
        legs = np.zeros((len(every.point), 2), np.int32)
        for leader in self._best_chains(multipliers):
            narrow_visits(self._model, *self._space, leader, most_reduced_cost, legs)
        keep = legs[:, 0] < legs[:, 1]
        first = np.concatenate([[0], np.cumsum(keep)])[every.first].astype(np.int32)
        return Visits(first, every.point[keep], legs[keep, 0], legs[keep, 1])

    def duals(self, multipliers: Floats) -> Duals:
        rows, time = len(self._model.rows.weight), np.zeros(self._model.trains.deadline.shape)
        for leader in self._best_chains(multipliers):
            first = self._model.trains.first[leader]
            time[leader, first:] = -np.diff(
                self._space[2].profit[first : len(self._model.out.depart) + 1]
            )
        on_rows, loads, floors = np.split(multipliers, [rows, rows + len(self._load_values)])
        shares = loads / self._load_values
        return Duals(
            on_rows.astype(np.float32), shares.astype(np.float32), floors.astype(np.float32), time
        )

    def _best_chains(self, multipliers: Floats) -> Iterator[int]:
        """Each class's leader, with its best chains in the working space."""
        for i, leader in enumerate(np.unique(self._model.trains.leader).tolist()):
            _solve_class(self._model, *self._space, multipliers, leader, i == 0)
            yield leader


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
    visits: Visits,
    prices: Prices,
    chains: Chains,
    patterns: Patterns,
    spans: Ints,
    multipliers: Floats,
    excess: Floats,
) -> float:
    rows, trains = len(model.rows.capacity), model.trains
    bound = _fill_orders(patterns, multipliers[rows:], excess[rows:])
    bound += choose_totals(model, multipliers, excess)
    for row in range(rows):
        bound += multipliers[row] * model.rows.capacity[row]
        excess[row] = -model.rows.capacity[row]
    is_first = boolean(True)
    for leader in range(len(trains.size)):
        if trains.leader[leader] != leader:
            continue
        _solve_class(model, visits, prices, chains, multipliers, leader, is_first)
        is_first = boolean(False)
        for train in range(len(trains.size)):
            if trains.leader[train] == leader:
                start = chain_start(model, train)
                bound += chains.profit[start]
                _count_use(model, chains, spans, chains.first[start], excess)
    return bound


@kernel
def _solve_class(
    model: Model,
    visits: Visits,
    prices: Prices,
    chains: Chains,
    multipliers: Floats,
    leader: int,
    is_first: bool,
) -> None:
    """Find a class's best chains. All classes pay the same for rows, so the first sums those."""
    rows, s, total = len(model.rows.capacity), model.trains.size[leader], 0.0
    for row in range(rows if is_first else 0):
        total += multipliers[row] if model.rows.capacity[row] > 0 else model.forbidden
        prices.upto[row + 1] = total
    for c in range(len(prices.gain)):
        gain = model.orders.value[c, s] - multipliers[rows + c * len(model.trains.tonnes) + s]
        gain += floor_reward(model, multipliers, c, s)
        prices.gain[c] = gain if model.trains.serves[leader, c] else WORTHLESS
    find_chains(model, visits, prices, chains, leader, 0.0)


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
        count_load(model, trip[COMPONENT], model.trains.size[trip[TRAIN]], excess)
        f = chains.first[chains.after[f]]
