import dataclasses
import pickle
import threading

import pytest

from hvcc_core import (
    DatasetError,
    ModelTooLargeError,
    Weights,
    check_schedule,
    generate_dataset,
    read_dataset,
    solve,
)
from hvcc_core.model.dataset import Table
from hvcc_core.model.records import Outage
from hvcc_core.solver import resolve_stability
from hvcc_core.solver.enumerated import exact
from hvcc_core.solver.formulation import yard
from tests.fixtures import ROOT
from tests.fixtures.hourly import railway

SMALL = read_dataset(ROOT / "sample_data/small")
MEDIUM = generate_dataset(days=2, trains=8, seed=4)
METHODS = ["auto", "paper", "exact"]


def quick(dataset=MEDIUM, rounds=6, **options):
    return solve(dataset, **{"time_limit": None, "iteration_limit": rounds, "threads": 1} | options)


def test_the_default_method_proves_the_optimum_of_small_and_stops():
    result = solve(SMALL, time_limit=None)
    assert (result.status, result.roundtrips) == ("optimal", 2691)
    assert result.objective == result.bound == pytest.approx(16.354187, abs=1e-6)


def test_the_exact_method_proves_the_optimum_with_every_optional_rule():
    result = solve(read_dataset(ROOT / "tests/data/small-rules"), method="exact", time_limit=None)
    assert (result.status, result.roundtrips) == ("optimal", 2260)
    assert result.objective == pytest.approx(13.829497, abs=1e-6)


@pytest.mark.parametrize(("name", "count"), [("a", 7_023_336), ("b", 17_511_376), ("c", 7_169_530)])
def test_with_no_time_at_all_a_full_size_result_is_still_true(name, count):
    result = solve(read_dataset(ROOT / "sample_data" / name), time_limit=0)
    assert (result.status, result.roundtrips) == ("time_limit", count)
    assert result.bound >= {"a": 182.63, "b": 123.28, "c": 224.26}[name]  # known schedules


def test_a_full_size_search_closes_most_of_the_gap():
    result = quick(read_dataset(ROOT / "sample_data/a"), rounds=50)
    assert result.objective >= 177 and 184.2 <= result.bound <= 190  # The best known is 184.2.
    assert {price.kind for price in result.prices} >= {"fleet", "dumper", "load_point"}


def test_the_first_round_already_gives_a_schedule():
    assert quick(rounds=1).schedule.tonnes > MEDIUM.demand / 2


@pytest.mark.parametrize(("method", "threads"), [("auto", 1), ("auto", 2), ("paper", 1)])
def test_a_seed_and_an_iteration_limit_repeat_a_run(method, threads):
    one, again, other = (
        quick(rounds=12, method=method, threads=threads, seed=s) for s in (1, 1, 2)
    )
    assert one.status == "iteration_limit"
    assert (one.schedule.trips, one.bound) == (again.schedule.trips, again.bound)
    assert one.schedule.trips != other.schedule.trips


def test_the_order_of_rows_makes_no_difference():
    tables = ("trains", "components", "forward_paths", "return_paths", "load_points")
    backwards = {name: Table(reversed(list(getattr(MEDIUM, name).values()))) for name in tables}
    assert quick(MEDIUM.replace(**backwards)).schedule.trips == quick().schedule.trips


@pytest.mark.parametrize("factor", [128, 1 / 128])  # powers of two scale without rounding
def test_scaling_every_weight_gives_the_same_schedule(factor):
    weights = Weights(*(factor * weight for weight in dataclasses.astuple(Weights())))
    plain, scaled = quick(), quick(weights=weights)
    assert scaled.schedule.roundtrips == plain.schedule.roundtrips
    assert scaled.bound == pytest.approx(factor * plain.bound)


@pytest.mark.parametrize("method", METHODS)
def test_stop_keeps_the_best_so_far(method):
    stop, seen = threading.Event(), []

    def watch(progress):
        seen.append(progress)
        if progress.objective > 0:
            stop.set()

    result = solve(SMALL, method=method, time_limit=None, stop=stop, on_progress=watch)
    assert result.status == "stopped"
    assert result.objective == pytest.approx(max(progress.objective for progress in seen))
    assert result.bound >= 16.354187
    assert [p.bound for p in seen] == sorted((p.bound for p in seen), reverse=True)


def test_a_gap_limit_ends_the_run():
    result = solve(MEDIUM, time_limit=None, gap_limit=20)
    assert result.status == "gap_limit"
    assert 0 < result.gap_percent <= 20


def test_a_warm_start_is_never_worse_than_its_start_under_the_new_weights():
    first, weights = quick(rounds=15), Weights(idle=5.0)
    warm = quick(rounds=1, weights=weights, initial=pickle.loads(pickle.dumps(first)))
    assert warm.objective >= first.schedule.terms.value(weights) - 1e-9
    assert warm.bound < quick(rounds=1, weights=weights).bound


@pytest.mark.parametrize("options", [{"time_limit": 0}, {"method": "paper"}])
def test_an_earlier_results_prices_are_not_passed_off_as_new(options):
    assert quick(SMALL, rounds=1, initial=quick(), **options).prices == ()


def test_a_start_loses_only_the_trips_that_no_longer_fit():
    trips = quick().schedule.trips
    hit = trips[len(trips) // 2]
    outage = Outage("dumper", hit.dumper, hit.dump, hit.dump + 1)
    start = [t.roundtrip for t in trips]
    start += [start[0], start[1]._replace(train="No such train")]
    result = solve(MEDIUM.replace(outages=(*MEDIUM.outages, outage)), time_limit=0, initial=start)
    assert set(result.schedule.roundtrips) == {t.roundtrip for t in trips if t is not hit}


def test_stability_keeps_a_poor_start_and_stays_out_of_the_objective():
    start = quick(rounds=1, method="paper").schedule
    stable = quick(rounds=12, initial=start.roundtrips, stability=50)
    free = quick(rounds=12, initial=start.roundtrips)
    assert set(start.roundtrips) <= set(stable.schedule.roundtrips)
    assert not set(start.roundtrips) <= set(free.schedule.roundtrips)
    assert stable.objective < free.objective <= stable.bound


def test_solving_again_replaces_a_whole_plan_only_for_more_than_a_lucky_seed_gains():
    """The seeds of a full solve of this sample often differ by 0.3% of the score."""
    dataset = read_dataset(ROOT / "sample_data/a")
    plan = quick(dataset, rounds=1).schedule
    assert (
        0.003
        < len(plan.trips) * resolve_stability(dataset.settings.weights) / plan.objective
        < 0.005
    )


def test_fixed_trips_stay_and_count():
    pins = quick(rounds=1, method="paper").schedule.roundtrips[::2]
    result = quick(MEDIUM.with_fixed(pins))
    assert set(pins) < set(result.schedule.roundtrips)
    assert check_schedule(MEDIUM, result.schedule.roundtrips) == []


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("emptied", ["components", "forward_paths", "return_paths", "yard_routes"])
def test_nothing_to_do_is_an_optimal_empty_schedule(emptied, method):
    nothing = () if emptied == "yard_routes" else Table()
    result = solve(SMALL.replace(**{emptied: nothing}), method=method, time_limit=None)
    assert (result.status, result.objective, result.bound, result.gap_percent) == (
        "optimal",
        0,
        0,
        0,
    )


@pytest.mark.parametrize("method", METHODS)
def test_no_usable_trip_ends_at_once(method):
    result = solve(
        SMALL.with_settings(max_idle_min=0).replace(
            return_paths=Table([SMALL.return_paths["R001"]])
        ),
        method=method,
        time_limit=None,
    )
    assert (result.status, result.roundtrips, result.bound) == ("optimal", 0, 0)


def test_a_plan_with_every_order_fixed_ends_at_once():
    trips = quick().schedule
    railed = trips.coverage("component").set_index("component").scheduled_tonnes
    orders = [dataclasses.replace(c, tonnes=railed[c.name]) for c in MEDIUM.components.values()]
    dataset = MEDIUM.replace(components=Table(c for c in orders if c.tonnes))
    result = solve(dataset.with_fixed(trips.roundtrips), time_limit=None)
    assert (result.status, result.schedule.roundtrips) == ("optimal", trips.roundtrips)


def test_a_model_too_large_is_declined(monkeypatch):
    with pytest.raises(ModelTooLargeError, match="exact"):
        solve(read_dataset(ROOT / "sample_data/a"), method="exact")
    monkeypatch.setattr(yard, "MOST_ROWS", 100)
    with pytest.raises(ModelTooLargeError, match="the limit is 100"):
        solve(SMALL)


@pytest.mark.parametrize(
    "option",
    [{"method": "best"}, {"time_limit": -1}, {"threads": 0}, {"stability": float("nan")}],
)
def test_a_bad_option_is_named(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        solve(SMALL, **option)


def test_a_dataset_built_in_code_is_validated():
    with pytest.raises(DatasetError, match="Mount Arthur"):
        solve(SMALL.replace(load_points=Table()))


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize(("third", "trips"), [(2966.666667, 2), (2966.666666, 3)])
def test_an_order_is_not_overfilled_by_a_gram(method, third, trips):
    hours = range(20)
    dataset = railway(out=hours, back=hours, trains=[third, 9000], orders=(8900,))
    result = solve(dataset, method=method, time_limit=None, threads=1)
    assert (result.status, len(result.schedule.trips)) == ("optimal", trips)


def test_an_order_of_no_tonnes_gets_nothing_and_stops_nothing():
    result = solve(railway(orders=(0, 6000)), time_limit=None)
    assert [trip.component for trip in result.schedule.trips] == ["C2"]
    assert list(result.schedule.coverage()["percent"]) == [100, 100]


def test_the_exact_method_ends_and_says_so_if_highs_dies(monkeypatch):
    def dies(self, arguments):
        self._process.kill()
        return ask(self, arguments)

    ask = exact.MipProcess._ask
    monkeypatch.setattr(exact.MipProcess, "_ask", dies)
    result = solve(read_dataset(ROOT / "sample_data/small"), method="exact", time_limit=None)
    assert result.status == "stopped" and result.notes == (exact.FAILED,)
    assert result.schedule.trips and result.bound >= 16.354187
