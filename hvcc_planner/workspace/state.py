"""One planner's dataset, runs and jobs. It lives on the server, so a reload loses nothing."""

from __future__ import annotations

import logging
import secrets
import threading
import time
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from hvcc_core import Dataset, Result, Roundtrip, Schedule
from hvcc_core.solver import Method
from hvcc_planner.vocabulary import name_weights
from hvcc_planner.workspace.jobs import Job, JobQueue

_LOG = logging.getLogger(__name__)

MOST_RUNS = 50  # older ones stay on the Plans page
MOST_WORKSPACES = 64
IDLE_SECONDS = 12 * 3600

Save = Callable[[Result, str], int]
"""Stores a result under a name, and returns the plan's id."""


@dataclass(eq=False)
class Run:
    """A named result. `plan_id` is its saved plan, and `save_error` says why it has none."""

    name: str
    result: Result
    plan_id: int | None = None
    save_error: str | None = None


@dataclass(frozen=True)
class Draft:
    """Trips edited by hand or made elsewhere. Unlike a run's, they may break rules."""

    name: str
    roundtrips: tuple[Roundtrip, ...]
    pins_before: tuple[Roundtrip, ...] = ()  # edits move pins, and discarding them moves them back


@dataclass(frozen=True)
class SolveOptions:
    method: Method = "auto"
    time_limit: int = 10
    gap_limit: float = 0.0
    seed: int = 0
    warm_start: bool = True
    auto_solve: bool = False


@dataclass(eq=False)
class Workspace:
    """The sliders are `dataset.settings` and the pins are `dataset.fixed`: there is one truth.

    `memory` is for whatever else a page must keep across reloads, under a key of its own.
    """

    dataset: Dataset
    queue: JobQueue
    save: Save
    id: str = field(default_factory=lambda: secrets.token_urlsafe(16))
    options: SolveOptions = field(default_factory=SolveOptions)
    runs: tuple[Run, ...] = ()
    current: Run | None = None
    previous: Run | None = None
    draft: Draft | None = None
    selected: tuple[Roundtrip, ...] = ()
    jobs: dict[str, Job] = field(default_factory=dict)
    memory: dict[str, Any] = field(default_factory=dict)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def result(self) -> Result | None:
        return self.current.result if self.current else None

    @property
    def schedule(self) -> Schedule | None:
        return self.current.result.schedule if self.current else None

    @property
    def active_jobs(self) -> list[Job]:
        return [job for job in self.jobs.values() if job.active]

    def is_running(self, kind: str) -> bool:
        """Whether `jobs[kind]` is running or waiting for a core."""
        return kind in self.jobs and self.jobs[kind].active

    def load(self, dataset: Dataset) -> None:
        """Work on another dataset. Earlier runs stay. To edit this one, assign to `dataset`."""
        self.dataset, self.draft, self.selected = dataset, None, ()

    def unpin(self, roundtrips: Collection[Roundtrip]) -> None:
        pins = (fixed.roundtrip for fixed in self.dataset.fixed_trips)
        self.dataset = self.dataset.with_fixed(pin for pin in pins if pin not in roundtrips)

    def drop_draft(self, draft: Draft | None) -> None:
        """Finish with a draft, unless it has been edited again in the meantime."""
        if self.draft is draft:
            self.draft = None

    def add_run(self, result: Result, name: str | None = None, *, show: bool = True) -> Run:
        """Save a result and, if `show`, make it current. Jobs may call this from their threads."""
        weights = name_weights(result.schedule.dataset.settings.weights)
        run = Run(name or f"{weights}, {datetime.now():%H:%M:%S}", result)
        self.save_run(run)
        self._remember(run, show)
        return run

    def save_run(self, run: Run) -> None:
        try:
            run.plan_id, run.save_error = self.save(run.result, run.name), None
        except Exception as why:  # whatever went wrong, the result must outlive it
            _LOG.warning("could not save %s: %s", run.name, why)
            run.save_error = str(why)

    def open(self, run: Run) -> None:
        """Make a run current, with the data, sliders and pins that it was solved with."""
        self.load(run.result.schedule.dataset)
        self._remember(run, show=True)

    def start(
        self, kind: str, label: str, work: Callable[[Job], object], seconds: float | None = None
    ) -> Job:
        """Run `work` in the background as `jobs[kind]`, and stop the job that it replaces."""
        self.stop(kind)
        job = Job(label, seconds)
        self.jobs = {**self.jobs, kind: job}  # a new dict, since other threads may be reading
        return self.queue.submit(job, work)

    def stop(self, kind: str) -> None:
        if kind in self.jobs:
            self.queue.stop(self.jobs[kind])

    def fork(self) -> Workspace:
        """An independent workspace with the same data and runs, for another tab."""
        kept = ("options", "runs", "current", "previous", "draft")
        return Workspace(self.dataset, self.queue, self.save, **{k: getattr(self, k) for k in kept})

    def _remember(self, run: Run, show: bool) -> None:
        with self._lock:
            if run not in self.runs:
                self.runs = (*self.runs, run)[-MOST_RUNS:]
            if show and run is not self.current:
                self.previous, self.current = self.current, run


class Registry:
    """The workspaces that a reload can come back to. It forgets those left idle."""

    def __init__(self, now: Callable[[], float] = time.monotonic) -> None:
        self._now = now
        self._seen: dict[str, tuple[Workspace, float]] = {}  # least recently seen first
        self._lock = threading.Lock()

    def find(self, workspace_id: str) -> Workspace | None:
        with self._lock:
            return self._seen[workspace_id][0] if workspace_id in self._seen else None

    def touch(self, workspace: Workspace) -> None:
        """Note a workspace's use. An open tab holds its own reference, so it never loses one."""
        with self._lock:
            self._seen.pop(workspace.id, None)
            self._seen[workspace.id] = workspace, self._now()
            for other, seen in list(self._seen.values())[:-1]:
                crowded = len(self._seen) > MOST_WORKSPACES
                if (crowded or self._now() - seen > IDLE_SECONDS) and not other.active_jobs:
                    del self._seen[other.id]
