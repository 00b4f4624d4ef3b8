"""In a real browser: every address works behind the password, and nothing leaves the computer."""

from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from hvcc_planner.exports.report import html_report
from hvcc_planner.figures.gantt import GANTTS
from hvcc_planner.vocabulary import heading
from tests.fixtures import railway
from tests.planner.dashboard import harness
from tests.planner.dashboard.harness import PAGES, download

REFERENCES = """() => [...document.querySelectorAll("[href], [src], [action]")]
    .map(node => node.href?.baseVal ?? node.href ?? node.src ?? node.action)"""
BUTTONS = """() => [...document.querySelectorAll(".modebar-btn")].map(node => node.dataset.title)"""
LOCAL_BUTTONS = ("Download plot", "Zoom", "Pan", "Box Select", "Reset", "Fullscreen")


class Watch:
    """A browser profile that notes whatever is not bound for `home`."""

    def __init__(self, browser, home, **options):
        self.home, self.outside, self.buttons = home, [], set()
        self.page = harness.blank_page(browser, **options)
        self.page.context.on("request", lambda request: self.note([request.url]))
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
        self.page.context.close()


@pytest.fixture
def fresh(tmp_path):
    with harness.Server(tmp_path, HVCC_PASSWORD="sesame") as server:
        yield server


def test_no_page_makes_or_offers_an_outside_request(browser, fresh, tmp_path):
    watch = Watch(browser, fresh.url, http_credentials={"username": "", "password": "sesame"})
    page = watch.page
    page.goto(f"{fresh.url}/solve")  # the first request that this server sees
    harness.settle(page)
    expect(page.locator("h1")).to_have_text("Solve")
    expect(page.get_by_text("Page not found")).to_have_count(0)
    harness.solve(page, seconds=1)
    watch.look()
    for name in (name for name in PAGES if name != "solve"):
        harness.go_to(page, "Trade-offs" if name == "tradeoffs" else heading(name))
        expect(page).to_have_url(f"{fresh.url}/{name}")
        watch.look()
    page.goto(f"{fresh.url}/schedule")
    expect(harness.bars(page).first).to_be_visible()
    harness.press(page, "Download")
    assert b"forward_path" in download(page, "Trip table (CSV)", tmp_path).read_bytes()
    page.get_by_test_id("stMainMenu").click()
    watch.look()
    watch.assert_private()


def test_the_report_opens_offline_with_its_names_intact_and_offers_no_request(browser, tmp_path):
    report = tmp_path / "report.html"
    report.write_text(html_report(railway.result()), "utf-8")
    watch, requests = Watch(browser, report.as_uri(), offline=True), []
    page = watch.page
    page.on("request", lambda request: requests.append(request.url))
    page.goto(report.as_uri())
    expect(page.locator("h1 + p")).to_contain_text("**Tiny** <i>line</i>")
    expect(page.locator("#schedule section")).to_have_count(len(GANTTS))
    expect(page.locator("#schedule .ruler .tick").first).to_contain_text("00:00")
    expect(page.locator("#coverage .ytick")).to_have_text(["202", "$A_1$", "</script>", "*Star*"])
    expect(page.locator(".modebar")).to_have_count(page.locator("figure").count())
    assert requests == [report.as_uri()]
    watch.look()
    watch.assert_private()
