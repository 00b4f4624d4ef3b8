import dataclasses
import html
import subprocess
import sys

import pytest

from hvcc_core import Schedule, check_schedule, read_dataset
from hvcc_planner.exports.report import html_report
from hvcc_planner.figures.branches import branches
from hvcc_planner.figures.coverage import coverage_figure
from hvcc_planner.figures.gantt import GANTTS, gantt_figure
from hvcc_planner.figures.time_distance import time_distance_figure
from hvcc_planner.figures.view import View
from tests.fixtures import ROOT, railway
from tests.fixtures.railway import COAST, EARLY, LATE

HOUR = 3_600_000


@pytest.fixture(scope="module")
def schedule():
    return railway.result().schedule


def trace(figure, name):
    (found,) = figure.select_traces({"name": name})
    return found


def hours(figure, name):
    """Each bar's (start, end), in hours from the left edge of the chart."""
    bars, edge = trace(figure, name), figure.layout.xaxis.range[0]
    spans = zip(bars.base, bars.x, strict=True)
    return [((base - edge) / HOUR, (base + length - edge) / HOUR) for base, length in spans]


def labels(axis):
    return [html.unescape(text) for text in axis.ticktext]


def test_a_train_bar_shows_its_six_phases(schedule):
    figure = gantt_figure(View(schedule), "train")
    phases = ("Out", "Loading", "Idle", "Back", "Dumping", "Changeover")
    first = [hours(figure, phase)[0] for phase in phases]
    assert first == [(0, 1.5), (1.5, 2.5), (2.5, 3), (3, 4.5), (4.5, 5.5), (5.5, 6)]
    assert labels(figure.layout.yaxis) == ["=1+1", "101"]


def test_utilisation_counts_only_the_time_on_show(schedule):
    start = schedule.trips[0].depart
    figure = gantt_figure(View(schedule, window=(start, start + 600)), "train")
    assert labels(figure.layout.yaxis2) == ["60%", "45%"]


def test_outages_are_shaded_on_their_own_lane(schedule):
    figure = gantt_figure(View(schedule), "dumper")
    assert (hours(figure, "Outage"), trace(figure, "Outage").y) == ([(8, 10)], (1,))


@pytest.mark.parametrize(
    "only",
    [("operator", ["AZ"]), ("terminal", ["T2"]), ("region", ["Coast"]), ("ship", ["</script>"])],
)
def test_each_filter_keeps_its_trips_and_their_lanes(schedule, only):
    view = View(schedule, only=[only])
    assert [trip.roundtrip for trip in view.trips] == [COAST]
    assert labels(gantt_figure(view, "load_point").layout.yaxis) == ["202"]


@pytest.mark.parametrize("kind", GANTTS)
def test_a_selected_trip_stands_out_in_every_chart(schedule, kind):
    view = View(schedule, selected=[LATE])
    figure = gantt_figure(view, kind)
    bars = zip(trace(figure, "Trips").customdata, figure.data[0].marker.opacity, strict=True)
    assert [view.trips[place].roundtrip for place, opacity in bars if opacity == 1] == [LATE]


def test_a_double_booking_is_marked_and_neither_bar_is_hidden(schedule):
    trips = [EARLY, COAST._replace(dumper="D1")]
    broken = check_schedule(schedule.dataset, trips)
    figure = gantt_figure(View(Schedule.of(schedule.dataset, trips), violations=broken), "dumper")
    bars = trace(figure, "Dumping")
    assert abs(bars.y[0] - bars.y[1]) == pytest.approx(bars.width[0])
    assert "D1 is double-booked" in trace(figure, "Broken rule").hovertext[0]


def test_bars_and_ticks_are_true_across_daylight_saving(schedule):
    # Sydney's clocks go from 02:00 to 03:00 sixteen hours after the first departure.
    dataset = schedule.dataset.with_settings(time_zone="Australia/Sydney")
    figure = gantt_figure(View(Schedule.of(dataset, [LATE])), "train")
    axis = figure.layout.xaxis
    ticks = zip(axis.ticktext, axis.tickvals, strict=True)
    at = {text.partition("<")[0]: (x - axis.range[0]) / HOUR for text, x in ticks}
    assert hours(figure, "Trips") == [(12, 17.5)]
    assert (at["00:00 AEST"], at["04:00 AEDT"]) == (14, 17)
    assert "Free Sun 3 Oct 04:30 AEDT" in trace(figure, "Trips").hovertext[0]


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
    figure = coverage_figure(schedule)
    assert labels(figure.layout.yaxis) == ["202", "$A_1$"]
    assert (trace(figure, "Scheduled").x, trace(figure, "Short").x) == ((6000, 12000), (1000, 0))


def test_a_plan_with_no_trips_still_has_a_report(schedule):
    empty = dataclasses.replace(railway.result(), schedule=Schedule.of(schedule.dataset, []))
    assert "What is short, and why" in html_report(empty)


def test_the_report_needs_no_streamlit():
    code = "import sys, hvcc_planner.exports.report; sys.exit('streamlit' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
