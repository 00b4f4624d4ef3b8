"""What is left of a plan at some time. test_roll_command.py plans a whole week that way."""

from dataclasses import replace

import pytest

from hvcc_core import (
    Outage,
    Roundtrip,
    Schedule,
    YardRoute,
    check_schedule,
    generate_dataset,
    read_dataset,
    replan,
    roll,
    solve,
)
from hvcc_core.io import dataset_files
from hvcc_core.morning import delivered_again, next_morning, short_timetables
from tests.fixtures import railway
from tests.fixtures.hourly import with_order
from tests.fixtures.railway import COAST, DAY, EARLY, LATE
from tests.fixtures.random_railway import START, random_railway, valid_trips
from tests.fixtures.weekly import CURFEW, period, weekly

PLAN = [EARLY, COAST, LATE]
RAILWAY = railway.dataset()


def at(time):
    return RAILWAY.clock.minute(f"{DAY} {time}")


def rolled(time, dataset=RAILWAY, trips=PLAN, **how):
    """The dataset that is left, which must survive being written down."""
    left = roll(dataset, trips, now=time if " " in time else f"{DAY} {time}", **how).dataset
    again = read_dataset(dataset_files(left))
    assert (again, again.patterns) == (left, left.patterns)
    return left


def tonnes(dataset):
    return [dataset.tonnes_left(name) for name in dataset.components]


def with_first_point(**fields):
    first, other = RAILWAY.load_points.values()
    return RAILWAY.replace(load_points=[replace(first, **fields), other])


def test_finished_trips_go_and_running_ones_are_fixed_with_their_paths():
    left = rolled("05:45")
    assert tonnes(left) == [12000, 1000]
    assert set(left.departed) == left.fixed == {EARLY}
    assert (set(left.forward_paths), set(left.return_paths)) == ({"F1", "F3", "F4"}, {"R1", "R3"})
    assert (left.settings.now, left.trains) == (at("05:45"), RAILWAY.trains)
    assert [trip.roundtrip for trip in left.starting_trips] == [LATE]


def test_a_trip_is_finished_the_minute_its_train_is_free_and_running_once_it_has_left():
    assert rolled("06:00").fixed == rolled("12:00").fixed == set()
    assert (rolled("05:59").fixed, rolled("12:01").fixed) == ({EARLY}, {LATE})


def test_only_outages_that_are_over_are_dropped():
    assert (rolled("09:59").outages, rolled("10:00").outages) == (RAILWAY.outages, ())


def test_a_filled_order_stays_for_its_trips_sake_and_one_that_had_none_goes():
    left = rolled("18:00")
    assert tonnes(rolled("19:00", left, [])) == [0, 1000]
    assert list(solve(left, iteration_limit=1).schedule.coverage("component")["component"]) == [
        "C2"
    ]
    later = roll(with_order(RAILWAY, "[c](x)", tonnes=0), [], now=f"{DAY} 19:00")
    assert list(later.dataset.components) == ["C2"] and "[c](x)" in later.notes[0]


def test_a_trip_that_did_not_run_gives_back_its_coal_and_its_train_even_if_pinned_and_broken():
    out = Outage("train", EARLY.train, at("00:00"), at("01:00"))
    left = rolled("05:45", RAILWAY.with_fixed([EARLY]).replace(outages=[out]), not_run=[EARLY])
    assert (tonnes(left), left.fixed) == ([12000, 1000], set())
    assert left.outages_of("train", EARLY.train) == ()


def test_a_pin_that_has_yet_to_leave_stays_a_pin():
    left = rolled("05:45", RAILWAY.with_fixed(PLAN))
    assert (set(left.pins), left.starting_trips) == ({LATE}, ())


@pytest.mark.parametrize(("cap", "trips"), [(1, 0), (2, 1)])
@pytest.mark.parametrize("method", ["auto", "exact"])
def test_a_daily_cap_counts_trips_that_are_gone_however_often_it_rolls(cap, trips, method):
    left = rolled("08:00", rolled("07:00", with_first_point(max_trains_per_day=cap), [EARLY]), [])
    assert bool(check_schedule(left, [LATE])) == (not trips)
    planned = solve(left, method=method, iteration_limit=5).schedule.trips
    assert sum(trip.component == LATE.component for trip in planned) == trips


@pytest.mark.parametrize(("minutes", "rules"), [(660, []), (661, ["outage"])])
def test_a_loader_goes_on_recharging(minutes, rules):
    left = rolled("07:00", with_first_point(recharge_min=minutes), [EARLY])
    assert [violation.rule for violation in check_schedule(left, [LATE])] == rules


def test_the_next_solve_starts_from_the_rest_of_the_plan():
    second_best = LATE._replace(dumper="D2", stacker="S2")
    left = rolled("07:00", trips=[EARLY, COAST, second_best])
    assert solve(left, stability=10, iteration_limit=5).schedule.roundtrips == (second_best,)
    assert solve(left, initial=(), stability=10, iteration_limit=5).schedule.roundtrips == (LATE,)


def test_the_wait_of_a_train_that_has_arrived_outlasts_the_outage_that_caused_it():
    broken = RAILWAY.replace(outages=[Outage("train", EARLY.train, at("00:10"), at("00:30"))])
    plan = replan(broken, PLAN, now=f"{DAY} 00:20", iteration_limit=5).result.schedule
    left = rolled("02:10", plan.dataset, plan.roundtrips)
    assert left.waits(EARLY) == (20, 0)
    again = replan(left.replace(outages=()), PLAN, now=f"{DAY} 02:15", iteration_limit=5)
    assert again.result.schedule.dataset.waits(EARLY) == (20, 0)


def test_a_replan_of_yesterdays_schedule_does_not_count_a_finished_trip_twice():
    published = Schedule.of(RAILWAY, PLAN).roundtrips
    done = replan(rolled("07:00"), published, now=f"{DAY} 08:00", iteration_limit=5)
    assert tonnes(done.result.schedule.dataset) == [6000, 1000]
    assert (done.result.schedule.roundtrips, done.hits) == ((LATE,), ())


@pytest.mark.parametrize(("not_run", "departed"), [([EARLY], set()), ([], {EARLY})])
def test_a_replan_of_yesterdays_schedule_does_not_send_a_trip_that_did_not_run(not_run, departed):
    published = Schedule.of(RAILWAY, PLAN).roundtrips
    left = rolled("05:45", not_run=not_run)
    done = replan(left, published, now=f"{DAY} 05:50", iteration_limit=5)
    state = done.result.schedule.dataset
    assert (set(state.departed), done.hits) == (departed, ())
    assert (tonnes(state), state.outages) == ([12000, 1000], left.outages)


def test_an_order_that_was_cancelled_under_a_running_train_is_not_wanted_again():
    cancelled = RAILWAY.replace(components=[RAILWAY.components["C2"]])
    published = Schedule.of(RAILWAY, PLAN).roundtrips
    plan = replan(cancelled, published, now=f"{DAY} 00:20", iteration_limit=5).result.schedule
    for time, not_run, left in (("02:00", [], [EARLY]), ("02:00", [EARLY], []), ("07:00", [], [])):
        dataset = rolled(time, plan.dataset, plan.roundtrips, not_run=not_run)
        trips = solve(dataset, iteration_limit=5).schedule.roundtrips
        assert [trip for trip in trips if trip.component == EARLY.component] == left


def test_a_stranded_train_stays_out_until_new_paths_bring_it_home():
    service = Outage("train", "101", at("22:00"), at("23:00"))
    shut = RAILWAY.replace(outages=[Outage("load_point", "202", at("01:00"), at("04:00")), service])
    published = Schedule.of(RAILWAY, PLAN).roundtrips
    plan = replan(shut, published, now=f"{DAY} 01:10", iteration_limit=5).result.schedule
    stranded = roll(plan.dataset, plan.roundtrips, now=f"{DAY} 07:00")
    assert "101 on F2 for C2 is stranded" in str(stranded.hits[-1])
    assert "101" not in {t.train for t in solve(stranded.dataset, iteration_limit=5).schedule.trips}
    done = roll(stranded.dataset, [], now=f"{DAY} 08:00", repeat_paths=True)
    assert [t.return_path for t in done.running if t.forward_path == "F2"] == ["R2 2027-10-03"]


@pytest.mark.parametrize("seed", range(0, 60, 2))
def test_a_trip_fits_what_is_left_exactly_when_it_fits_the_whole_plan(seed):
    dataset = random_railway(seed)
    candidates = [trip for trip in valid_trips(dataset) if trip.roundtrip not in dataset.fixed]
    plan = list(dataset.fixed)
    for trip in sorted(candidates, key=lambda trip: trip.free):
        plan += [] if check_schedule(dataset, [*plan, trip.roundtrip]) else [trip.roundtrip]
    for now in range(START + 60, START + 600, 60):
        done = roll(dataset, plan, now=dataset.clock.local(now))
        stays = [*done.dataset.fixed]
        whole = [*stays, *(trip.roundtrip for trip in done.finished)]
        for trip in (trip.roundtrip for trip in candidates if trip.depart >= now):
            fits_left = not check_schedule(done.dataset, [*stays, trip])
            assert fits_left == (not check_schedule(dataset, [*whole, trip]))


def test_weekly_paths_and_repeating_outages_move_on_by_the_same_period():
    night = Roundtrip("C1", "T1", "F2 2027-03-01", "R2 2027-03-02", "D1", "S1")
    left = rolled("2027-03-02 06:00", weekly(outages=CURFEW), [night])
    fresh = weekly(
        {"plan_start": "2027-03-02 06:00", "plan_end": "2027-03-04 06:00"}, outages=CURFEW
    )
    assert set(left.forward_paths) == {night.forward_path, *fresh.forward_paths}
    assert (left.return_paths, left.outages) == (fresh.return_paths, fresh.outages)
    assert replace(left.patterns, covered=None) == replace(fresh.patterns, covered=None)


def test_the_period_keeps_its_clock_times_and_its_later_exceptions_across_daylight_saving():
    forward = "path,port,Drayton,except_on\nF1,06:00,09:00,2027-10-01; 2027-10-04"
    dataset = weekly(
        {"time_zone": "Australia/Sydney"} | period("2027-10-01"), forward_paths=forward
    )
    left = rolled("2027-10-03 00:00", dataset, [])
    assert left.clock.text(left.patterns.plan_end) == "2027-10-05 00:00"
    assert list(left.forward_paths) == ["F1 2027-10-03"]
    assert [str(day) for day in left.patterns.forward_paths[0].except_on] == ["2027-10-04"]


def test_dated_paths_can_be_repeated_day_after_day():
    left = RAILWAY
    for day in "345":
        left = rolled(f"2027-10-0{day} 00:00", left, [], repeat_paths=True)
        today = [name for name in left.forward_paths if name.endswith(f"0{day}")]
        assert sorted(today) == [f"F{n} 2027-10-0{day}" for n in "1234"]
    assert left.forward_paths["F3 2027-10-05"].at == {"North": at("13:30") + 3 * 1440}


def test_paths_that_a_roll_dropped_are_said_to_be_missing_from_the_repeats():
    done = roll(rolled("07:00"), [], now=f"{DAY} 22:00", repeat_paths=True)
    assert "F4 2027-10-03" not in done.dataset.forward_paths
    assert done.notes[0].startswith(f"Unused paths before {DAY} 07:00 had been dropped")
    plan = replan(RAILWAY, PLAN, now=f"{DAY} 07:00", iteration_limit=5).result.schedule
    after_replan = roll(plan.dataset, plan, now=f"{DAY} 08:00", repeat_paths=True)
    assert "F4 2027-10-03" in after_replan.dataset.forward_paths and not after_replan.notes


def test_a_timetable_is_short_if_it_is_no_longer_than_before_or_ends_within_twelve_hours():
    left, longer = rolled("07:00"), rolled("07:00", repeat_paths=True)
    assert short_timetables(left, None)["return_paths"] == at("16:00")
    assert short_timetables(longer, RAILWAY) == {}
    next_day = rolled("2027-10-03 01:00", longer, [])
    assert list(short_timetables(next_day, longer)) == ["forward_paths", "return_paths"]


def test_the_time_that_is_suggested():
    assert RAILWAY.clock.text(next_morning(RAILWAY, PLAN)) == "2027-10-03 00:00"  # the plan's end
    left = rolled("07:00", repeat_paths=True)
    assert RAILWAY.clock.text(next_morning(left, [])) == "2027-10-03 07:00"


@pytest.mark.parametrize(
    ("how", "said"),
    [
        ({"now": "2027-10-01 23:59"}, "outside the plan, which runs from 2027-10-02 00:00 to"),
        ({"now": "2027-10-03 00:01"}, "outside the plan"),
        ({"dataset": rolled("07:00"), "schedule": [], "now": f"{DAY} 06:00"}, "outside the plan"),
        ({"dataset": weekly()}, "for another dataset"),
        ({"schedule": [EARLY, LATE._replace(train="T9")]}, "no train called T9"),
        ({"schedule": [EARLY, EARLY]}, "is used 2 times"),
        ({"not_run": [LATE]}, "is not due until 2027-10-02 12:00"),
        ({"schedule": [COAST], "not_run": [EARLY]}, "is not in the schedule"),
    ],
)
def test_what_cannot_be_rolled_is_refused(how, said):
    with pytest.raises(ValueError, match=said):
        roll(**{"dataset": RAILWAY, "schedule": PLAN, "now": f"{DAY} 08:00"} | how)


def test_a_schedule_of_another_day_with_the_same_names_is_refused():
    files = {
        name: text.replace(DAY.encode(), b"2027-10-09") for name, text in railway.FILES.items()
    }
    with pytest.raises(ValueError, match="for another dataset"):
        roll(read_dataset(files), Schedule.of(RAILWAY, PLAN).roundtrips, now="2027-10-09 08:00")


def test_orders_that_are_asked_for_again_on_new_dates_are_found():
    plan, left = Schedule.of(RAILWAY, PLAN), rolled("05:45")
    assert delivered_again(plan, RAILWAY) == delivered_again(plan, left) == {}
    afresh = left.replace(components=RAILWAY.components, departed_trips=())
    assert delivered_again(plan, afresh.with_fixed([EARLY]).with_settings(now=None)) == {"C2": 6000}


@pytest.mark.parametrize("hours", [24, 13, 6])
def test_a_repeated_timetable_keeps_its_length(hours):
    dataset = generate_dataset(days=3, trains=4, paths_per_day=12, seed=1)
    start, length = dataset.opens, dataset.closes - dataset.opens
    for step in range(1, 6):
        now, plan = start + 60 * hours * step, solve(dataset, iteration_limit=1, threads=1)
        dataset = roll(dataset, plan, now=dataset.clock.text(now), repeat_paths=True).dataset
        assert abs(dataset.closes - now - length) < (1 if hours == 24 else 24 * 60)


@pytest.mark.parametrize(
    "rows",
    [
        "F1,02:30,05:00\nF2,12:00,15:00",
        "F0,2027-10-01 12:00,15:00\nF1,2027-10-02 02:30,05:00\nF2,2027-10-02 12:00,15:00",
    ],
    ids=["weekly", "dated"],
)
def test_a_path_that_daylight_saving_skips_is_named_and_runs_again_the_day_after(rows):
    settings = {"time_zone": "Australia/Sydney"} | period("2027-10-01")
    dataset = weekly(settings, forward_paths=f"path,port,Drayton\n{rows}")
    first = roll(dataset, [], now="2027-10-02 00:00", repeat_paths=True)
    assert "Daylight saving" in first.notes[-1] and "F1 2027-10-03" in first.notes[-1]
    second = roll(first.dataset, [], now="2027-10-03 00:00", repeat_paths=True)
    assert "F1 2027-10-04" in second.dataset.forward_paths


def test_the_departures_of_the_next_twelve_hours_are_kept_unless_that_is_switched_off():
    second_best = LATE._replace(dumper="D2")
    routes = [*RAILWAY.yard_routes, YardRoute("A", "D2", "S1")]
    left = rolled("07:00", RAILWAY.replace(yard_routes=routes), [EARLY, COAST, second_best])
    kept = solve(left, method="exact")
    assert (kept.schedule.roundtrips, kept.status) == ((second_best,), "stable")
    for minutes in (0, 300):  # It leaves five hours from now.
        free = solve(left.with_settings(keep_min=minutes), method="exact")
        assert (free.schedule.roundtrips, free.status) == ((LATE,), "optimal")
        assert free.objective <= kept.bound
