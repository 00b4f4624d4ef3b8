import dataclasses
from datetime import datetime

import pytest

from hvcc_core import solve
from hvcc_core.model.dataset import Table
from hvcc_planner.workspace.jobs import levers
from hvcc_planner.workspace.runs import Subject
from tests.fixtures.hourly import at, railway, with_order
from tests.planner.dashboard.harness import click, click_and_wait, finish_jobs
from tests.planner.workspace.actions import show_run

ONE_PATH = with_order(railway(orders=(6000, 12000)), "C1", priority_factor=3)


@pytest.fixture
def crowded(space):
    """M1 has the only path, and M2 has nothing."""
    space.load(ONE_PATH)
    show_run(space, solve(ONE_PATH), "First")
    return space


def test_a_floor_takes_coal_from_another_and_says_so(crowded, open_page):
    app = open_page("coverage")
    app.number_input[0].set_value(50)
    click_and_wait(app, "Solve with this share")
    said = app.success[0].value
    assert "it gets 6,000 t more, and has 50%" in said and "Lost by M1 (6,000 t)" in said
    assert crowded.dataset.load_points["M2"].min_coverage_percent == 50
    assert app.selectbox(key="coverage_load_point").value == "M2"
    crowded.undo()
    assert (crowded.dataset, crowded.current.name) == (ONE_PATH, "First")


def test_a_floor_that_cannot_be_met_is_named_with_its_cause(crowded, open_page):
    levers.at_least(crowded, Subject("load_point", "M2"), 100)
    finish_jobs(crowded)
    outcome, missed = (warning.value for warning in open_page("coverage").warning)
    assert "all that the search could find" in outcome and "crowded out by other trips" in missed


def test_an_order_gets_its_share_by_as_much_priority_as_it_takes(crowded):
    levers.at_least(crowded, Subject("component", "C2"), 50)
    finish_jobs(crowded)
    assert crowded.dataset.components["C2"].priority_factor == 5
    assert [trip.component for trip in crowded.schedule.trips] == ["C2"]


def test_priority_and_a_deadline_go_into_the_data(crowded, open_page):
    crowded.memory["coverage_load_point"] = "M1"
    app = click_and_wait(open_page("coverage"), "Raise priority")
    assert "Nobody loses coal" in app.warning[0].value and not app.success
    app.datetime_input[0].set_value(datetime(2027, 3, 1, 3, 0))
    click_and_wait(app, "Solve with this time")
    order = crowded.dataset.components["C1"]
    assert (order.priority_factor, order.dump_by) == (6, at(3))
    assert "it gets 6,000 t less" in app.warning[0].value and not app.success


def test_a_lever_is_not_blamed_for_an_earlier_change(crowded, open_page):
    crowded.dataset = with_order(ONE_PATH, "C2", priority_factor=9)  # This takes M1's trip.
    levers.raise_priority(crowded, Subject("load_point", "M2"))
    finish_jobs(crowded)
    said = open_page("coverage").warning[0].value
    assert "Nobody loses coal" in said and "first solved for your changes to the data" in said


def test_a_search_that_was_cut_short_says_so(crowded, open_page):
    levers.at_least(crowded, Subject("load_point", "M2"), 100)
    finish_jobs(crowded)
    crowded.current.result = dataclasses.replace(crowded.result, status="stopped")
    said = open_page("coverage").warning[0].value
    assert "stopped early" in said and "could find" not in said


def test_the_worst_load_point_opens_with_its_cause(planned, open_page):
    planned.memory["coverage_by"] = "load_point"
    app = open_page("coverage")
    assert app.selectbox(key="coverage_load_point").value == "202"
    said = app.markdown[1].value
    assert "1,000 t short]" in said and "**Round the order to whole trainloads.**" in said


def test_a_short_ship_leads_on_to_its_load_point(planned, open_page):
    planned.memory |= {"coverage_by": "ship", "coverage_load_point": "$A_1$"}
    app = open_page("coverage")
    assert app.selectbox(key="coverage_ship").value == "</script>"
    click(app, "What would fix 202?")
    assert app.selectbox(key="coverage_load_point").value == "202"


def test_changed_data_marks_the_result_as_old(planned, open_page):
    trains = (dataclasses.replace(train, tonnes=5000) for train in planned.dataset.trains.values())
    planned.dataset = planned.dataset.replace(trains=Table(trains))
    assert "changed the data" in open_page("coverage").warning[0].value
