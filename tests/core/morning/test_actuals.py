"""What a log of actuals does to a replan and a roll. `hourly` explains the railway."""

import pytest

from hvcc_core import Actual, DatasetError, Schedule, check_schedule, replan, roll, simulate, solve
from tests.fixtures.hourly import at, clock_time, outage, railway, trip

QUICK = {"iteration_limit": 3, "threads": 1}
DAY = railway(out=range(16), back=range(20), trains=[6000, 3000], orders=(18000, 6000), routes=2)
PLAN = Schedule.of(DAY, [trip(0, 2), trip(4, 6), trip(12, 14)])


def logged(path="F0", **fields):
    hours = {k: at(v) for k, v in fields.items() if k != "tonnes" and not isinstance(v, str)}
    return Actual(forward_path=path, **fields | hours)


def replanned(hour, *log, dataset=DAY, plan=PLAN):
    done = replan(dataset, plan, now=clock_time(hour), actuals=log, **QUICK)
    assert not check_schedule(done.result.schedule.dataset, done.result)
    return done


def rolled(hour, *log, dataset=DAY, plan=PLAN):
    return roll(dataset, plan, now=clock_time(hour), actuals=log)


def hours(done, path="F0"):
    (found,) = (trip for trip in done.result.schedule.trips if trip.forward_path == path)
    names = ("depart", "arrive", "loaded", "leave", "dump", "dumped")
    return [(getattr(found, name) - at(0)) / 60 for name in names]


@pytest.mark.parametrize(
    ("now", "given", "expected"),
    [
        (3.75, {}, [0, 1, 2, 2, 3, 4]),
        (3.75, {"depart": 0.5}, [0.5, 1.5, 2.5, 3, 4, 5]),  # It missed its path home.
        (3.75, {"loaded": 2.25}, [0, 1, 2.25, 3, 4, 5]),
        (3.75, {"leave": 2.5}, [0, 1, 2, 2.5, 3.5, 4.5]),
        (3.75, {"dump": 3.5}, [0, 1, 2, 2, 3.5, 4.5]),
        (3.75, {"dump": 2.5}, [0, 1, 2, 2, 2.5, 3.5]),  # Trains also run early.
        (3.75, {"dumped": 1.75}, [0, 1, 1.75, 1.75, 1.75, 1.75]),
        (3.75, {"arrive": 2.5, "dump": 3.75}, [0, 2.5, 3.5, 3.5, 3.75, 4.75]),
        (2.5, {"dump": 5.5}, [0, 1, 2, 2, 5.5, 6.5]),  # A time after now is an estimate.
        (0.5, {"depart": 1.0, "status": "running"}, [1, 2, 3, 3, 4, 5]),
        (2.5, {"depart": 0, "status": "running"}, [0, 2.5, 3.5, 4, 5, 6]),
        (2.5, {"arrive": 1, "status": "running"}, [0, 1, 2.5, 3, 4, 5]),
        (3.75, {"leave": 2, "status": "running"}, [0, 1, 2, 2, 3.75, 4.75]),
    ],
    ids=str,
)
def test_a_blank_time_follows_from_the_last_one_given(now, given, expected):
    done = replanned(now, logged(**given))
    assert hours(done) == expected
    state = done.result.schedule
    assert hours(replanned(now, logged(**given), dataset=state.dataset, plan=state)) == expected
    assert hours(replanned(now, dataset=state.dataset, plan=state)) == expected


@pytest.mark.parametrize(("tonnes", "left"), [(5400, 12600), (8000, 10000), (0, 18000)])
def test_a_finished_trips_own_tonnes_come_off_its_order(tonnes, left):
    assert rolled(4, logged(tonnes=tonnes)).dataset.tonnes_left("C1") == left


def test_an_order_goes_down_to_nothing_and_no_further():
    dataset = railway(out=range(16), back=range(20))
    done = rolled(4, logged(tonnes=6500), dataset=dataset, plan=[trip(0, 2)])
    assert done.dataset.tonnes_left("C1") == 0


def test_a_running_trip_counts_at_its_trains_tonnes_until_it_has_its_own():
    assert [trip.tonnes for trip in rolled(2.5, logged(loaded=2)).running] == [6000]
    light = rolled(2.5, logged(tonnes=5000))
    assert [trip.tonnes for trip in light.running] == [5000]
    plan = solve(light.dataset, **QUICK)
    assert rolled(4, dataset=light.dataset, plan=plan).dataset.tonnes_left("C1") == 13000


@pytest.mark.parametrize("path", ["F0", "F12"])  # The second is not yet due.
def test_a_cancelled_trips_coal_is_planned_again_on_another_path(path):
    done = replanned(0.5, logged(path, status="cancelled", reason="No crew"))
    trips = done.result.schedule.trips
    assert path not in {trip.forward_path for trip in trips}
    assert sum(trip.tonnes for trip in trips if trip.component == "C1") == 18000
    assert "cancelled: No crew" in {line.detail for line in done.changes.lines}
    assert not done.hits


def test_a_later_log_can_say_that_a_cancelled_trip_ran_after_all():
    state = replanned(0.5, logged(status="cancelled")).result.schedule.dataset
    assert hours(replanned(0.75, logged(depart=0), dataset=state)) == [0, 1, 2, 2, 3, 4]


def test_what_has_happened_may_break_every_planning_rule():
    plan = [trip(0, 2), trip(1, 3, "T2", "C2")]
    dataset = DAY.replace(outages=[outage("dumper", "D1", 3, 9)])
    log = logged(dump=4, dumped=5), logged("F1", arrive=1, dump=4.5, dumped=5, tonnes=4400)
    done = replanned(6, *log, dataset=dataset, plan=plan)
    assert (hours(done)[4:], hours(done, "F1")[4:]) == ([4, 5], [4.5, 5])
    assert len(rolled(6, *log, dataset=dataset, plan=plan).finished) == 2


def test_a_trip_may_run_with_another_train_order_and_dumper():
    done = rolled(4, logged(train="T2", component="C2", dumper="D2", stacker="S2"))
    assert list(map(done.dataset.tonnes_left, DAY.components)) == [18000, 3000]
    (ran,) = done.finished
    assert (ran.train, ran.load_point, ran.dumper) == ("T2", "M2", "D2")


def test_a_trip_that_was_not_planned_holds_its_train_and_fills_its_order_once():
    extra = Actual(train="T2", component="C2", depart=at(0.25))
    done = replanned(0.5, extra)
    state = done.result.schedule
    again = replanned(1, extra, dataset=state.dataset, plan=state).result.schedule
    for plan in (state, again):
        first, *later = (trip for trip in plan.trips if trip.train == "T2")
        assert (first.depart, first.arrive, first.leave) == (at(0.25), at(1.25), at(3))
        assert all(trip.depart >= first.free for trip in later)
    assert rolled(8, extra).dataset.tonnes_left("C2") == 3000


def test_a_silent_trip_cannot_have_left_while_its_train_was_still_away():
    done = replanned(4.5, logged(leave=2, status="running"))
    assert "T1 on F4 for C1 is cancelled, as it cannot have left" in str(done.hits[-1])
    left_on_time = replanned(4.5, logged(dump=3.5), logged("F4", depart=4))
    assert (hours(left_on_time)[-1], hours(left_on_time, "F4")[0]) == (4, 4)
    has_run = replanned(6, logged(dumped=4.5), logged("F4", tonnes=5900))
    assert hours(has_run, "F4")[0] == 4.5


def test_the_product_says_how_much_it_assumed_and_which_rows_it_did_not_use():
    notes = rolled(5, logged(dump=3), logged("F12", tonnes=5000)).notes
    assert [note.rpartition(": ")[2] for note in notes] == [
        "1 of 2",
        "5",
        "the trip has yet to leave",
    ]
    assert roll(DAY, PLAN, now=clock_time(5)).notes == ()


def test_a_simulation_draws_delays_only_for_what_is_still_to_come():
    wild = DAY.with_settings(delay_running_percent=50, delay_cancel_percent=50)
    played = simulate(replanned(6.5, dataset=wild).result.schedule)
    first, second = (played.schedule.roundtrips.index(each) for each in PLAN.roundtrips[:2])
    assert (played.cancelled[first], played.late[first], played.cancelled[second]) == (0, 0, 0)
    assert 0.1 < played.late[second] < 0.6  # Half of its run home is left.
    assert played.cancelled.max() > 0.4


@pytest.mark.parametrize(
    ("log", "column"),
    [
        ([logged("F9")], "forward_path"),
        ([logged(), logged()], "forward_path"),
        ([logged(arrive=2, loaded=1)], "actual_loaded"),
        ([logged(tonnes=-1)], "actual_tonnes"),
        ([logged(tonnes=9000)], "actual_tonnes"),
        ([logged(train="T9")], "actual_train"),
        ([Actual(train="T2", depart=at(0))], "actual_component"),
    ],
)
@pytest.mark.parametrize("step", [replanned, rolled])
def test_a_row_that_cannot_be_true_is_refused_by_row_and_column(step, log, column):
    with pytest.raises(DatasetError) as refused:
        step(5, *log)
    assert [(p.row, p.column) for p in refused.value.problems] == [(len(log), column)]


def test_a_trip_cannot_both_have_run_and_not():
    with pytest.raises(ValueError, match="the log says that it ran"):
        roll(DAY, PLAN, now=clock_time(5), not_run=[trip(0, 2)], actuals=[logged(dump=3)])
