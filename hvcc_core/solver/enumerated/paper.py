"""The published method: Section 4 of Singh, Ernst, Baxter and Sier.

Every roundtrip is a column and every constraint is relaxed. It runs on one core, as published.
Only the arithmetic is this project's: a column is priced from running sums over its spans. Two
misprints in Algorithm 1 are read as the text means them: the loop runs while time remains *and*
the gap is too large, and the extra columns are those whose reduced cost is *above* -0.1.
"""

from collections.abc import Iterator

import numpy as np

from hvcc_core.compiled.jit import Floats, Ints, Singles, kernel, random_state
from hvcc_core.solver.bound.volume import Volume, VolumeParams
from hvcc_core.solver.enumerated.greedy import random_greedy
from hvcc_core.solver.formulation.columns import count_columns, list_columns
from hvcc_core.solver.formulation.floors import choose_totals, count_load, floor_reward, most_relief
from hvcc_core.solver.formulation.instance import Instance
from hvcc_core.solver.formulation.model import COMPONENT, TRAIN, Model
from hvcc_core.solver.formulation.packing import new_packing, take_in_order
from hvcc_core.solver.formulation.spans import list_all_spans, trip_value
from hvcc_core.solver.model_size import require_at_most
from hvcc_core.solver.run import Run

MOST_COLUMNS = 20_000_000
VOLUME = VolumeParams(step_size=2.0, patience=4, most_blend=0.3, least_blend=0.03)


class _Lagrangian:
    """Equations 4.1 to 4.3. The multipliers are the rows', trains', orders' and floors'."""

    def __init__(self, model: Model, columns: Ints) -> None:
        self._model, self._columns = model, columns
        self.capacity, _, _, self._spans = new_packing(model)
        # Orders are counted in largest trainloads, so that one step size suits all multipliers.
        orders, floors = (
            model.orders.tonnes / model.trains.tonnes[-1],
            np.zeros(len(model.floors.need)),
        )
        self.limits: Floats = np.concatenate([self.capacity, orders, floors])
        self.reduced = np.zeros(len(columns), np.float32)

    def evaluate(self, multipliers: Floats, excess: Floats) -> float:
        rows = len(self.capacity)
        sums = np.concatenate([[0.0], np.cumsum(multipliers[:rows])])
        use = np.zeros(len(multipliers) + 1)
        gain = choose_totals(self._model, multipliers, use[1:])
        gain += _price_columns(
            self._model, self._columns, sums, multipliers[rows:], self.reduced, use, self._spans
        )
        excess[:] = np.concatenate([np.cumsum(use[:rows]), use[rows + 1 :]]) - self.limits
        return gain + float(multipliers @ self.limits)


def solve_paper(run: Run) -> None:
    for _ in _algorithm_1(run, run.instance):
        run.report()
        if run.status is not None:
            return


def _algorithm_1(run: Run, instance: Instance) -> Iterator[None]:
    model, trains = instance.model, np.arange(len(instance.index.trains), dtype=np.int32)
    advice = "Use the default method, which never lists them."
    require_at_most(MOST_COLUMNS, count_columns(model, trains), "roundtrips", advice)
    columns = list_columns(model, trains)
    yield
    dual = _Lagrangian(model, columns)
    scale = np.concatenate([model.rows.weight, np.ones(len(dual.limits) - len(model.rows.weight))])
    start, relief = np.zeros(len(dual.limits)), most_relief(model.floors)
    volume = Volume(dual.evaluate, start, scale.astype(np.float32), VOLUME, relief)
    relaxed = (dual.reduced > 0).astype(np.float32)
    times_used, random = np.zeros_like(relaxed), random_state(run.options.seed)
    subset, weight_sums = np.zeros(len(columns), np.int32), np.zeros(len(columns))
    while True:
        volume.step()
        _average(relaxed, dual.reduced, volume.blend)
        run.offer_bound(volume.bound)
        n, tries = volume.steps, []
        yield
        for i in range(min(20, n)):
            if i in (0, 3):  # the first three tries share one subset, and the rest another
                least = -0.1 / instance.unit if i < 3 and n >= 50 else np.inf
                size = _choose(relaxed, times_used, n, dual.reduced, least, subset, weight_sums)
            packing, urn = new_packing(model), (subset[:size].copy(), weight_sums[:size].copy())
            count = random_greedy(model, packing, columns, *urn, random)
            tries.append((instance.value(columns[packing.chosen[:count]]), count, packing))
            yield
        _, count, packing = max(tries, key=lambda attempt: attempt[0])
        best = packing.chosen[: take_in_order(model, packing, columns, count, 0.0)]
        times_used[best] += 1
        run.offer_trips(columns[best])
        run.iterations += 1
        yield


@kernel
def _price_columns(
    model: Model,
    columns: Ints,
    sums: Floats,
    order_prices: Floats,
    reduced: Singles,
    use: Floats,
    spans: Ints,
) -> float:
    """Equation 4.3. `use` receives the steps in each row's use, then each order's loads."""
    gain = 0.0
    for i in range(len(columns)):
        trip = columns[i]
        c, s = trip[COMPONENT], model.trains.size[trip[TRAIN]]
        loads = model.trains.tonnes[s] / model.trains.tonnes[-1]
        profit = trip_value(model, trip) - order_prices[c] * loads
        profit += floor_reward(model, order_prices, c, s)
        count = list_all_spans(model, trip, spans)
        for k in range(count):
            profit -= sums[spans[k, 1]] - sums[spans[k, 0]]
        reduced[i] = profit
        if profit > 0:
            gain += profit
            use[len(sums) + c] += loads
            count_load(model, c, s, use)
            for k in range(count):
                use[spans[k, 0]] += 1
                use[spans[k, 1]] -= 1
    return gain


@kernel
def _average(relaxed: Singles, reduced: Singles, share: float) -> None:
    for i in range(len(relaxed)):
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
    """Algorithm 1's subset, with running sums of its weights. Returns its size."""
    size, total = 0, 0.0
    for i in range(len(relaxed)):
        weight = relaxed[i] + times_used[i] / n
        if weight > 0.05 or reduced[i] > least_reduced:
            total += weight
            subset[size], weight_sums[size] = i, total
            size += 1
    return size
