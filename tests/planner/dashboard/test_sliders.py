"""Tuning by eye on the opening sample, in a real browser, checked against downloaded schedules."""

import csv
import re
from typing import NamedTuple

from playwright.sync_api import expect

from hvcc_core import Schedule, check_schedule, read_dataset, read_schedule
from hvcc_core.analysis import UNITS, measures
from hvcc_planner.sliders import sliders_for
from hvcc_planner.store import PlanStore
from tests.planner.dashboard import harness
from tests.planner.dashboard.harness import download, go_to, press, settle, status

SHIPS = read_dataset(harness.ROOT / "sample_data" / "ships")
SLIDERS = sliders_for(SHIPS, SHIPS)
ANY_IDLE = SHIPS.with_settings(max_idle_min=max(SLIDERS[-1].usual_stops))


class Downloaded(NamedTuple):
    rows: list[dict[str, str]]
    schedule: Schedule


def downloaded(page, folder):
    go_to(page, "Schedule")
    press(page, "Download")
    file = download(page, "Trip table (CSV)", folder)
    page.keyboard.press("Escape")
    go_to(page, "Solve")
    trips = read_schedule(file, ANY_IDLE)
    assert check_schedule(ANY_IDLE, trips) == []
    with file.open(encoding="utf-8-sig") as text:
        return Downloaded(list(csv.DictReader(text)), Schedule.of(ANY_IDLE, trips))


def set_exactly(page, slider, value):
    page.get_by_role("spinbutton", name=slider.heading, exact=True).fill(f"{value:g}")
    page.keyboard.press("Enter")


def wait_for_plan(page, slider, value):
    """Wait until the page has answered a move, and the solver has ended its improving."""
    change = rf"{slider.words.label} from \S+( min)? to {re.escape(slider.text(value))}\."
    expect(page.get_by_text(re.compile(change))).to_be_visible()
    expect(status(page)).not_to_contain_text("Improving")
    settle(page)


def shown(page):
    """Each measure's figure and change on the page, by its label."""
    texts = page.get_by_test_id("stMetric").evaluate_all(
        """metrics => metrics.map(metric => ["Label", "Value", "Delta"].map(part =>
            metric.querySelector(`[data-testid=stMetric${part}]`)?.textContent.trim()))"""
    )
    return {label: (value, change) for label, value, change in texts}


def assert_page_tells_the_truth(page, before, after):
    on_page, was, now = shown(page), measures(before.schedule), measures(after.schedule)
    for name, unit in UNITS.items():
        if name != "urgent_tonnes":
            change = unit.change(getattr(was, name), getattr(now, name))
            wanted = unit.text(getattr(now, name)), unit.signed(change) if change else "no change"
            assert on_page[unit.label] == wanted
    old, new = (sum(float(row["tonnes"]) for row in plan.rows) for plan in (before, after))
    assert on_page["Planned tonnes"][0] == f"{new:,.0f} t"
    headline = page.get_by_role("heading", level=4).inner_text()
    assert f"{abs(new - old):,.0f} t" in headline or f"{new:,.0f} t" in headline or new == old
    counted = re.findall(r"(\d+) (?:trips? )?(moved|added|dropped)", headline)
    said = {"moved": 0, "added": 0, "dropped": 0} | {fate: int(n) for n, fate in counted}
    earlier, later = (set(plan.schedule.roundtrips) for plan in (before, after))
    assert said["moved"] + said["dropped"] == len(earlier - later)
    assert said["moved"] + said["added"] == len(later - earlier)


def test_each_slider_goes_to_both_ends_and_a_floor_is_met(page, server, tmp_path):
    harness.solve(page, seconds=6)
    plan = downloaded(page, tmp_path)

    def move(slider, key, value):
        nonlocal plan
        if not slider.is_daily and not harness.slider(page, slider.setting).is_visible():
            harness.toggle_options(page)
        harness.slider(page, slider.setting).press(key)
        wait_for_plan(page, slider, value)
        before, plan = plan, downloaded(page, tmp_path)
        assert_page_tells_the_truth(page, before, plan)
        return getattr(measures(plan.schedule), slider.measure)

    for slider in SLIDERS:
        usual, (least, *_, most) = slider.value(SHIPS.settings), slider.usual_stops
        at_first = plan
        at_top, at_bottom = move(slider, "End", most), move(slider, "Home", least)
        better = 1 if slider.setting == "max_idle_min" else UNITS[slider.measure].sign
        if slider.setting != "min_coverage_percent":
            assert better * at_top > better * at_bottom, slider.setting
        if usual != least:
            for _ in range(2):
                press(page, "Undo")
                settle(page)
            expect(harness.slider_value(page, slider.setting)).to_have_text(slider.text(usual))
            plan = at_first

    floor = next(slider for slider in SLIDERS if slider.setting == "min_coverage_percent")
    page.locator(".st-key-exact summary").click()
    set_exactly(page, floor, 80)
    wait_for_plan(page, floor, 80)
    expect(page.get_by_text("Every floor is met.")).to_be_visible()
    before, plan = plan, downloaded(page, tmp_path)
    assert_page_tells_the_truth(page, before, plan)
    assert measures(plan.schedule).least_covered_percent >= 80
    assert len(PlanStore(server.home).plans()) == 1
