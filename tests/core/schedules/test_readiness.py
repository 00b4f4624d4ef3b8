"""When each ship is ready, and what holds it up."""

from dataclasses import replace

import pytest

from hvcc_core import Schedule
from hvcc_core.analysis import hold_up
from tests.fixtures.hourly import at, outage, trip, with_order
from tests.fixtures.ships import every, with_ships


def ship_of(dataset, *trips):
    return Schedule.of(dataset, trips).ships[0]


@pytest.mark.parametrize(
    ("eta", "tonnes", "state", "ready", "hours"),
    [
        (4, 6000, "on_time", at(4), 0),
        (None, 6000, "on_time", at(4), 0),
        (1, 6000, "late", at(4), 3),
        (1, 6400, "late", at(4), 3),
        (1, 7000, "short", None, 3),
        (1, 12000, "incomplete", None, 23),
        (30, 12000, "incomplete", None, 0),
    ],
)
def test_a_ship_waits_for_its_last_load_or_until_the_plan_ends(eta, tonnes, state, ready, hours):
    dataset = with_ships(eta, orders=(tonnes,), **every(12, 3)).with_settings(tolerance_tonnes=500)
    ship = ship_of(dataset, trip(0, 2))
    assert (ship.state, ship.ready, 24 * ship.waiting_days) == (state, ready, pytest.approx(hours))


def test_a_ship_needs_all_of_its_stockpiles_and_is_due_at_the_earliest_eta():
    dataset = with_ships(None, 10, 20, **every(12, 3))
    dataset = dataset.replace(
        stockpiles=[replace(p, ship="S") for p in dataset.stockpiles.values()]
    )
    trips = [trip(12 * n, 12 * n + 2, component=f"C{n + 1}") for n in range(3)]
    plan = Schedule.of(dataset, trips)
    assert [(ship.eta, ship.ready) for ship in plan.ships] == [(at(10), at(28))]
    assert plan.ship_days == 0.75
    assert ship_of(dataset, *trips[:2]).short_tonnes == {"C3": 6000}


def test_a_ship_whose_orders_are_closed_is_gone():
    assert [s.name for s in Schedule.of(with_ships(1, 2, orders=(0, 1)), []).ships] == ["Ship 2"]


TWO_TURNS = with_ships(5, 50, **every(12, 2))
SECOND = trip(12, 14)


@pytest.mark.parametrize(
    ("dataset", "others", "reason"),
    [
        (TWO_TURNS, [trip(0, 2, component="C2")], "would need a spare train and the forward path"),
        (TWO_TURNS, [], "There is room for a trip in time"),
        (TWO_TURNS.replace(outages=[outage("load_point", "M1", 0, 9)]), [], "M1 is out from"),
        (with_order(TWO_TURNS, "C1", load_from=at(9)), [], "cannot be loaded before 2027-03-01 09"),
        (TWO_TURNS.with_fixed([SECOND]), [], "has already left or is pinned"),
        (with_ships(3, **every(12, 2)), [], "No pair of paths"),
        (with_ships(-3, **every(12, 2)), [], "due before this plan begins"),
    ],
)
def test_a_late_ship_is_told_what_holds_it_up(dataset, others, reason):
    plan = Schedule.of(dataset, [SECOND, *others])
    said = hold_up(plan, plan.ships[0])
    assert said.startswith("Its last load, for C1 from M1, is dumped at 2027-03-01 16:00.")
    assert reason in said


def test_an_incomplete_ship_names_the_coal_that_it_lacks():
    plan = Schedule.of(with_ships(5, 50), [trip(0, 2, component="C2")])
    assert "lacks 6,000 t of C1 from M1 (other trips have taken" in hold_up(plan, plan.ships[0])
    assert hold_up(plan, plan.ships[1]) is None


def test_a_ship_does_not_wait_for_a_load_that_only_tops_up_a_filled_order():
    dataset = with_ships(5, orders=(9000,), **every(24, 2)).with_settings(tolerance_tonnes=3000)
    ship = ship_of(dataset, trip(0, 2), trip(24, 26))
    assert (ship.state, ship.ready, ship.waiting_days) == ("on_time", at(4), 0)
