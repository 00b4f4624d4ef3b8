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


def test_a_fortnight_of_ships_starts_from_prices_that_know_the_worth_of_an_early_hour():
    fortnight = generate_dataset(days=14, trains=10, seed=1)
    assert counted(fortnight, 8, weights=Weights(ships=1)).gap_percent < 9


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
    stop = threading.Event()
    stop.set()
    result = solve(halved, stop=stop, initial=[trip.roundtrip for trip in trips])
    assert (result.status, result.roundtrips) == ("stopped", 0)
    assert 0 < len(result.schedule.trips) < len(trips)
    assert check_schedule(halved, result.schedule.roundtrips) == []


def test_a_time_limit_of_zero_still_counts_a_large_dataset(monkeypatch):
    expected = counted(WEEK, 1).roundtrips
    monkeypatch.setattr(index, "LARGE", 0)
    assert solve(WEEK, time_limit=0).roundtrips == expected > 0


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_a_time_limit_that_ends_during_the_build_still_gives_a_schedule(method, monkeypatch):
    monkeypatch.setattr(index, "LARGE", 0)
    result = solve(WEEK, method=method, time_limit=1e-9)
    assert result.schedule.trips and result.status == "time_limit"
    assert result.notes == ("The first schedule took longer than the time limit of 1e-09 s",)


def test_one_round_gives_a_schedule_however_long_the_plan():
    result = counted(generate_dataset(days=20, trains=4, seed=1), 1)
    assert result.schedule.trips and result.notes == ()
