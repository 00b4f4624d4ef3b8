"""Drawn days: their odds, their seeds and what is made of them."""

import dataclasses
import math

import numpy as np
import pytest

from hvcc_core import DatasetError, Schedule, simulate
from hvcc_core.simulation import draws
from tests.fixtures.hourly import railway, trip

CALM = {"delay_spread_percent": 0, "delay_running_percent": 0, "delay_stoppage_percent": 0}


def delays(dataset, days=40_000):
    """[stage, day] of the one trip."""
    trips = Schedule.of(dataset, [trip(0, 2)]).trips
    return np.concatenate(list(draws.drawn(dataset, trips, days, 0)))[:, 0].T


def test_running_delays_are_exponential_in_the_running_time():
    out, load, back, _ = delays(railway().with_settings(**CALM | {"delay_running_percent": 50}))
    assert (out.mean(), out.std(), back.mean()) == pytest.approx((30, 30, 30), rel=0.03)
    assert abs(np.corrcoef(out, back)[0, 1]) < 0.02 and not load.any()


def test_work_varies_by_a_triangle_that_leaves_out_its_setup():
    dataset = railway(back=(2,), mine={"setup_min": 600})
    _, load, _, dump = delays(dataset.with_settings(**CALM | {"delay_spread_percent": 50}))
    assert (load.min(), load.max()) == (-30, 30)
    assert (load.std(), dump.std()) == pytest.approx((30 / math.sqrt(6),) * 2, rel=0.03)


def test_a_load_points_and_a_dumpers_own_settings_come_first():
    dataset = railway(mine={"delay_stoppage_percent": 50, "delay_stoppage_min": 200})
    calm_dumper = dataclasses.replace(dataset.dumpers["D1"], delay_stoppage_percent=0)
    dataset = dataset.replace(dumpers=[calm_dumper]).with_settings(delay_spread_percent=0)
    _, load, _, dump = delays(dataset)
    assert ((load > 0).mean(), load.mean()) == pytest.approx((0.5, 100), rel=0.03)
    assert not dump.any()


def test_the_chance_of_losing_a_trip_is_what_the_odds_say():
    dataset = railway(back=(2.5,)).with_settings(**CALM | {"delay_running_percent": 50})
    played = simulate(Schedule.of(dataset, [trip(0, 2.5)]), days=40_000)
    arrives, punctual = 1 - math.exp(-30.5 / 30), 1 - math.exp(-15.5 / 30)
    figures = played.summary()
    assert figures["delivered_tonnes"] == pytest.approx(6000 * arrives, rel=0.02)
    assert figures["on_time_percent"] == pytest.approx(100 * arrives * punctual, rel=0.03)
    assert figures["cancelled_trips"] == pytest.approx(1 - arrives, rel=0.03)
    (risk,) = played.risks().itertuples()
    assert risk.why_cancelled == "it misses its path home, and no spare one follows"
    assert risk.why_late == "it loses time on the run home"
    assert played.coverage()["expected_tonnes"][0] == pytest.approx(figures["delivered_tonnes"])


def test_a_seed_repeats_its_days_and_plans_share_their_luck():
    dataset = railway(out=(0, 10), back=(2, 12), trains=2, orders=(12000,))
    alone = Schedule.of(dataset, [trip(10, 12)])
    first, again, other = (simulate(alone, days=200, seed=seed) for seed in (1, 1, 2))
    assert list(first.daily_tonnes) == list(again.daily_tonnes) != list(other.daily_tonnes)
    second = Schedule.of(dataset, [trip(0, 2, "T2"), trip(10, 12)])
    assert list(simulate(second, days=200, seed=1).fates[1]) == list(first.fates[0])


def test_an_empty_schedule_delivers_nothing():
    played = simulate(Schedule.of(railway(), []))
    assert played.delivered_tonnes == 0 and played.risks().empty


@pytest.mark.parametrize(
    "setting",
    [{"delay_spread_percent": 101}, {"delay_stoppage_min": -1}, {"on_time_min": -5}],
    ids=str,
)
def test_a_setting_out_of_range_is_named(setting):
    with pytest.raises(DatasetError, match=next(iter(setting))):
        simulate(Schedule.of(railway().with_settings(**setting), [trip(0, 2)]))


def test_an_invalid_schedule_or_number_of_days_is_refused():
    with pytest.raises(ValueError, match=r"not valid.*before loading ends"):
        simulate(Schedule.of(railway(back=(1,)), [trip(0, 1)]))
    with pytest.raises(ValueError, match="days must be"):
        simulate(Schedule.of(railway(), []), days=0)


def test_a_trip_that_is_called_off_says_why_and_its_train_takes_the_next():
    dataset = railway(out=(0, 4), back=(2, 6), orders=(12000,))
    dataset = dataset.with_settings(**CALM, delay_cancel_percent=25)
    played = simulate(Schedule.of(dataset, [trip(0, 2), trip(4, 6)]), days=8000)
    assert played.cancelled == pytest.approx([0.25, 0.25], abs=0.02)
    assert (played.daily_tonnes == 0).mean() == pytest.approx(0.25**2, abs=0.01)
    assert played.risks()["why_cancelled"].str.startswith("it is called off").all()


@pytest.mark.parametrize(("own", "usual", "lost"), [(0, 100, 0), (100, 0, 1), (None, 100, 1)])
def test_a_load_points_own_chance_of_a_call_off_comes_first(own, usual, lost):
    dataset = railway(mine={"delay_cancel_percent": own})
    schedule = Schedule.of(dataset.with_settings(**CALM, delay_cancel_percent=usual), [trip(0, 2)])
    assert simulate(schedule, days=50).cancelled.tolist() == [lost]
    assert simulate(schedule, delays={}).cancelled.tolist() == [0]


def test_the_chance_of_a_call_off_changes_no_delay_and_no_risk():
    usual = railway()
    unsure = usual.with_settings(delay_cancel_percent=40)
    assert (delays(usual, 100) == delays(unsure, 100)).all()
    assert Schedule.of(usual, [trip(0, 2)]).risk == Schedule.of(unsure, [trip(0, 2)]).risk > 0
