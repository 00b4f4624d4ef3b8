"""One planner's work, runs and jobs. It lives on the server, so a reload loses nothing."""

from __future__ import annotations

import logging
import secrets
import threading
from collections.abc import Callable, Collection, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from hvcc_core import Dataset, Result, Roundtrip, Schedule, SolveOptions
from hvcc_core.editing import Draft
from hvcc_core.morning import DisruptedTrip
from hvcc_core.studies import PlanPool
from hvcc_planner.store import Origin, first_revision, free_name
from hvcc_planner.workspace.background import Job, JobQueue
from hvcc_planner.workspace.editing.uploads import Upload
from hvcc_planner.workspace.history import History
from hvcc_planner.workspace.runs import Run, run_copier
from hvcc_planner.workspace.work import Work

_LOG = logging.getLogger(__name__)

MOST_RUNS = 50  # older ones stay on the Plans page
MOST_POOLED = 300  # plans, beyond which the pool starts afresh


class Question(NamedTuple):
    """An action that waits for a yes, because it would discard unsaved work."""

    action: str
    lost: Sequence[str]
    proceed: Callable[[], object]


class Updated(NamedTuple):
    """A finished update of the published plan. Its `hits` and `notes` do not outlive a restart."""

    run: Run
    published: Run
    hits: Sequence[DisruptedTrip] = ()
    notes: Sequence[str] = ()


@dataclass(eq=False)
class Workspace:
    """One tab's work, with its runs, history and jobs.

    `work` changes only through `update`, which keeps it on disk, and `undo` and `redo`.

    `memory` is for how pages are viewed, such as filters, each under a key of its own.
    """

    work: Work
    queue: JobQueue
    save: Callable[[Run], None]  # stores a plan, and gives the run its id and a distinct name
    keep: Callable[[str, Work], None]  # stores the work under the workspace's id
    id: str = field(default_factory=lambda: secrets.token_hex(16))
    options: SolveOptions = field(default_factory=SolveOptions)
    warm_start: bool = True
    selected: tuple[Roundtrip, ...] = ()
    runs: tuple[Run, ...] = ()
    previous: Run | None = None
    set_aside: tuple[Run, ...] = ()  # the results of stale jobs, until opened or dismissed
    updated: Updated | None = None
    upload: Upload | None = None
    question: Question | None = None
    notice: str | None = None  # shown on every page until it is dismissed
    keep_error: str | None = None
    history: History = field(default_factory=History)
    jobs: dict[str, Job] = field(default_factory=dict)
    memory: dict[str, Any] = field(default_factory=dict)
    _pool: PlanPool | None = None
    _pooled: Result | None = None  # the last current result that the pool was offered
    _lock: threading.RLock = field(default_factory=threading.RLock)

    @property
    def dataset(self) -> Dataset:
        return self.work.dataset

    @dataset.setter
    def dataset(self, edited: Dataset) -> None:
        self.update(lambda work: work.with_dataset(edited))

    @property
    def draft(self) -> Draft | None:
        return self.work.draft

    @property
    def current(self) -> Run | None:
        return self.work.current

    @property
    def result(self) -> Result | None:
        return self.current.result if self.current else None

    @property
    def schedule(self) -> Schedule | None:
        return self.current.result.schedule if self.current else None

    @property
    def pool(self) -> PlanPool:
        """The plans found for the data and pins as they are now, with the current one if valid."""
        with self._lock:
            pool = self._pool
            if pool is None or len(pool) > MOST_POOLED or not pool.is_for(self.dataset):
                pool, self._pooled = PlanPool(self.dataset), None
            if self.result is not None and self.result is not self._pooled:
                pool.add(self.result)
            self._pool, self._pooled = pool, self.result
            return pool

    # Changing the work

    def update(self, change: Callable[[Work], Work]) -> None:
        """Replace the work with what `change` makes of it. No job can end in between."""
        with self._lock:
            changed = change(self.work)
            self.history.record(self.work, changed)
            self._become(changed)

    def undo(self) -> None:
        with self._lock:
            self._become(self.history.undo(self.work))

    def redo(self) -> None:
        with self._lock:
            self._become(self.history.redo(self.work))

    def _become(self, work: Work) -> None:
        before, self.work = self.current, work
        if self.current is not None and self.current is not before:
            self.previous = before
            self._remember(self.current)
            self.dismiss(self.current)
        self.keep_work()

    def keep_work(self) -> None:
        with self._lock:
            try:
                self.keep(self.id, self.work)
                self.keep_error = None
            except Exception as why:  # whatever went wrong, the work must outlive it
                _LOG.warning("could not keep the work in progress: %s", why)
                self.keep_error = str(why)

    def ask(self, action: str, lost: Sequence[str], proceed: Callable[[], object]) -> None:
        """Proceed at once if nothing would be lost, and otherwise once `answer` says so."""
        self.question = Question(action, lost, proceed) if lost else None
        if not lost:
            proceed()

    def answer(self, yes: bool) -> None:
        question, self.question = self.question, None
        if question and yes:
            question.proceed()

    def load(self, dataset: Dataset, upload: Upload | None = None) -> None:
        """Work on another dataset, asking first if need be. To edit this one, set `dataset`."""

        def proceed() -> None:
            self.selected, self.upload = (), upload
            self.update(lambda work: work.opened(dataset, work.current))

        action = f"Loading “{dataset.settings.name or 'this dataset'}”"
        self.ask(action, self.work.lost_by_opening(dataset), proceed)

    def open(self, run: Run) -> None:
        """Make a run current with its data, sliders and pins, asking first if need be."""
        dataset = run.result.schedule.dataset

        def proceed() -> None:
            self.selected = ()
            self.update(lambda work: work.opened(dataset, run))

        self.ask(f"Opening “{run.name}”", self.work.lost_by_opening(dataset), proceed)

    # Runs

    def add_run(
        self, result: Result, name: str | None = None, origin: Origin | None = None, note: str = ""
    ) -> Run:
        """Save a result as a plan. Making it current is left to `deliver` or `open`.

        Unless it is given a name, it is the next revision of its day.
        """
        run = Run(name or self._next_revision(result), result, origin=origin, note=note)
        self._save(run)
        self._remember(run)
        return run

    def keep_run(self, run: Run) -> None:
        """Save a run that is not kept yet, such as a slider's or a what-if's, as a revision."""
        with self._lock:
            if not run.is_kept:
                run.name, run.note = self._next_revision(run.result), run.note or run.name
                self._save(run)
                self._remember(run)
                if run is self.current:
                    self._become(replace(self.work, saved=run.result.schedule.dataset))

    def _next_revision(self, result: Result) -> str:
        return free_name(first_revision(result.schedule.dataset), (r.name for r in self.runs))

    @property
    def unsaved_runs(self) -> list[Run]:
        return [run for run in self.runs if run.save_error is not None]

    def save_again(self) -> None:
        for run in self.unsaved_runs:
            self._save(run)
        self.keep_work()

    def plan_renamed(self, plan_id: int, name: str) -> None:
        for run in self.runs:
            run.name = name if run.plan_id == plan_id else run.name

    def plans_deleted(self, plan_ids: Collection[int]) -> None:
        for run in self.runs:
            run.plan_id = None if run.plan_id in plan_ids else run.plan_id

    def dismiss(self, run: Run) -> None:
        self.set_aside = tuple(other for other in self.set_aside if other is not run)

    def _save(self, run: Run) -> None:
        try:
            self.save(run)
            run.save_error = None
        except Exception as why:  # whatever went wrong, the result must outlive it
            _LOG.warning("could not save %s: %s", run.name, why)
            run.save_error = str(why)

    def _remember(self, run: Run) -> None:
        """Forget the oldest runs, unless the Plans page could not bring them back as they are."""
        with self._lock:
            runs = self.runs if run in self.runs else (*self.runs, run)
            wanted = {*runs[-MOST_RUNS:], self.current, self.previous, *self.set_aside}
            self.runs = tuple(r for r in runs if r in wanted or r.save_error or r.experiment)

    # Jobs

    @property
    def active_jobs(self) -> list[Job]:
        return [job for job in self.jobs.values() if job.active]

    def is_running(self, kind: str) -> bool:
        """Whether `jobs[kind]` is running or waiting for a core."""
        return kind in self.jobs and self.jobs[kind].active

    def start(
        self,
        kind: str,
        label: str,
        task: Callable[[Job], object],
        seconds: float | None = None,
        *,
        gives_way: bool = False,
    ) -> Job:
        """Run `task` in the background as `jobs[kind]`, and stop the job that it replaces."""
        self.stop(kind)
        job = Job(label, seconds, gives_way)
        self.jobs = {**self.jobs, kind: job}  # a new dict, since other threads may be reading
        return self.queue.submit(job, task)

    def stop(self, kind: str) -> None:
        if kind in self.jobs:
            self.queue.stop(self.jobs[kind])

    def deliver(self, began: Work, ended: Work) -> None:
        """Apply a job's result to the work, unless the job is stale.

        A job starts from the work as it `began`, and saves its result as a plan. That becomes
        current unless the planner has since opened a plan or dataset, or changed the data, pins
        or draft: then it is set aside, and nothing else changes. Sliders, new entries for the
        morning and table edits that are not applied yet make no job stale, and always stay as they
        were left.
        """
        assert ended.current is not None
        with self._lock:
            if self.work.has_moved_on(began):
                self.set_aside = (*self.set_aside, ended.current)
            else:
                self.update(lambda work: work.after_job(began, ended))

    def improve(self, began: Work, run: Run) -> None:
        """Show a better plan for a slider's move, if the planner has done nothing with the last.

        It is part of that move: it adds no step to undo, and changes still count from the plan
        before the move.
        """
        with self._lock:
            work, shown = self.work, began.current
            if work.current is not shown or work.dataset is not began.dataset or work.draft:
                return
            if not began.is_up_to_date:  # The pool had no plan, so this is the first answer.
                self._become(replace(work, current=run))
            elif shown and not (shown.is_kept or shown.experiment):
                previous = self.previous
                self._become(replace(work, current=run))
                self.previous = previous

    def fork(self) -> Workspace:
        """An independent workspace with the same work and runs, for another tab."""
        copy = run_copier()
        with self._lock:
            editing = replace(self.work.editing, pending=deepcopy(self.work.editing.pending))
            news: dict[str, Any] = deepcopy({"log": self.work.log, "tables": self.work.tables})
            current = self.current and copy(self.current)
            work = replace(self.work, editing=editing, current=current, **news)
            return Workspace(
                work,
                self.queue,
                self.save,
                self.keep,
                options=self.options,
                warm_start=self.warm_start,
                runs=tuple(map(copy, self.runs)),
                previous=self.previous and copy(self.previous),
                _pool=self._pool,
            )
