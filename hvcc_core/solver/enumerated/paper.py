"""The published method: Section 4 of Singh, Ernst, Baxter and Sier.

Every roundtrip is a column and every constraint is relaxed. It runs on one core, as published.
The arithmetic, the step rules and the order of the last greedy step are this project's. Algorithm
1's loop is read as running while time remains *and* the gap is too large. Its "reduced cost < -0.1"
has the sign of COIN-OR, which minimises: here a reduced cost is a profit, so that is above 0.1.
"""

from collections.abc import Iterator

import numpy as np

from hvcc_core.compiled.jit import (
    Floats,
    Ints,
    Singles,
    indices,
    kernel,
    random_state,
    unsigned,
)
from hvcc_core.solver.bound.volume import Volume, VolumeParams
from hvcc_core.solver.enumerated.families import Families, group_columns
from hvcc_core.solver.enumerated.greedy import Urn, fill_up, new_packing, random_greedy
from hvcc_core.solver.formulation.columns import count_columns, list_columns
from hvcc_core.solver.formulation.floors import choose_totals, most_relief
from hvcc_core.solver.formulation.instance import Instance
from hvcc_core.solver.formulation.model import COMPONENT, FORWARD, Model
from hvcc_core.solver.formulation.packing import row_capacity
from hvcc_core.solver.model_size import require_at_most
from hvcc_core.solver.state import SolverState

MOST_COLUMNS = 20_000_000
VOLUME = VolumeParams(step_size=2.0, patience=4, most_blend=0.3, least_blend=0.03)
# The paper's 0.1, where a trip earns up to 1.7 (Table 2). As a share, it suits any weights.
NEAR_ZERO = 0.1 / 1.7
TRIP_LENGTHS_PER_PROFIT = 4.0  # how far a reduced cost of 1 moves a trip up the order of filling


class _Lagrangian:
    """The paper's Lagrangian function, which is its equations 4.1 to 4.3.

    The multipliers are those of the rows, the trains, the orders and the floors.
    """

    def __init__(self, model: Model, families: Families) -> None:
        self._model, self._families = model, families
        capacity = row_capacity(model)
        self._train_rows = families.typical_train_rows()
        self._rows, self._orders = len(capacity), len(model.orders.tonnes)
        # Orders are counted in largest trainloads, so that one step size suits all multipliers.
        self._trainload = float(model.trains.tonnes[-1])
        orders, floors = model.orders.tonnes / self._trainload, np.zeros(len(model.floors.need))
        self.limits: Floats = np.concatenate([capacity, orders, floors])
        self.reduced = np.zeros(len(families.family), np.float32)
        """[column]: exact from `-NEAR_ZERO` up, and otherwise just some lower number."""

    def step_scales(self) -> Singles:
        """For each multiplier, 1 over the rows of its resource that a typical trip covers.

        A trip pays for every row of a span, and holds its train for dozens. Unscaled, those rows
        take nearly the whole of each step, and the trains are priced too high to recover.
        """
        own_rows = len(self._model.rows.weight)
        scales = np.ones(len(self.limits), np.float32)
        scales[:own_rows] = self._model.rows.weight
        scales[own_rows : self._rows] = 1 / self._train_rows
        return scales

    def filling_order(self) -> Ints:
        """The order in which the last greedy step tries the families.

        Families that nearly pay come first, roughly by departure so that trains wait little.
        """
        best = np.maximum.reduceat(self.reduced, self._families.members[:, 0])
        near, others = np.flatnonzero(best > -NEAR_ZERO), np.flatnonzero(best <= -NEAR_ZERO)
        head_start = TRIP_LENGTHS_PER_PROFIT * self._train_rows * best[near]
        turn = self._families.trip[near, FORWARD] - head_start
        # Whole numbers of 16 bits have a stable sort in linear time.
        places = np.interp(turn, (turn.min(initial=0), turn.max(initial=1)), (0, 2**16 - 1))
        by_turn = near[np.argsort(places.astype(np.uint16), kind="stable")]
        return np.concatenate([by_turn, others]).astype(np.int32)

    def evaluate(self, multipliers: Floats, excess: Floats) -> float:
        places, point = [self._rows, self._rows + self._orders], self._model.orders.point
        row_prices, order_prices, floor_rewards = np.split(multipliers, places)
        if len(floor_rewards):
            order_prices = order_prices - floor_rewards[point]
        sums = np.concatenate([[0.0], np.cumsum(row_prices)])
        use_steps, railed = np.zeros(len(sums)), np.zeros(self._orders)
        gain = _price_columns(
            self._families, sums, order_prices / self._trainload, self.reduced, use_steps, railed
        )
        gain += choose_totals(self._model, multipliers, excess)
        row_use, order_use, floor_use = np.split(excess, places)
        row_use[:], order_use[:] = np.cumsum(use_steps[:-1]), railed / self._trainload
        if len(floor_use):
            floor_use -= np.bincount(point, order_use, len(floor_use))
        excess -= self.limits
        return gain + float(multipliers @ self.limits)


def solve_paper(state: SolverState) -> None:
    for _ in _algorithm_1(state, state.instance):
        state.report()
        if state.status is not None:
            return


def _algorithm_1(state: SolverState, instance: Instance) -> Iterator[None]:
    model, trains = instance.model, np.arange(len(instance.index.trains), dtype=np.int32)
    advice = "Use the default method, which never lists them."
    require_at_most(MOST_COLUMNS, count_columns(model, trains), "roundtrips", advice)
    families = yield from group_columns(instance, list_columns(model, trains))
    dual = _Lagrangian(model, families)
    yield
    start, relief = np.zeros(len(dual.limits)), most_relief(model.floors)
    volume = Volume(dual.evaluate, start, dual.step_scales(), VOLUME, relief)
    yield
    relaxed = (dual.reduced > 0).astype(np.float32)
    times_used, random = np.zeros_like(relaxed), random_state(state.options.seed)
    subset, weight_sums = np.zeros(len(relaxed), np.int32), np.zeros(len(relaxed))
    while True:
        volume.step()
        _average(relaxed, dual.reduced, volume.blend)
        state.offer_bound(volume.bound)
        n, tries = volume.steps, []
        yield
        for i in range(min(20, n)):
            if i in (0, 3):  # the first three tries share one subset, and the rest another
                least = NEAR_ZERO if i < 3 and n >= 50 else np.inf
                size = _choose(relaxed, times_used, n, dual.reduced, least, subset, weight_sums)
            packing = new_packing(model)
            urn = Urn(subset[:size].copy(), weight_sums[:size].copy(), random)
            count = random_greedy(families, packing, urn)
            tries.append((instance.value(families.trips(packing.chosen[:count])), count, packing))
            yield
        _, count, packing = max(tries, key=lambda attempt: attempt[0])
        order = dual.filling_order()
        yield
        best = packing.chosen[: fill_up(families, packing, order, dual.reduced, count)]
        times_used[best] += 1
        state.offer_trips(families.trips(best))
        state.watch.note_first_schedule()
        state.iterations += 1
        yield


@kernel
def _price_columns(
    families: Families,
    sums: Floats,
    price_per_gram: Floats,
    reduced: Singles,
    use_steps: Floats,
    railed: Floats,
) -> float:
    """Choose the columns that pay, as in the paper's equation 4.3, and return their profit.

    It also adds up the changes in use from row to row, and each order's grams.
    """
    gain, spans, shifts = 0.0, families.spans, families.shift
    for column in indices(0, len(reduced)):
        reduced[column] = -np.inf
    for family in indices(0, len(spans)):
        c, tonnes = families.trip[family, COMPONENT], families.tonnes[family]
        before_train = families.value[family] - price_per_gram[c] * tonnes
        for k in indices(1, spans.shape[1]):
            first, end = unsigned(spans[family, k, 0]), unsigned(spans[family, k, 1])
            before_train -= sums[end] - sums[first]
        if before_train < -NEAR_ZERO:  # and no train has a negative price
            continue
        taken = 0
        for column in indices(families.members[family, 0], families.members[family, 1]):
            first = unsigned(spans[family, 0, 0] + shifts[column])
            end = unsigned(spans[family, 0, 1] + shifts[column])
            reduced[column] = profit = before_train - (sums[end] - sums[first])
            if profit > 0:
                gain, taken = gain + profit, taken + 1
                use_steps[first] += 1
                use_steps[end] -= 1
        if taken:
            railed[c] += taken * tonnes
            for k in range(1, spans.shape[1]):
                use_steps[spans[family, k, 0]] += taken
                use_steps[spans[family, k, 1]] -= taken
    return gain


@kernel
def _average(relaxed: Singles, reduced: Singles, share: float) -> None:
    for i in indices(0, len(relaxed)):
        # Left to fade for ever, these would reach the slow arithmetic of subnormal numbers.
        relaxed[i] = max(1e-9, relaxed[i] + share * ((reduced[i] > 0) - relaxed[i]))


@kernel
def _choose(
    relaxed: Singles,
    times_used: Singles,
    n: int,
    reduced: Singles,
    least_reduced: float,
    subset: Ints,
    weight_sums: Floats,
) -> int:
    """Choose the subset of columns for Algorithm 1, and return its size.

    It also writes the running sums of their weights.
    """
    size, total = 0, 0.0
    for i in indices(0, len(relaxed)):
        weight = relaxed[i] + times_used[i] / n
        if weight > 0.05 or reduced[i] > least_reduced:
            total += weight
            subset[size], weight_sums[size] = i, total
            size += 1
    return size
