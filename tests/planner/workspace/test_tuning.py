"""Moving sliders, without a page."""

from dataclasses import replace

import pytest

from hvcc_core import SolveOptions, Weights, read_dataset, solve
from hvcc_core.io import dataset_files
from hvcc_planner.store import PlanStore
from hvcc_planner.vocabulary import RECOMMENDED
from hvcc_planner.workspace.drafting import edit_trips
from hvcc_planner.workspace.editing.uploads import Upload
from hvcc_planner.workspace.jobs import tuning
from hvcc_planner.workspace.jobs.solving import SOLVE, start_solve
from hvcc_planner.workspace.jobs.tuning import CURVES, IMPROVE, shown_sliders, start_curves, tune
from tests.fixtures import tiny
from tests.fixtures.hourly import railway, trip
from tests.planner.dashboard.harness import PATIENCE, finish_jobs
from tests.planner.workspace.actions import edit_cell, show_run

# One trip rails 6,000 t with no idling. A second fits only if it idles for 90 minutes.
RAILWAY = read_dataset(dataset_files(railway(out=(0, 5), back=(2, 8.5), orders=(12000,))))
ONE, BOTH = (trip(0, 2),), (trip(0, 2), trip(5, 8.5))


@pytest.fixture
def solved(space, monkeypatch):
    monkeypatch.setattr(tuning, "_DRAWING_SECONDS", 0)
    space.options = SolveOptions(time_limit=PATIENCE)  # Each solve ends on its proof.
    space.load(RAILWAY)
    show_run(space, solve(RAILWAY, method="exact"), "First")
    return space


def move(space, **values):
    tune(space, values)
    finish_jobs(space)


def test_a_move_answers_at_once_and_its_improvement_is_part_of_the_same_step(solved):
    first = solved.current
    tune(solved, {"weight_idle": 100}, improve=False)
    assert solved.work.is_up_to_date and not solved.result.has_bound
    assert solved.schedule.roundtrips == BOTH
    move(solved, weight_idle=100)
    assert solved.schedule.roundtrips == ONE and solved.result.status == "optimal"
    assert solved.previous is first
    solved.undo()
    assert (solved.current, solved.dataset) == (first, RAILWAY)


def test_moving_back_gives_the_earlier_plan(solved):
    first = solved.current
    move(solved, weight_idle=100)
    move(solved, weight_idle=0.5)
    assert solved.current is first


def test_only_a_plan_that_is_kept_is_saved(solved):
    for weight in (5, 100):
        move(solved, weight_idle=weight)
    assert [plan.name for plan in PlanStore().plans()] == ["First"]
    solved.keep_run(solved.current)
    kept, _ = PlanStore().plans()
    assert (kept.name, kept.note) == (
        "Mon 1 Mar 2027, revision 1",
        "A: balanced, Avoid idle trains 100",
    )
    assert PlanStore().open(kept.id).result.schedule == solved.schedule


def test_the_curves_solve_every_other_stop_and_change_nothing(solved):
    work, settings = solved.work, solved.dataset.settings
    start_curves(solved)
    finish_jobs(solved)
    for slider in shown_sliders(solved):
        assert all(solved.pool.is_solved(slider.at(settings, s)) for s in slider.usual_stops)
    assert solved.work is work and len(PlanStore().plans()) == 1
    tune(solved, {"weight_idle": 100}, improve=False)
    assert solved.schedule.roundtrips == ONE


def test_background_solving_gives_way_and_waits_until_the_computer_is_free(solved):
    background = solved.start(CURVES, "Curves", lambda job: job.stop.wait(), gives_way=True)
    asked = solved.start(SOLVE, "Solving", lambda job: job.stop.wait(PATIENCE))
    assert background.ended.wait(PATIENCE) and not asked.stop.is_set()
    start_curves(solved)
    assert solved.jobs[CURVES] is background


def test_an_improvement_is_dropped_once_the_planner_has_kept_the_plan(solved):
    tune(solved, {"weight_idle": 100}, improve=False)
    began, kept = solved.work, solved.current
    solved.keep_run(kept)
    solved.improve(began, replace(kept, result=solve(solved.dataset, method="exact")))
    assert solved.current is kept and solved.schedule.roundtrips == BOTH


def test_a_move_leaves_a_draft_and_its_plan_alone(solved):
    edit_trips(solved, {BOTH[0]: None})
    first, draft = solved.current, solved.draft
    move(solved, weight_idle=100)
    assert (solved.current, solved.draft) == (first, draft) and IMPROVE not in solved.jobs


def test_a_change_to_the_data_forgets_the_plans_and_bounds_of_the_old(solved):
    move(solved, weight_idle=0)
    edit_cell(solved, "components", "tonnes", "6000")
    assert len(solved.pool) == 0 and not solved.pool.is_solved(solved.dataset.settings)
    move(solved, weight_idle=0.5)
    assert solved.work.is_up_to_date and solved.schedule.roundtrips == ONE


def test_a_move_before_any_plan_makes_one(space):
    space.options = SolveOptions(time_limit=PATIENCE)
    space.load(RAILWAY)
    move(space, weight_idle=100)
    assert space.schedule.roundtrips == ONE


def test_a_solve_that_a_move_overtakes_does_not_replace_the_moves_plan(solved, monkeypatch):
    def move_meanwhile(dataset, **options):
        tune(solved, {"weight_idle": 100}, improve=False)
        return solve(dataset, **options)

    monkeypatch.setattr("hvcc_core.solve", move_meanwhile)
    start_solve(solved)
    finish_jobs(solved)
    assert solved.work.is_up_to_date and solved.dataset.settings.weights.idle == 100
    assert len(PlanStore().plans()) == 1


def test_urgency_has_a_slider_only_if_the_data_sets_it(space):
    for urgency in (0, 2):
        space.load(space.dataset.with_settings(weights=Weights(urgency=urgency)))
        shown = [slider.setting for slider in shown_sliders(space)]
        assert ("weight_urgency" in shown) == bool(urgency) and "weight_ships" in shown


ETAS = "stockpile,row,ship_eta\nP1,A,2027-03-02 12:00\nP2,B,\n"


@pytest.mark.parametrize(
    ("tables", "weights"),
    [
        ({"stockpiles": ETAS}, RECOMMENDED),
        ({"stockpiles": ETAS, "settings": "setting,value\nweight_idle,0.5"}, Weights()),
        ({"stockpiles": ETAS, "settings": "setting,value\nweight_idle,"}, RECOMMENDED),
        ({}, Weights()),
    ],
)
def test_an_upload_with_etas_and_no_weights_opens_on_recommended(tables, weights):
    upload = Upload(tiny.files(**tables))
    assert upload.reading.dataset.settings.weights == weights
    assert upload.is_recommended == (weights == RECOMMENDED)
