"""Starting the next day from the current plan, the way back, and coal that is ordered twice."""

from collections.abc import Collection
from dataclasses import replace
from datetime import datetime

import hvcc_core
from hvcc_core import Dataset, Roll, Roundtrip, Schedule
from hvcc_core.operations import delivered_again, still_possible
from hvcc_planner.workspace.state import Rolled, Workspace
from hvcc_planner.workspace.work import Work, differences


def preview(
    work: Work, now: datetime, not_run: Collection[Roundtrip] = (), *, repeat_paths: bool = False
) -> Roll:
    """The current plan rolled on the data as it stands. Raises ValueError if it cannot be.

    Edits since the plan was solved may cost it trips that have yet to leave, but no others.
    """
    assert work.current is not None
    dataset = work.undrafted
    planned = work.current.result.schedule.roundtrips
    trips = still_possible(dataset, planned, dataset.clock.minute(now))
    return hvcc_core.roll(dataset, trips, now=now, not_run=not_run, repeat_paths=repeat_paths)


def start_next_day(space: Workspace, roll: Roll) -> None:
    """Work on what is left, asking first if a draft or unapplied edits would be lost."""

    def rolled(work: Work) -> Work:
        ended = replace(work.opened(roll.dataset, None), now=None)
        space.rolled, space.selected = Rolled(roll, work, ended.opening), ()
        # Edits that were in no file or plan are carried over, and still are in none.
        return replace(ended, saved=work.saved) if differences(work.saved, work.dataset) else ended

    lost = space.work.lost_by_opening(space.dataset)
    space.ask("Starting the next day", lost, lambda: space.update(rolled))


def in_force(space: Workspace) -> Rolled | None:
    """The last start of a day, unless other data or another plan has been opened since."""
    rolled = space.rolled
    return rolled if rolled is not None and rolled.opening is space.work.opening else None


def undo_next_day(space: Workspace, rolled: Rolled) -> None:
    def proceed() -> None:
        space.update(lambda work: replace(rolled.before, disruptions=work.disruptions))

    since = replace(space.work, saved=rolled.roll.dataset)
    space.ask("Going back", since.lost_by_opening(rolled.before.dataset), proceed)


def ordered_twice(space: Workspace, dataset: Dataset) -> dict[str, float]:
    """By order, the tonnes that a recent plan rails before this dataset starts, yet it asks for."""
    plans = [run.result.schedule for run in (space.current, space.previous) if run]
    if rolled := in_force(space):
        plans = [Schedule(rolled.before.dataset, rolled.roll.finished)]
    return next(filter(None, (delivered_again(plan, dataset) for plan in plans)), {})
