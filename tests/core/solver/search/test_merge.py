from collections import defaultdict

import numpy as np
import pytest

from hvcc_core import check_schedule, generate_dataset, solve
from hvcc_core.solver.formulation.index import Index
from hvcc_core.solver.formulation.instance import Instance
from hvcc_core.solver.search.merge import merge
from tests.fixtures.hourly import railway
from tests.fixtures.random_railway import random_railway, valid_trips


@pytest.mark.parametrize("seed", range(1, 40, 3))
def test_a_merge_is_valid_and_beats_both_parents(seed):
    dataset = random_railway(2 * seed)  # those with no floors
    trips, rng = [trip.roundtrip for trip in valid_trips(dataset)], np.random.default_rng(seed)
    for _ in range(5):
        parents = [
            Instance(Index(dataset), [trips[i] for i in rng.permutation(len(trips))]) for _ in "ab"
        ]
        instance, (old, new) = parents[0], (parent.initial for parent in parents)
        child = merge(instance, old, new, np.zeros(0))
        assert check_schedule(dataset, instance.decode(child)) == []
        assert instance.merit(child) >= max(map(instance.merit, (old, new))) - 1e-4


def test_two_halves_of_a_schedule_merge_into_the_whole():
    dataset = generate_dataset(trains=6)
    whole = solve(dataset, time_limit=None, iteration_limit=2, threads=1).schedule.roundtrips
    instance = Instance(Index(dataset), whole)
    merged = merge(
        instance, instance.initial[::2].copy(), instance.initial[1::2].copy(), np.zeros(0)
    )
    assert sorted(instance.decode(merged)) == sorted(whole) != []


def test_loads_of_a_full_order_are_exchanged_one_by_one():
    hours = range(40)
    dataset = railway(out=hours, back=hours, trains=[6000], orders=(12000,))
    by_hour = defaultdict(list)
    for trip in sorted(valid_trips(dataset), key=lambda trip: trip.idle):
        by_hour[trip.depart].append(trip.roundtrip)
    early, late = by_hour[min(by_hour)], by_hour[sorted(by_hour)[20]]
    parents = [Instance(Index(dataset), t) for t in ([early[0], late[1]], [early[1], late[0]])]
    child = merge(parents[0], parents[0].initial, parents[1].initial, np.zeros(0))
    assert set(parents[0].decode(child)) == {early[0], late[0]}
