import os

import pytest
from playwright.sync_api import sync_playwright
from streamlit.testing.v1 import AppTest

from hvcc_core import read_dataset
from hvcc_planner.dashboard.session import new_workspace
from hvcc_planner.dashboard.workspace import SolveOptions
from tests.dashboard import harness, railway


@pytest.fixture
def space(tmp_path, monkeypatch):
    """A workspace with the small sample and a store of its own."""
    monkeypatch.setenv("HVCC_HOME", str(tmp_path / "home"))
    space = new_workspace(read_dataset(harness.ROOT / "sample_data" / "small"))
    space.options = SolveOptions(time_limit=1)
    yield space
    for kind in space.jobs:
        space.stop(kind)
    harness.finish_jobs(space)


@pytest.fixture
def planned(space):
    """The workspace, with the tiny railway and its three trips as the current run."""
    result = railway.result()
    space.load(result.schedule.dataset)
    space.add_run(result, "Published")
    return space


@pytest.fixture
def open_page(space):
    """`open_page("schedule")` runs that page on `space`, and returns the AppTest."""

    def run(name):
        app = AppTest.from_file(harness.ROOT / "app.py", default_timeout=harness.PATIENCE)
        app.session_state["workspace"] = space
        app.switch_page(f"pages/{name}.py").run()
        assert not app.exception
        return app

    return run


@pytest.fixture(scope="module")
def browser():
    if harness.find_chromium() is None:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("browser tests need chromium on PATH")
    with sync_playwright() as playwright:
        yield harness.launch_chromium(playwright)


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with harness.Server(tmp_path_factory.mktemp("home")) as running:
        yield running


@pytest.fixture
def page(browser, server):
    """The dashboard's first page, as a new visitor sees it."""
    page = harness.open_browser(browser, server.url)
    yield page
    page.context.close()
