"""In a real browser: every address works behind the password, and nothing leaves the computer."""

from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from hvcc_planner.exports.report import html_report
from tests.fixtures import railway
from tests.planner.dashboard import harness

PAGES = sorted(path.stem for path in (harness.ROOT / "pages").glob("*.py"))
REFERENCES = """() => [...document.querySelectorAll("[href], [src], [action]")]
    .map(node => node.href?.baseVal ?? node.href ?? node.src ?? node.action)"""
BUTTONS = """() => [...document.querySelectorAll(".modebar-btn")].map(node => node.dataset.title)"""
LOCAL_BUTTONS = ("Download plot", "Zoom", "Pan", "Box Select", "Reset", "Fullscreen")


class Watch:
    """A browser profile that notes whatever is not bound for `home`."""

    def __init__(self, browser, home, **options):
        self.home, self.outside, self.buttons = home, [], set()
        self.context = browser.new_context(viewport={"width": 1366, "height": 768}, **options)
        self.context.set_default_timeout(harness.PATIENCE * 1000)
        expect.set_options(timeout=harness.PATIENCE * 1000)
        self.context.on("request", lambda request: self.note([request.url]))
        self.page = self.context.new_page()
        self.page.on("websocket", lambda socket: self.note([socket.url]))

    def is_outside(self, url):
        return urlsplit(url).netloc not in ("", urlsplit(self.home).netloc)

    def note(self, urls):
        self.outside += filter(self.is_outside, urls)

    def look(self):
        """A headless browser fetches no favicon, so what the page refers to counts as well."""
        self.note(self.page.evaluate(REFERENCES))
        self.buttons.update(self.page.evaluate(BUTTONS))

    def assert_private(self):
        assert self.outside == [] and self.buttons
        assert [title for title in self.buttons if not title.startswith(LOCAL_BUTTONS)] == []
        self.context.close()


@pytest.fixture
def fresh(tmp_path):
    with harness.Server(tmp_path, HVCC_PASSWORD="sesame") as server:
        yield server


def test_no_page_makes_or_offers_an_outside_request(browser, fresh):
    watch = Watch(browser, fresh.url, http_credentials={"username": "", "password": "sesame"})
    page = watch.page

    def visit(name):
        page.goto(f"{fresh.url}/{name}")
        harness.settle(page)
        assert page.locator("h1").inner_text().lower().replace("-", "").replace(" ", "_") == name
        expect(page.get_by_text("Page not found")).to_have_count(0)
        watch.look()

    visit("solve")  # the first request that this server sees
    harness.solve(page, seconds=1)
    for name in PAGES:
        visit(name)
    harness.go_to(page, "Schedule")
    expect(harness.bars(page).first).to_be_visible()
    harness.press(page, "Download")
    with page.expect_download() as started:
        harness.press(page, "Trip table (CSV)")
    assert b"forward_path" in started.value.path().read_bytes()
    page.get_by_test_id("stMainMenu").click()
    watch.look()
    watch.assert_private()


def test_the_report_makes_and_offers_no_outside_request(browser, tmp_path):
    report = tmp_path / "report.html"
    report.write_text(html_report(railway.result()), "utf-8")
    watch = Watch(browser, report.as_uri())
    watch.page.goto(report.as_uri())
    expect(watch.page.locator(".modebar")).to_have_count(watch.page.locator("figure").count())
    watch.look()
    watch.assert_private()
