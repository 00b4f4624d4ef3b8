"""From a fragile plan to a reliable one, and what to do about a late train."""

import io
import re

import openpyxl
from playwright.sync_api import expect

from hvcc_planner.exports.plan_workbook import plan_workbook
from hvcc_planner.exports.report import html_report
from tests.fixtures import hourly, railway
from tests.planner.dashboard import harness
from tests.planner.dashboard.harness import (
    chart,
    click_and_wait,
    click_trip,
    go_to,
    press,
    settle,
    solve,
)


def figure(page, label):
    metric = page.get_by_test_id("stMetric").filter(has=page.get_by_text(label, exact=True)).last
    return float(re.sub(r"[^\d.]", "", metric.get_by_test_id("stMetricValue").inner_text()))


def test_a_planner_makes_a_fragile_plan_reliable_and_answers_a_late_train(page, tmp_path):
    # The later path out leaves no slack before the only path home.
    harness.load_dataset(page, hourly.railway(out=(0, 1), back=(3,)), tmp_path)
    go_to(page, "Solve")
    solve(page, seconds=1)
    fragile = figure(page, "Expected tonnes"), figure(page, "Trains on time")
    assert fragile[0] < 0.95 * figure(page, "Planned tonnes")
    press(page, "Solve as recommended")
    expect(page.get_by_role("combobox", name="What matters most")).to_have_value("Recommended")
    expect(page.get_by_text("1 trip moved")).to_be_visible()
    expect(chart(page, "convergence")).to_be_visible()
    settle(page)
    assert figure(page, "Expected tonnes") > fragile[0]
    assert figure(page, "Trains on time") > fragile[1] + 20
    expect(page.get_by_text("Solve as recommended")).to_be_hidden()

    go_to(page, "Reliability")
    expect(chart(page, "spread")).to_be_visible()
    expect(page.get_by_text("assumptions, not measurements")).to_be_visible()
    press(page, "Change them in Settings")
    expect(page.locator('.st-key-data_table [aria-checked="true"]')).to_have_text("Settings")
    settle(page)
    go_to(page, "Reliability")
    press(page, "See them on the Gantt charts")
    expect(page.locator(".gantt .key")).to_contain_text("Safer")
    settle(page)

    click_trip(page)
    press(page, "Running late")
    page.get_by_text("On the way home").click()
    expect(page.get_by_role("dialog")).to_contain_text("03:01")
    press(page, "See which trips are hit")
    expect(page.locator(".st-key-knock_on")).to_contain_text("As planned")
    settle(page)
    harness.update_the_plan(page)
    expect(page.get_by_text("1 trip on the way will not run as published")).to_be_visible()


def test_one_click_plots_expected_tonnes_against_punctuality(planned, open_page):
    planned.memory["sweep_seconds"] = 1
    app = click_and_wait(open_page("tradeoffs"), "Plot expected tonnes against punctuality")
    assert app.selectbox(key="sweep_across_weight_reliability").value == "on_time_percent"
    assert app.selectbox(key="sweep_up_weight_reliability").value == "expected_tonnes"
    app.selectbox(key="sweep_loaded").select(4).run()
    assert planned.dataset.settings.weights.reliability == 1


def test_the_report_and_the_workbook_say_what_to_expect():
    result = railway.result()
    book = openpyxl.load_workbook(io.BytesIO(plan_workbook(result)))
    expected = dict(book["Summary"].values)["expected_tonnes"]
    assert 0 < expected < result.schedule.tonnes and book["Risk"].max_row == 4
    assert f"Expected tonnes<b>{expected:,} t" in html_report(result)
