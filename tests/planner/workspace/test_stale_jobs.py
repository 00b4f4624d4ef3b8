"""Every kind of edit, made during every kind of job."""

import threading

import pytest

from hvcc_core import Outage, SolveOptions
from hvcc_core.morning import OrderChange
from hvcc_core.studies import with_values
from hvcc_planner.store import PlanStore
from hvcc_planner.workspace.drafting import discard_draft, edit_trips, pin
from hvcc_planner.workspace.jobs.morning import add_disruptions
from hvcc_planner.workspace.jobs.solving import save_draft, start_solve
from hvcc_planner.workspace.jobs.tuning import start_sweep
from hvcc_planner.workspace.runs import Run
from tests.fixtures import railway, tiny
from tests.fixtures.railway import COAST, EARLY, LATE
from tests.planner.dashboard.harness import PATIENCE, finish_jobs
from tests.planner.workspace.actions import edit_cell, slide, try_a_train, update_at

NOW = "2027-10-02 07:00"
EVENING = railway.dataset().clock.minute("2027-10-02 20:00")
OUTAGE = Outage("dumper", "D1", EVENING, EVENING + 60)


def replan(space):
    add_disruptions(space, OUTAGE)
    update_at(space, NOW)


def swept(dataset):
    return with_values(dataset.settings, {"weight_idle": 1})


def from_a_draft(start):
    return lambda space: (edit_trips(space, {COAST: None}), start(space))


PLANNING_JOBS = {
    "solve": start_solve,
    "solve from a draft": from_a_draft(start_solve),
    "save a draft": from_a_draft(save_draft),
    "replan": replan,
}
STUDIES = {
    "sweep": lambda space: start_sweep(space, "Sweeping", [swept(space.dataset)], 0.05),
    "what-if": try_a_train,
}
MOVING_ON = {
    "open a plan": lambda space: space.open(Run("Another", railway.result())),
    "load a dataset": lambda space: space.load(tiny.read()),
    "edit the data": lambda space: edit_cell(space, "components", "tonnes", "18000"),
    "pin": lambda space: pin(space, [EARLY]),
    "edit a trip": lambda space: edit_trips(space, {LATE: None}),
}


def cases(actions):
    return [pytest.param(action, id=name) for name, action in actions.items()]


@pytest.fixture
def during(planned, monkeypatch):
    """`during(job, edit)` edits while the job runs, and returns the work as the edit left it."""
    gate, submit = threading.Event(), planned.queue.submit

    def held(job, task):
        return submit(job, lambda job: gate.wait(PATIENCE) and task(job))

    def run(job, edit):
        job(planned)
        edit(planned)
        planned.answer(True)
        left = planned.work
        gate.set()
        finish_jobs(planned)
        assert {job.state for job in planned.jobs.values()} == {"done"}
        return left

    monkeypatch.setattr(planned.queue, "submit", held)
    monkeypatch.setattr("hvcc_planner.workspace.jobs.solving.QUICK_SECONDS", 0.05)
    planned.options = SolveOptions(time_limit=0.05)
    return run


@pytest.mark.parametrize("edit", cases(MOVING_ON))
@pytest.mark.parametrize("job", cases(PLANNING_JOBS))
def test_a_stale_job_is_saved_and_set_aside_and_changes_nothing(planned, during, job, edit):
    assert during(job, edit) is planned.work
    (aside,) = planned.set_aside
    assert PlanStore().open(aside.plan_id).result.schedule == aside.result.schedule
    planned.open(aside)
    planned.answer(True)
    assert planned.current is aside and not planned.set_aside


@pytest.mark.parametrize("edit", cases(MOVING_ON))
@pytest.mark.parametrize("job", cases(STUDIES))
def test_a_study_changes_nothing_and_keeps_its_results(planned, during, job, edit):
    published, pool = planned.current, planned.pool
    assert during(job, edit) is planned.work
    assert len(published.tried) + pool.is_solved(swept(pool.dataset)) == 1


@pytest.mark.parametrize("job", cases(PLANNING_JOBS)[1:])  # A slider overtakes a plain solve.
def test_sliders_disruptions_and_unapplied_edits_stay_when_a_job_delivers(planned, during, job):
    def enter(space):
        slide(space, weight_throughput=3, max_idle_min=77)
        add_disruptions(space, OrderChange("C2", 0))
        edit_cell(space, "outages", "end", "soon")

    during(job, enter)
    settings, work = planned.dataset.settings, planned.work
    assert planned.current.is_kept and work.draft is None and not planned.set_aside
    assert (settings.weights.throughput, settings.max_idle_min) == (3, 77)
    assert work.disruptions == (OrderChange("C2", 0),)
    assert "soon" in work.editing.cells("outages")[1]
    assert (OUTAGE in planned.dataset.outages) == (job is replan)


def test_a_draft_discarded_while_it_is_being_saved_does_not_come_back(planned, during):
    during(PLANNING_JOBS["save a draft"], discard_draft)
    assert planned.current.name == "Published" and len(planned.set_aside) == 1


def test_the_last_of_several_slider_moves_has_the_current_plan(planned, during):
    during(start_solve, lambda space: [slide(space, max_idle_min=limit) for limit in (40, 50)])
    assert planned.schedule.dataset.settings.max_idle_min == 50 and not planned.set_aside


def test_undoing_an_update_restores_the_draft_and_the_disruptions(planned, during):
    edit_trips(planned, {COAST: None})
    draft, dataset = planned.draft, planned.dataset
    during(replan, lambda space: None)
    assert planned.draft is None and planned.work.disruptions == ()
    planned.undo()
    assert (planned.draft, planned.dataset, planned.work.disruptions) == (draft, dataset, (OUTAGE,))
