"""Drives the dashboard: in this process with AppTest, or as a real server in a real browser."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]
PATIENCE = 120  # seconds; only a failing test waits this long

_BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
_OFFLINE = ("--disable-background-networking", "--disable-component-update", "--disable-quic")


def finish_jobs(space):
    for job in space.jobs.values():
        assert job.ended.wait(PATIENCE)


def find_chromium():
    return next(filter(None, map(shutil.which, _BROWSERS)), None)


def launch_chromium(playwright):
    return playwright.chromium.launch(executable_path=find_chromium(), args=list(_OFFLINE))


class Server:
    """`streamlit run app.py` on a free loopback port, keeping its plans in `home`."""

    def __init__(self, home):
        self.home = Path(home)
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"

    def __enter__(self):
        options = [f"--server.port={self.port}", "--server.headless=true"]
        self.process = subprocess.Popen(
            [sys.executable, "-m", "streamlit", "run", "app.py", *options],
            cwd=ROOT,
            env=os.environ | {"HVCC_HOME": str(self.home)},
            stdout=subprocess.DEVNULL,
        )
        deadline = time.monotonic() + PATIENCE
        while not self._answers():
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.__exit__()
                raise RuntimeError("the dashboard did not start")
            time.sleep(0.1)
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    def restart(self):
        """Kill the server without warning and start it again."""
        self.__exit__()
        self.__enter__()

    def _answers(self):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            direct.open(f"{self.url}/_stcore/health", timeout=1).close()
        except OSError:
            return False
        return True


def open_browser(browser, url, theme="light"):
    """A page in a browser profile of its own, on a small laptop's screen."""
    context = browser.new_context(viewport={"width": 1366, "height": 768}, color_scheme=theme)
    context.set_default_timeout(PATIENCE * 1000)
    expect.set_options(timeout=PATIENCE * 1000)
    page = context.new_page()
    page.goto(url)
    settle(page)
    return page


def settle(page):
    """Wait until the page is drawn, and fail if it shows an exception."""
    page.wait_for_selector("h1")
    page.wait_for_selector('[data-test-script-state="notRunning"]')
    page.wait_for_selector('[data-testid="stSkeleton"], [data-stale="true"]', state="detached")
    assert page.get_by_test_id("stException").all_inner_texts() == []


def go_to(page, title):
    """Change page by the menu."""
    page.get_by_test_id("stTopNavLink").filter(has_text=title, visible=True).first.click()
    expect(page.locator("h1")).to_have_text(title)
    settle(page)


def press(page, label):
    page.get_by_role("button").filter(has=page.get_by_text(label, exact=True)).first.click()


def chart(page, key):
    """The Plotly chart shown with this key."""
    return page.locator(f".st-key-{key} .js-plotly-plot")
