import re

from hvcc_core import Schedule
from hvcc_planner.exports.change_sheet import change_lines, change_table, change_totals
from hvcc_planner.exports.handout import Handout
from hvcc_planner.figures.view import View
from tests.fixtures.hourly import railway, trip

DATASET = railway(out=(0, 5), back=(2, 3, 7), trains=2, routes=2)


def plan(*trips):
    return Schedule.of(DATASET, trips)


def sheet(before, after, *columns):
    table = change_table(DATASET.clock, change_lines(before, after))
    return table[["Train", "Change", *columns]].values.tolist()


def test_a_train_whose_trip_went_to_another_is_told_that_it_is_cancelled():
    assert sheet(plan(trip(0, 2)), plan(trip(0, 2, "T2")), "Note") == [
        ["T1", "Cancelled", "Its load now goes with T2 at Mon 1 Mar 00:00"],
        ["T2", "New", "Takes the load of T1 at Mon 1 Mar 00:00"],
    ]


def test_a_departure_that_moves_is_withdrawn_on_a_row_of_its_own():
    assert sheet(plan(trip(0, 2)), plan(trip(5, 7)), "Departs") == [
        ["T1", "Cancelled", "Mon 1 Mar 00:00"],
        ["T1", "New", "Mon 1 Mar 05:00"],
    ]


def test_a_departure_that_stays_shows_its_old_and_new_times():
    assert sheet(plan(trip(0, 2)), plan(trip(0, 3, route=2)), "Departs", "Leaves", "Dumper") == [
        ["T1", "Changed", "Mon 1 Mar 00:00", "Mon 1 Mar 02:00 → Mon 1 Mar 03:00", "D1 → D2"]
    ]


def test_the_totals_count_the_rows_of_the_sheet():
    plans = plan(trip(0, 2)), plan(trip(0, 2, "T2"), trip(5, 7))
    totals = change_totals(*plans, change_lines(*plans))
    assert totals.values.tolist() == [["PN", 0, 1, 2, 6000]]


def test_a_trip_that_is_kept_has_no_row():
    assert not change_lines(plan(trip(0, 2)), plan(trip(0, 2)))


def test_a_sheet_for_one_train_has_only_its_rows_under_a_time_of_issue():
    view = View(plan(trip(0, 2, "T2")), only=[("train", ["T1"])])
    handout = Handout(view, "Mon 1 Mar 2027, revision 2", ("revision 1", plan(trip(0, 2))))
    assert handout.table()[["Train", "Change"]].values.tolist() == [["T1", "Cancelled"]]
    assert re.search(r"<thead><tr><td>Mon 1 Mar 2027, revision 2. Issued .* at", handout.html())
