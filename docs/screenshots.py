"""Refreshes the pictures in docs/images by using the dashboard on its first sample.

Run `python -m docs.screenshots` in a checkout, with the test extra and Chromium installed.
"""

import io
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, expect, sync_playwright

from tests.planner.dashboard import harness
from tests.planner.dashboard.harness import chart, go_to, press

IMAGES = Path(__file__).parent / "images"


def shoot(page: Page, name: str) -> None:
    page.mouse.move(0, 0)
    page.wait_for_timeout(1500)  # for Plotly to finish drawing
    harness.settle(page)
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=3).save(
        IMAGES / f"{name}.png", optimize=True
    )


def move(page: Page, setting: str, measure: str, stops: int) -> None:
    """Move a slider by so many stops at once, and wait until its plan has been improved."""
    slider = harness.slider(page, setting)
    slider.focus()
    for _ in range(abs(stops)):
        page.keyboard.press("ArrowRight" if stops > 0 else "ArrowLeft")
    expect(page.get_by_role("heading", name=measure)).to_be_visible()
    page.wait_for_timeout(1000)
    expect(harness.status(page)).not_to_contain_text("Improving")
    slider.blur()


def tour(page: Page) -> None:
    harness.solve(page, seconds=10)
    curves = page.get_by_text("Solving at the other stops")
    curves.wait_for()
    curves.wait_for(state="hidden")
    move(page, "weight_idle", "Idle hours", stops=3)
    shoot(page, "solve")
    press(page, "Keep this plan")
    move(page, "weight_idle", "Idle hours", stops=-3)
    move(page, "min_coverage_percent", "Worst coverage", stops=4)
    shoot(page, "floor")
    move(page, "min_coverage_percent", "Worst coverage", stops=-4)
    go_to(page, "Bottlenecks")
    press(page, "Find the bottlenecks")
    expect(page.locator(".st-key-ranking")).to_be_visible()
    shoot(page, "bottlenecks")
    for title in ("Data", "Reliability", "Schedule"):
        go_to(page, title)
        shoot(page, title.lower())
    page.get_by_text("Time and distance", exact=True).click()
    shoot(page, "time-distance")

    go_to(page, "Coverage")
    shoot(page, "coverage")

    go_to(page, "Trade-offs")
    press(page, "Plot expected tonnes against punctuality")
    expect(chart(page, "tradeoffs")).to_be_visible()
    shoot(page, "tradeoffs")

    go_to(page, "Plans")
    for row in range(2):
        page.get_by_test_id("stDataFrame").first.click(position={"x": 16, "y": 50 + 33 * row})
        page.wait_for_timeout(1000)
    expect(page.get_by_role("tab", name="Figures")).to_be_visible()
    page.get_by_text("Plans are saved").evaluate("line => line.remove()")  # It names a folder.
    shoot(page, "plans")
    morning(page)


def morning(page: Page) -> None:
    go_to(page, "Morning")
    orders = "component\tload_point\tstockpile\ttonnes\nN1\tBulga\tSP25\t25,500"
    page.get_by_label("Paste rows from Excel").fill(orders)
    press(page, "Preview")
    expect(page.get_by_text("This would mean")).to_be_visible()
    page.get_by_role("heading", name="Morning").scroll_into_view_if_needed()
    shoot(page, "morning")
    harness.update_the_plan(page)
    shoot(page, "morning-result")


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as home,
        harness.Server(home) as server,
        sync_playwright() as playwright,
    ):
        tour(harness.open_browser(harness.launch_chromium(playwright), server.url))


if __name__ == "__main__":
    main()
