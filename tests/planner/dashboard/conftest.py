import os

import pytest
from playwright.sync_api import sync_playwright
from streamlit.testing.v1 import AppTest

from hvcc_planner.store import PlanStore
from tests.planner.dashboard import harness


@pytest.fixture(autouse=True)
def no_search_for_components(monkeypatch):
    """Each AppTest would read every installed package's metadata, slower than drawing a page."""
    scan = "streamlit.components.v2.manifest_scanner.scan_component_manifests"
    monkeypatch.setattr(scan, list, raising=False)


@pytest.fixture
def open_page(space):
    """`open_page("schedule")` runs that page on `space`, and returns the AppTest.

    AppTest runs a named page without the frame and its notices. `open_page()` is Solve with them.
    """

    def run(name=None):
        app = AppTest.from_file(harness.ROOT / "app.py", default_timeout=harness.PATIENCE)
        app.session_state["workspace"] = space
        (app.switch_page(f"pages/{name}.py") if name else app).run()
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


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with harness.Server(tmp_path_factory.mktemp("home")) as running:
        yield running


@pytest.fixture
def no_saved_plans(server):
    store = PlanStore(server.home)
    store.delete(*(plan.id for plan in store.plans()))


@pytest.fixture
def page(browser, server, no_saved_plans):
    """The dashboard's first page, as a new visitor sees it."""
    page = harness.open_browser(browser, server.url)
    yield page
    page.context.close()
