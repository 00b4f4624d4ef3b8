"""How the pages, the commands and the exports speak of ships."""

import io
import json

import openpyxl
import pytest

from hvcc_core import Schedule, SolveOptions, read_dataset, solve
from hvcc_planner.exports.plan_workbook import plan_workbook
from hvcc_planner.exports.report import html_report
from hvcc_planner.exports.result_files import write_result
from hvcc_planner.exports.template import template_workbook
from hvcc_planner.figures.ships import ships_figure
from hvcc_planner.vocabulary import RECOMMENDED, ships_summary
from tests.fixtures.hourly import railway, trip, with_order
from tests.fixtures.ships import every, with_ships
from tests.planner.dashboard.harness import click_and_wait
from tests.planner.workspace.actions import show_run

# One train makes two trips, so one of the first two ships waits for 12 hours, and Ship 3 for more.
BUSY = with_order(with_ships(4, 4, 90, **every(12, 2)), "C1", priority_factor=2)
LEAD = "1 of 3 ships is ready on time."


@pytest.fixture(scope="module")
def result():
    return solve(BUSY, time_limit=None)


@pytest.fixture
def busy(space, result):
    space.load(BUSY)
    space.options = SolveOptions(time_limit=None)  # so that each solve ends with a proof
    show_run(space, result, "First")
    return space


def test_the_summary_says_who_waits_and_who_is_incomplete(result):
    assert ships_summary(result.schedule) == [
        LEAD,
        "Waiting for coal, 0.5 ship-days in all: Ship 2 (12 h).",
        "Still incomplete when the plan ends: Ship 3.",
    ]
    assert ships_summary(Schedule.of(railway(), [trip(0, 2)])) == []


@pytest.mark.parametrize("name", ["solve", "schedule", "coverage"])
def test_a_page_leads_with_the_ships(busy, open_page, name):
    said = [text.value.replace("\\", "") for text in open_page(name).markdown]
    assert LEAD in next(text for text in said if "ship" in text.lower())


def test_the_timeline_has_each_load_wait_and_eta(result):
    lanes = {trace.name: list(trace.y) for trace in ships_figure(result.schedule).data}
    assert lanes == {
        "Waiting": [1, 1, None],
        "Load dumped": [0, 1],
        "Ready": [0, 1],
        "ETA": [0, 1, 2],
    }


def test_a_late_ship_is_explained_and_can_be_put_first(busy, open_page):
    app = open_page("coverage")
    assert app.selectbox(key="coverage_ship").value == "Ship 2"
    assert "would need a spare train" in app.warning[0].value
    said = click_and_wait(app, "This ship first").success[0].value
    assert "ready 12 h sooner (on time)" in said and "Waiting longer: Ship 1 (12 h)" in said
    assert [ship.state for ship in busy.schedule.ships] == ["late", "on_time", "incomplete"]


def test_a_ship_that_cannot_be_sooner_is_told_so(busy, open_page):
    busy.memory["coverage_ship"] = "Ship 1"
    app = click_and_wait(open_page("coverage"), "This ship first")
    assert "all that the search could find" in app.warning[0].value


def test_the_files_lead_with_the_ships(result, tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(plan_workbook(result)))
    assert (book.sheetnames[0], book.active.title) == ("Trips", "Ships")
    assert [(row[0], row[1], row[4]) for row in book.active.values][1:] == [
        ("Ship 1", "on time", 0),
        ("Ship 2", "late", 0.5),
        ("Ship 3", "incomplete", 0),
    ]
    report = html_report(result)
    assert report.index(LEAD) < report.index('id="ships"') < report.index('id="schedule"')
    write_result(result, tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["ship_days"] == 0.5
    assert summary["ships"] == {"on_time": 1, "late": 1, "incomplete": 1, "short": 0}


def test_the_template_has_the_recommended_weights_a_tolerance_and_a_weekly_timetable():
    dataset = read_dataset({"template.xlsx": template_workbook()})
    assert dataset.settings.weights == RECOMMENDED
    assert dataset.settings.tolerance_tonnes and dataset.patterns.forward_paths
