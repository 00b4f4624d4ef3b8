"""The workspaces of one server."""

import threading
import time
from collections.abc import Callable
from typing import NamedTuple

from hvcc_core import Dataset
from hvcc_planner.store import PlanStore, StoreError
from hvcc_planner.workspace.background import JobQueue
from hvcc_planner.workspace.keeping import shelf
from hvcc_planner.workspace.runs import Run
from hvcc_planner.workspace.state import Workspace
from hvcc_planner.workspace.work import Work

MOST_WORKSPACES = 64
IDLE_SECONDS = 12 * 3600


class Lease(NamedTuple):
    """One connection's use of a workspace. A tab that reconnects can have two for a while."""

    workspace_id: str
    tab: str


class Registry:
    """Hands out workspaces. It forgets those left idle, whose work then comes from the shelf."""

    def __init__(self, queue: JobQueue, now: Callable[[], float] = time.monotonic) -> None:
        self._queue, self._now = queue, now
        self._seen: dict[str, tuple[Workspace, float]] = {}  # least recently seen first
        self._leases: list[Lease] = []
        self._lock = threading.Lock()

    def new(self, work: Work) -> Workspace:
        runs = (work.current,) if work.current else ()
        return Workspace(work, self._queue, _save, shelf.put, runs=runs)

    def claim(self, workspace_id: str, *, copy: bool, otherwise: Dataset) -> Workspace:
        """The workspace with this id, or a copy of it if `copy` is set.

        If there is none, a new one starts on the dataset `otherwise`. If kept work could not be
        restored, the new workspace has a notice that says why.
        """
        try:
            space = self.find(workspace_id) or self._restore(workspace_id)
        except StoreError as why:
            space = self.new(Work.on(otherwise))  # under a new id, so that file is never replaced
            space.notice = f"Your unsaved work could not be restored. {why}."
            return space
        if space is None:
            return self.new(Work.on(otherwise))
        if copy:
            space = space.fork()
        space.keep_work()  # a copy needs a file of its own, and an old file a new lease of life
        return space

    def lease(self, workspace_id: str, tab: str) -> Lease | None:
        """Reserve a workspace for a tab until it is released. None means that another has it."""
        with self._lock:
            if any(one.workspace_id == workspace_id and one.tab != tab for one in self._leases):
                return None
            self._leases.append(lease := Lease(workspace_id, tab))
            return lease

    def release(self, lease: Lease) -> None:
        with self._lock:
            self._leases.remove(lease)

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

    def _restore(self, workspace_id: str) -> Workspace | None:
        if (work := shelf.get(workspace_id)) is None:
            return None
        space = self.new(work)
        space.id = workspace_id
        return space


def _save(run: Run) -> None:
    store = PlanStore()
    run.plan_id = store.save(run.result, run.name, run.origin, run.note)
    if saved := store.entry(run.plan_id):
        run.name = saved.name
