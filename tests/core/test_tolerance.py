"""An order may go over or stay short by its tolerance."""

import pytest

from hvcc_core import (
    DatasetError,
    Schedule,
    alternatives,
    check_schedule,
    read_dataset,
    replan,
    roll,
    shortfall,
    solve,
)
from hvcc_core.analysis import measures, missed_floors, orders_met
from hvcc_core.editing import additions
from tests.fixtures import ROOT
from tests.fixtures.hourly import clock_time, railway, trip, with_order

BOTH = [trip(0, 2), trip(4, 6)]


def ordering(tonnes, tolerance, **tables):
    dataset = railway(**{"out": (0, 4, 8), "back": (2, 6, 10), "orders": (tonnes,)} | tables)
    return dataset.with_settings(tolerance_tonnes=tolerance)


def test_the_known_optimum_is_proven():
    result = solve(read_dataset(ROOT / "tests/data/small-tolerance"), time_limit=None)
    assert (result.status, result.roundtrips) == ("optimal", 1477)
    assert result.objective == pytest.approx(14.387520, abs=1e-6)


def test_the_check_allows_exactly_the_tolerance():
    assert check_schedule(ordering(11500, 500), BOTH) == []
    (broken,) = check_schedule(ordering(11500, 499.9), BOTH)
    assert "12,000 t of an order for 11,500 t with a tolerance of 499.9 t" in broken.message


def test_an_orders_own_tolerance_wins_even_if_it_is_zero():
    assert check_schedule(with_order(ordering(11500, 500), "C1", tolerance_tonnes=0), BOTH)
    assert not check_schedule(with_order(ordering(11500, 0), "C1", tolerance_tonnes=500), BOTH)


@pytest.mark.parametrize("method", ["auto", "paper", "exact"])
@pytest.mark.parametrize(("tonnes", "tolerance", "trips"), [(11500, 500, 2), (0, 7000, 0)])
def test_each_method_uses_it_but_not_for_a_closed_order(method, tonnes, tolerance, trips):
    result = solve(ordering(tonnes, tolerance), method=method, time_limit=None, iteration_limit=5)
    assert len(result.schedule.trips) == trips


@pytest.mark.parametrize(
    ("tonnes", "tolerance", "fits"),
    [(12500, 500, 1), (12501, 500, 0), (11500, 500, 1), (400, 500, 0), (1000, 5000, 1)],
)
def test_a_train_fits_if_one_or_more_loads_come_within_it(tonnes, tolerance, fits):
    assert Schedule.of(ordering(tonnes, tolerance), BOTH[:1]).terms.train_size == fits


def test_a_filled_order_is_not_short_anywhere():
    plan = Schedule.of(ordering(12500, 500), BOTH)
    assert shortfall(plan).empty
    assert orders_met(plan)[["percent", "short_tonnes"]].values.tolist() == [[100, 0]]
    assert measures(plan).least_covered_percent == 100
    assert plan.coverage()["scheduled_tonnes"].tolist() == [12000]


def test_an_order_beyond_its_tolerance_is_short_by_all_that_it_lacks():
    (line,) = shortfall(Schedule.of(ordering(12600, 500), BOTH)).itertuples()
    assert (line.short_tonnes, line.cause) == (600, "remainder")
    assert "by more than the tolerance of 500 t" in line.detail


def test_a_load_that_fits_only_within_the_tolerance_is_offered():
    plan = Schedule.of(ordering(11500, 500), BOTH[:1])
    assert shortfall(plan)["cause"].tolist() == ["contention"]
    assert additions(plan, "C1")
    assert alternatives(Schedule.of(plan.dataset, BOTH), BOTH[1])


def test_a_full_floor_that_filled_orders_miss_is_still_explained():
    dataset = ordering(12500, 500).with_settings(min_coverage_percent=100)
    (floor,) = missed_floors(Schedule.of(dataset, BOTH))
    assert (floor.short_tonnes, floor.cause) == (500, "remainder")


@pytest.mark.parametrize(
    ("tonnes", "hour", "left"),
    [(12500, 9, 0), (11500, 9, 0), (12600, 9, 600), (11500, 5, 5500), (12500, 5, 6500)],
)
def test_a_roll_closes_an_order_once_it_is_filled(tonnes, hour, left):
    rolled = roll(ordering(tonnes, 500), BOTH, now=clock_time(hour)).dataset
    assert (rolled.components["C1"].tonnes, rolled.demand) == (tonnes, left)
    assert solve(rolled, time_limit=None).schedule.tonnes == 6000 * (hour == 5)


def test_a_replan_leaves_an_order_alone_that_is_over_within_its_tolerance():
    done = replan(ordering(11500, 500), BOTH, now=clock_time(5), time_limit=None)
    assert (done.result.schedule.dataset.components["C1"].tonnes, done.notes) == (11500, ())


@pytest.mark.parametrize("setting", ["tolerance_tonnes", "weight_ships"])
@pytest.mark.parametrize("value", ["-1", "some", "inf"])
def test_a_bad_setting_is_named(setting, value):
    with pytest.raises(DatasetError, match=setting):
        read_dataset(ROOT / "sample_data/small", settings={setting: value})


def test_a_negative_tolerance_of_an_order_is_named():
    with pytest.raises(DatasetError, match=r"tolerance_tonnes.*negative"):
        solve(with_order(railway(), "C1", tolerance_tonnes=-5))
