"""The workspaces of one server."""

import threading
import time
from collections.abc import Callable

from hvcc_planner.workspace.state import Workspace

MOST_WORKSPACES = 64
IDLE_SECONDS = 12 * 3600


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
