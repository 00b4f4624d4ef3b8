"""Tuning, dragging, undoing, publishing and printing, in a real browser."""

import re

from playwright.sync_api import expect

from hvcc_core import solve as quick_solve
from hvcc_planner.exports.report import html_report
from hvcc_planner.figures.gantt import GANTTS
from tests.fixtures.hourly import railway, with_order
from tests.planner.dashboard.harness import (
    bars,
    blank_page,
    download,
    drag,
    go_to,
    load_dataset,
    press,
    settle,
    solve,
    status,
)


def load(page, dataset, folder):
    load_dataset(page, dataset, folder)
    go_to(page, "Solve")
    solve(page, seconds=1)


def test_tuning_shows_what_changed_beside_the_sliders(page, tmp_path):
    load(page, with_order(railway(orders=(6000, 6000)), "C1", priority_factor=2), tmp_path)
    expect(page.locator(".st-key-glance .trip")).to_have_text("M1")
    page.locator(".st-key-buys_weight_idle").get_by_role("slider").press("ArrowRight")
    headline = page.get_by_role("heading", name="Idle hours")
    expect(headline).to_have_text("Idle hours still 0.0 h; the same tonnes; no trip moved")
    expect(page.locator(".st-key-buys_weight_idle")).to_contain_text("0.0 h")
    settle(page)
    go_to(page, "Coverage")
    press(page, "At least…")
    press(page, "Solve with this share")
    expect(page.get_by_text("Lost by M1 (6,000 t)")).to_be_visible()
    go_to(page, "Solve")
    expect(page.get_by_text("The same tonnes; 1 trip dropped, 1 added")).to_be_visible()
    expect(page.locator(".st-key-shares")).to_contain_text("▲100")
    expect(page.locator(".st-key-glance .trip")).to_have_text("M2")

    go_to(page, "Coverage")
    press(page, "Needed by…")
    page.get_by_test_id("stDateTimeInput").locator("[role=spinbutton], input").first.click()
    button = page.get_by_role("button", name="Solve with this time")
    button.click(trial=True)  # This fails if the calendar covers it.


def test_drag_undo_publish_and_print(page, tmp_path):
    dataset = railway(out=range(12), back=range(16), trains=3, orders=(6000, 6000))
    early = with_order(dataset, "C1", dump_by=dataset.forward_paths["F4"].port)
    load(page, with_order(early, "C2", load_from=dataset.forward_paths["F11"].port + 60), tmp_path)
    go_to(page, "Schedule")
    first, last = (bars(page).filter(has_text=name) for name in ("M1", "M2"))
    spare = page.locator("[data-kind=train] .lane[data-name]:not(:has(.trip))").first
    name, hour = spare.get_attribute("data-name"), first.bounding_box()["width"] / 4

    drag(page, first, 5 * hour)
    expect(page.get_by_text(re.compile("Nothing was changed.*needed by"))).to_be_visible()
    settle(page)
    drag(page, last, 0, onto=spare)
    on_spare = page.locator(f"[data-kind=train] [data-name={name}] .trip")
    expect(on_spare).to_have_text("M2")
    expect(page.get_by_text("obeys every rule")).to_be_visible()
    for button, count in (("Undo", 0), ("Redo", 1)):
        settle(page)
        press(page, button)
        expect(on_spare).to_have_count(count)
    settle(page)

    page.get_by_title("Zoom in").click()
    page.get_by_title("Earlier").click()
    width = first.bounding_box()["width"]
    assert width > 7 * hour and bars(page, "dumper").first.bounding_box()["width"] > 1.9 * hour
    first.click()
    expect(page.locator(".st-key-selection")).to_contain_text("to M1")
    settle(page)
    assert first.bounding_box()["width"] == width

    press(page, "Save as a plan")
    expect(status(page)).to_contain_text("revision 2")
    settle(page)
    press(page, "Publish")
    expect(page.get_by_role("button", name="Published").first).to_be_disabled()
    page.locator(".st-key-only_load_point input").click()
    page.get_by_role("option", name="M2").click()
    page.keyboard.press("Escape")
    expect(bars(page)).to_have_count(1)
    settle(page)
    press(page, "Download")
    page.goto(download(page, "Printable sheet (HTML)", tmp_path).as_uri())
    page.emulate_media(media="print")
    expect(page.locator(".trips tbody tr")).to_have_text(re.compile(rf"\s*{name}\s.*M2", re.S))
    expect(page.locator(".gantt .trip")).to_have_text(name)
    assert "M1" not in page.locator("body").inner_text()


def test_each_printed_part_of_a_chart_has_a_time_axis(browser, tmp_path):
    report = tmp_path / "report.html"
    report.write_text(html_report(quick_solve(railway(trains=40), iteration_limit=1)), "utf-8")
    page = blank_page(browser)
    page.emulate_media(media="print")
    page.goto(report.as_uri())
    parts = page.locator(".gantt .page")
    expect(parts).to_have_count(len(GANTTS) + 1)  # The trains take two pages.
    for part in parts.all():
        expect(part.locator(".ruler .tick").first).to_contain_text("Mon 1 Mar", use_inner_text=True)
        expect(part.locator(".heading")).to_be_visible()
    page.context.close()
