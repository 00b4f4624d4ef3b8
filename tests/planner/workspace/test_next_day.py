"""Rolling the work as it stands, and bringing one table into it."""

from datetime import datetime

import pytest

from hvcc_core import Outage
from hvcc_planner.workspace import work_file
from hvcc_planner.workspace.intake import Intake
from hvcc_planner.workspace.next_day import ordered_twice, preview, start_next_day
from hvcc_planner.workspace.work import Work
from tests.fixtures import tiny
from tests.fixtures.railway import DAY, EARLY
from tests.fixtures.weekly import CURFEW, weekly

NOW = datetime.fromisoformat(f"{DAY} 05:45")
HEADINGS = "component,load_point,stockpile,tonnes"


def intake(dataset, text, table="components", name="pasted.csv", **how):
    return Intake(dataset, table, {name: text.encode()}, **how)


def stop_dumper(space, start, end):
    times = (space.dataset.clock.minute(f"{DAY} {time}") for time in (start, end))
    space.dataset = space.dataset.replace(outages=[Outage("dumper", "D1", *times)])


def test_edits_are_carried_over_and_cost_only_trips_that_have_yet_to_leave(planned):
    stop_dumper(planned, "15:00", "18:00")
    start_next_day(planned, preview(planned.work, NOW))
    assert (len(planned.dataset.outages), planned.dataset.starting_trips) == (1, ())
    assert planned.work.lost_by_opening(tiny.read())


def test_an_edit_that_hits_a_trip_that_has_left_needs_an_answer(planned):
    stop_dumper(planned, "04:00", "06:00")
    with pytest.raises(ValueError, match=r"D1 is out.*Replan first"):
        preview(planned.work, NOW)
    assert not preview(planned.work, NOW, [EARLY]).running


def test_a_date_order_that_is_added_counts_as_an_edit_and_reads_the_next_table():
    work = Work.on(tiny.read())
    work = intake(work.dataset, "setting,value\ndate_order,dmy", "settings").applied_to(work)
    assert work.lost_by_opening(tiny.read()) == ["your changes to the data"]
    order = intake(work.dataset, "Order\tload_from\nC1\t3/4/2027 18:00").reading.dataset
    assert order.clock.text(order.components["C1"].load_from) == "2027-04-03 18:00"


def test_the_preview_names_every_change_and_is_what_gets_applied():
    work = Work.on(tiny.read())
    orders = intake(
        work.dataset, f"{HEADINGS},operator\nC1,Mount Arthur,P1,8500,\nC3,Bulga,P1,900,", add=False
    )
    assert [(one.change, one.row) for one in orders.changes] == [
        ("changed", "C1"),
        ("added", "C3"),
        ("removed", "C2"),
    ]
    assert orders.changes[0].detail == "operator PN → blank; tonnes 17000 → 8500"
    edited = orders.applied_to(work)
    assert list(edited.dataset.components) == ["C1", "C3"]


def test_bare_rows_take_the_tables_headings_and_say_so():
    bare = intake(tiny.read(), "C3\tBulga\tP1\t7,200").reading
    assert bare.dataset.components["C3"].tonnes == 7200
    assert "there are no headings" in bare.warnings[0].message


def test_a_file_named_for_another_table_is_refused():
    (problem,) = intake(tiny.read(), tiny.TINY["trains"], name="trains.csv").reading.problems
    assert str(problem) == "trains has no components table; it has trains"


def test_replacing_the_orders_keeps_running_coal_and_warns_of_delivered_coal(planned):
    start_next_day(planned, preview(planned.work, NOW))
    after = intake(planned.dataset, f"{HEADINGS}\nC2,202,P2,7000", add=False).reading.dataset
    assert (after.fixed, after.components[EARLY.component].tonnes) == ({EARLY}, 6000)
    assert ordered_twice(planned, planned.dataset) == {}
    assert ordered_twice(planned, after) == {"C2": 6000}


def test_a_pattern_is_edited_as_one_and_outlives_a_restart():
    work = Work.on(weekly(outages=CURFEW))
    headings, row = work.editing.cells("outages")
    edited = work.with_table(work.editing, "outages", [headings, [*row[:-1], "Sun-Fri"]])
    assert edited.dataset == work.dataset  # since the plan has no Saturday
    assert edited.has_moved_on(work)  # or a solve that was running would put the old days back
    again = work_file.decode(work_file.encode(edited), "file")
    assert again.dataset.patterns.outages[0].days == {0, 1, 2, 3, 4, 6}
    assert again.lost_by_opening(work.dataset) == ["your changes to the data"]
