"""Nothing replaces unsaved work without a yes."""

import pytest

from hvcc_core import Roundtrip
from hvcc_planner.workspace.drafting import edit_trips, load_schedule, pin
from hvcc_planner.workspace.jobs.solving import request_solve, start_solve
from hvcc_planner.workspace.runs import Run
from tests.fixtures import railway, tiny
from tests.fixtures.railway import COAST, EARLY, LATE
from tests.planner.dashboard.harness import finish_jobs
from tests.planner.workspace.actions import edit_cell, slide, update_at

UNSAVED = {
    "your changes to the data": lambda space: edit_cell(space, "trains", "tonnes", "5000"),
    "your changes to the pins": lambda space: pin(space, [EARLY]),
    "your changes to the idle limit": lambda space: slide(space, max_idle_min=5),
    "your table edits that are not applied yet": lambda s: edit_cell(s, "trains", "tonnes", "x"),
    "your draft “Published, edited”": lambda space: edit_trips(space, {COAST: None}),
}


def load(space):
    space.load(tiny.read())


def open_another(space):
    space.open(Run("Another", railway.result()))


def load_early(space):
    lines = "\n".join(map(",".join, [Roundtrip._fields, EARLY]))
    load_schedule(space, {"theirs.csv": lines.encode()})


def replan(space):
    update_at(space, "2027-10-02 07:00")


@pytest.mark.parametrize("lost", UNSAVED)
@pytest.mark.parametrize("action", [load, open_another])
def test_loading_or_opening_says_what_would_be_lost_and_waits(planned, action, lost):
    UNSAVED[lost](planned)
    work = planned.work
    action(planned)
    assert planned.question.lost == [lost]
    planned.answer(False)
    assert planned.work is work

    action(planned)
    planned.answer(True)
    assert planned.dataset in (tiny.read(), railway.dataset())
    assert planned.draft is None and not planned.work.editing.pending


@pytest.mark.parametrize("action", [load_early, replan, request_solve])
def test_whatever_would_replace_a_draft_waits(planned, action):
    edit_trips(planned, {COAST: None})
    draft = planned.draft
    action(planned)
    assert planned.question and planned.draft is draft and not planned.jobs
    planned.answer(True)
    finish_jobs(planned)
    assert planned.draft != draft


def test_edits_that_a_plan_holds_are_not_asked_about(planned):
    edit_cell(planned, "trains", "tonnes", "5000")
    start_solve(planned)
    finish_jobs(planned)
    load(planned)
    assert planned.dataset == tiny.read()


def test_a_schedule_loaded_over_a_draft_takes_back_its_pins(planned):
    pin(planned, [LATE])
    edit_trips(planned, {LATE: LATE._replace(dumper="D2", stacker="S2")})
    load_early(planned)
    planned.answer(True)
    assert (planned.draft.roundtrips, planned.dataset.fixed) == ((EARLY,), {LATE})
