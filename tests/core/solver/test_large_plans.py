import dataclasses
import threading

import pytest

from hvcc_core import Weights, check_schedule, generate_dataset, solve
from hvcc_core.solver.formulation import index

WEEK = generate_dataset(days=7, trains=6, levers=True, seed=2)


def counted(dataset, rounds, **options):
    return solve(dataset, time_limit=None, iteration_limit=rounds, threads=1, **options)


@pytest.mark.parametrize("reliability", [0, 1])
def test_a_week_is_planned_well_a_few_days_at_a_time(reliability):
    result = counted(WEEK, 120, weights=Weights(reliability=reliability))
    assert 0 <= result.gap_percent < 6


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_a_stop_while_building_keeps_the_start_and_gives_a_true_bound(method, monkeypatch):
    best = counted(WEEK, 30)
    pins, start = best.schedule.roundtrips[:3], best.schedule.roundtrips
    broken = [start[5]._replace(train="No such train"), start[6]]
    stop = threading.Event()
    stop.set()
    monkeypatch.setattr(index, "LARGE", 0)
    result = solve(WEEK.with_fixed(pins), method=method, stop=stop, initial=[*start, *broken])
    assert (result.status, result.roundtrips) == ("stopped", 0)
    assert set(result.schedule.roundtrips) == set(start)
    assert result.bound >= best.bound


def test_a_start_that_overfills_an_order_is_trimmed_without_a_model(monkeypatch):
    trips = counted(WEEK, 2).schedule.trips
    orders = [dataclasses.replace(c, tonnes=c.tonnes / 2) for c in WEEK.components.values()]
    halved = WEEK.replace(components=orders)
    monkeypatch.setattr(index, "LARGE", 0)
    monkeypatch.setattr("hvcc_core.solver.stopwatch.GRACE_SECONDS", 0)
    result = solve(halved, time_limit=1e-9, initial=[trip.roundtrip for trip in trips])
    assert (result.status, result.roundtrips) == ("time_limit", 0)
    assert 0 < len(result.schedule.trips) < len(trips)
    assert check_schedule(halved, result.schedule.roundtrips) == []


def test_a_time_limit_of_zero_still_counts_a_large_dataset(monkeypatch):
    expected = counted(WEEK, 1).roundtrips
    monkeypatch.setattr(index, "LARGE", 0)
    monkeypatch.setattr("hvcc_core.solver.stopwatch.GRACE_SECONDS", 0)
    assert solve(WEEK, time_limit=0).roundtrips == expected > 0
