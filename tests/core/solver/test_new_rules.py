"""What the solver assumes of a rule, tried by adding rules as docs/new-rule.md says to."""

import pytest

from hvcc_core import solve
from hvcc_core.model import rules, timing
from tests.fixtures.hourly import railway
from tests.fixtures.random_railway import optimum, random_railway, valid_trips


def at_night(time):
    return time % 1440 >= 17 * 60


def bar_one_train(monkeypatch):
    usual = rules.train_faults

    def train_faults(dataset, train, order):
        yield from usual(dataset, train, order)
        if train.name == "T1":
            yield "barred", "T1 may not run"

    monkeypatch.setattr(rules, "train_faults", train_faults)


def shift(name, minutes):
    """A rule that moves one time of a trip, by an amount that depends on the time before it."""

    def add(monkeypatch):
        usual = getattr(timing, name)
        monkeypatch.setattr(timing, name, lambda *given: usual(*given) + minutes(given[-1]))

    return add


RULES = {
    "one train is barred": bar_one_train,
    "arriving is slow at night": shift("arrive_time", lambda time: 30 * at_night(time)),
    "loading is slow at night": shift("loaded_time", lambda time: 40 * at_night(time)),
    "loading is slow by day": shift("loaded_time", lambda time: 40 * (1 - at_night(time))),
    "leaving is slow at night": shift("leave_time", lambda time: -30 * at_night(time)),
    "recharging is slow at night": shift("recharged_time", lambda time: 60 * at_night(time)),
    "dumpers start on the hour": shift("dump_time", lambda time: -time % 60),
    "trains are freed on the hour": shift("free_time", lambda time: -time % 60),
}


@pytest.mark.parametrize("add_rule", RULES.values(), ids=RULES)
def test_the_optimum_and_the_bound_are_right_under_a_new_rule(add_rule, monkeypatch):
    solve(railway(), time_limit=0)  # The first solve also solves a toy, under the usual rules.
    seeds = [seed for seed in range(15) if seed % 3]  # Fixed trips might break the new rule.
    before = [valid_trips(random_railway(seed)) for seed in seeds]
    add_rule(monkeypatch)
    changed = 0
    for seed, usual in zip(seeds, before, strict=True):
        dataset = random_railway(seed)
        best, trips = optimum(dataset), valid_trips(dataset)
        searched = solve(dataset, time_limit=None, iteration_limit=5, threads=1)
        assert searched.objective - 1e-7 <= best <= searched.bound + 1e-7
        proven = solve(dataset, method="exact", time_limit=None, threads=1)
        assert (proven.objective, proven.roundtrips) == (pytest.approx(best), len(trips))
        changed += trips != usual
    assert changed >= 3


def test_a_barred_train_does_not_stand_in_for_one_that_is_like_it(monkeypatch):
    bar_one_train(monkeypatch)
    result = solve(railway(trains=2), time_limit=None, iteration_limit=3)
    assert [trip.train for trip in result.schedule.trips] == ["T2"]
    assert result.bound >= result.objective > 0


def test_a_rule_that_lets_trains_overtake_at_the_port_is_refused(monkeypatch):
    solve(railway(), time_limit=0)
    shift("dumped_time", lambda time: 120 * (time % 1440 < 4 * 60))(monkeypatch)
    with pytest.raises(NotImplementedError, match="overtake"):
        solve(railway(back=(2, 3)))
