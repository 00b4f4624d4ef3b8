"""A click or a page change holds, whatever crosses it on a slow computer or network."""

import pytest
from playwright.sync_api import expect

from hvcc_planner.sliders import SLIDERS
from tests.planner.dashboard import harness
from tests.planner.dashboard.harness import click_menu, go_to, press, settle, status

# `hold(way)` keeps back the messages going "out" or coming "in", and `release(way)` delivers them,
# or the first few. `poll()` does at once what the timers of the progress polls would do next.
SLOW_SOCKET = """{
    const held = (window.held = {}), timers = new Map();
    let socket;
    window.received = 0;
    window.WebSocket = class extends WebSocket {
        constructor(...given) {
            super(...given);
            socket = this;
            this.addEventListener("message", (event) => {
                received++;
                if (held.in?.push(event.data)) event.stopImmediatePropagation();
            });
        }
        send(data) {
            if (!held.out?.push(data.slice())) super.send(data);
        }
    };
    window.hold = (way) => { held[way] = []; };
    window.release = (way, few = Infinity) => {
        const messages = held[way];
        delete held[way];
        for (const data of messages.splice(0, few)) {
            if (way === "out") socket.send(data);
            else socket.dispatchEvent(new MessageEvent("message", { data }));
        }
        if (messages.length) held[way] = messages;
    };

    const start = setInterval, stop = clearInterval;
    window.setInterval = (act, ms) => {
        const timer = start(act, ms);
        if (ms === 500) timers.set(timer, act);
        return timer;
    };
    window.clearInterval = (timer) => { timers.delete(timer); stop(timer); };
    window.poll = () => [...timers.values()].map((act) => act()).length;
}"""


@pytest.fixture(scope="module")
def tab(browser, server):
    page = harness.blank_page(browser)
    page.add_init_script(SLOW_SOCKET)
    page.goto(server.url)
    settle(page)
    yield page
    page.context.close()


@pytest.fixture
def page(tab):
    """The Solve page, in a tab that these tests share."""
    if tab.locator("h1").inner_text() != "Solve":
        go_to(tab, "Solve")
    if weight(tab) > 5:  # which leaves each test two stops to go
        hold_requests(tab, lambda: harness.slider(tab, "weight_throughput").press("Home"))
        tab.evaluate("release('out')")
        assert kept_weight(tab) == 0
    return tab


def weight(page):
    shown = page.locator(".st-key-buys_weight_throughput").get_by_test_id("stSliderThumbValue")
    return float(shown.inner_text())


def next_stop(value):
    return next(stop for stop in SLIDERS["weight_throughput"].usual_stops if stop > value)


def raise_weight(page):
    page.locator(".st-key-buys_weight_throughput").get_by_role("slider").press("ArrowRight")


def kept_weight(page):
    """The weight that the server has, which a page shows when it is opened."""
    if page.locator("h1").inner_text() == "Solve":
        go_to(page, "Plans")
    go_to(page, "Solve")
    return weight(page)


def hold_requests(page, *actions):
    """Do each action, and keep back the request that it makes."""
    page.evaluate("hold('out')")
    for act in actions:
        before = page.evaluate("held.out.length")
        act()
        page.wait_for_function("before => held.out.length > before", arg=before)


def await_a_message(page):
    page.wait_for_function("before => received > before", arg=page.evaluate("received"))


def test_a_widget_that_reports_after_a_page_change_does_not_undo_it(page):
    hold_requests(page, lambda: raise_weight(page), lambda: click_menu(page, "Plans"))
    page.evaluate("held.out.reverse(), release('out')")
    expect(page.locator("h1")).to_have_text("Plans")
    settle(page)
    expect(page.locator("h1")).to_have_text("Plans")


def test_a_change_just_before_a_page_change_is_kept(page):
    before = weight(page)
    hold_requests(page, lambda: raise_weight(page), lambda: click_menu(page, "Plans"))
    page.evaluate("release('out')")
    expect(page.locator("h1")).to_have_text("Plans")
    assert kept_weight(page) == next_stop(before)


def test_a_request_that_crosses_a_redraw_undoes_no_slider_and_no_typed_weight(page):
    def type_a_weight():
        page.get_by_role("spinbutton", name="Avoid idle trains").fill("0.35")
        page.keyboard.press("Enter")

    before = weight(page)
    page.locator(".st-key-exact summary").click()
    # The browser hears nothing back, so each request holds the old values of the other widgets.
    page.evaluate("hold('in')")
    moves = (lambda: raise_weight(page), type_a_weight)
    for move in (*moves, lambda: harness.slider(page, "weight_ships").press("Home")):
        heard = page.evaluate("held.in.length")
        move()
        page.wait_for_function(
            """heard => held.in.slice(heard).some(
                data => new TextDecoder().decode(data).includes('Compare C'))""",
            arg=heard,
        )
    page.evaluate("release('in')")
    assert kept_weight(page) == next_stop(before)
    expect(harness.slider_value(page, "weight_idle")).to_have_text("0.35")
    expect(harness.slider_value(page, "weight_ships")).to_have_text("0")


def test_the_last_of_two_quick_page_changes_wins_and_back_still_works(page):
    hold_requests(page, lambda: click_menu(page, "Plans"), lambda: click_menu(page, "Solve"))
    page.evaluate("release('out', 1)")
    expect(page.locator("h1")).to_have_text("Plans")
    page.evaluate("release('out')")
    expect(page.locator("h1")).to_have_text("Solve")
    page.go_back()
    expect(page.locator("h1")).to_have_text("Plans")


def test_polls_neither_undo_a_page_change_nor_repeat_a_click(page):
    before = weight(page)
    for _ in range(2):
        hold_requests(page, lambda: raise_weight(page))
        page.evaluate("release('out')")
    harness.set_time_limit(page, 3600)

    # A page change stops the polls, but a redraw that was already on its way starts them again.
    page.evaluate("hold('in')")
    press(page, "Solve")
    page.wait_for_function(
        "held.in.some(data => new TextDecoder().decode(data).includes('stop_solve'))"
    )
    hold_requests(page, lambda: click_menu(page, "Plans"))
    page.evaluate("release('in')")
    page.wait_for_function("poll()")
    page.evaluate("release('out')")
    expect(page.locator("h1")).to_have_text("Plans")
    settle(page)
    await_a_message(page)  # the new page's own polls are answered
    expect(page.locator("h1")).to_have_text("Plans")

    # A poll that is due as the user clicks goes first, and takes the click with it.
    undo = page.locator(".st-key-undo button:visible")
    undo.evaluate("button => { hold('out'); button.click(); poll(); }")
    page.wait_for_function("held.out.length > 1")
    answered = page.evaluate("release('out', 1), received")
    page.wait_for_function("before => received > before", arg=answered)
    settle(page)
    page.evaluate("release('out')")
    expect(page.locator(".st-key-redo button:visible")).to_be_enabled()
    assert kept_weight(page) == next_stop(before)
    expect(status(page)).not_to_contain_text("Solving")  # The undone move has overtaken it.
