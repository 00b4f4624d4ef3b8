"""Refreshes the pictures in docs/images by using the dashboard on its first sample.

Run `python -m docs.screenshots` in a checkout, with the test extra and Chromium installed.
"""

import io
import tempfile
from pathlib import Path
from urllib.parse import urljoin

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


def tour(page: Page) -> None:
    harness.solve(page, seconds=10)
    page.get_by_text("Solve when I move a slider").click()
    harness.settle(page)
    page.locator(".st-key-weight_idle").get_by_role("slider").press("PageUp")
    expect(page.get_by_role("heading", name="Idle hours")).to_be_visible()
    shoot(page, "solve")
    go_to(page, "Bottlenecks")
    expect(chart(page, "bottlenecks")).to_be_visible()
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

    page.goto(urljoin(page.url, "compare"))  # This ticks the last two plans.
    expect(page.get_by_role("tab", name="Figures")).to_be_visible()
    page.get_by_text("Every plan is saved").evaluate("line => line.remove()")  # It names a folder.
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
