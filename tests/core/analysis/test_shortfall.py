import pytest

from hvcc_core import Schedule, Weights, check_schedule, shortfall
from hvcc_core.analysis.shortfall import shortages
from hvcc_core.model.dataset import Table
from hvcc_core.model.records import Clash, Train
from tests.fixtures.hourly import (
    at,
    every_roundtrip,
    outage,
    railway,
    random_schedule,
    trip,
    with_order,
)


def explain(dataset, *trips):
    """The cause and detail of C1's shortfall."""
    assert not check_schedule(dataset, trips)
    line = shortfall(Schedule.of(dataset, trips)).set_index("component").loc["C1"]
    return line["cause"], line["detail"]


def test_only_short_components_are_listed_most_tonnes_first():
    table = shortfall(Schedule.of(railway(orders=(6000, 100, 7000)), [trip(0, 2)]))
    assert list(table) == ["component", "load_point", "short_tonnes", "cause", "detail"]
    assert table.iloc[:, :3].to_numpy().tolist() == [["C3", "M3", 7000], ["C2", "M2", 100]]


def test_decimal_tonnes_that_fill_an_order_leave_nothing_short():
    dataset = railway(out=(0, 4, 8), back=(2, 6, 10), trains=[3400.1], orders=(10200.3,))
    assert shortfall(Schedule.of(dataset, [trip(0, 2), trip(4, 6), trip(8, 10)])).empty


@pytest.mark.parametrize(
    ("dataset", "cause", "words"),
    [
        (
            railway(mine={"max_train_tonnes": 5000}),
            "no_train",
            "M1 takes trains of at most 5,000 t, and the trains carry 6,000 t",
        ),
        (with_order(railway(), "C1", operator="AZ"), "no_train", "AZ has no trains"),
        (railway(yard_routes=()), "no_route", "row A"),
        (railway(out=()), "no_path", "No forward path passes J"),
        (railway(back=()), "no_path", "No return path passes J"),
        (railway(back=(1,)), "no_path", "before a train could be loaded"),
        (railway(back=(5, 6)), "no_path", "is 180 min, and the idle limit is 120"),
        (
            railway().replace(trains=Table([Train("T1", "PN", 6000, at(1))])),
            "no_path",
            "before a suitable train is ready",
        ),
        (railway(orders=(5999,)), "remainder", "5,999 t left is less than the smallest"),
    ],
)
def test_planted_cause(dataset, cause, words):
    found, detail = explain(dataset)
    assert found == cause
    assert words in detail


def test_a_remainder_names_the_size_that_would_have_filled_the_order():
    cause, detail = explain(railway(trains=[6000, 4000], orders=(8000,)), trip(0, 2))
    assert cause == "remainder"
    assert "2 × 4,000 t" in detail


def test_a_train_with_no_paths_is_not_usable():
    dataset = railway(trains=[6000, 3000], orders=(9000,)).with_settings(max_idle_min=0)
    cause, detail = explain(dataset, trip(0, 2))
    assert cause == "remainder"
    assert "PN 3,000 t trains are small enough but have no pair of paths" in detail


@pytest.mark.parametrize(
    "hit",
    [
        outage("train", "T1", 3, 4),
        outage("load_point", "M1", 1, 2),
        outage("dumper", "D1", 3, 4),
        outage("stacker", "S1", 3, 4),
        outage("stockpile", "P1", 3, 4),
        outage("junction", "J", 2, 3),
    ],
    ids=lambda hit: hit.kind,
)
def test_planted_outage_is_named_and_an_innocent_one_is_not(hit):
    cause, detail = explain(railway(outages=(outage("train", "T1", 4, 90), hit)))
    assert cause == "outage"
    assert f"{hit.resource} is out from 2027-03-01 0{(hit.start - at(0)) // 60}:00" in detail
    assert detail.count("is out") == 1


def test_outages_that_only_together_rule_out_everything_are_all_named():
    both = {outage("dumper", "D1", 0, 9), outage("stacker", "S2", 3, 4)}
    dataset = railway(routes=2, outages=(*both, outage("dumper", "D2", 0, 3)))
    [found] = shortages(Schedule.of(dataset, []))
    assert set(found.outages) == both


TWO = {"trains": 2, "routes": 2, "out": (0, 0.5), "back": (2, 2.5)}
OTHER = trip(0, 2, component="C2")


@pytest.mark.parametrize(
    ("dataset", "running", "lack", "resource"),
    [
        (railway(**TWO | {"trains": 1}, orders=(6000, 6000)), OTHER, "a spare train", "train T1"),
        (
            railway(**TWO | {"out": (0,)}, orders=(6000, 6000)),
            OTHER,
            "the forward path",
            "forward path F0",
        ),
        (
            railway(**TWO | {"out": (-1, 0), "back": (2,)}, orders=(6000, 6000)),
            OTHER,
            "the return path",
            "return path R2",
        ),
        (railway(**TWO | {"routes": 1}, orders=(6000, 6000)), OTHER, "the dumper", "dumper D1"),
        (
            railway(**TWO, orders=(6000, 6000), clashes=(Clash("P1", "P2"),)),
            OTHER,
            "the stockpile",
            "stockpiles that clash, P1 being one",
        ),
        (
            railway(out=(0, 1), back=(3, 4), trains=2, orders=(12000,)),
            trip(0, 3),
            "room in the loop",
            "the loop at M1",
        ),
        (
            railway(out=(0, 1), back=(2, 3), trains=2, orders=(12000,), mine={"recharge_min": 1}),
            trip(0, 2),
            "the loader",
            "the loader at M1",
        ),
        (
            railway(out=(0, 15), back=(2, 17), orders=(12000,), mine={"max_trains_per_day": 1}),
            trip(0, 2),
            "room under the daily limit",
            "daily limit at M1",
        ),
    ],
)
def test_planted_contention_names_the_resource_and_the_trip(dataset, running, lack, resource):
    cause, detail = explain(dataset, running)
    assert cause == "contention"
    assert f"all lack {lack}" in detail
    by = "" if resource.startswith("train") else "T1 on "
    assert f"{resource} (taken by {by}F0 for {running.component})" in detail


def test_a_roundtrip_that_only_an_outage_stops_is_mentioned():
    hit = outage("load_point", "M1", 5, 9)
    dataset = railway(out=(0, 5), back=(2, 7), orders=(12000,), outages=(hit,))
    assert "Only an outage stops T1 on F5" in explain(dataset, trip(0, 2))[1]


def test_a_trip_that_the_weights_make_worthless_is_not_blamed_on_others():
    dataset = railway().with_settings(weights=Weights(0, 0, 1, 0, 0))
    assert "none of its remaining roundtrips adds anything" in explain(dataset)[1]


@pytest.mark.parametrize("seed", range(30))
def test_a_free_roundtrip_is_admitted_exactly_when_there_is_one(seed):
    schedule = random_schedule(seed)
    dataset, plan = schedule.dataset, list(schedule.roundtrips)
    for found in shortages(schedule):
        candidates = every_roundtrip(dataset, found.component)
        free = any(not check_schedule(dataset, [*plan, more]) for more in candidates)
        assert found.detail.startswith("Nothing blocks") == free
        assert ("taken by" in found.detail) == (found.cause == "contention" and not free)
