"""Each rule of playing a day, on delays that are given."""

import pytest

from hvcc_core import Clash, FixedTrip, Schedule, simulate
from tests.fixtures.hourly import outage, railway, trip

TWO_TRIPS = [trip(0, 2), trip(4, 6)]
SIDE_BY_SIDE = [trip(0, 2), trip(1, 3, "T2", "C2")]


def day(dataset, trips, **delays):
    """Each trip's (minutes late or None if cancelled, kept its paths, minutes queued)."""
    lines = simulate(Schedule.of(dataset, trips), delays=delays).outcomes()
    return [
        (line.late_min if line.delivered else None, line.kept_paths, line.queue_min)
        for line in lines.itertuples()
    ]


def test_with_no_delay_the_plan_runs_as_it_stands():
    dataset = railway(out=(0, 4), back=(2, 6), orders=(12000,))
    assert day(dataset, TWO_TRIPS) == [(0, True, 0), (0, True, 0)]


@pytest.mark.parametrize(
    ("delay", "outcome"),
    [
        ({"out_min": 30}, (0, True, 0)),
        ({"out_min": 31}, (90, False, 0)),
        ({"out_min": 40, "load_min": -10}, (0, True, 0)),
        ({"load_min": 121}, (None, False, 0)),
        ({"back_min": 7}, (7, True, 0)),
    ],
)
def test_idle_time_absorbs_a_delay_and_then_a_spare_path_is_needed(delay, outcome):
    assert day(railway(back=(2.5, 4)), [trip(0, 2.5)], F0=delay) == [outcome]


def test_a_late_train_takes_a_spare_forward_path_only_if_it_leaves_soon_enough():
    dataset = railway(out=(0, 4, 6), back=(2, 6, 8), orders=(12000,))
    assert day(dataset, TWO_TRIPS, F0={"dump_min": 1})[1] == (120, False, 0)
    impatient = dataset.with_settings(cancel_after_min=119)
    assert day(impatient, TWO_TRIPS, F0={"dump_min": 1})[1] == (None, False, 0)


def test_a_spare_path_through_a_closed_junction_is_no_use():
    dataset = railway(back=(2, 3, 4), outages=[outage("junction", "J", 3, 3.5)])
    assert day(dataset, [trip(0, 2)], F0={"out_min": 1}) == [(120, False, 0)]


def test_a_train_with_no_path_home_loses_its_later_trips():
    dataset = railway(out=(0, 4), back=(2, 6), orders=(12000,))
    assert [late for late, *_ in day(dataset, TWO_TRIPS, F0={"out_min": 1})] == [None, None]


def test_trains_queue_for_the_loader():
    dataset = railway(out=(0, 1), back=(2, 3, 4, 5), trains=2, orders=(12000,))
    outcomes = day(dataset, [trip(0, 2), trip(1, 3, "T2")], F0={"load_min": 10})
    assert outcomes == [(120, False, 0), (120, False, 0)]  # T1 holds the loop until R4


@pytest.mark.parametrize(("clashes", "queue"), [([], 0), ([Clash("P1", "P2")], 25)])
def test_trains_queue_for_a_stockpile_that_clashes(clashes, queue):
    dataset = railway(out=(0, 1), back=(2, 3), trains=2, orders=(6000, 6000), routes=2)
    trips = [trip(0, 2), trip(1, 3, "T2", "C2", route=2)]
    outcomes = day(dataset.replace(clashes=clashes), trips, F0={"dump_min": 25})
    assert outcomes[1] == (queue, True, queue)


def test_the_dumper_serves_whoever_comes_first():
    dataset = railway(out=(0, 1), back=(2, 3), trains=2, orders=(6000, 6000))
    assert day(dataset, SIDE_BY_SIDE, F0={"back_min": 70}) == [(120, True, 50), (0, True, 0)]


def test_work_runs_on_into_an_outage_but_does_not_start_in_one():
    dataset = railway(outages=[outage("dumper", "D1", 4, 6)])
    assert day(dataset, [trip(0, 2)], F0={"back_min": 59}) == [(59, True, 0)]
    assert day(dataset, [trip(0, 2)], F0={"back_min": 60}) == [(180, True, 120)]


def test_a_fixed_trips_waits_come_on_top_of_its_delays():
    waiting = trip(0, 3)
    dataset = railway(back=(3, 5), fixed_trips=[FixedTrip(waiting, 45, 20)])
    assert day(dataset, [waiting], F0={"out_min": 15, "back_min": 4}) == [(4, True, 0)]
    assert day(dataset, [waiting], F0={"out_min": 16}) == [(120, False, 0)]


@pytest.mark.parametrize(
    ("delays", "named"),
    [
        ({"F9": {"out_min": 1}}, "no trip of the schedule leaves on F9"),
        ({"F0": {"late": 1}}, "late is not a delay"),
        ({"F0": {"out_min": -1}}, "out_min of F0"),
        ({"F0": {"load_min": -61}}, "from -60"),
        ({"F0": {"dump_min": 1.5}}, "whole minutes"),
    ],
)
def test_a_delay_that_cannot_be_is_refused_by_name(delays, named):
    with pytest.raises(ValueError, match=named):
        simulate(Schedule.of(railway(), [trip(0, 2)]), delays=delays)
