import dataclasses
import html

import pytest

from hvcc_core import Schedule, read_dataset
from hvcc_planner.exports.report import html_report
from hvcc_planner.figures.branches import branches
from hvcc_planner.figures.coverage import coverage_figure, share_figure
from hvcc_planner.figures.time_distance import time_distance_figure
from hvcc_planner.figures.view import View
from tests.fixtures import ROOT, railway
from tests.fixtures.railway import COAST, EARLY, LATE


@pytest.fixture(scope="module")
def schedule():
    return railway.result().schedule


def trace(figure, name):
    (found,) = figure.select_traces({"name": name})
    return found


def labels(axis):
    return [html.unescape(text) for text in axis.ticktext]


def test_branches_follow_the_paths_even_where_one_skips_a_junction(schedule):
    assert branches(schedule.dataset) == {
        "North": {"Fork": 30, "North": 90},
        "East": {"Fork": 30, "East": 60},
    }


def test_the_hunter_valley_has_three_branches():
    found = branches(read_dataset(ROOT / "sample_data" / "a"))
    assert set(found) == {"Narrabri", "Wilpinjong", "Stratford"}
    assert list(found["Stratford"]) == ["Thornton", "Maitland", "Stratford"]


def test_time_distance_draws_own_trips_other_branches_and_unused_paths(schedule):
    figure = time_distance_figure(View(schedule), branches(schedule.dataset)["East"])
    assert trace(figure, "Out").y == (0, 30, 60, None)
    assert trace(figure, "Unused paths").y == (0, 30, 60, None)
    assert set(trace(figure, "For other branches").y) == {0, 30, None}


def test_coverage_puts_the_worst_first(schedule):
    figure = coverage_figure(schedule, "load_point")
    assert labels(figure.layout.yaxis) == ["202", "$A_1$"]
    assert (trace(figure, "Scheduled").x, trace(figure, "Short").x) == ((6000, 12000), (1000, 0))


def test_a_plan_with_no_trips_still_has_a_report(schedule):
    empty = dataclasses.replace(railway.result(), schedule=Schedule.of(schedule.dataset, []))
    assert "What is short, and why" in html_report(empty)


def test_the_compact_coverage_marks_what_was_gained_and_lost(schedule):
    figure = share_figure(
        Schedule.of(schedule.dataset, [EARLY, LATE]), Schedule.of(schedule.dataset, [EARLY, COAST])
    )
    assert labels(figure.layout.yaxis) == ["202", "$A_1$"]
    assert figure.data[-1].text == (" 0% ▼86", " 100% ▲50")
