import dataclasses
import math

import pytest

from hvcc_core import Result, Schedule, Weights, replan, solve
from hvcc_core.studies import PlanPool, with_values
from tests.fixtures.hourly import clock_time, outage, railway, trip
from tests.fixtures.random_railway import optimum

# One trip rails 6,000 t with no idling. A second fits only if it idles for 90 minutes.
RAILWAY = railway(out=(0, 5), back=(2, 8.5), orders=(12000,))
ONE, BOTH = (trip(0, 2),), (trip(0, 2), trip(5, 8.5))
NO_IDLING = RAILWAY.with_settings(weights=Weights(idle=100))


def pool_of(dataset, *plans):
    pool = PlanPool(dataset)
    for trips in plans:
        pool.add(Result.unsolved(Schedule.of(dataset, trips)))
    return pool


def test_each_setting_gets_its_best_plan_scored_as_if_it_had_been_found_there():
    pool = pool_of(RAILWAY, ONE, BOTH, BOTH)
    floored = NO_IDLING.with_settings(min_coverage_percent=100)
    for dataset, trips in ((RAILWAY, BOTH), (NO_IDLING, ONE), (floored, BOTH)):
        best, afresh = pool.best(dataset).schedule, Schedule.of(dataset, trips)
        assert (best.dataset, best.trips) == (dataset, afresh.trips)
        assert best.objective == pytest.approx(optimum(dataset))
    assert len(pool) == 2 and PlanPool(RAILWAY).best(RAILWAY) is None


def test_a_plan_that_is_added_later_can_take_the_lead():
    pool = pool_of(RAILWAY, ONE)
    assert pool.best(RAILWAY).schedule.roundtrips == ONE
    pool.add(solve(RAILWAY.with_settings(weights=Weights(idle=0)), method="exact"))
    assert pool.best(RAILWAY).schedule.roundtrips == BOTH


def test_a_bound_is_shown_only_for_the_settings_that_it_was_proven_for():
    pool, solved = PlanPool(RAILWAY), solve(RAILWAY, method="exact")
    pool.add(solved)
    pool.add(dataclasses.replace(solved, bound=99.0))
    other = pool.best(NO_IDLING)
    assert pool.best(RAILWAY).bound == solved.bound
    assert (other.bound, other.status, other.summary()["bound"]) == (math.inf, "rescored", None)


def test_a_plan_is_cut_down_to_an_idle_limit_that_none_is_within():
    tight = RAILWAY.with_settings(max_idle_min=60)
    assert pool_of(RAILWAY, BOTH).best(tight).schedule.roundtrips == ONE


def test_a_plan_for_other_data_is_kept_only_if_it_is_valid_and_never_with_its_bound():
    solved = solve(RAILWAY, method="exact")
    hit, spared = (
        PlanPool(RAILWAY.replace(outages=[outage("dumper", "D1", hour, hour + 1)]))
        for hour in (3, 20)
    )
    for pool in (hit, spared):
        assert not pool.is_for(RAILWAY)
        pool.add(solved)
    assert (len(hit), len(spared)) == (0, 1) and not spared.best(spared.dataset).has_bound


def test_a_held_departure_outweighs_a_plan_that_is_a_little_better():
    dataset, idling, prompt = railway(out=(5, 6), back=(8,)), (trip(5, 8),), (trip(6, 8),)
    dataset = dataset.with_settings(weights=Weights(idle=15))
    updated = replan(dataset, idling, now=clock_time(1), iteration_limit=2).result.schedule.dataset
    for keep_min, expected in ((720, idling), (0, prompt)):
        data = updated.with_settings(keep_min=keep_min)
        assert pool_of(data, prompt, idling).best(data).schedule.roundtrips == expected


def test_values_are_named_as_in_the_settings_table():
    settings = with_values(RAILWAY.settings, {"weight_idle": 3, "max_idle_min": 45})
    assert (settings.weights, settings.max_idle_min) == (Weights(idle=3), 45)
