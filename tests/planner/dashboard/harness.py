"""Drives the dashboard: in this process with AppTest, or as a real server in a real browser."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from pathlib import Path
from typing import Literal, Self

from playwright.sync_api import Browser, Locator, Page, Playwright, expect

from hvcc_planner.workspace.state import Workspace

ROOT = Path(__file__).parents[3]
PATIENCE = 120  # seconds; only a failing test waits this long

_BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
_OFFLINE = (
    *("--disable-background-networking", "--disable-component-update", "--disable-quic"),
    *("--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
)


def finish_jobs(space: Workspace) -> None:
    for job in space.jobs.values():
        assert job.ended.wait(PATIENCE)


def find_chromium() -> str | None:
    return next(filter(None, map(shutil.which, _BROWSERS)), None)


def launch_chromium(playwright: Playwright) -> Browser:
    return playwright.chromium.launch(executable_path=find_chromium(), args=list(_OFFLINE))


class Server:
    """`streamlit run app.py` on a free loopback port, keeping its plans in `home`."""

    folder = ROOT

    def __init__(self, home: str | Path, **environment: str) -> None:
        self.home, self._environment = Path(home), environment
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"

    def command(self) -> list[str]:
        options = [f"--server.port={self.port}", "--server.headless=true"]
        return [sys.executable, "-m", "streamlit", "run", "app.py", *options]

    def __enter__(self) -> Self:
        self.process = subprocess.Popen(
            self.command(),
            cwd=self.folder,
            env=os.environ | {"HVCC_HOME": str(self.home)} | self._environment,
            stdout=subprocess.DEVNULL,
        )
        deadline = time.monotonic() + PATIENCE
        while not self._answers():
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.__exit__()
                raise RuntimeError("the dashboard did not start")
            time.sleep(0.1)
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()

    def restart(self) -> None:
        """Kill the server without warning and start it again."""
        self.__exit__()
        self.__enter__()

    def _answers(self) -> bool:
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            direct.open(f"{self.url}/_stcore/health", timeout=1).close()
        except OSError as error:
            return isinstance(error, urllib.error.HTTPError)  # a refusal is an answer too
        return True


def open_browser(browser: Browser, url: str, theme: Literal["light", "dark"] = "light") -> Page:
    """A page in a browser profile of its own, on a small laptop's screen."""
    context = browser.new_context(viewport={"width": 1366, "height": 768}, color_scheme=theme)
    context.set_default_timeout(PATIENCE * 1000)
    expect.set_options(timeout=PATIENCE * 1000)
    page = context.new_page()
    page.goto(url)
    settle(page)
    return page


def settle(page: Page) -> None:
    """Wait until the page is drawn, and fail if it shows an exception."""
    page.wait_for_selector("h1")
    page.wait_for_selector('[data-test-script-state="notRunning"]')
    page.wait_for_selector('[data-testid="stSkeleton"], [data-stale="true"]', state="detached")
    assert page.get_by_test_id("stException").all_inner_texts() == []


def go_to(page: Page, title: str) -> None:
    """Change page by the menu."""
    link = page.get_by_test_id("stTopNavLink").filter(has_text=title, visible=True).first
    link.click()
    try:
        expect(page.locator("h1")).to_have_text(title, timeout=5000)
    except AssertionError:  # Streamlit can lose a page change that crosses a progress poll
        link.click()
    expect(page.locator("h1")).to_have_text(title)
    settle(page)


def press(page: Page, label: str) -> None:
    page.get_by_role("button").filter(has=page.get_by_text(label, exact=True)).first.click()


def chart(page: Page, key: str) -> Locator:
    """The Plotly chart shown with this key."""
    return page.locator(f".st-key-{key} .js-plotly-plot")


def click_trip(page: Page, key: str, place: int = 0) -> None:
    """Click one of the trips on a Gantt chart, where a person would."""
    bars = chart(page, key).locator('.barlayer .point path[style*="fill-opacity: 0;"]')
    box = bars.nth(place).bounding_box()
    assert box is not None
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)
    expect(chart(page, key).locator(".hovertext")).to_be_visible()
    page.mouse.down()
    page.mouse.up()
    expect(page.locator(".st-key-selection")).to_be_visible()
    settle(page)


def set_time_limit(page: Page, seconds: int) -> None:
    """On the Solve page."""
    options = page.locator(".st-key-options button").first
    options.click()
    page.get_by_label("Time limit (seconds)").fill(str(seconds))
    page.keyboard.press("Enter")
    expect(options).to_contain_text(f", {seconds} s")
    options.click()


def solve(page: Page, seconds: int) -> None:
    """On the Solve page, when there is no result yet or it is out of date."""
    set_time_limit(page, seconds)
    press(page, "Solve")
    expect(page.get_by_text("Out of date")).to_be_hidden()
    expect(chart(page, "convergence")).to_be_visible()
    settle(page)
