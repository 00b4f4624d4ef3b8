import re
from xml.etree import ElementTree

import pytest

from hvcc_core import Schedule, check_schedule, replan
from hvcc_planner.figures import style
from hvcc_planner.figures.gantt import COLOURINGS, GANTTS, drawing
from hvcc_planner.figures.view import View
from tests.fixtures import railway
from tests.fixtures.railway import COAST, DAY, EARLY, LATE


@pytest.fixture(scope="module")
def schedule():
    return railway.result().schedule


def parts(view, name, kinds=GANTTS):
    """The elements of a class. Parsing as XML would fail on a name that was not escaped."""
    root = ElementTree.fromstring(drawing(view, kinds)["html"])
    return [part for part in root.iter() if name in part.get("class", "").split()]


def hours(bar):
    return tuple(int(m) / 60 for m in re.findall(r"--[ab]:(-?\d+)", bar.get("style")))


def texts(elements):
    return ["".join(element.itertext()) for element in elements]


def test_a_train_bar_names_its_load_point_and_shows_its_six_phases(schedule):
    first, *_ = bars = parts(View(schedule), "trip", ["train"])
    assert texts(bars) == ["$A_1$", "$A_1$", "202"] and hours(first) == (0, 6)
    ends = [float(share) * 6 / 100 for share in re.findall(r"([\d.]+)%[,)]", first.get("style"))]
    assert ends == pytest.approx([1.5, 2.5, 3, 4.5, 5.5, 6], abs=0.001)


@pytest.mark.parametrize("kind", list(GANTTS)[1:])
def test_other_bars_name_their_train(schedule, kind):
    assert texts(parts(View(schedule), "trip", [kind])) == ["=1+1", "=1+1", "101"]


def test_utilisation_counts_only_the_time_on_show(schedule):
    start = schedule.trips[0].depart
    view = View(schedule, window=(start, start + 600))
    assert texts(parts(view, "used", ["train"])) == ["Used", "60%", "45%"]


def test_utilisation_leaves_out_a_cancelled_trip(schedule):
    start = schedule.trips[0].depart
    view = View(schedule, window=(start, start + 600), lost=[EARLY])
    assert texts(parts(view, "used", ["train"])) == ["Used", "0%", "45%"]


def test_outages_are_shaded_with_their_reason(schedule):
    (outage,) = parts(View(schedule), "bar", ["dumper"])[-2:-1]
    assert hours(outage) == (8, 10) and outage.get("title").startswith("<u>belt</u>")


@pytest.mark.parametrize(
    "only",
    {
        "train": "101",
        "load_point": "202",
        "operator": "AZ",
        "terminal": "T2",
        "region": "Coast",
        "ship": "</script>",
    }.items(),
)
def test_each_filter_keeps_its_trips_and_their_lanes(schedule, only):
    view = View(schedule, only=[(only[0], [only[1]])])
    assert [trip.roundtrip for trip in view.trips] == [COAST]
    assert texts(parts(view, "name", ["load_point"]))[2:] == ["202"]


@pytest.mark.parametrize("colour_by", COLOURINGS[1:5])
def test_trips_that_share_a_facet_share_a_colour_which_a_filter_leaves_alone(schedule, colour_by):
    def colours(**options):
        bars = parts(View(schedule, colour_by=colour_by, **options), "trip", ["train"])
        return [bar.get("style").partition("--fill:")[2] for bar in bars]

    early, late, coast = colours()
    assert early == late != coast and colours(only=[("train", ["101"])]) == [coast]


def test_a_trip_with_no_slack_and_no_spare_path_is_coloured_as_a_risk(schedule):
    coast = parts(View(schedule, colour_by="risk"), "trip", ["train"])[-1]
    assert coast.get("style").endswith(style.TROUBLE)


def test_a_double_booking_is_marked_and_neither_bar_is_hidden(schedule):
    trips = [EARLY, COAST._replace(dumper="D1")]
    view = View(
        Schedule.of(schedule.dataset, trips), violations=check_schedule(schedule.dataset, trips)
    )
    assert {
        re.search(r"--row:(\d)", bar.get("style"))[1] for bar in parts(view, "trip", ["dumper"])
    } == {"0", "1"}
    assert any("D1 is double-booked" in bar.get("title", "") for bar in parts(view, "broken"))


def test_bars_and_ticks_are_true_across_daylight_saving(schedule):
    # Sydney's clocks go from 02:00 to 03:00 sixteen hours after the first departure.
    view = View(Schedule.of(schedule.dataset.with_settings(time_zone="Australia/Sydney"), [LATE]))
    data = drawing(view)
    at = {(hour, zone): minute / 60 for minute, hour, _, zone in data["hours"]}
    assert hours(parts(view, "trip")[0]) == (12, 17.5)
    assert (at[0, "AEST"], at[4, "AEDT"]) == (14, 17)
    assert data["hovers"][0][-1].startswith("Free Sun 3 Oct 04:30 AEDT")


def test_only_a_replan_has_a_now_line(schedule):
    done = replan(schedule.dataset, schedule.roundtrips, now=f"{DAY} 02:00", iteration_limit=1)
    assert [hours(line) for line in parts(View(done.result.schedule), "now")] == [(2,)]
    assert parts(View(schedule), "now") == []
