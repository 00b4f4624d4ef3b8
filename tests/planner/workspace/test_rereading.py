"""After a replan, departed trips never stand in the way of a change to the data."""

import pytest

import hvcc_core
from hvcc_core.io import dataset_files, examine
from hvcc_planner.workspace.drafting import pin, unpin
from hvcc_planner.workspace.editing.uploads import Upload
from hvcc_planner.workspace.work import differences
from tests.fixtures.railway import COAST, DAY, EARLY, LATE
from tests.planner.workspace.actions import edit_cell

HEADINGS = "component,load_point,stockpile,tonnes,operator\n"
ORDERS = {
    "gone": "New,202,P2,6000,",
    "cut": "[c](x),$A_1$,P1,0,\nC2,202,P2,10,",
    "at another mine": "[c](x),202,P1,6000,\nC2,$A_1$,P2,6000,",
    "another operator's": "[c](x),$A_1$,P1,12000,AZ\nC2,202,P2,7000,<b>x</b>",
}


def replan(dataset, published):
    return hvcc_core.replan(dataset, published, now=f"{DAY} 02:00", iteration_limit=2, threads=1)


@pytest.fixture
def replanned(planned):
    done = replan(planned.dataset, planned.schedule.roundtrips)
    planned.open(planned.add_run(done.result))
    assert set(planned.dataset.departed) == {EARLY, COAST}
    return planned


def orders(space, lines):
    return Upload({"components.csv": (HEADINGS + lines).encode()}, rest=space.dataset).reading


def keeps_both_trains_away(dataset):
    """Whether by a fixed trip or by an outage."""
    running = hvcc_core.Schedule.of(dataset, dataset.fixed).trips
    away = {(trip.train, trip.depart) for trip in running}
    away |= {(outage.resource, outage.start) for outage in dataset.outages}
    start = dataset.clock.minute(f"{DAY} 00:00")
    return {(EARLY.train, start), (COAST.train, start + 60)} <= away


@pytest.mark.parametrize("case", ORDERS)
def test_new_orders_are_taken_and_can_be_solved_and_replanned(replanned, case):
    reading = orders(replanned, ORDERS[case])
    assert reading.problems == [] and keeps_both_trains_away(reading.dataset)
    is_said = any(EARLY.component in warning.message for warning in reading.warnings)
    assert is_said == (case != "another operator's")  # A new rule does not touch a running trip.
    assert not reading.dataset.pins
    assert differences(replanned.dataset, reading.dataset) == ["data"]
    hvcc_core.solve(reading.dataset, iteration_limit=1)
    again = replan(reading.dataset, replanned.schedule.roundtrips)
    assert keeps_both_trains_away(again.result.schedule.dataset)
    assert not any("pin" in note for note in again.notes)


def test_an_order_cut_in_the_editor_applies_and_says_what_has_left(replanned):
    edit_cell(replanned, "components", "tonnes", "1000")
    editing = replanned.work.editing
    assert not editing.pending and set(editing.dataset.departed) == {EARLY, COAST}
    assert "6,000 t of [c](x) has already left" in str(editing.warnings[0])


def test_a_new_outage_delays_a_departed_trip_instead_of_being_refused(replanned):
    cells = [*replanned.work.editing.cells("outages")]
    closed = {"kind": "dumper", "resource": "D1", "start": f"{DAY} 04:00", "end": f"{DAY} 05:00"}
    cells.append([closed.get(heading, "") for heading in cells[0]])
    editing = replanned.work.editing.edit("outages", cells)
    [early] = [f for f in editing.dataset.departed_trips if f.roundtrip.train == EARLY.train]
    assert not editing.pending and early.waits == (0, 30)


def test_only_real_mistakes_and_the_planners_own_pins_are_reported(replanned):
    assert [p.table for p in orders(replanned, "New,Nowhere,P2,6000,").problems] == ["components"]
    assert pin(replanned, [LATE]) == []
    edit_cell(replanned, "components", "tonnes", "6000")
    assert [problem.table for problem in replanned.work.editing.problems] == ["fixed_trips"]


def test_a_mistyped_fixed_trip_is_refused(replanned):
    pin(replanned, [LATE])
    *rest, last = replanned.work.editing.cells("fixed_trips")
    mistyped = [*rest, [cell.replace("D1", "D9") for cell in last]]
    assert [p.value for p in replanned.work.editing.edit("fixed_trips", mistyped).problems] == [
        "D9"
    ]


def test_a_pin_on_a_path_that_a_train_has_taken_is_not_dropped_in_silence(replanned):
    (headings,) = replanned.work.editing.cells("fixed_trips")
    cells = [headings, [*EARLY._replace(dumper="D2"), "", ""]]
    assert "edit departed_trips" in str(replanned.work.editing.edit("fixed_trips", cells).warnings)


def test_unpinning_everything_leaves_the_departed_trips(replanned):
    pin(replanned, [LATE])
    unpin(replanned, replanned.dataset.fixed)
    assert replanned.dataset.fixed == {EARLY, COAST}


def test_a_state_of_play_on_disk_may_lose_an_order(replanned):
    files = dataset_files(replanned.dataset)
    files["components.csv"] = (HEADINGS + ORDERS["gone"]).encode()
    done = replan(examine(files, judge_fixed=False).dataset, replanned.schedule.roundtrips)
    assert {EARLY, COAST} <= set(done.result.schedule.roundtrips)
