"""How long the dashboard takes to redraw on sample b, from the click until the charts are drawn.

Run `python -m benchmarks.dashboard` in a checkout, with the test extra and Chromium installed.
"""

import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial

from playwright.sync_api import Page, expect, sync_playwright

from tests.planner.dashboard import harness

REPEATS = 5
_MARK_OLD = "document.querySelectorAll('.js-plotly-plot').forEach(plot => plot.old = true)"
_DRAWN = """charts => [...document.querySelectorAll('.js-plotly-plot')]
    .filter(plot => !plot.old && plot.querySelector('.trace')).length == charts"""


def actions(page: Page) -> list[tuple[str, Callable[[], object], int]]:
    """A round trip through the pages: each step's name, its click, and the charts that it draws."""

    def menu(title: str) -> None:
        page.get_by_test_id("stTopNavLink").filter(has_text=title, visible=True).first.click()

    def show(layout: str) -> None:
        page.get_by_text(layout, exact=True).click()

    def filter_operator() -> None:
        page.locator(".st-key-only_operator input").click()
        page.get_by_role("option", name="PN", exact=True).click()
        page.keyboard.press("Escape")

    def clear_filter() -> None:
        page.locator(".st-key-only_operator").get_by_role("button", name="Clear all").click()

    return [
        ("open Schedule", partial(menu, "Schedule"), 5),
        ("filter by operator", filter_operator, 5),
        ("clear the filter", clear_filter, 5),
        ("show time and distance", partial(show, "Time and distance"), 1),
        ("show the Gantt charts", partial(show, "Gantt charts"), 5),
        ("open Coverage", partial(menu, "Coverage"), 1),
        ("open Solve", partial(menu, "Solve"), 2),
    ]


def measure(page: Page) -> dict[str, list[float]]:
    harness.press(page, "b")
    expect(page.locator(".st-key-status")).to_contain_text("Synthetic b")
    harness.go_to(page, "Solve")
    harness.solve(page, seconds=3)
    seconds = defaultdict(list)
    for name, act, charts in actions(page) * REPEATS:
        page.evaluate(_MARK_OLD)
        started = time.perf_counter()
        act()
        page.wait_for_function(_DRAWN, arg=charts)
        seconds[name].append(time.perf_counter() - started)
        harness.settle(page)
    page.get_by_text("Solve when I move a slider").click()
    for _ in range(REPEATS):
        harness.settle(page)
        started = time.perf_counter()
        page.locator(".st-key-weight_throughput").get_by_role("slider").press("ArrowRight")
        page.wait_for_selector(".st-key-convergence", state="detached")
        seconds["move a slider, until re-scored"].append(time.perf_counter() - started)
        page.wait_for_selector(".st-key-convergence")
        seconds["move a slider, until solved again"].append(time.perf_counter() - started)
    return seconds


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as home,
        harness.Server(home) as server,
        sync_playwright() as playwright,
    ):
        browser = harness.launch_chromium(playwright)
        seconds = measure(harness.open_browser(browser, f"{server.url}/data"))
    print("| Action | First (s) | Median (s) |\n|---|---|---|")
    for name, times in seconds.items():
        print(f"| {name} | {times[0]:.2f} | {statistics.median(times):.2f} |")


if __name__ == "__main__":
    main()
