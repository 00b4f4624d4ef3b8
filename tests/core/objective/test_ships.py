"""What the ships weight makes the solver do."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from hvcc_core import Schedule, TrainPath, Weights, replan, shortfall, solve, sweep
from hvcc_core.editing import with_ship_first
from hvcc_core.objective.remainders import MOST_TOTALS, load_totals
from hvcc_core.objective.ships import ships_term
from tests.fixtures.hourly import at, clock_time, trip, with_order
from tests.fixtures.random_railway import optimum
from tests.fixtures.ships import every, with_ships

QUICK = {"time_limit": None, "iteration_limit": 8, "threads": 1}
MIXED = {"trains": [6000, 5000], "orders": (12000,), "routes": 2}


def served(dataset, method="exact"):
    limits = {"time_limit": None} if method == "exact" else QUICK
    return [t.component for t in solve(dataset, method=method, **limits).schedule.trips]


def test_a_weight_of_zero_adds_no_term():
    plan = Schedule.of(with_ships(1, weight=0), [trip(0, 2)])
    assert "ships" not in plan.all_terms()
    assert plan.objective == plan.trips[0].value == pytest.approx(1.7)


@pytest.mark.parametrize("method", ["auto", "paper", "exact"])
@pytest.mark.parametrize("eta", [-500, 5, 500, None])
def test_coal_goes_on_the_first_path_whenever_its_ship_is_due(method, eta):
    plan = solve(with_ships(eta, **every(8, 6)), method=method, **QUICK).schedule
    assert [t.forward_path for t in plan.trips] == ["F0"]


def test_an_order_with_no_ship_is_railed_early_too():
    dataset = with_ships(None, **every(8, 6))
    dataset = dataset.replace(stockpiles=[replace(dataset.stockpiles["P1"], ship=None)])
    assert [t.forward_path for t in solve(dataset, **QUICK).schedule.trips] == ["F0"]


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_ships_are_served_in_the_order_in_which_they_are_due(method):
    assert served(with_ships(60, None, 5, 30, **every(12, 4)), method) == ["C3", "C4", "C1", "C2"]


def test_of_two_ships_that_are_due_together_the_one_that_needs_less_goes_first():
    dataset = with_ships(-10, -10, orders=(60000, 6000), **every(12, 3))
    assert served(dataset) == ["C2", "C1", "C1"]


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_a_large_ship_that_is_due_is_not_starved_for_a_small_one_that_is_due_days_later(method):
    dataset = with_ships(12, 84, orders=(180000, 36000), **every(4, 12))
    assert served(dataset, method) == ["C1"] * 12


def test_one_long_wait_costs_more_than_several_short_ones():
    earned = ships_term(with_ships(0, **every(24, 5))).of_load("C1", 6000, [at(0), at(24), at(72)])
    one_day, three_days = earned[0] - earned[1:]
    assert three_days > 1.3 * 3 * one_day


def test_a_ship_that_is_not_at_risk_leaves_room_for_the_other_terms():
    """The first path means an hour of idling, and the next means none but dumps 2 h later."""
    paths, weights = {"out": (0, 3), "back": (3, 5)}, Weights(ships=1, idle=2)
    for eta, first in ((200, "F3"), (5, "F0")):
        plan = solve(with_ships(eta, **paths), weights=weights, method="exact").schedule
        assert [t.forward_path for t in plan.trips] == [first]


def test_a_far_mine_whose_ship_is_due_beats_two_near_trips():
    dataset = with_ships(200, 10, orders=(24000, 6000), **every(5, 4))
    far = replace(dataset.load_points["M2"], junction="Far")
    dataset = dataset.replace(
        load_points=[dataset.load_points["M1"], far],
        forward_paths=[*dataset.forward_paths.values(), TrainPath("F", at(0), {"Far": at(3)})],
        return_paths=[*dataset.return_paths.values(), TrainPath("R", at(8), {"Far": at(4)})],
    )
    assert served(dataset.with_settings(weights=Weights())) == ["C1"] * 4
    assert served(dataset) == ["C2", "C1", "C1"]


def test_putting_a_ship_first_makes_it_ready_sooner_even_from_a_weight_of_zero():
    dataset = with_ships(4, 40, weight=0, **every(12, 2))
    assert served(dataset.with_settings(weights=Weights(ships=1))) == ["C1", "C2"]
    assert served(with_ship_first(dataset, "Ship 2", 100)) == ["C2", "C1"]


@pytest.mark.parametrize("method", ["auto", "paper", "exact"])
@pytest.mark.parametrize("eta", [-500, 500])
def test_no_remainder_is_left_that_trains_cannot_fill(method, eta):
    """There is time for one trip of each train, and together they would leave 1,000 t."""
    dataset = with_ships(eta, out=(0, 1), back=(2, 3), **MIXED)
    plain = solve(dataset, weights=Weights(), method=method, **QUICK).schedule
    plan = solve(dataset, method=method, **QUICK).schedule
    assert (plain.tonnes, plan.tonnes) == (11000, 6000)
    assert (plain.ships[0].state, plan.ships[0].state) == ("short", "incomplete")


def test_coal_that_is_kept_for_the_right_train_is_explained():
    dataset = with_ships(500, out=(0, 1), back=(2, 3), **MIXED)
    (detail,) = shortfall(solve(dataset, **QUICK).schedule)["detail"]
    assert "Nothing blocks" not in detail


@pytest.mark.parametrize(
    "changes", [{"tolerance_tonnes": 2000}, {"tonnes": 11500}, {"dump_by": at(6)}]
)
def test_coal_is_not_held_back_where_that_could_not_help(changes):
    """Both loads fill it, or no loads can, or no later plan may serve it."""
    dataset = with_order(with_ships(500, out=(0, 1), back=(2, 3), **MIXED), "C1", **changes)
    assert solve(dataset, **QUICK).schedule.tonnes == 11000


@pytest.mark.parametrize("eta", [-10_000, 0, 3, 10_000, None])
def test_a_load_earns_no_less_for_being_sooner_and_never_less_than_nothing(eta):
    earned = ships_term(with_ships(eta, **every(8, 6))).of_load("C1", 6000, range(at(0), at(99)))
    assert (np.diff(earned) <= 0).all() and earned[0] > earned[-1] == 0


@pytest.mark.parametrize("tolerance", [0, 300, 1001])
def test_the_cost_of_a_remainder_is_that_of_the_best_loads_to_come(tolerance):
    sizes = (3400, 7200, 8500)
    dataset = with_ships(5, trains=sizes, orders=(34000,)).with_settings(tolerance_tonnes=tolerance)
    cost = ships_term(dataset).remainders["C1"]
    safe = {0: 0, 300: 150, 1001: 751}[tolerance]  # It leaves room for one load that is off.
    totals = {int(np.dot(loads, sizes)) for loads in product(range(12), repeat=3)}
    for railed in (total for total in totals if total <= 34000 + tolerance):
        miss = min(abs(34000 - railed - more) for more in totals)
        share = float(cost.after(railed * 10**6)) / cost.stranded
        assert (share == 1, share == 0) == (miss > tolerance, miss <= safe)


def test_a_huge_order_of_awkward_sizes_is_still_solved_with_a_true_bound():
    dataset = with_ships(5, trains=(5999.7, 5000.3, 4000.1), orders=(9e8,), **every(5, 3))
    assert len(load_totals(dataset, (4000100000, 5000300000)).totals) == MOST_TOTALS
    assert solve(dataset, **QUICK).history[-1].bound >= optimum(dataset) - 1e-7
    result = solve(dataset, method="exact")
    assert result.objective == pytest.approx(optimum(dataset)) and result.schedule.tonnes > 17000


def test_the_objective_is_the_weighted_terms_and_the_trips_values():
    plan = solve(with_ships(4, 30, weight=2, **every(12, 2)), **QUICK).schedule
    assert plan.objective == pytest.approx(2 * 1.7 + 2 * plan.all_terms()["ships"])
    assert plan.objective == pytest.approx(sum(t.value for t in plan.trips))


def test_a_replan_serves_the_ship_that_is_due():
    dataset = with_ships(100, 20, **every(12, 3)).with_settings(keep_min=0)
    done = replan(dataset, [trip(12, 14), trip(24, 26, component="C2")], now=clock_time(5), **QUICK)
    assert [t.component for t in done.result.schedule.trips] == ["C2", "C1"]


def test_a_sweep_of_the_weight_is_judged_on_ship_days():
    dataset = with_order(with_ships(100, 4, out=(0,), back=(2,)), "C1", priority_factor=1.5)
    dataset = dataset.replace(forward_paths=with_ships(0, **every(28, 2)).forward_paths)
    table = sweep(dataset, {"weight_ships": [0, 1]}, **QUICK).table()
    assert table["ship_days"].tolist() == [1, 0]
    assert table["unbeaten"].tolist() == [False, True]
