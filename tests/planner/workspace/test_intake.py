"""Bringing one table into the dataset."""

from hvcc_planner.workspace.editing.intake import Intake
from hvcc_planner.workspace.keeping import work_file
from hvcc_planner.workspace.work import Work
from tests.fixtures import tiny
from tests.fixtures.weekly import CURFEW, weekly

HEADINGS = "component,load_point,stockpile,tonnes"


def intake(dataset, text, table="components", name="pasted.csv", **how):
    return Intake(dataset, table, {name: text.encode()}, **how)


def test_a_date_order_that_is_added_counts_as_an_edit_and_reads_the_next_table():
    work = Work.on(tiny.read())
    added = intake(work.dataset, "setting,value\ndate_order,dmy", "settings")
    work = work.with_dataset(added.reading.dataset)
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
    assert list(orders.reading.dataset.components) == ["C1", "C3"]


def test_bare_rows_take_the_tables_headings_and_say_so():
    bare = intake(tiny.read(), "C3\tBulga\tP1\t7,200").reading
    assert bare.dataset.components["C3"].tonnes == 7200
    assert "there are no headings" in bare.warnings[0].message


def test_a_file_named_for_another_table_is_refused():
    (problem,) = intake(tiny.read(), tiny.TINY["trains"], name="trains.csv").reading.problems
    assert str(problem) == "trains has no components table; it has trains"


def test_a_pattern_is_edited_as_one_and_outlives_a_restart():
    work = Work.on(weekly(outages=CURFEW))
    headings, row = work.editing.cells("outages")
    edited = work.with_table(work.editing, "outages", [headings, [*row[:-1], "Sun-Fri"]])
    assert edited.dataset == work.dataset  # since the plan has no Saturday
    assert edited.has_moved_on(work)  # or a solve that was running would put the old days back
    again = work_file.decode(work_file.encode(edited), "file")
    assert again.dataset.patterns.outages[0].days == {0, 1, 2, 3, 4, 6}
    assert again.lost_by_opening(work.dataset) == ["your changes to the data"]
