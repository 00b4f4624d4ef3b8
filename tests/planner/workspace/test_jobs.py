import threading
from unittest import mock

import pytest

from hvcc_planner.workspace.background import Job, JobQueue
from hvcc_planner.workspace.jobs import compiling
from tests.planner.dashboard.harness import PATIENCE


def submit_until_stopped(queue):
    """A job that runs until it is stopped, and an event that is set when it starts."""
    started = threading.Event()

    def work(job):
        started.set()
        job.stop.wait(PATIENCE)

    return queue.submit(Job("Solving"), work), started


def test_jobs_beyond_the_core_count_wait_in_order():
    queue = JobQueue(cores=2)
    jobs, started = zip(*(submit_until_stopped(queue) for _ in range(4)), strict=True)
    assert started[0].wait(PATIENCE) and started[1].wait(PATIENCE)
    assert [job.state for job in jobs] == ["running", "running", "queued", "queued"]
    assert [queue.place(job) for job in jobs] == [0, 0, 1, 2]

    queue.stop(jobs[0])
    assert started[2].wait(PATIENCE)
    assert jobs[0].state == "done"
    assert (queue.place(jobs[3]), jobs[2].threads) == (1, 1)

    queue.stop(jobs[3])
    assert jobs[3].ended.wait(PATIENCE)
    assert jobs[3].state == "cancelled" and not started[3].is_set()
    for job in jobs:
        queue.stop(job)


def test_stopping_the_server_while_it_compiles_gives_no_traceback(monkeypatch):
    refused = mock.Mock(side_effect=RuntimeError("cannot schedule new futures"))
    monkeypatch.setattr(compiling.solver, "warm_up", refused)
    with pytest.raises(RuntimeError):  # While the server runs, it is a fault like any other.
        compiling._compile()
    monkeypatch.setattr(threading.main_thread(), "is_alive", lambda: False)
    compiling._compile()
    assert refused.call_count == 2


def test_a_lone_job_gets_every_core():
    job = JobQueue(cores=4).submit(Job("Solving"), lambda _: None)
    assert job.ended.wait(PATIENCE) and job.threads == 4


@pytest.mark.parametrize(
    ("fault", "message"),
    [(ValueError("too large"), "too large"), (KeyError("x"), "KeyError: 'x'")],
)
def test_a_failed_job_says_why_and_frees_its_core(fault, message):
    def fail(_):
        raise fault

    queue = JobQueue(cores=1)
    failing, following = queue.submit(Job("A"), fail), queue.submit(Job("B"), lambda _: None)
    assert following.ended.wait(PATIENCE) and failing.ended.wait(PATIENCE)
    assert (failing.state, failing.error, following.state) == ("failed", message, "done")
