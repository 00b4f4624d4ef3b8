import dataclasses

import hvcc_core
from hvcc_core import Dataset, Result
from hvcc_planner.store import PlanStore
from hvcc_planner.workspace.background import JobQueue
from hvcc_planner.workspace.jobs.solving import SOLVE, start_solve
from hvcc_planner.workspace.keeping.registry import IDLE_SECONDS, MOST_WORKSPACES, Registry
from hvcc_planner.workspace.state import MOST_RUNS
from tests.fixtures import railway
from tests.planner.dashboard.harness import PATIENCE, finish_jobs
from tests.planner.workspace.actions import edit_cell, show_run, try_a_train


def test_opening_a_run_restores_its_sliders_and_pins(planned):
    published, dataset = planned.current, planned.dataset
    planned.dataset = dataset.with_settings(max_idle_min=5).with_fixed([railway.LATE])
    later = show_run(planned, railway.result())
    planned.open(published)
    planned.answer(True)
    assert (planned.dataset, planned.current, planned.previous) == (dataset, published, later)


def test_only_the_latest_runs_stay_in_memory(space):
    space.save, result = lambda run: None, railway.result()
    runs = [show_run(space, result) for _ in range(MOST_RUNS + 3)]
    assert list(space.runs) == runs[3:]


def test_what_ifs_and_unsaved_runs_outlive_any_number_of_later_runs(planned):
    base = planned.current
    try_a_train(planned)
    finish_jobs(planned)
    planned.save = lambda *_: 1 / 0
    unsaved = show_run(planned, railway.result())
    planned.save = lambda run: None
    for _ in range(MOST_RUNS + 3):
        show_run(planned, base.result)
    assert planned.runs[:2] == (base, unsaved) and len(base.tried) == 1


def changeable(thing):
    """The ids of every list, dict and unfrozen record that can be reached from it."""
    if isinstance(thing, Result | Dataset | JobQueue):  # frozen throughout, or shared on purpose
        return set()
    if dataclasses.is_dataclass(thing):
        inside = [getattr(thing, field.name) for field in dataclasses.fields(thing)]
        mutable = not thing.__dataclass_params__.frozen
    elif isinstance(thing, tuple | list | dict):
        inside = thing.values() if isinstance(thing, dict) else thing
        mutable = not isinstance(thing, tuple)
    else:
        return set()
    return ({id(thing)} if mutable else set()).union(*map(changeable, inside))


def test_a_fork_shares_nothing_that_changes(planned):
    try_a_train(planned)
    finish_jobs(planned)
    show_run(planned, railway.result(), "Later")
    edit_cell(planned, "trains", "tonnes", "heavy")
    twin = planned.fork()
    assert twin.id != planned.id and twin.work.editing == planned.work.editing
    assert not changeable(twin) & changeable(planned)
    assert twin.runs == (twin.previous, twin.current) and twin.previous.tried

    twin.plan_renamed(twin.current.plan_id, "Theirs")
    assert (twin.current.name, planned.current.name) == ("Theirs", "Later")


def test_idle_workspaces_are_forgotten_unless_they_are_working(space):
    now = 0
    registry, idle, visitor = Registry(space.queue, lambda: now), space.fork(), space.fork()
    space.start("sweep", "Sweeping", lambda job: job.stop.wait(PATIENCE))
    registry.touch(idle)
    registry.touch(space)
    now = IDLE_SECONDS + 1
    registry.touch(visitor)
    assert [registry.find(one.id) for one in (idle, space, visitor)] == [None, space, visitor]


def test_the_least_recently_used_workspace_makes_room(space):
    registry = Registry(space.queue)
    spaces = [space.fork() for _ in range(MOST_WORKSPACES + 1)]
    for one in [*spaces[:-1], spaces[0], spaces[-1]]:
        registry.touch(one)
    assert [one for one in spaces if registry.find(one.id) is None] == [spaces[1]]


def test_a_workspace_is_held_by_one_tab_until_its_last_connection_ends(space):
    registry = Registry(space.queue)
    leases = [registry.lease(space.id, "first") for _ in range(2)]
    assert registry.lease(space.fork().id, "second")
    for lease in leases:
        assert registry.lease(space.id, "second") is None
        registry.release(lease)
    assert registry.lease(space.id, "second")


def test_a_stopped_solve_keeps_and_saves_its_best(space, monkeypatch):
    solve = hvcc_core.solve

    def stop_at_once(dataset, **options):
        space.stop(SOLVE)
        return solve(dataset, **options)

    monkeypatch.setattr(hvcc_core, "solve", stop_at_once)
    start_solve(space)
    finish_jobs(space)
    assert space.result.status == "stopped"
    assert PlanStore().open(space.current.plan_id).result.schedule == space.schedule
