"""The published plan: the one that operators hold, and that the Morning page starts from."""

from functools import lru_cache
from pathlib import Path

from hvcc_core import Result, Schedule
from hvcc_planner.store import PlanEntry, PlanStore
from hvcc_planner.workspace.runs import Run
from hvcc_planner.workspace.state import Workspace


def open_plan(space: Workspace, plan_id: int) -> None:
    """Open a saved plan. Like every function here, it raises StoreError if the store fails."""
    run = next((run for run in space.runs if run.plan_id == plan_id), None)
    if run is None:
        plan = PlanStore().open(plan_id)
        run = Run(plan.name, plan.result, plan_id)
    space.open(run)


def publish(space: Workspace, plan_id: int) -> None:
    store = PlanStore()
    store.publish(plan_id)
    if entry := store.entry(plan_id):  # A study gets a new name when it is published.
        space.plan_renamed(plan_id, entry.name)


def is_published(run: Run) -> bool:
    published = PlanStore().published()
    return published is not None and published.id == run.plan_id


def replanned_from(run: Run) -> PlanEntry | None:
    """The plan against which a replan's changes are shown, or None if the run is no replan.

    It is found by going back through replans and edits, as far as a published plan.
    """
    store, is_replan = PlanStore(), False
    entry = store.entry(run.plan_id)
    while entry and entry.relation in ("replan", "edit") and (parent := store.entry(entry.parent)):
        is_replan, entry = is_replan or entry.relation == "replan", parent
        if entry.published:
            break
    return entry if is_replan else None


def comes_from(run: Run, earlier: Run) -> bool:
    """Whether a run is that one, or was made from it by updates, sliders and hand edits alone."""
    store, saved = PlanStore(), run.plan_id
    if saved is None and run.origin and run.origin.relation == "edit":
        saved = run.origin.parent
    entry = store.entry(saved) if earlier.plan_id is not None else None
    while entry and entry.id != earlier.plan_id:
        entry = store.entry(entry.parent) if entry.relation in ("replan", "edit") else None
    return run is earlier or entry is not None


def published_run(space: Workspace) -> Run | None:
    if (entry := PlanStore().published()) is None:
        return None
    in_hand = (run for run in (space.current, *space.runs) if run and run.plan_id == entry.id)
    return next(in_hand, None) or Run(entry.name, _result(PlanStore().path.parent, entry), entry.id)


def schedule_of(entry: PlanEntry) -> Schedule:
    return _result(PlanStore().path.parent, entry).schedule


@lru_cache(maxsize=4)
def _result(folder: Path, entry: PlanEntry) -> Result:
    return PlanStore(folder).open(entry.id).result
