"""The folder where each workspace's work waits out a restart."""

import re
import time
from contextlib import suppress
from pathlib import Path

from hvcc_core.io import write_atomically
from hvcc_planner.store import PlanStore, StoreError, data_folder
from hvcc_planner.workspace.keeping import work_file
from hvcc_planner.workspace.runs import Run
from hvcc_planner.workspace.work import Work

KEPT_SECONDS = 30 * 24 * 3600
_SUFFIX = ".hvccwork"
_ID = re.compile("[0-9a-f]{32}")


def put(workspace_id: str, work: Work) -> None:
    """Keep a workspace's work on disk.

    Raises OSError if the file cannot be written, and then leaves it as it was.
    """
    write_atomically(_path(workspace_id), work_file.encode(work))


def get(workspace_id: str) -> Work | None:
    """The work kept under an id, which may be any text. Raises StoreError if it is unreadable."""
    if not _ID.fullmatch(workspace_id):
        return None
    work = _read(_path(workspace_id))
    if work is not None and work.current is not None:
        _match_saved_plan(work.current)
    return work


def tidy() -> None:
    """Delete work that no browser remembers any more. A file that cannot be read stays."""
    with suppress(OSError):
        for path in _folder().glob(f"*{_SUFFIX}"):
            with suppress(OSError, StoreError):
                if time.time() - path.stat().st_mtime > KEPT_SECONDS and _read(path):
                    path.unlink()


def _folder() -> Path:
    return data_folder() / "work"


def _path(workspace_id: str) -> Path:
    if not _ID.fullmatch(workspace_id):
        raise ValueError("that is not a workspace's id")
    return _folder() / f"{workspace_id}{_SUFFIX}"


def _read(path: Path) -> Work | None:
    try:
        return work_file.decode(path.read_bytes(), str(path))
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise StoreError(f"{path} cannot be read: {error.strerror}") from None


def _match_saved_plan(run: Run) -> None:
    """Bring the work's run into line with its saved plan.

    The plan may have been renamed or deleted since, or the whole store replaced.
    """
    plan_id, run.plan_id = run.plan_id, None
    if plan_id is not None:
        with suppress(StoreError, OverflowError):
            plan = PlanStore().open(plan_id)
            if plan.result.schedule == run.result.schedule:
                run.plan_id, run.name = plan_id, plan.name
