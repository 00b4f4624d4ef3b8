import pytest

from hvcc_core import SolveOptions, read_dataset
from hvcc_core.solver import available_cores
from hvcc_planner.workspace.background import JobQueue
from hvcc_planner.workspace.keeping.registry import Registry
from hvcc_planner.workspace.work import Work
from tests.fixtures import railway
from tests.planner.dashboard import harness
from tests.planner.workspace.actions import show_run


@pytest.fixture(scope="session")
def small():
    return read_dataset(harness.ROOT / "sample_data" / "small")


@pytest.fixture
def space(small):
    """A workspace with the small sample."""
    space = Registry(JobQueue(available_cores())).new(Work.on(small))
    space.options = SolveOptions(time_limit=0.2)
    yield space
    for kind in space.jobs:
        space.stop(kind)
    harness.finish_jobs(space)


@pytest.fixture
def planned(space):
    """The workspace, with the tiny railway and its three trips as the current run."""
    result = railway.result()
    space.load(result.schedule.dataset)
    show_run(space, result, "Published")
    return space
