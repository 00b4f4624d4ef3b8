"""How long the dashboard takes to redraw, from the click until the page is complete.

Run `python -m benchmarks.dashboard` in a checkout, with the test extra and Chromium installed.
"""

import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

from benchmarks.datasets import open_dataset
from tests.planner.dashboard import harness

REPEATS = 3
DATASETS = ("ships", "week")
_MARK_OLD = (
    "document.querySelectorAll('.gantt, .js-plotly-plot').forEach(old => old.dataset.old = 1)"
)
_GANTT = ".st-key-gantt .gantt:not([data-old]) .trip"
_GLANCE = ".st-key-glance .gantt:not([data-old]) .trip"


def _plot(key: str) -> str:
    return f".st-key-{key} .js-plotly-plot:not([data-old]) .trace"


def actions(page: Page) -> list[tuple[str, Callable[[], object], str]]:
    """A round trip through the pages: each step's name, its click, and what it draws last."""

    def filter_operator() -> None:
        page.locator(".st-key-only_operator input").click()
        page.get_by_role("option", name="PN", exact=True).click()
        page.keyboard.press("Escape")

    def clear_filter() -> None:
        page.locator(".st-key-only_operator").get_by_role("button", name="Clear all").click()

    def click_slider(share: float) -> None:
        track = page.locator(".st-key-buys_weight_idle .stSlider").bounding_box()
        thumb = harness.slider(page, "weight_idle").bounding_box()
        assert track and thumb
        page.mouse.click(track["x"] + share * track["width"], thumb["y"] + thumb["height"] / 2)

    menu, press = partial(harness.click_menu, page), partial(harness.press, page)
    return [
        ("open Schedule", partial(menu, "Schedule"), _GANTT),
        ("filter by operator", filter_operator, _GANTT),
        ("clear the filter", clear_filter, _GANTT),
        ("select a trip", lambda: harness.bars(page).first.click(), ".st-key-selection button"),
        ("remove it", partial(press, "Remove"), _GANTT),
        ("undo", partial(press, "Undo"), _GANTT),
        ("open Coverage", partial(menu, "Coverage"), _plot("coverage")),
        ("open Reliability", partial(menu, "Reliability"), _plot("expected_coverage")),
        ("open Data", partial(menu, "Data"), _plot("demand")),
        ("open Solve", partial(menu, "Solve"), _plot("contributions")),
        ("move a slider", partial(click_slider, 0.95), _GLANCE),
        ("move it back", partial(click_slider, 0.2), _GLANCE),
    ]


def measure(page: Page, name: str, folder: Path) -> dict[str, list[float]]:
    harness.load_dataset(page, open_dataset(name), folder)
    harness.go_to(page, "Solve")
    harness.solve(page, seconds=3)
    expect(page.get_by_text("Solving at the other stops")).to_be_hidden()
    seconds = defaultdict(list)
    for step, act, drawn in actions(page) * REPEATS:
        page.evaluate(_MARK_OLD)
        started = time.perf_counter()
        act()
        page.wait_for_function("drawn => document.querySelector(drawn)", arg=drawn)
        seconds[step].append(time.perf_counter() - started)
        harness.settle(page)
    page.context.close()
    return seconds


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as home,
        harness.Server(home) as server,
        sync_playwright() as playwright,
    ):
        browser = harness.launch_chromium(playwright)
        found = [
            measure(harness.open_browser(browser, server.url), n, Path(home)) for n in DATASETS
        ]
    print(f"| Action | {' | '.join(f'{name}, s' for name in DATASETS)} |\n|---|---|---|")
    for step in found[0]:
        print(f"| {step} | {' | '.join(f'{statistics.median(s[step]):.2f}' for s in found)} |")


if __name__ == "__main__":
    main()
