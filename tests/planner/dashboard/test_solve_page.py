import dataclasses
from unittest import mock

import pytest

import hvcc_core
from hvcc_core import Schedule, SolveOptions, Weights
from hvcc_planner.dashboard.solve import effect
from hvcc_planner.workspace.drafting import edit_trips
from hvcc_planner.workspace.jobs.solving import QUICK_SECONDS, SOLVE
from tests.fixtures import railway
from tests.planner.dashboard.harness import PATIENCE, ROOT, click, finish_jobs
from tests.planner.workspace.actions import edit_cell, show_run


@pytest.fixture
def solves(monkeypatch):
    """The options of each solve that the page starts."""
    calls, solve = [], hvcc_core.solve

    def spy(dataset, **options):
        calls.append(options)
        return solve(dataset, **options | {"time_limit": None, "iteration_limit": 2})

    monkeypatch.setattr(hvcc_core, "solve", spy)
    return calls


def metrics(app):
    return {metric.label: metric for metric in app.metric}


def test_solve_shows_the_result_in_a_planners_units(space, open_page, solves):
    app = open_page("solve")
    assert "Press **Solve**" in app.info[0].value
    app.radio(key="method").set_value("paper").run()
    app.button(key="solve").click().run()
    finish_jobs(space)
    shown = metrics(app.run())
    assert space.result.method == "paper"
    assert shown["Planned tonnes"].value == f"{space.schedule.tonnes:,.0f} t"
    assert {"Share of demand", "Idle hours", "Preferred equipment", "Gap"} < set(shown)


def test_a_preset_moves_the_sliders_and_a_slider_leaves_the_preset(space, open_page):
    app = open_page("solve")
    app.selectbox[0].select("Most coal").run()
    assert app.slider(key="weight_throughput").value == 5
    app.slider(key="weight_urgency").set_value(0.35).run()
    assert space.dataset.settings.weights == Weights(throughput=5, urgency=0.35)
    assert app.selectbox[0].value is None


def test_a_poll_does_not_put_back_the_value_that_a_preset_has_just_replaced(space, open_page):
    space.start(SOLVE, "Solving", lambda job: job.stop.wait(PATIENCE))
    app = open_page("solve")
    as_the_browser_has_them = app._tree.get_widget_states()
    app.selectbox[0].select("Most coal").run()
    progress = next(iter(app._fragment_storage._fragments))  # AppTest has no public way to poll
    app._run(as_the_browser_has_them, fragment_id=progress)
    assert space.dataset.settings.weights == Weights(throughput=5)


def test_weights_beyond_the_usual_scale_are_not_clipped(space, open_page):
    space.dataset = space.dataset.with_settings(weights=Weights(throughput=100), max_idle_min=999)
    app = open_page("solve")
    assert [app.slider(key=key).value for key in ("weight_throughput", "max_idle")] == [100, 999]


def test_moving_a_slider_rescores_at_once_and_says_the_result_is_old(planned, open_page):
    app = open_page("solve")
    assert not app.warning
    app.slider(key="weight_throughput").set_value(2.0).run()
    app.slider(key="max_idle").set_value(20).run()
    message = app.warning[0].value
    assert "the weights and the idle limit" in message and "1 trip over the idle limit" in message
    assert f"**{planned.result.objective + 3:.2f}**" in message  # three full trains


def test_auto_solve_starts_briefly_from_the_last_result(planned, open_page, solves):
    published, planned.auto_solve = planned.result, True
    planned.options = SolveOptions()
    open_page("solve").slider(key="weight_idle").set_value(0.0).run()
    finish_jobs(planned)
    assert solves[0]["initial"] is published and solves[0]["options"].time_limit == QUICK_SECONDS
    assert planned.schedule.dataset.settings.weights.idle == 0


def test_the_change_from_the_previous_run_is_shown(planned, open_page):
    fewer = Schedule.of(planned.dataset, [railway.COAST, railway.LATE])
    show_run(planned, dataclasses.replace(planned.result, schedule=fewer))
    shown = metrics(open_page("solve"))
    changes = [
        shown[label].delta for label in ("Planned tonnes", "Idle hours", "Preferred equipment")
    ]
    assert changes == ["-6,000 t", "-0.5 h", "no change"]


def test_two_plans_are_compared_once_however_often_they_are_drawn(planned, open_page, monkeypatch):
    compared = mock.Mock(wraps=effect.changes)
    monkeypatch.setattr(effect, "changes", compared)
    app = open_page("solve").slider(key="max_idle").set_value(20).run()
    fewer = Schedule.of(planned.schedule.dataset, [railway.COAST, railway.LATE])
    show_run(planned, dataclasses.replace(planned.result, schedule=fewer))
    assert "1 trip dropped" in app.run().run().markdown[1].value and compared.call_count == 1


def test_a_queued_solve_says_so_and_can_be_stopped(space, open_page, monkeypatch):
    monkeypatch.setattr(space.queue, "cores", 1)
    space.start("sweep", "Sweeping", lambda job: job.stop.wait(PATIENCE))
    app = open_page("solve")
    app.button(key="solve").click().run()
    assert "queued, number 1 in line" in app.get("progress")[0].proto.text
    app.button(key="stop_solve").click().run()
    assert space.jobs[SOLVE].ended.wait(PATIENCE) and space.result is None


def test_a_method_that_declines_the_size_gives_a_message(planned, open_page):
    published = planned.current
    planned.load(hvcc_core.read_dataset(ROOT / "sample_data" / "a"))
    planned.options = SolveOptions(method="exact")
    app = open_page("solve")
    app.button(key="solve").click().run()
    finish_jobs(planned)
    assert "exact" in app.run().error[0].value and planned.current is published


def test_an_edit_that_is_not_applied_is_mentioned(planned, open_page):
    edit_cell(planned, "trains", "tonnes", "heavy")
    for name in ("solve", "schedule", "coverage", "tradeoffs", "morning"):
        assert "edits to Trains are not applied" in open_page(name).warning[0].value


def test_solving_over_a_draft_asks_first(planned, open_page, solves):
    edit_trips(planned, {railway.COAST: None})
    draft, planned.auto_solve, app = planned.draft, True, open_page()
    app.slider(key="weight_idle").set_value(0.0).run()
    app.button(key="solve").click().run()
    assert planned.question.lost == ["your draft “Published, edited”"]
    app = open_page()
    click(app, "Keep my work")
    assert (planned.draft, planned.jobs, planned.question) == (draft, {}, None)
