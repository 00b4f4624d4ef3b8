"""Work that outlives a script run. Each job has a thread, and waits its turn for a core."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from hvcc_core import Progress

_LOG = logging.getLogger(__name__)

State = Literal["queued", "running", "done", "failed", "cancelled"]


@dataclass(eq=False)
class Job:
    """What a task and the page that watches it tell each other.

    The task should use at most `threads` cores and return soon after `stop` is set. It may set
    `fraction` and `note`, and append to `history`. A job that `gives_way` is stopped by any other.
    """

    label: str
    seconds: float | None = None  # the expected duration, if the task sets no `fraction`
    gives_way: bool = False
    state: State = "queued"
    stop: threading.Event = field(default_factory=threading.Event)
    threads: int = 1
    fraction: float | None = None
    note: str = ""
    history: list[Progress] = field(default_factory=list)
    error: str | None = None
    started: float | None = None
    ended: threading.Event = field(default_factory=threading.Event)

    @property
    def active(self) -> bool:
        return self.state in ("queued", "running")

    @property
    def share_done(self) -> float:
        if self.fraction is not None:
            return min(self.fraction, 1.0)
        if self.started is None or not self.seconds:
            return 0.0
        return min((time.monotonic() - self.started) / self.seconds, 1.0)


class JobQueue:
    """Runs as many jobs at once as there are cores, first come, first served."""

    def __init__(self, cores: int) -> None:
        self.cores = cores
        self._jobs: list[Job] = []  # the first `cores` of them may run
        self._changed = threading.Condition()

    @property
    def is_idle(self) -> bool:
        return not self._jobs

    def submit(self, job: Job, task: Callable[[Job], object]) -> Job:
        with self._changed:
            for other in self._jobs:
                if other.gives_way:
                    self.stop(other)
            self._jobs.append(job)
        threading.Thread(target=self._run, args=(job, task), name="job", daemon=True).start()
        return job

    def stop(self, job: Job) -> None:
        """Ask a running task to finish with what it has, or take a waiting job out of the queue."""
        with self._changed:
            job.stop.set()
            self._changed.notify_all()

    def place(self, job: Job) -> int:
        """A job's place in the queue: 1 if it is next, or 0 if it is not waiting."""
        with self._changed:
            waiting = self._jobs[self.cores :]
            return waiting.index(job) + 1 if job in waiting else 0

    def _run(self, job: Job, task: Callable[[Job], object]) -> None:
        outcome: State = "cancelled"
        try:
            if self._wait_for_core(job):
                task(job)
                outcome = "done"
        except ValueError as refusal:  # a bad dataset, or one too large for the method
            outcome, job.error = "failed", str(refusal)
        except Exception as fault:
            _LOG.exception("%s failed", job.label)
            outcome, job.error = "failed", f"{type(fault).__name__}: {fault}"
        finally:
            with self._changed:
                self._jobs.remove(job)
                job.state = outcome
                self._changed.notify_all()
            job.ended.set()

    def _wait_for_core(self, job: Job) -> bool:
        with self._changed:
            self._changed.wait_for(lambda: job.stop.is_set() or not self.place(job))
            if job.stop.is_set():
                return False
            sharing = sum(not other.stop.is_set() for other in self._jobs)
            job.threads = max(1, self.cores // sharing)
            job.state, job.started = "running", time.monotonic()
            return True
