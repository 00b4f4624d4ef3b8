"""Tables that are added after a roll or a replan cannot change the past."""

import pytest

from hvcc_core import Schedule, check_schedule, read_dataset, replan, roll, solve
from hvcc_core.io import dataset_files, find_tables
from hvcc_core.morning import with_tables
from tests.fixtures import tiny

QUICK = {"iteration_limit": 3, "threads": 1}
TABLES = {
    "settings": "setting,value\nplan_start,2027-03-01 00:00\nplan_end,2027-03-04 00:00",
    "trains": "train,operator,tonnes\nT1,PN,6000",
    "load_points": "load_point,junction,load_rate_tph\nHill,North,6000",
    "dumpers": "dumper,dump_rate_tph\nD1,6000\nD2,6000",
    "stackers": "stacker\nS1",
    "yard_routes": "row,dumper,stacker\nA,D1,S1\nA,D2,S1",
    "stockpiles": "stockpile,row,preferred_dumper\nP1,A,D1",
    "components": "component,load_point,stockpile,tonnes\nC1,Hill,P1,60000",
    "forward_paths": "path,port,North\nF1,04:00,06:00\nF2,14:00,16:00",
    "return_paths": "path,North,port\nR1,07:30,09:30\nR2,17:30,19:30",
}
FILES = {f"{table}.csv": text.encode() for table, text in TABLES.items()}
DATASET = read_dataset(FILES)
minute = DATASET.clock.minute


@pytest.fixture(scope="module")
def plan():
    return solve(DATASET, **QUICK).schedule


def added(dataset, add=True, **tables):
    """The dataset with these tables, its warnings as one text, and a plan of it."""
    found = find_tables({f"{name}.csv": text.encode() for name, text in tables.items()})
    reading = with_tables(dataset, found, add=add)
    assert reading.problems == []
    assert read_dataset(dataset_files(reading.dataset)) == reading.dataset
    schedule = solve(reading.dataset, **QUICK).schedule
    assert not check_schedule(reading.dataset, schedule)
    return reading.dataset, "\n".join(map(str, reading.warnings)), schedule


def left_at(plan, time):
    return roll(DATASET, plan, now=f"2027-03-{time}").dataset


def departures_before(schedule: Schedule, time):
    return [
        t.depart
        for t in schedule.trips
        if t.depart < minute(time) and t.roundtrip not in schedule.dataset.departed
    ]


def test_nothing_new_leaves_before_now_whatever_is_added(plan):
    spare = {"trains": "train,operator,tonnes\nT9,PN,6000"}
    state = replan(DATASET, plan, now="2027-03-02 13:00", **QUICK).result.schedule.dataset
    _, _, later = added(state, forward_paths="path,port,North\nF9,04:10,06:10", **spare)
    assert departures_before(later, "2027-03-02 13:00") == []
    past = "path,port,North\nF8,2027-03-02 04:00,06:00"
    left, warned, later = added(left_at(plan, "02 11:00"), forward_paths=past, **spare)
    assert departures_before(later, "2027-03-02 11:00") == []
    assert "F8" not in left.forward_paths and "so they are left out: F8" in warned


@pytest.mark.parametrize(("now", "row"), [("04:10", "F1,04:20,06:20"), ("06:00", "F1,07:00,09:00")])
def test_a_change_to_a_series_leaves_the_run_that_has_left(plan, now, row):
    left, _, later = added(left_at(plan, f"02 {now}"), forward_paths=f"path,port,North\n{row}")
    assert (later.trips[0].depart, later.trips[0].arrive) == (
        minute("2027-03-02 04:00"),
        minute("2027-03-02 06:00"),
    )
    assert left.forward_paths["F1 2027-03-02"].port == minute("2027-03-02 04:00")
    assert left.forward_paths["F1 2027-03-03"].port == minute(f"2027-03-03 {row[3:8]}")


def test_a_new_daily_limit_counts_the_trains_that_have_already_arrived(plan):
    cap = "load_point,max_trains_per_day\nHill,1"
    _, _, later = added(left_at(plan, "01 12:00"), load_points=cap)
    assert later.trips[0].depart >= minute("2027-03-02 00:00")


def test_an_outage_that_meets_a_running_train_sends_it_to_another_dumper(plan):
    news = "kind,resource,start,end\ndumper,D1,2027-03-02 09:00,2027-03-02 13:00"
    _, warned, later = added(left_at(plan, "02 06:00"), outages=news)
    assert later.trips[0].dumper == "D2" and "is repaired (dumper D1 → D2)" in warned


@pytest.mark.parametrize("add", [True, False])
@pytest.mark.parametrize(("given", "left"), [(60000, 48000), (72000, 60000), (47000, 35000)])
def test_an_order_book_that_is_given_again_rails_no_coal_twice(plan, add, given, left):
    book = f"component,load_point,stockpile,tonnes\nC1,Hill,P1,{given}"
    once, _, _ = added(left_at(plan, "02 06:00"), add, components=book)
    twice, _, _ = added(once, add, components=book)
    assert once.tonnes_left("C1") == twice.tonnes_left("C1") == left
    assert twice.components["C1"].tonnes == given


def test_an_order_that_was_filled_days_ago_does_not_come_back():
    book = "component,load_point,stockpile,tonnes\nC1,Hill,P1,6000"
    dataset = read_dataset(FILES | {"components.csv": book.encode()})
    for day in range(1, 39):
        now = dataset.clock.text(minute("2027-03-01 12:00") + day * 24 * 60)
        dataset = roll(dataset, solve(dataset, **QUICK), now=now).dataset
    assert not dataset.components and not dataset.departed_trips
    assert added(dataset, components=book)[2].trips == ()


def test_adding_the_whole_dataset_again_does_not_undo_the_roll(plan):
    before = left_at(plan, "02 06:00")
    left, warned, _ = added(before, **TABLES)
    assert (left.patterns.period, left.settings.now) == (
        before.patterns.period,
        before.settings.now,
    )
    assert left.components == before.components and "keeps plan_start at 2027-03-02 06:00" in warned


def test_an_old_record_of_the_past_is_not_taken_in(plan):
    old, before = dataset_files(left_at(plan, "01 06:00")), left_at(plan, "02 06:00")
    left, warned, _ = added(
        before, False, **{name[:-4]: text.decode() for name, text in old.items()}
    )
    assert left.departed_trips == before.departed_trips and "own record of the past" in warned
    assert left.components == before.components


def test_a_dataset_with_no_past_takes_its_orders_as_they_are():
    found = find_tables({"components.csv": b"component,tonnes\nC1,7"})
    assert with_tables(tiny.read(), found, add=True).dataset.components["C1"].tonnes == 7
