"""Files that released versions wrote keep their meaning, however the past is represented."""

import zipfile
from typing import NamedTuple

import pytest

from hvcc_core import (
    Schedule,
    check_schedule,
    read_dataset,
    read_schedule,
    replan,
    roll,
    solve,
    write_dataset,
)
from hvcc_core.morning import OrderChange, with_added
from hvcc_planner import store
from hvcc_planner.workspace.keeping import work_file
from tests.fixtures import ROOT

RELEASED = ROOT / "tests/data/released"
LEFT = 138100  # of order C2, in the files of fcdaf18
QUICKLY = {"iteration_limit": 2, "threads": 1}


class Facts(NamedTuple):
    """What one file says. Times are in March 2027, as a day of the month and a clock time."""

    now: str
    running: dict  # for each forward path: its train, and when it departs, arrives and dumps
    to_send: dict  # the tonnes of each order that have yet to leave the port
    away: tuple = ()  # trains that can take no new trip


AS_PUBLISHED = {
    "F004": ("PN01", "01 02:10", "01 04:40", "01 10:14"),
    "F012": ("AZ05", "01 07:38", "01 10:19", "01 15:56"),
    "F014": ("PN04", "01 08:41", "01 09:53", "01 14:07"),
    "F015": ("PN02", "01 09:38", "01 11:34", "01 16:43"),
}
WITH_WAITS = AS_PUBLISHED | {
    "F004": ("PN01", "01 02:10", "01 04:40", "01 11:00"),
    "F012": ("AZ05", "01 07:38", "01 11:19", "01 17:24"),
    "F015": ("PN02", "01 09:38", "01 12:30", "01 17:50"),
}
PARKING = {"F001": ("PN03", "01 00:06", "01 02:44", "01 08:04")}  # It is free at 10:55.
NOT_HIT = PARKING | {path: AS_PUBLISHED[path] for path in ("F004", "F012")}
RETIMED = PARKING | AS_PUBLISHED | {"F015": ("PN02", "01 09:38", "01 12:15", "01 17:26")}
REROUTED = PARKING | AS_PUBLISHED
LATER = {"F018": ("AZ06", "01 11:25", "01 17:20", "02 05:08")}
AT_TEN = {"C02": 8500, "C03": 8500, "C05": 3400, "C06": 24400, "C07": 8500, "C08": 7200}
AFTER_NOON = AT_TEN | {"C06": 15900}
BOTH = ("PN02", "PN04")
REPAIRED = Facts("01 10:00", PARKING | WITH_WAITS, AT_TEN)
ROLLED = Facts("01 13:00", AS_PUBLISHED | LATER, AFTER_NOON)
FACTS = {
    "8ad8736/repaired": Facts("01 10:00", REROUTED, AT_TEN),
    "8ad8736/stranded": Facts("01 10:00", NOT_HIT, AT_TEN | {"C04": 8500, "C05": 6800}, BOTH),
    "8ad8736/closure": Facts("01 10:00", NOT_HIT, AT_TEN | {"C04": 8500, "C05": 0}, BOTH),
    "58e92ef/repaired": REPAIRED,
    "58e92ef/stranded": Facts("01 10:00", NOT_HIT, AT_TEN | {"C05": 6800}, BOTH),
    "58e92ef/closure": Facts("01 10:00", RETIMED, AT_TEN | {"C05": 0}),
    "58e92ef/rolled.zip": ROLLED,
    "58e92ef/rolled-after-replan.zip": Facts("01 14:00", WITH_WAITS | LATER, AFTER_NOON),
    "58e92ef/rolled-weekly.zip": Facts(
        "02 00:00", {"F2 2027-03-01": ("T1", "01 22:30", "02 02:00", "02 07:30")}, {"C2": 7200}
    ),
    "58e92ef/replan.hvccplan": REPAIRED,
    "58e92ef/rolled.hvccplan": ROLLED,
    "58e92ef/replan.hvccwork": REPAIRED,
}


def opened(path):
    """The file's dataset and its plan. A dataset that has no plan is solved."""
    if path.is_dir():
        dataset = read_dataset(path / "state_of_play.zip")
        return dataset, Schedule.of(dataset, read_schedule(path / "schedule.csv", dataset))
    if path.suffix == ".hvccplan":
        schedule = store.decode(path.read_bytes(), path.name).result.schedule
        return schedule.dataset, schedule
    if path.suffix == ".hvccwork":
        work = work_file.decode(path.read_bytes(), path.name)
        return work.dataset, work.current.result.schedule
    dataset = read_dataset(path)
    return dataset, solve(dataset, **QUICKLY).schedule


@pytest.fixture(scope="module", params=FACTS)
def released(request):
    return *opened(RELEASED / request.param), FACTS[request.param]


def assert_agrees(schedule, facts):
    assert not check_schedule(schedule.dataset, schedule.roundtrips)
    clock = schedule.dataset.clock
    now = clock.minute(f"2027-03-{facts.now}")
    running = {
        t.forward_path: (t.train, *(clock.text(at)[8:] for at in (t.depart, t.arrive, t.dump)))
        for t in schedule.trips
        if t.depart < now < t.free
    }
    assert running == facts.running
    new = [trip for trip in schedule.trips if trip.depart >= now]
    assert not {trip.train for trip in new} & set(facts.away)
    finished = {trip.forward_path for trip in schedule.trips if trip.free <= now}
    assert finished <= {"F001", "F002", "F1 2027-03-01"}
    for order in schedule.coverage("component").itertuples():
        planned = sum(trip.tonnes for trip in new if trip.component == order.component)
        unplanned = max(order.demand_tonnes - order.scheduled_tonnes, 0)
        assert planned + unplanned == facts.to_send.get(order.component, 0), order.component
    assert {name for name, tonnes in facts.to_send.items() if tonnes} <= {
        *schedule.dataset.components
    }


def test_it_opens_whole(released):
    dataset, schedule, facts = released
    assert not check_schedule(dataset, schedule.roundtrips)
    assert_agrees(schedule, facts)


def test_it_can_be_solved(released):
    dataset, _, facts = released
    assert_agrees(solve(dataset, **QUICKLY).schedule, facts)


def test_it_can_be_replanned(released):
    dataset, schedule, facts = released
    done = replan(dataset, schedule, now=f"2027-03-{facts.now}", **QUICKLY)
    assert_agrees(done.result.schedule, facts)


def test_it_can_be_rolled(released):
    dataset, schedule, facts = released
    left = roll(dataset, schedule, now=f"2027-03-{facts.now}").dataset
    assert_agrees(solve(left, **QUICKLY).schedule, facts)


@pytest.mark.parametrize("name", ["rolled.zip", "rolled.hvccplan", "rolled.hvccwork"])
def test_orders_that_held_what_was_left_get_their_totals(name, tmp_path):
    dataset, schedule = opened(RELEASED / "fcdaf18" / name)
    assert not check_schedule(dataset, schedule) and not dataset.fixed_trips
    assert (dataset.components["C2"].tonnes, dataset.tonnes_left("C2")) == (240000, LEFT)
    book = {"components.csv": b"component,load_point,stockpile,tonnes\nC1,M1,P1,12300"}
    assert with_added(dataset, book).demand == LEFT  # C1 was filled and had gone.

    with zipfile.ZipFile(RELEASED / "fcdaf18" / "rolled.zip") as old:
        old.extractall(tmp_path)
    write_dataset(dataset, tmp_path)  # The old tables must not be left to count again.
    assert read_dataset(tmp_path) == dataset


def test_waiting_edits_of_what_was_left_become_totals():
    work = work_file.decode((RELEASED / "fcdaf18" / "rolled.hvccwork").read_bytes(), "old")
    delivered, (headings, *_, row) = 240000 - LEFT, work.editing.pending["components"]
    assert work.disruptions == (OrderChange("C2", 90000 + delivered),)
    assert float(row[headings.index("tonnes")]) == 100000 + delivered
