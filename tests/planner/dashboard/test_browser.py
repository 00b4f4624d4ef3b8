"""A planner's day, in a real browser against a real server."""

import csv
import re

import openpyxl
from playwright.sync_api import expect

from hvcc_core import check_schedule, read_dataset, read_schedule
from hvcc_planner.figures.gantt import GANTTS
from hvcc_planner.store import PlanStore
from tests.fixtures import railway
from tests.planner.dashboard import harness
from tests.planner.dashboard.harness import (
    add_outage,
    chart,
    click_trip,
    download,
    go_to,
    press,
    settle,
    solve,
    status,
    upload,
)

SMALL = harness.ROOT / "sample_data" / "small"
SMALL_FILES = {path.name: path.read_bytes() for path in SMALL.glob("*.csv")}


def slider(page):
    return harness.slider(page, "weight_throughput")


def shown_weight(page):
    return harness.slider_value(page, "weight_throughput")


def load_files(page, files, name):
    go_to(page, "Data")
    upload(page, files)
    expect(status(page)).to_contain_text(name)
    go_to(page, "Solve")


def test_upload_tune_solve_read_and_download(page, tmp_path):
    load_files(page, SMALL_FILES, "Synthetic small")
    slider(page).press("ArrowRight")
    expect(status(page)).to_contain_text("D: most coal")
    solve(page, seconds=1)
    expect(status(page)).to_contain_text("Mon 1 Mar 2027, revision 1")

    go_to(page, "Coverage")
    page.locator(".st-key-coverage_by").get_by_text("Load points").click()
    lanes = chart(page, "coverage").locator(".ytick")
    expect(lanes.first).not_to_contain_text("Ship")
    worst_but_one = lanes.nth(1).text_content()
    chart(page, "coverage").locator(".trace .point").nth(1).click(force=True)
    expect(lanes.nth(1)).to_have_text(f"▶ {worst_but_one}")

    go_to(page, "Schedule")
    for _ in range(2):  # the same trip can be selected again
        click_trip(page)
        expect(page.locator(".gantt .selected")).to_have_count(len(GANTTS))
        press(page, "Deselect")
        expect(page.locator(".gantt .selected")).to_have_count(0)
        settle(page)

    press(page, "Download")
    dataset = read_dataset(SMALL)
    trips = read_schedule(download(page, "Trip table (CSV)", tmp_path), dataset)
    assert trips and check_schedule(dataset, trips) == []
    assert openpyxl.load_workbook(download(page, "Plan workbook (Excel)", tmp_path)).sheetnames
    assert trips[0].train in download(page, "Report with charts (HTML)", tmp_path).read_text(
        "utf-8"
    )


def test_a_reload_keeps_the_run_and_another_tab_does_not_disturb_it(page, server):
    slider(page).press("ArrowRight")
    harness.set_time_limit(page, 3600)
    press(page, "Solve")
    expect(status(page)).to_contain_text("of the best possible")
    go_to(page, "Coverage")
    page.reload()
    expect(status(page)).to_contain_text("Solving")

    other = page.context.new_page()
    other.goto(server.url)
    expect(shown_weight(other)).to_have_text("5")
    expect(status(other)).not_to_contain_text("Solving")
    slider(other).press("ArrowRight")
    harness.set_time_limit(other, 7)

    page.reload()
    go_to(page, "Solve")
    expect(shown_weight(page)).to_have_text("5")
    expect(chart(page, "live")).to_be_visible()
    page.locator(".st-key-stop_solve button").click()
    expect(page.get_by_text(re.compile("^Stopped after"))).to_be_visible()


def test_names_stay_text_on_every_page(page, tmp_path):
    load_files(page, railway.FILES, "**Tiny** <i>line</i>")
    solve(page, seconds=1)
    go_to(page, "Schedule")
    expect(page.locator("[data-kind=load_point] [data-name] .name")).to_have_text(["$A_1$", "202"])
    click_trip(page)
    expect(page.locator(".st-key-selection")).to_contain_text("=1+1 to $A_1$, 6,000 t of [c](x)")
    press(page, "Download")
    with download(page, "Trip table (CSV)", tmp_path).open(encoding="utf-8-sig") as file:
        assert not any(cell.startswith("=") for line in csv.reader(file) for cell in line)
    go_to(page, "Coverage")
    expect(page.get_by_text("202 to P2 for </script>")).to_be_visible()


def test_solve_pin_replan_restart_and_reopen_both_plans(page, server):
    load_files(page, SMALL_FILES, "Synthetic small")
    solve(page, seconds=1)
    go_to(page, "Schedule")
    click_trip(page)
    press(page, "Pin")
    expect(status(page)).to_contain_text("1 pin")

    go_to(page, "Morning")
    add_outage(page)
    harness.update_the_plan(page)

    page.goto("about:blank")  # so that the first request after the restart is a deep link
    server.restart()
    store = PlanStore(server.home)
    replanned, published = store.plans()
    before, after = (store.open(plan.id).result.schedule for plan in (published, replanned))
    assert "Disruption" in {outage.reason for outage in after.dataset.outages}
    assert after.dataset.fixed.intersection(before.roundtrips)
    for row, plan in enumerate((replanned, published)):
        page.goto(f"{server.url}/plans")
        settle(page)
        page.get_by_test_id("stDataFrame").click(position={"x": 16, "y": 50 + 33 * row})
        press(page, "Open")
        expect(status(page)).to_contain_text(plan.name)
        expect(page.get_by_text(f"{plan.trips} trips, {plan.tonnes:,.0f} t")).to_be_visible()
        expect(harness.bars(page).first).to_be_visible()
