"""Priorities, time windows and floors, on railways that can be worked out by eye."""

from dataclasses import replace

import pytest

from hvcc_core import (
    Schedule,
    Stockpile,
    Weights,
    alternatives,
    check_schedule,
    generate_dataset,
    read_dataset,
    replan,
    roll,
    shortfall,
    solve,
    sweep,
    write_dataset,
)
from hvcc_core.analysis import missed_floors, shortages, tonnes_shifts
from hvcc_core.editing import with_floor
from hvcc_core.studies import fixes
from tests.fixtures.hourly import at, clock_time, outage, railway, trip, with_order
from tests.fixtures.ships import with_ships

QUICK = {"time_limit": None, "iteration_limit": 5, "threads": 1}
ONE_PATH = with_order(railway(orders=(6000, 12000)), "C1", priority_factor=1.5)


@pytest.mark.parametrize("method", ["auto", "paper", "exact"])
def test_priority_wins_the_only_path_until_a_floor_claims_it(method):
    assert solve(ONE_PATH, method=method, **QUICK).objective == pytest.approx(2.2)
    floored = solve(with_floor(ONE_PATH, "M2", 50), method=method, **QUICK)
    assert floored.schedule.roundtrips == (trip(0, 2, component="C2"),)
    assert floored.objective == pytest.approx(1.7)


@pytest.mark.parametrize("method", ["auto", "paper", "exact"])
@pytest.mark.parametrize("term", ["throughput", "equipment", "idle", "ships", "reliability"])
def test_a_floor_outranks_any_weight(method, term):
    """Of the two orders that the only trip can serve, M2's is worse in every way, and idles."""
    dataset = with_order(with_ships(-200, None, back=(4,), routes=2), "C1", priority_factor=2)
    plain = replace(dataset.stockpiles["P2"], preferred_dumper=None, preferred_stacker=None)
    dataset = dataset.replace(stockpiles=[dataset.stockpiles["P1"], plain])
    dataset = with_floor(dataset, "M2", 100).with_settings(weights=Weights(**{term: 1000}))
    plan = solve(dataset, method=method, **QUICK | {"iteration_limit": 50}).schedule
    assert [trip.component for trip in plan.trips] == ["C2"]


def test_a_floor_that_cannot_be_met_costs_a_point_and_its_trainloads_and_is_named():
    result = solve(with_floor(ONE_PATH, "M2", 75), method="exact")
    assert result.summary()["terms"]["coverage"] == pytest.approx(-1.5)
    assert (result.objective, result.bound) == pytest.approx((-5.8, -5.8))
    assert [str(floor) for floor in missed_floors(result.schedule)] == [
        "M2 is 3,000 t below its floor of 75%: crowded out by other trips"
    ]


def test_a_load_points_own_floor_replaces_the_usual_one():
    dataset = with_floor(ONE_PATH.with_settings(min_coverage_percent=100), "M2", 0)
    assert Schedule.of(dataset, []).below_floors() == {"M1": 6000}


def test_a_floor_that_is_missed_by_a_gram_is_missed():
    dataset = railway(out=(0, 4), back=(2, 6), trains=[2966.666666], orders=(5933.333333,))
    result = solve(dataset.with_settings(min_coverage_percent=100), method="exact", time_limit=None)
    assert result.status == "optimal" and result.summary()["terms"]["coverage"] < -1


@pytest.mark.parametrize(
    ("window", "broken"),
    [
        ({"load_from": at(1), "dump_by": at(4)}, []),
        ({"load_from": at(1) + 1}, ["window"]),
        ({"dump_by": at(4) - 1}, ["window"]),
    ],
)
def test_a_window_includes_its_ends_and_spares_a_fixed_trip(window, broken):
    dataset, trips = with_order(railway(), "C1", **window), [trip(0, 2)]
    assert [violation.rule for violation in check_schedule(dataset, trips)] == broken
    assert check_schedule(dataset.with_fixed(trips), trips) == []
    assert solve(dataset, **QUICK).roundtrips == 1 - len(broken)


def test_a_window_is_a_cause_of_shortfall_and_lifting_it_is_offered():
    dataset = with_order(railway(), "C1", dump_by=at(3))
    (shortage,) = shortages(Schedule.of(dataset, []))
    assert (shortage.cause, shortage.detail) == (
        "window",
        "No roundtrip is dumped by 2027-03-01 03:00.",
    )
    (what_if,) = fixes(dataset, [shortage])
    assert what_if.dataset == railway()


def test_a_window_is_blamed_when_the_only_room_is_outside_it():
    dataset = with_order(railway(out=(0, 4), back=(2, 6), orders=(12000,)), "C1", dump_by=at(5))
    assert list(shortfall(Schedule.of(dataset, [trip(0, 2)]))["cause"]) == ["window"]


def test_an_outage_is_blamed_for_what_it_takes_inside_the_window():
    dataset = railway(out=(0, 4), back=(2, 6), outages=[outage("dumper", "D1", 3, 4)])
    (shortage,) = shortages(Schedule.of(with_order(dataset, "C1", dump_by=at(5)), []))
    assert (shortage.cause, shortage.outages) == ("outage", dataset.outages)


def test_an_alternative_that_breaks_a_floor_says_what_that_costs():
    dataset = railway(trains=[6000, 3000]).with_settings(min_coverage_percent=100)
    (smaller,) = alternatives(Schedule.of(dataset, [trip(0, 2)]), trip(0, 2))
    assert smaller.gain == pytest.approx(-0.5 - 5 * 1.5 - 0.5 * 30 / 1440)


def test_a_replan_lets_a_departed_trip_run_past_its_deadline_but_no_other():
    dataset = with_order(railway(out=(0, 5), back=(2, 7), orders=(12000,)), "C1", dump_by=at(4))
    hit = dataset.replace(outages=[outage("dumper", "D1", 3, 3.5)])
    done = replan(hit, [trip(0, 2)], now=clock_time(1), **QUICK)
    assert [t.dumped for t in done.result.schedule.trips] == [at(4.5)]


def test_a_sweep_of_the_floor_shows_who_gains():
    dataset = with_order(
        railway(out=(0, 4), back=(2, 6), orders=(12000, 12000)), "C1", priority_factor=2
    )
    swept = sweep(dataset, {"min_coverage_percent": [0, 50]}, **QUICK)
    assert list(swept.table()["least_covered_percent"]) == [0, 50]
    assert tonnes_shifts(*(run.result.schedule for run in swept.runs)) == {"M2": 6000, "M1": -6000}
    with pytest.raises(ValueError, match="at most 100"):
        sweep(dataset, {"min_coverage_percent": [101]})


def test_coal_that_is_dumped_after_its_ships_eta_is_flagged():
    pile = Stockpile("P1", "A", ship="Star", ship_eta=at(4))
    dataset = railway(out=(0, 4), back=(2, 6), orders=(12000,), stockpiles=[pile])
    (ship,) = Schedule.of(dataset, [trip(0, 2), trip(4, 6)]).ships
    assert (ship.name, ship.ready, ship.eta, ship.state) == ("Star", at(8), at(4), "late")


def test_generated_levers_are_solved_and_read_back(tmp_path):
    dataset = generate_dataset(trains=10, levers=True, seed=3)
    assert dataset.forward_paths == generate_dataset(trains=10, seed=3).forward_paths
    assert any(order.dump_by for order in dataset.components.values())
    write_dataset(dataset, tmp_path / "levers.xlsx")
    assert read_dataset(tmp_path / "levers.xlsx") == dataset
    assert solve(dataset, **QUICK).schedule.trips


def test_columns_called_priority_and_due_stay_notes(tmp_path):
    notes = (("due", "2027-03-01 02:00"), ("priority", "high"))
    write_dataset(with_order(railway(), "C1", extra=notes), tmp_path / "old")
    order = read_dataset(tmp_path / "old").components["C1"]
    assert (order.extra, order.priority_factor, order.dump_by) == (notes, 1, None)


def test_levers_carry_into_the_next_day():
    dataset = with_order(
        railway(out=(0, 24), back=(2, 26), orders=(12000,)), "C1", priority_factor=2, dump_by=at(30)
    )
    left = roll(with_floor(dataset, "M1", 100), [trip(0, 2)], now=clock_time(12)).dataset
    order = left.components["C1"]
    assert (left.tonnes_left("C1"), order.priority_factor, order.dump_by) == (6000, 2, at(30))
    assert Schedule.of(left, []).below_floors() == {"M1": 6000}
