"""The published plan: the one that operators hold, and that a replan starts from."""

from functools import lru_cache
from pathlib import Path

from hvcc_core import Dataset, Schedule
from hvcc_planner.store import PlanEntry, PlanStore
from hvcc_planner.workspace.runs import Run
from hvcc_planner.workspace.state import Workspace


def open_plan(space: Workspace, plan_id: int) -> None:
    """Like every function here, it raises StoreError if the store cannot be used."""
    run = next((run for run in space.runs if run.plan_id == plan_id), None)
    if run is None:
        plan = PlanStore().open(plan_id)
        run = Run(plan.name, plan.result, plan_id)
    space.open(run)


def is_published(run: Run) -> bool:
    published = PlanStore().published()
    return published is not None and published.id == run.plan_id


def replanned_from(run: Run) -> PlanEntry | None:
    """What a replan's changes count from: back through replans and edits, to a published plan."""
    store, is_replan = PlanStore(), False
    entry = store.entry(run.plan_id)
    while entry and entry.relation in ("replan", "edit") and (parent := store.entry(entry.parent)):
        is_replan, entry = is_replan or entry.relation == "replan", parent
        if entry.published:
            break
    return entry if is_replan else None


def other_published(run: Run) -> PlanEntry | None:
    """The published plan, if it is for the same day and this run neither is nor repairs it."""
    published = PlanStore().published()
    if published is None or published.id == run.plan_id or published == replanned_from(run):
        return None
    return (
        published
        if _same_day(schedule_of(published).dataset, run.result.schedule.dataset)
        else None
    )


def schedule_of(entry: PlanEntry) -> Schedule:
    return _schedule(PlanStore().path.parent, entry)


@lru_cache(maxsize=4)
def _schedule(folder: Path, entry: PlanEntry) -> Schedule:
    return PlanStore(folder).open(entry.id).result.schedule


def _same_day(one: Dataset, other: Dataset) -> bool:
    """Replans drop the paths that have gone, so only the timetables' ends can be compared."""

    def mark(dataset: Dataset) -> tuple[object, ...]:
        last = max((path.port for path in dataset.return_paths.values()), default=None)
        return dataset.settings.name, dataset.patterns.plan_start, last

    return mark(one) == mark(other)
