"""Refreshes the pictures in docs/images by using the dashboard on its first sample.

Run `python -m docs.screenshots` in a checkout, with the test extra and Chromium installed.
"""

import io
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, expect, sync_playwright

from tests.planner.dashboard import harness
from tests.planner.dashboard.harness import add_outage, chart, go_to, press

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
    shoot(page, "solve")
    for title in ("Data", "Reliability", "Bottlenecks", "Schedule"):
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

    go_to(page, "Replan")
    add_outage(page)
    press(page, "Replan")
    expect(page.get_by_text("Trips kept")).to_be_visible()
    shoot(page, "replan")
    go_to(page, "Compare")
    shoot(page, "compare")
    next_day(page)


def next_day(page: Page) -> None:
    go_to(page, "Next day")
    press(page, "Start the next day")
    orders = "component\tload_point\tstockpile\ttonnes\nN1\tBulga\tSP01\t25,500"
    page.get_by_label("Paste rows from Excel").fill(orders)
    press(page, "Preview")
    expect(page.get_by_text("This would mean")).to_be_visible()
    shoot(page, "next-day")


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as home,
        harness.Server(home) as server,
        sync_playwright() as playwright,
    ):
        tour(harness.open_browser(harness.launch_chromium(playwright), server.url))


if __name__ == "__main__":
    main()
