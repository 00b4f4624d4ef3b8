"""Drives the dashboard: in this process with AppTest, or as a real server in a real browser."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Self

from playwright.sync_api import Browser, FilePayload, Locator, Page, Playwright, expect
from streamlit.testing.v1 import AppTest

from hvcc_core import Dataset, write_dataset
from hvcc_planner.workspace.state import Workspace

ROOT = Path(__file__).parents[3]
PAGES = sorted(path.stem for path in (ROOT / "pages").glob("*.py"))
PATIENCE = 120  # seconds; only a failing test waits this long

_SECTIONS = {
    "Explore": ("Reliability", "Bottlenecks", "Trade-offs"),
}
_BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")
_OFFLINE = (
    *("--disable-background-networking", "--disable-component-update", "--disable-quic"),
    *("--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
)
# Chromium takes most of the tests' processor time, and these save about a quarter of it.
_FRUGAL = (
    *("--disable-gpu", "--disable-software-rasterizer", "--force-prefers-reduced-motion"),
    "--js-flags=--no-turbofan --min-semi-space-size=64 --initial-old-space-size=1024",
)


def finish_jobs(space: Workspace) -> None:
    for job in space.jobs.values():
        assert job.ended.wait(PATIENCE)


def labelled(widgets: Iterable[Any], label: str) -> Any:
    return next(widget for widget in widgets if widget.label == label)


def click(app: AppTest, label: str) -> AppTest:
    labelled(app.button, label).click().run()
    assert not app.exception
    return app


def click_and_wait(app: AppTest, label: str) -> AppTest:
    """Click a button, and draw the page again once the job that it starts has ended."""
    finish_jobs(click(app, label).session_state["workspace"])
    assert not app.run().exception
    return app


def find_chromium() -> str | None:
    return next(filter(None, map(shutil.which, _BROWSERS)), None)


def launch_chromium(playwright: Playwright) -> Browser:
    return playwright.chromium.launch(executable_path=find_chromium(), args=[*_OFFLINE, *_FRUGAL])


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


def blank_page(browser: Browser, **options: Any) -> Page:
    """A page in a browser profile of its own, on a small laptop's screen."""
    context = browser.new_context(viewport={"width": 1366, "height": 768}, **options)
    context.set_default_timeout(PATIENCE * 1000)
    expect.set_options(timeout=PATIENCE * 1000)
    return context.new_page()


def open_browser(browser: Browser, url: str) -> Page:
    page = blank_page(browser)
    page.goto(url)
    settle(page)
    return page


def settle(page: Page) -> None:
    """Wait until the page is drawn, and fail if it shows an exception."""
    page.wait_for_selector("h1")
    page.wait_for_selector('[data-test-script-state="notRunning"]')
    page.wait_for_selector('[data-testid="stSkeleton"], [data-stale="true"]', state="detached")
    assert page.get_by_test_id("stException").all_inner_texts() == []


def click_menu(page: Page, title: str) -> None:
    for section, titles in _SECTIONS.items():
        if title in titles:
            page.get_by_test_id("stTopNavSection").filter(
                has_text=section, visible=True
            ).first.click()
    links = page.locator('[data-testid="stTopNavLink"], [data-testid="stTopNavDropdownLink"]')
    links.filter(has_text=title, visible=True).first.click()


def go_to(page: Page, title: str) -> None:
    """Change page by the menu."""
    click_menu(page, title)
    expect(page.locator("h1")).to_have_text(title)
    settle(page)


def press(page: Page, label: str) -> None:
    page.get_by_role("button").filter(has=page.get_by_text(label, exact=True)).first.click()


def status(page: Page) -> Locator:
    return page.locator(".st-key-status")


def load_sample(page: Page, name: str) -> None:
    """On the Data page."""
    page.locator(f".st-key-sample_{name} button").click()
    expect(status(page)).to_contain_text(f"Synthetic {name}")


def upload(page: Page, files: Mapping[str, bytes]) -> None:
    given = [FilePayload(name=n, mimeType="text/csv", buffer=data) for n, data in files.items()]
    page.locator("input[type=file]").set_input_files(given)


def load_dataset(page: Page, dataset: Dataset, folder: Path) -> None:
    write_dataset(dataset.with_settings(name="Uploaded"), folder / "uploaded.zip")
    go_to(page, "Data")
    page.locator("input[type=file]").set_input_files(folder / "uploaded.zip")
    expect(status(page)).to_contain_text("Uploaded")


def add_outage(page: Page, dumper: int = 0) -> None:
    """On the Morning page, after one for each earlier dumper."""
    box = page.get_by_label("What is out")
    box.evaluate("box => box.scrollIntoView({block: 'center', behavior: 'instant'})")
    box.click()
    page.get_by_role("option").nth(dumper).click()
    press(page, "Add outage")
    expect(page.get_by_role("button", name="Remove")).to_have_count(dumper + 1)


def update_the_plan(page: Page) -> None:
    """On the Morning page."""
    press(page, "Update the plan")
    expect(page.get_by_text("Departures kept")).to_be_visible()
    settle(page)


def download(page: Page, label: str, folder: Path) -> Path:
    with page.expect_download() as started:
        press(page, label)
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def chart(page: Page, key: str) -> Locator:
    """The Plotly chart shown with this key, and not the one that Streamlit is replacing with it."""
    return page.locator(f".st-key-{key}:not([data-retained]) .js-plotly-plot")


def bars(page: Page, kind: str = "train") -> Locator:
    """The trips on one of the Schedule page's Gantt charts."""
    return page.locator(f'.st-key-gantt [data-kind="{kind}"] .trip')


def click_trip(page: Page, place: int = 0) -> None:
    bars(page).nth(place).click()
    expect(page.locator(".st-key-selection")).to_be_visible()
    settle(page)


def drag(page: Page, source: Locator, right: float, onto: Locator | None = None) -> None:
    """Drag something sideways by some pixels, and to the height of something else."""
    source.scroll_into_view_if_needed()
    start, end = source.bounding_box(), (onto or source).bounding_box()
    assert start is not None and end is not None
    x = start["x"] + start["width"] / 2
    page.mouse.move(x, start["y"] + start["height"] / 2)
    page.mouse.down()
    page.mouse.move(x + right, end["y"] + end["height"] / 2, steps=4)
    page.mouse.up()


def toggle_options(page: Page) -> None:
    """Open or close the Solve page's fold of further sliders and options."""
    page.locator(".st-key-options summary").click()


def set_time_limit(page: Page, seconds: int) -> None:
    """On the Solve page."""
    toggle_options(page)
    page.get_by_label("Time limit (seconds)").fill(str(seconds))
    page.keyboard.press("Enter")
    expect(page.get_by_text(f"up to {seconds} s")).to_be_visible()
    toggle_options(page)


def solve(page: Page, seconds: int) -> None:
    """On the Solve page, when there is no saved plan yet or it is out of date."""
    set_time_limit(page, seconds)
    press(page, "Solve")
    expect(page.get_by_text("Out of date")).to_be_hidden()
    expect(status(page)).to_contain_text("revision")
    expect(chart(page, "convergence")).to_be_visible()
    settle(page)


def slider(page: Page, setting: str) -> Locator:
    """The thumb of one of the Solve page's sliders, which takes the arrow keys, Home and End."""
    return page.locator(f".st-key-buys_{setting}").get_by_role("slider")


def slider_value(page: Page, setting: str) -> Locator:
    """A slider's value. While the page is redrawn, the slider that it replaced follows, hidden."""
    return page.locator(f".st-key-buys_{setting}").get_by_test_id("stSliderThumbValue").first
