import pytest

from hvcc_core import SolveOptions, read_dataset
from hvcc_planner.dashboard.shell.session import new_workspace
from tests.fixtures import railway
from tests.planner.dashboard import harness


@pytest.fixture
def space(tmp_path, monkeypatch):
    """A workspace with the small sample and a store of its own."""
    monkeypatch.setenv("HVCC_HOME", str(tmp_path / "home"))
    space = new_workspace(read_dataset(harness.ROOT / "sample_data" / "small"))
    space.options = SolveOptions(time_limit=1)
    yield space
    for kind in space.jobs:
        space.stop(kind)
    harness.finish_jobs(space)


@pytest.fixture
def planned(space):
    """The workspace, with the tiny railway and its three trips as the current run."""
    result = railway.result()
    space.load(result.schedule.dataset)
    space.add_run(result, "Published")
    return space
