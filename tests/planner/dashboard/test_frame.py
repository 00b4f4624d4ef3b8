import re
import sys
import threading

import pytest
from streamlit.testing.v1 import AppTest

import hvcc_core
from hvcc_core.model.dataset import Table
from hvcc_planner.dashboard.shell import status
from hvcc_planner.dashboard.widgets.text import md
from hvcc_planner.store import PlanStore
from tests.fixtures import railway
from tests.planner.dashboard.harness import PAGES, PATIENCE, ROOT, click, finish_jobs
from tests.planner.workspace.actions import show_run, slide


def start(space=None):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=PATIENCE)
    if space:
        app.session_state["workspace"] = space
    assert not app.run().exception
    return app


def test_it_opens_on_solve_with_the_ships_sample():
    app = start()
    assert app.title[0].value == "Solve" and "Synthetic ships" in app.info[0].value


@pytest.mark.parametrize("name", PAGES)
def test_every_page_offers_something_to_do_with_no_result(open_page, name):
    assert any(not button.disabled for button in open_page(name).button)


@pytest.mark.parametrize("emptied", ["components", "forward_paths"])
def test_every_page_copes_with_nothing_to_schedule(space, open_page, emptied):
    space.dataset = railway.dataset().replace(**{emptied: Table()})
    show_run(space, hvcc_core.solve(space.dataset, iteration_limit=1, threads=1))
    for name in PAGES:
        open_page(name)  # which fails on an exception
    for space.memory["layout"] in ("Time and distance", "Trip table"):
        open_page("schedule")
    assert "No trip was scheduled" in open_page("solve").warning[0].value


def test_ten_sessions_queue_visibly_and_each_gets_its_own_plan(space, monkeypatch):
    solve, gate = hvcc_core.solve, threading.Event()

    def held(dataset, **options):
        assert gate.wait(PATIENCE)
        return solve(dataset, **options | {"time_limit": None, "iteration_limit": 1})

    monkeypatch.setattr(hvcc_core, "solve", held)
    apps, limits = [start() for _ in range(10)], list(range(10, 110, 10))
    spaces = [app.session_state["workspace"] for app in apps]
    monkeypatch.setattr(spaces[0].queue, "cores", 2)
    for app, one, limit in zip(apps, spaces, limits, strict=True):
        one.load(space.dataset)
        slide(one, max_idle_min=limit)
        app.run().button(key="solve").click().run()
    gate.set()
    for one in spaces:
        finish_jobs(one)

    notes = [app.get("progress")[0].proto.text for app in apps]
    places = [re.findall(r"queued, number (\d+)", note) for note in notes]
    assert places == [[], [], *([str(place)] for place in range(1, 9))]
    assert [one.schedule.dataset.settings.max_idle_min for one in spaces] == limits
    saved = [PlanStore().open(one.current.plan_id).result.schedule for one in spaces]
    assert saved == [one.schedule for one in spaces]


def test_a_deep_link_works_without_streamlits_private_flag(monkeypatch):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=PATIENCE).switch_page("pages/data.py")
    monkeypatch.setitem(sys.modules, "streamlit.runtime.pages_manager", None)
    assert not app.run().exception and app.metric[0].label == "Demand"


def test_redrawing_writes_nothing(planned, open_page):
    kept = []
    planned.keep = lambda *what: kept.append(what)
    for name in (None, *PAGES):
        open_page(name).run()
    assert kept == []


def test_compiling_is_shown_while_it_lasts(space, monkeypatch):
    for compiling in (True, False):
        monkeypatch.setattr(status, "is_compiling", lambda compiling=compiling: compiling)
        assert ("Preparing the solver" in start(space).markdown[0].value) == compiling


def test_the_progress_of_compiling_is_shown_whole(space, monkeypatch):
    monkeypatch.setattr(status, "is_compiling", lambda: True)
    monkeypatch.setattr(status, "warm_up_percent", lambda: 42)
    shown = start(space).markdown[0].value.replace("\\", "")
    assert "Preparing the solver, the first time only: 42%" in shown


def test_a_failed_save_is_reported_and_can_be_tried_again(space, open_page, tmp_path, monkeypatch):
    obstacle = tmp_path / "obstacle"
    obstacle.write_text("a file where the data folder should be")
    monkeypatch.setenv("HVCC_HOME", str(obstacle / "home"))
    space.dataset = railway.dataset()
    show_run(space, railway.result(), "Precious")
    assert len(open_page("schedule").get("download_button")) == 4
    app = start(space)
    assert "not saved" in app.warning[0].value

    obstacle.unlink()
    click(app, "Save again")
    assert not app.warning and [plan.name for plan in PlanStore().plans()] == ["Precious"]


@pytest.mark.parametrize("text", [":smile:", ":material/train:", "www.a.com", "a@b.com", "a -> b"])
def test_nothing_is_left_for_streamlit_to_rewrite(text):
    shown = md(text).replace("\\", "")
    assert text not in shown and shown.replace("\u2060", "") == text
