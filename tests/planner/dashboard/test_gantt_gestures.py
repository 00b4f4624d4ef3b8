"""What the mouse, fingers and keyboard do to a trip on the Gantt charts, in a real browser."""

import re

import pytest
from playwright.sync_api import expect

from tests.fixtures.hourly import railway, trip
from tests.planner.dashboard.harness import (
    bars,
    drag,
    go_to,
    load_dataset,
    settle,
    solve,
    status,
)


@pytest.fixture
def two_trips(page, tmp_path):
    """T1 goes to M1 at 00:00 and to M2 at 08:00, and T2 stands. A trip takes four hours."""
    trips = [trip(0, 2), trip(8, 10, component="C2")]
    dataset = railway(out=range(0, 14, 2), back=range(2, 16, 2), trains=2, orders=(6000, 6000))
    load_dataset(page, dataset.with_fixed(trips), tmp_path)
    go_to(page, "Solve")
    solve(page, seconds=1)
    go_to(page, "Schedule")
    return [bars(page).filter(has_text=name) for name in ("M1", "M2")]


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_a_drag_shows_where_it_can_land_and_a_refusal_names_the_trip_in_the_way(page, two_trips):
    first, last = two_trips
    before = first.bounding_box()
    (x, y), hour = middle(last), before["width"] / 4
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - 3.8 * hour, y, steps=4)
    expect(page.locator(".gantt .tip")).to_contain_text("04:00\nIt can go here")
    # With T1 it can leave at 04:00, 06:00, 08:00, 10:00 and 12:00.
    expect(page.locator("[data-kind=train] [data-name=T1] .landing")).to_have_count(5)
    page.mouse.up()
    expect(status(page)).to_contain_text("Unsaved draft")
    settle(page)
    assert first.bounding_box() == before  # The chart has not jumped.
    assert middle(last)[0] == pytest.approx(x - 4 * hour, abs=3)

    drag(page, last, -2 * hour)
    expect(page.get_by_text("T1 is on its trip to M1 from")).to_be_visible()
    expect(page.locator("[data-kind=train] .blocker")).to_have_text("M1")


def test_a_pinch_and_a_ctrl_click_move_nothing_and_a_shift_click_selects(page, two_trips):
    first, last = two_trips
    (x, y), hour = middle(last), first.bounding_box()["width"] / 4
    touch = page.context.new_cdp_session(page)
    for kind, spread in (("touchStart", 0), ("touchMove", hour), ("touchMove", 2 * hour)):
        fingers = [{"x": x + spread, "y": y, "id": 1}, {"x": x - 20 - spread, "y": y, "id": 2}]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    touch.send("Emulation.setPageScaleFactor", {"pageScaleFactor": 1})

    # On a Mac, the press is followed by a menu and not by a release.
    page.keyboard.down("Control")
    page.mouse.move(x, y)
    page.mouse.down()
    last.dispatch_event("contextmenu")
    page.keyboard.up("Control")
    page.mouse.move(x + 2 * hour, y, steps=3)
    page.mouse.up()
    expect(page.locator(".st-key-selection")).to_contain_text("to M2")
    settle(page)

    first.click(modifiers=["Shift"])
    expect(page.locator(".st-key-selection")).to_contain_text("2 trips")
    expect(status(page)).not_to_contain_text("Unsaved draft")


def test_the_keyboard_selects_and_moves_a_trip(page, two_trips):
    first, last = two_trips
    first.focus()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Enter")
    expect(page.locator(".st-key-selection")).to_contain_text("T1 to M2")
    settle(page)
    page.keyboard.press("Shift+ArrowDown")
    expect(page.locator("[data-kind=train] [data-name=T2] .trip")).to_have_text("M2")
    settle(page)
    page.keyboard.press("Shift+ArrowRight")
    expect(last).to_have_attribute("aria-label", re.compile("10:00 on F10"))
