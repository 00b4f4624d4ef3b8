from hvcc_planner.workspace.drafting import edit_trips, pin
from hvcc_planner.workspace.jobs.morning import report_late
from tests.fixtures import railway
from tests.planner.workspace.actions import edit_cell, show_run, slide


def state(space):
    work = space.work
    return work.dataset, work.editing.pending, work.draft, work.disruptions, work.current


def test_every_kind_of_edit_is_one_step_back_and_forward(planned):
    states = [state(planned)]
    for edit in (
        lambda: edit_cell(planned, "components", "tonnes", "18000"),
        lambda: slide(planned, weight_idle=2),
        lambda: pin(planned, [railway.EARLY]),
        lambda: edit_trips(planned, {railway.EARLY: None}),
        lambda: report_late(planned, "101", planned.schedule.trips[0].depart, 30),
        lambda: edit_cell(planned, "trains", "tonnes", "heavy"),
        lambda: show_run(planned, railway.result()),
    ):
        edit()
        states.append(state(planned))
    for earlier in reversed(states[:-1]):
        planned.undo()
        assert state(planned) == earlier
    for later in states[1:]:
        planned.redo()
        assert state(planned) == later


def test_a_new_edit_ends_the_way_forward_and_no_change_is_no_step(planned):
    steps = len(planned.history.back)
    slide(planned, max_idle_min=60)
    slide(planned, max_idle_min=60)
    assert [step.what for step in planned.history.back][steps:] == ["the change to the idle limit"]
    planned.undo()
    slide(planned, max_idle_min=90)
    planned.redo()
    assert planned.dataset.settings.max_idle_min == 90
