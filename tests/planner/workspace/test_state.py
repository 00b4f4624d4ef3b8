import hvcc_core
from hvcc_planner.store import PlanStore
from hvcc_planner.workspace.solving import SOLVE, start_solve
from hvcc_planner.workspace.state import IDLE_SECONDS, MOST_RUNS, MOST_WORKSPACES, Registry
from tests.fixtures import railway
from tests.planner.dashboard.harness import PATIENCE, finish_jobs


def test_opening_a_run_restores_its_sliders_and_pins(planned):
    published, dataset = planned.current, planned.dataset
    planned.dataset = dataset.with_settings(max_idle_min=5).with_fixed([railway.LATE])
    later = planned.add_run(railway.result())
    planned.open(published)
    assert (planned.dataset, planned.current, planned.previous) == (dataset, published, later)


def test_only_the_latest_runs_stay_in_memory(space):
    space.save, result = lambda *_: 1, railway.result()
    runs = [space.add_run(result) for _ in range(MOST_RUNS + 3)]
    assert list(space.runs) == runs[3:]


def test_a_fork_shares_nothing_that_changes(planned):
    twin = planned.fork()
    twin.dataset = twin.dataset.with_fixed([railway.LATE])
    twin.add_run(railway.result())
    twin.memory["layout"] = "Trip table"
    assert (len(planned.runs), planned.dataset.fixed, planned.memory) == (1, frozenset(), {})
    assert twin.id != planned.id and twin.previous is planned.current


def test_idle_workspaces_are_forgotten_unless_they_are_working(space):
    now = 0
    registry, idle, visitor = Registry(lambda: now), space.fork(), space.fork()
    space.start("sweep", "Sweeping", lambda job: job.stop.wait(PATIENCE))
    registry.touch(idle)
    registry.touch(space)
    now = IDLE_SECONDS + 1
    registry.touch(visitor)
    assert [registry.find(one.id) for one in (idle, space, visitor)] == [None, space, visitor]


def test_the_least_recently_used_workspace_makes_room(space):
    registry = Registry()
    spaces = [space.fork() for _ in range(MOST_WORKSPACES + 1)]
    for one in [*spaces[:-1], spaces[0], spaces[-1]]:
        registry.touch(one)
    assert [one for one in spaces if registry.find(one.id) is None] == [spaces[1]]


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
