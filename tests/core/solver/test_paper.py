import dataclasses

import pytest

from hvcc_core import generate_dataset, solve

DATASET = generate_dataset(days=2, trains=12, paths_per_day=120, seed=4).with_settings(
    max_idle_min=20
)


def paper(dataset, rounds):
    return solve(dataset, method="paper", time_limit=None, iteration_limit=rounds)


def test_the_bound_converges_although_a_trip_holds_its_train_for_many_rows():
    busy = generate_dataset(days=2, trains=12, paths_per_day=120, tightness=1.5, seed=4)
    result = paper(busy.with_settings(max_idle_min=20), 300)
    trivial = result.history[0].bound
    assert result.bound < 0.95 * trivial


def test_scaling_the_weights_changes_nothing_once_reduced_costs_choose_columns():
    weights = DATASET.settings.weights
    scaled = {name: 64 * weight for name, weight in dataclasses.asdict(weights).items()}
    heavy = paper(DATASET.with_settings(weights=dataclasses.replace(weights, **scaled)), 150)
    plain = paper(DATASET, 150)
    assert heavy.schedule.roundtrips == plain.schedule.roundtrips
    assert heavy.bound == pytest.approx(64 * plain.bound)
