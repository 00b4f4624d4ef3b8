import dataclasses
from unittest import mock

import pytest

import hvcc_core
from hvcc_core import Schedule, SolveOptions, Weights
from hvcc_planner.dashboard.solve import effect
from hvcc_planner.sliders import SLIDERS
from hvcc_planner.store import PlanStore
from hvcc_planner.workspace.drafting import edit_trips
from hvcc_planner.workspace.jobs.solving import SOLVE
from tests.fixtures import railway
from tests.planner.dashboard.harness import (
    PATIENCE,
    ROOT,
    click,
    click_and_wait,
    finish_jobs,
    labelled,
)
from tests.planner.workspace.actions import edit_cell, show_run, slide


@pytest.fixture
def solves(monkeypatch):
    """The options of each solve that the page starts."""
    calls, solve = [], hvcc_core.solve

    def spy(dataset, **options):
        calls.append(options)
        return solve(dataset, **options | {"time_limit": None, "iteration_limit": 2})

    monkeypatch.setattr(hvcc_core, "solve", spy)
    return calls


def slider(app, setting):
    return labelled(app.select_slider, SLIDERS[setting].words.label)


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


def test_a_preset_moves_the_sliders_and_a_typed_weight_leaves_the_preset(space, open_page):
    app = open_page("solve")
    app.selectbox[0].select("D: most coal").run()
    assert slider(app, "weight_throughput").value == 5
    labelled(app.number_input, "Avoid idle trains").set_value(0.35).run()
    assert space.dataset.settings.weights == Weights(throughput=5, idle=0.35)
    assert app.selectbox[0].value is None and slider(app, "weight_idle").value == 0.35


def test_a_poll_does_not_put_back_the_value_that_a_preset_has_just_replaced(space, open_page):
    space.start(SOLVE, "Solving", lambda job: job.stop.wait(PATIENCE))
    app = open_page("solve")
    as_the_browser_has_them = app._tree.get_widget_states()
    app.selectbox[0].select("D: most coal").run()
    progress = next(iter(app._fragment_storage._fragments))  # AppTest has no public way to poll
    app._run(as_the_browser_has_them, fragment_id=progress)
    assert space.dataset.settings.weights == Weights(throughput=5)


def test_weights_beyond_the_usual_scale_are_not_clipped(space, open_page):
    space.dataset = space.dataset.with_settings(weights=Weights(throughput=900), max_idle_min=999)
    app = open_page("solve")
    assert [slider(app, key).value for key in ("weight_throughput", "max_idle_min")] == [
        900,
        999,
    ]


def test_a_move_shows_a_plan_and_what_changed_with_no_second_click(planned, open_page):
    app = open_page("solve")
    slider(app, "max_idle_min").set_value(15).run()
    assert not app.warning and planned.work.is_up_to_date
    said = " ".join(element.value for element in (*app.markdown, *app.caption)).replace("\\", "")
    assert "Idle hours 0.5 h → 0.0 h; 6,000 t less; 1 trip dropped" in said
    assert "You changed Idle limit from 120 min to 15 min. Lost by $A_1$ (6,000 t)." in said


def test_a_sliders_plan_is_saved_only_when_it_is_kept_or_published(planned, open_page):
    for page, button, weight in (("solve", "Keep this plan", 5), ("schedule", "Publish", 15)):
        slide(planned, weight_idle=weight)
        saved, app = len(PlanStore().plans()), open_page(page)
        assert not planned.current.is_kept
        click(app, button)
        assert len(PlanStore().plans()) == saved + 1
    assert PlanStore().published().id == planned.current.plan_id


def test_a_plan_that_is_not_solved_for_its_weights_shows_no_bound(planned, open_page):
    slide(planned, weight_throughput=5)
    shown = metrics(open_page("solve"))
    assert shown["Best possible"].value == shown["Gap"].value == "Not known"


def test_one_click_sets_the_papers_weights_side_by_side(planned, open_page):
    published = planned.current
    table = click_and_wait(open_page("solve"), "Compare C, D and E").dataframe[0].value
    assert [name[0] for name in table] == ["C", "D", "E"]
    assert list(table.loc["Move more coal: weight × term"]) == [
        "0.4 × 3.00",
        "5 × 3.00",
        "1 × 3.00",
    ]
    assert planned.current is published and len(PlanStore().plans()) == 1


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
    app = open_page("solve")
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
    draft, app = planned.draft, open_page()
    slider(app, "weight_idle").set_value(0.0).run()
    app.button(key="solve").click().run()
    assert planned.question.lost == ["your draft “Published, edited”"]
    app = open_page()
    click(app, "Keep my work")
    assert (planned.draft, planned.jobs, planned.question) == (draft, {}, None)
