"""One published plan, replans that start from it, and handouts for those whom it concerns."""

import io
from datetime import datetime

import openpyxl
import pytest

from hvcc_core import Schedule
from hvcc_core.morning import disrupted
from hvcc_planner.exports.handout import Handout
from hvcc_planner.figures.view import View
from hvcc_planner.store import Origin, PlanStore, StoreError
from hvcc_planner.workspace.publishing import replanned_from
from tests.fixtures import railway
from tests.fixtures.railway import COAST, DAY, EARLY, LATE
from tests.planner.dashboard.harness import click, click_and_wait, finish_jobs
from tests.planner.workspace.actions import show_run, update_at


def replan_at(space, time):
    update_at(space, f"{DAY} {time}")
    finish_jobs(space)


def test_a_replan_starts_from_the_published_plan_and_counts_its_changes_from_there(
    planned, open_page
):
    published = planned.current
    click(open_page("schedule"), "Publish")
    show_run(planned, railway.result(), "An experiment")
    said = open_page("morning").info[0].value
    assert "published plan, **Published**" in said and "not use **An experiment**" in said
    for time in ("02:00", "03:00"):
        replan_at(planned, time)
        assert replanned_from(planned.current).id == published.plan_id
    second = planned.current
    click(open_page("morning"), "Publish")
    replan_at(planned, "04:00")
    assert PlanStore().published().id == replanned_from(planned.current).id == second.plan_id


def test_an_outage_can_be_ended_or_moved_on_replan(planned, open_page):
    (outage,) = planned.dataset.outages
    app = open_page("morning")
    app.datetime_input(key="morning_now").set_value(datetime.fromisoformat(f"{DAY} 08:30")).run()
    app.selectbox(key="retimed").select(outage).run()
    click(app, "End it now")
    (ended,) = disrupted(planned.dataset, planned.work.disruptions).outages
    assert (ended.start, ended.end, ended.reason) == (
        outage.start,
        outage.start + 30,
        outage.reason,
    )
    planned.undo()
    app.run().selectbox(key="retimed").select(outage).run()
    app.datetime_input(key="retimed_end").set_value(datetime.fromisoformat(f"{DAY} 11:00")).run()
    click_and_wait(app, "Update the plan")
    assert [o.end for o in planned.dataset.outages] == [outage.end + 60]


def test_names_are_distinct_and_studies_are_listed_under_their_parent(planned, open_page):
    store, parent = PlanStore(), planned.current.plan_id
    assert show_run(planned, railway.result(), "Published").name == "Published (2)"
    store.save(railway.result(), "Add a train", Origin(parent, "what_if"))
    with pytest.raises(StoreError, match="already called Published"):
        store.rename(planned.current.plan_id, "Published")
    listed = open_page("plans").dataframe[0].value
    assert list(listed["Name"]) == ["Published (2)", "Published", "↳ Add a train"]


def test_a_handout_holds_only_its_own_trips():
    handout = Handout(View(railway.result().schedule, only=[("operator", ["AZ"])]), "Monday")
    assert list(handout.table()["train"]) == ["101"]
    assert openpyxl.load_workbook(io.BytesIO(handout.workbook()))["Trips"].max_row == 2
    assert "For operator AZ" in handout.html() and "=1+1" not in handout.html()


def test_a_terminal_is_told_of_a_trip_that_it_loses_and_of_no_other_change():
    before = railway.result().schedule
    after = Schedule.of(before.dataset, [EARLY, LATE._replace(dumper="D2", stacker="S2")])
    assert COAST not in after.roundtrips
    handout = Handout(View(after, only=[("terminal", ["T1"])]), "Later", ("Monday", before))
    assert handout.table()[["Change", "Dumper"]].values.tolist() == [["Changed", "D1 → D2"]]
    assert "Only the changes from Monday: 1" in handout.html()


def test_a_copied_name_cannot_become_a_formula(planned, open_page):
    planned.memory["layout"] = "Trip table"
    assert open_page("schedule").dataframe[0].value["Train"][0] == "\u2060=1+1"
