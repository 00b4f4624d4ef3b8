import pytest

from hvcc_core import Schedule, check_schedule, replan
from hvcc_core.editing import Blocked, additions, landings, move_trip, swap_trips
from tests.fixtures.hourly import at, clock_time, outage, railway, random_schedule, trip, with_order

BUSY = railway(out=range(12), back=range(16), trains=[6000, 6000, 12000], orders=(24000, 6000))


def planned(*trips, dataset=BUSY):
    schedule = Schedule.of(dataset, trips)
    return schedule, *schedule.trips


def test_a_trip_moves_to_the_nearest_paths_and_to_another_train():
    schedule, first = planned(trip(0, 2))
    assert move_trip(schedule, first, at(4.4), "T1").roundtrip == trip(4, 6)
    assert move_trip(schedule, first, at(4.6), "T3").roundtrip == trip(5, 8, "T3")


def test_it_goes_a_little_further_for_paths_that_are_clear():
    schedule, first, _ = planned(trip(0, 2), trip(4, 6, "T2", "C2"))
    assert move_trip(schedule, first, at(4.4), "T1").roundtrip == trip(5, 7)


def test_a_move_that_cannot_be_made_names_what_is_in_the_way():
    schedule, first, _ = planned(trip(0, 2), trip(6, 8, "T2", "C2"))
    with pytest.raises(Blocked, match="train T2 is double-booked") as refusal:
        move_trip(schedule, first, at(4), "T2")
    assert trip(6, 8, "T2", "C2") in refusal.value.broken[0].trips


def test_an_outage_or_a_full_order_blocks_it_too():
    dataset = BUSY.replace(outages=[outage("train", "T2", 0, 12)])
    schedule, first = planned(trip(0, 2, component="C2"), dataset=dataset)
    with pytest.raises(Blocked, match="T2 is out"):
        move_trip(schedule, first, at(0), "T2")
    with pytest.raises(Blocked, match="C2 receives 12,000 t"):
        move_trip(schedule, first, at(0), "T3")


def test_a_departed_trip_stays():
    schedule = replan(railway(), [trip(0, 2)], now=clock_time(1), iteration_limit=1).result.schedule
    with pytest.raises(Blocked, match="already left"):
        move_trip(schedule, schedule.trips[0], at(3), "T1")


def test_a_swap_trades_trains_or_on_one_train_turns():
    swapped = swap_trips(*planned(trip(0, 2), trip(1, 3, "T2", "C2")))
    assert [t.roundtrip for t in swapped] == [trip(0, 2, "T2"), trip(1, 3, "T1", "C2")]
    swapped = swap_trips(*planned(trip(0, 2), trip(4, 6, "T1", "C2")))
    assert [t.roundtrip for t in swapped] == [trip(4, 6), trip(0, 2, "T1", "C2")]


def test_an_addition_takes_another_trips_place_only_if_it_must_and_never_a_pins():
    dataset = with_order(railway(orders=(6000, 6000)), "C2", priority_factor=3)
    (found,) = additions(Schedule.of(dataset, [trip(0, 2)]), "C2")
    assert (found.trip.component, found.displaced[0].component, found.gain) == (
        "C2",
        "C1",
        pytest.approx(2),
    )
    assert additions(Schedule.of(dataset.with_fixed([trip(0, 2)]), [trip(0, 2)]), "C2") == []
    assert additions(planned(trip(0, 2))[0], "C2")[0].displaced == ()


def test_every_addition_and_move_that_is_offered_is_valid():
    offered = 0
    for schedule in map(random_schedule, range(25)):
        for found in additions(schedule, "C1"):
            rest = [t.roundtrip for t in schedule.trips if t not in found.displaced]
            assert check_schedule(schedule.dataset, [*rest, found.trip.roundtrip]) == []
            offered += 1
        for old in schedule.trips[:1]:
            try:
                new = move_trip(schedule, old, old.depart + 90, "T2")
            except Blocked:
                continue
            assert check_schedule(schedule.dataset, [*schedule.roundtrips[1:], new.roundtrip]) == []
            offered += 1
    assert offered > 15


@pytest.mark.parametrize("seed", range(12))
def test_a_trip_can_be_moved_to_each_of_its_landings(seed):
    schedule = random_schedule(seed)
    for one in schedule.trips:
        free = landings(schedule, one)
        assert one.depart in free[one.train]
        for train, depart in ((train, d) for train, departs in free.items() for d in departs):
            moved = move_trip(schedule, one, depart, train)
            rest = [other for other in schedule.roundtrips if other != one.roundtrip]
            assert (moved.train, moved.depart) == (train, depart)
            assert not check_schedule(schedule.dataset, [*rest, moved.roundtrip])


def test_a_trip_cannot_land_on_another_trip():
    dataset = railway(out=(0, 1, 4, 8), back=(2, 3, 6, 10), orders=(12000,))
    schedule = Schedule.of(dataset, [trip(0, 2), trip(8, 10)])
    assert landings(schedule, schedule.trips[1]) == {"T1": [at(4), at(8)]}
