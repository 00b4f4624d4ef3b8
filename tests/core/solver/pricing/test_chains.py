import numpy as np
import pytest

from hvcc_core import Weights, generate_dataset, solve
from hvcc_core.solver.bound.relaxation import Relaxation
from hvcc_core.solver.formulation.columns import list_columns
from hvcc_core.solver.formulation.index import Index
from hvcc_core.solver.formulation.instance import Instance
from hvcc_core.solver.formulation.model import COMPONENT, FORWARD, TRAIN
from hvcc_core.solver.formulation.spans import spans_of
from hvcc_core.solver.pricing.network import build_network
from tests.fixtures.random_railway import random_railway


def generated(bottleneck, seed):
    """With time windows, and with fixed trips that cut some trains' days into pieces."""
    dataset = generate_dataset(trains=8, days=3, bottleneck=bottleneck, levers=True, seed=seed)
    plan = solve(dataset, time_limit=None, iteration_limit=1, threads=1).schedule
    return dataset.with_fixed(plan.roundtrips[::5])


def profits(instance, trips, multipliers):
    """Of each trip, and the first forward path that its train can take afterwards."""
    model, rows = instance.model, len(instance.model.rows.capacity)
    spans = spans_of(model, trips)
    sums = np.append(0, np.cumsum(multipliers[:rows]))
    loads = multipliers[rows:][: model.orders.value.size].reshape(model.orders.value.shape)
    price = np.diff(sums[spans[:, 1:]]).sum(axis=(1, 2))
    price += loads[trips[:, COMPONENT], model.trains.size[trips[:, TRAIN]]]
    return instance.values(trips) - price, trips[:, FORWARD] + np.diff(spans[:, 0]).ravel()


def best_of_listed_trips(instance, train, multipliers):
    trips = list_columns(instance.model, np.array([train], np.int32))
    profit, after = profits(instance, trips, multipliers)
    best = np.zeros(len(instance.model.out.depart) + 1)
    for f in reversed(range(len(best) - 1)):
        own = trips[:, FORWARD] == f
        best[f] = (profit[own] + best[after[own]]).max(initial=best[f + 1])
    return best[0]


def assert_every_chain_is_the_best(dataset):
    instance, rng = Instance(Index(dataset)), np.random.default_rng(0)
    model, relaxation = instance.model, Relaxation(build_network(instance.model))
    rows = 0.5 * model.rows.weight * rng.random(len(model.rows.weight)) ** 4
    loads = 0.5 * model.orders.value.ravel() * rng.random(model.orders.value.size)
    multipliers = np.concatenate([rows, loads, np.zeros(len(model.floors.need))])
    relaxation.evaluate(multipliers, np.zeros_like(multipliers))
    for train, length in enumerate(relaxation.answer.length):
        found, _ = profits(instance, relaxation.answer.trips[train, :length], multipliers)
        expected = best_of_listed_trips(instance, train, multipliers)
        assert found.sum() == pytest.approx(expected, abs=1e-5)
    return relaxation.answer.length.sum()


def test_chains_are_the_best_on_railways_with_every_rule():
    railways = [
        dataset for dataset in map(random_railway, range(60)) if not Index(dataset).is_empty
    ]
    assert sum(map(assert_every_chain_is_the_best, railways)) > 30


@pytest.mark.parametrize(
    ("bottleneck", "seed"), [("trains", 1), ("clashes", 2), ("load_points", 3)]
)
def test_chains_are_the_best_over_many_blocks_of_paths(bottleneck, seed):
    assert assert_every_chain_is_the_best(generated(bottleneck, seed)) > 16


def test_chains_are_the_best_when_the_best_order_changes_with_the_time():
    dataset = generate_dataset(trains=4, days=6, components=40, seed=4)
    assert assert_every_chain_is_the_best(dataset.with_settings(weights=Weights(ships=1))) > 16


def test_the_price_of_train_time_belongs_to_the_multipliers_that_are_kept():
    relaxation = Relaxation(build_network(Instance(Index(generated("trains", 1))).model))
    kept = relaxation.start_volume(None).multipliers
    expected = relaxation.answer.time.copy()
    relaxation.evaluate(0 * kept, np.zeros_like(kept))
    assert relaxation.answer.time != pytest.approx(expected)
    assert relaxation.duals(kept).time == pytest.approx(expected)
