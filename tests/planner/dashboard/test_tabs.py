"""Each tab gets its own work back, in a real browser with other tabs and dashboards about."""

import shutil

import pytest
from playwright.sync_api import expect

from hvcc_planner.workspace.keeping import work_file
from tests.planner.dashboard import harness
from tests.planner.dashboard.harness import settle, status

RELEASED = harness.ROOT / "tests" / "planner" / "workspace" / "version-1.hvccwork"
# A page that is discarded or crashes is never told that it is going.
NO_PAGEHIDE = """addEventListener("pagehide", (event) => {
    if (window.vanishing) event.stopImmediatePropagation();
}, true);"""


@pytest.fixture
def profile(browser, no_saved_plans):
    context = harness.blank_page(browser).context
    context.add_init_script(NO_PAGEHIDE)
    yield context
    context.close()


def visit(page, server):
    page.goto(server.url)
    settle(page)
    return page


def shown_weight(page):
    return page.locator(".st-key-buys_weight_throughput").get_by_test_id("stSliderThumbValue")


def undo(page):
    return page.locator(".st-key-undo button:visible")


def set_weight(page, key, expected):
    """The first change to a workspace, which is known to be kept once it can be undone."""
    expect(undo(page)).to_be_disabled()
    page.locator(".st-key-buys_weight_throughput").get_by_role("slider").press(key)
    expect(shown_weight(page)).to_have_text(expected)
    expect(undo(page)).to_be_enabled()


def assert_took_over(page, weight):
    """A copy of a workspace would have no history to undo."""
    expect(shown_weight(page)).to_have_text(weight)
    expect(undo(page)).to_be_enabled()


def test_two_dashboards_keep_their_own_work(profile, server):
    earlier = set(server.home.glob("work/*"))
    with harness.Server(server.home) as second:
        page = visit(profile.new_page(), server)
        set_weight(page, "ArrowRight", "5")
        visit(page, second)
        expect(shown_weight(page)).to_have_text("5")  # work follows the user to a new port
        set_weight(page, "ArrowRight", "25")
        assert_took_over(visit(page, server), "5")
        harness.press(page, "Undo")
        expect(shown_weight(page)).to_have_text("1")

        page.goto("about:blank")
        assert_took_over(visit(profile.new_page(), second), "25")
    files = set(server.home.glob("work/*.hvccwork")) - earlier
    kept = [work_file.decode(file.read_bytes(), file.name).dataset.settings for file in files]
    assert sorted(settings.weights.throughput for settings in kept) == [1, 25]


def test_a_discarded_tab_gets_its_own_work_back_and_a_duplicate_gets_a_copy(profile, server):
    page = visit(profile.new_page(), server)
    set_weight(page, "ArrowRight", "5")

    with page.expect_popup() as opened:  # which copies the tab's storage, as Duplicate does
        page.evaluate("open(location)")
    duplicate = opened.value
    expect(shown_weight(duplicate)).to_have_text("5")
    settle(duplicate)
    set_weight(duplicate, "ArrowRight", "25")

    page.locator("h1").click()  # so that it is the tab used last
    page.evaluate("vanishing = true")
    page.goto("about:blank")
    newcomer = visit(profile.new_page(), server)
    expect(shown_weight(newcomer)).to_have_text("5")
    set_weight(newcomer, "ArrowLeft", "1")

    page.go_back()
    assert_took_over(page, "5")
    duplicate.reload()
    assert_took_over(duplicate, "25")


def test_work_is_found_by_the_cookie_of_the_first_release(profile, server):
    name = "0123456789abcdef" * 2
    (folder := server.home / "work").mkdir(exist_ok=True)
    shutil.copy(RELEASED, folder / f"{name}.hvccwork")
    profile.add_cookies([{"name": "hvcc_workspace", "value": f"{name}.left", "url": server.url}])
    page = visit(profile.new_page(), server)
    for badge in ("Published", "1 pin", "Edits not applied", "Unsaved draft", "News waiting"):
        expect(status(page)).to_contain_text(badge)
