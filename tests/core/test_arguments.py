"""The library takes the values that NumPy and pandas give it, or says what is wrong with them."""

import dataclasses
import json
from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
import pytest

import hvcc_core
from hvcc_core import (
    Clock,
    DatasetError,
    SolveOptions,
    Train,
    TrainPath,
    Weights,
    replan,
    roll,
    solve,
)
from hvcc_core.solver.options import OptionKeywords
from tests.fixtures import tiny

QUICK = {"iteration_limit": 2, "threads": 1}
MIDNIGHT = "2027-03-02 00:00"


@pytest.mark.parametrize("kind", [np.int64, np.uint8, np.float32, float])
def test_any_kind_of_number_gives_the_same_plain_result(kind):
    numbers = {"seed": 3, "iteration_limit": 2, "threads": 1, "time_limit": 60, "stability": 1}
    plain = solve(tiny.read(), weights=Weights(throughput=2), **numbers)
    given = {name: kind(number) for name, number in numbers.items()}
    result = solve(tiny.read(), weights=Weights(throughput=kind(2)), **given)
    assert json.dumps(result.summary() | {"seconds": 0}) == json.dumps(
        plain.summary() | {"seconds": 0}
    )
    played = hvcc_core.simulate(result.schedule, days=kind(5), seed=kind(3)).summary()
    same = hvcc_core.simulate(plain.schedule, days=5, seed=3).summary()
    assert json.dumps(played) == json.dumps(same)
    sizes = {"days": 1, "trains": 3, "components": 4, "paths_per_day": 9, "seed": 3}
    generated = hvcc_core.generate_dataset(**{name: kind(n) for name, n in sizes.items()})
    assert generated == hvcc_core.generate_dataset(**sizes)


def test_records_hold_plain_values_so_that_narrow_integers_cannot_overflow():
    dataset = tiny.read().with_settings(changeover_min=100)
    paths = [
        TrainPath(np.str_(p.name), np.int32(p.port), {j: np.int32(at) for j, at in p.passes})
        for p in dataset.forward_paths.values()
    ]
    given = dataset.replace(forward_paths=paths).with_settings(changeover_min=np.int8(100))
    assert solve(given, **QUICK).schedule == solve(dataset, **QUICK).schedule
    assert repr(Train("T1", "PN", np.float32(8500.1))) == repr(Train("T1", "PN", 8500.1))
    for minutes, why in (
        (np.float64(90), "is a float"),
        (np.timedelta64(90, "ns"), "not a number"),
    ):
        with pytest.raises(DatasetError, match=f"changeover_min.*{why}"):
            solve(dataset.with_settings(changeover_min=minutes))


@pytest.mark.parametrize("limit", [timedelta(minutes=2), np.timedelta64(2, "m"), np.float32(120)])
def test_a_time_limit_may_be_a_duration(limit):
    assert SolveOptions(time_limit=limit).time_limit == 120


@pytest.mark.parametrize("value", ["5", np.nan, pd.NA, np.array([1, 2]), np.inf])
@pytest.mark.parametrize("name", ["seed", "threads", "time_limit", "gap_limit", "stability"])
def test_what_is_not_a_number_is_refused_by_name(name, value):
    with pytest.raises(ValueError, match=f"^{name} must be a"):
        solve(tiny.read(), **{name: value})


def test_the_keywords_are_the_options_and_a_misspelt_one_gets_advice():
    assert list(OptionKeywords.__annotations__) == list(dataclasses.asdict(SolveOptions()))
    with pytest.raises(TypeError, match="timelimit is not an option; did you mean time_limit"):
        solve(tiny.read(), timelimit=1)


@pytest.mark.parametrize("zone", [None, "Australia/Sydney"])
@pytest.mark.parametrize(
    "now",
    [
        *(date(2027, 3, 2), datetime(2027, 3, 2), pd.Timestamp(MIDNIGHT), np.str_(MIDNIGHT)),
        *(np.datetime64("2027-03-02"), np.datetime64(MIDNIGHT, "ns")),
    ],
)
def test_now_in_any_form(now, zone):
    dataset = tiny.read({"time_zone": zone})
    assert dataset.clock.text(roll(dataset, [], now=now).now) == MIDNIGHT


def test_a_timestamp_in_the_repeated_hour_keeps_its_offset():
    clock = Clock("Australia/Sydney")
    for text in ("2027-04-04 02:30+11:00", "2027-04-04 02:30+10:00"):
        assert clock.text(clock.minute(pd.Timestamp(text).tz_convert(clock.time_zone))) == text


@pytest.mark.parametrize("now", [pd.NaT, np.datetime64("NaT", "s"), None, 46448, "2/3/2027"])
def test_what_is_not_a_time_is_refused_by_name(now):
    with pytest.raises((TypeError, ValueError), match=r"^now: .* is not a time: give a datetime"):
        roll(tiny.read(), [], now=now)


def test_an_offset_in_now_is_applied_or_noted():
    now, sydney = "2027-03-01T12:00Z", tiny.read({"time_zone": "Australia/Sydney"})
    left = roll(sydney, [], now=now)
    assert (sydney.clock.text(left.now), left.notes) == ("2027-03-01 23:00", ())
    for done in (roll(tiny.read(), [], now=now), replan(tiny.read(), [], now=now, **QUICK)):
        assert "offset of now is ignored, so it is read as 2027-03-01 12:00" in done.notes[0]


@pytest.mark.parametrize(
    "form",
    [
        lambda result: result,
        lambda result: result.schedule,
        lambda result: result.schedule.trips,
        lambda result: result.schedule.table().iloc[:, :6].to_numpy(),
        lambda result: hvcc_core.read_schedule(result.schedule.table(), result.schedule.dataset),
    ],
)
def test_trips_in_any_form(form):
    dataset, trips, both = tiny.read(), form(tiny.result()), (tiny.FIRST, tiny.SECOND)
    assert solve(dataset, initial=trips, time_limit=0).schedule.roundtrips == both
    assert hvcc_core.check_schedule(dataset.with_fixed(both), trips) == []
    assert roll(dataset, trips, now=MIDNIGHT).dataset.fixed == {tiny.FIRST}
    assert replan(dataset, trips, now=MIDNIGHT, **QUICK).changes.counts()["kept"] == 2
    vary = pd.DataFrame({"weight_idle": np.array([0.25], np.float32)})
    (run,) = hvcc_core.sweep(dataset, vary, initial=trips, time_limit=0).runs
    assert (run.settings, run.result.schedule.roundtrips) == ({"weight_idle": 0.25}, both)


@pytest.mark.parametrize("trips", [tiny.result().schedule.table(), "plan.csv", tiny.FIRST, 3])
def test_what_is_not_a_set_of_trips_is_refused_by_name(trips):
    with pytest.raises(TypeError, match=r"^initial (is a DataFrame|must be a Result)"):
        solve(tiny.read(), initial=trips)
