"""Where the reliability weight puts slack, and what it leaves alone."""

import dataclasses

import pytest

from hvcc_core import Schedule, Weights, generate_dataset, replan, simulate, solve, sweep
from tests.fixtures.hourly import clock_time, outage, railway, trip
from tests.fixtures.random_railway import optimum, random_railway

QUICK = {"time_limit": None, "iteration_limit": 5, "threads": 1}
RELIABLE = Weights(reliability=1)
CALM = {"delay_spread_percent": 0, "delay_running_percent": 0, "delay_stoppage_percent": 0}


def chosen(dataset, weights=RELIABLE):
    return list(solve(dataset, weights=weights, **QUICK).schedule.roundtrips)


def test_slack_goes_before_the_last_path_home():
    dataset = railway(out=(0, 1), back=(3,))
    assert chosen(dataset, Weights()) == [trip(1, 3)]
    assert chosen(dataset) == [trip(0, 3)]


def test_slack_goes_between_a_trains_trips():
    dataset = railway(out=(0, 5, 6), back=(3, 8, 9), orders=(12000,))
    assert chosen(dataset) == [trip(0, 3), trip(6, 9)]


def test_a_trip_keeps_clear_of_an_outage_at_the_dumper_if_that_is_free():
    dataset = railway(back=(3,), routes=2, outages=[outage("dumper", "D1", 5, 9)])
    assert chosen(dataset, Weights(equipment=0, reliability=1)) == [trip(0, 3, route=2)]
    assert chosen(dataset, Weights(equipment=5, reliability=1)) == [trip(0, 3)]


@pytest.fixture(scope="module")
def generated():
    return generate_dataset(days=2, trains=10, seed=5)


def test_with_no_delays_it_changes_nothing(generated):
    calm = generated.with_settings(**CALM)
    plain, reliable = (solve(calm, weights=w, **QUICK) for w in (Weights(), RELIABLE))
    assert reliable.schedule.roundtrips == plain.schedule.roundtrips
    assert (reliable.objective, reliable.bound) == (plain.objective, plain.bound)


def test_more_arrives_on_average_over_seeds(generated):
    """What a plan without slack delivers is a matter of luck, which varies by 3% with the seed."""

    def delivered(weights):
        limits = QUICK | {"iteration_limit": 20}
        results = (solve(generated, weights=weights, seed=seed, **limits) for seed in range(6))
        return sum(simulate(result.schedule).delivered_tonnes for result in results)

    assert delivered(RELIABLE) > 1.04 * delivered(Weights())


def test_a_sweep_shows_more_arriving_and_more_on_time(generated):
    swept = sweep(generated, {"weight_reliability": [0, 1]}, **QUICK | {"iteration_limit": 20})
    fragile, reliable = swept.table().itertuples()
    assert reliable.expected_tonnes > 1.02 * fragile.expected_tonnes
    assert reliable.on_time_percent > fragile.on_time_percent + 20
    assert (fragile.unbeaten, reliable.unbeaten) == (False, True)
    result = swept.runs[1].result
    weights = dataclasses.asdict(RELIABLE)
    total = sum(weights[name] * term for name, term in result.summary()["terms"].items())
    assert result.objective == pytest.approx(total)
    assert result.summary()["terms"]["reliability"] < 0
    assert result.roundtrips == swept.runs[0].result.roundtrips


def test_a_replan_honours_it():
    dataset = railway(out=(4, 5), back=(7,)).with_settings(weights=RELIABLE, keep_min=0)
    done = replan(dataset, [trip(5, 7)], now=clock_time(1), **QUICK)
    assert done.result.schedule.roundtrips == (trip(4, 7),)
    assert done.stability == pytest.approx(0.22)
    assert simulate(done.result.schedule).on_time_percent > 90


def test_more_delay_means_more_risk():
    risks = [
        Schedule.of(
            railway(back=(2.25,)).with_settings(delay_running_percent=p), [trip(0, 2.25)]
        ).risk
        for p in (0, 10, 20)
    ]
    assert 0 < risks[0] < risks[1] < risks[2]


@pytest.mark.parametrize("seed", range(25))
def test_every_methods_bound_is_true(seed):
    dataset = random_railway(seed).with_settings(delay_running_percent=(3, 30)[seed % 2])
    weights = dataclasses.replace(dataset.settings.weights, reliability=(1, 1, 4)[seed % 3])
    dataset = dataset.with_settings(weights=weights)
    best, nothing = optimum(dataset), Schedule.of(dataset, dataset.fixed).objective
    for method, rounds in (("auto", 10), ("paper", 20), ("exact", 10)):
        result = solve(dataset, method=method, **QUICK | {"iteration_limit": rounds})
        assert result.objective - 1e-7 <= best <= min(p.bound for p in result.history) + 1e-7
        assert result.status != "optimal" or result.objective == pytest.approx(best)
        assert method == "paper" or result.objective - nothing >= 0.7 * (best - nothing) - 1e-7
        if method != "paper" and seed % 2 == 0:  # with no floors
            assert result.objective >= best - 0.1 * abs(best) - 1e-7


def test_the_exact_method_needs_a_limit_with_it():
    with pytest.raises(ValueError, match="needs a time limit"):
        solve(railway(), weights=RELIABLE, method="exact", time_limit=None)
