"""The morning's job: its entries, the plan that it starts from, and the update itself."""

from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime
from typing import NamedTuple

from hvcc_core import Dataset
from hvcc_core.model import Minute
from hvcc_core.morning import Disruption, next_morning, plan_from, plan_span, running_late
from hvcc_planner.figures.time_axis import when
from hvcc_planner.workspace.background import Job
from hvcc_planner.workspace.editing.intake import NewTable
from hvcc_planner.workspace.editing.log_table import Log
from hvcc_planner.workspace.jobs.morning_preview import Preview
from hvcc_planner.workspace.jobs.solving import time_limit
from hvcc_planner.workspace.publishing import comes_from, published_run, replanned_from
from hvcc_planner.workspace.runs import Run
from hvcc_planner.workspace.state import Updated, Workspace

UPDATE = "update"


class Start(NamedTuple):
    """The plan that operators hold, and the data to go on with.

    Attributes:
        is_published: False if nothing has been published, so that the open plan stands in.
        is_open: whether `dataset` is the one being worked on. Otherwise it is the plan's own.
    """

    run: Run
    dataset: Dataset
    is_published: bool
    is_open: bool


def starting_point(space: Workspace) -> Start | None:
    """The plan that the morning starts from.

    Raises StoreError if the published plan cannot be read.
    """
    published, current, working = published_run(space), space.current, space.work.undrafted
    if (run := published or current) is None:
        return None
    own = run.result.schedule.dataset
    ahead = (working.settings.now or 0) - (own.settings.now or 0)
    if space.work.now and space.work.now < working.clock.shown(working.settings.now or 0):
        ahead = -ahead  # The time that was entered is before an update that is not yet published.
    follows = current is not None and comes_from(current, run)
    is_open = working.settings.name == own.settings.name and (ahead > 0 or (follows and not ahead))
    return Start(run, working if is_open else own, published is not None, is_open)


def usual_now(start: Start) -> datetime:
    """The time on the clock if the plan is running, and otherwise its next morning.

    An update that is not yet published is corrected at its own time.
    """
    dataset, trips = start.dataset, start.run.result.schedule.roundtrips
    clock, (first, last) = dataset.clock, plan_span(dataset, trips)
    real = clock.minute(
        datetime.now(UTC if clock.time_zone else None).replace(second=0, microsecond=0)
    )
    if first + 5 <= real <= last:
        return clock.shown(real - real % 5)
    now, published = dataset.settings.now or 0, start.run.result.schedule.dataset.settings.now or 0
    is_update = start.run.origin is not None and start.run.origin.relation == "replan"
    is_waiting = now > published or (is_update and not start.is_published)
    return clock.shown(now if is_waiting else next_morning(dataset, trips))


def set_now(space: Workspace, now: datetime | None) -> None:
    space.update(lambda work: replace(work, now=now))


def add_disruptions(space: Workspace, *added: Disruption) -> None:
    """Add to the morning's list. One that is entered again moves to the end, so that it wins."""
    space.update(lambda w: replace(w, disruptions=(*_without(w.disruptions, *added), *added)))


def remove_disruption(space: Workspace, removed: Disruption) -> None:
    space.update(lambda work: replace(work, disruptions=_without(work.disruptions, removed)))


def report_late(space: Workspace, train: str, now: Minute, minutes: int) -> None:
    set_now(space, space.dataset.clock.shown(now))
    add_disruptions(space, running_late(train, now, minutes))


def edit_log(space: Workspace, change: Callable[[Log], Log]) -> None:
    space.update(lambda work: replace(work, log=change(work.log)))


def add_table(space: Workspace, table: NewTable) -> None:
    space.update(lambda work: replace(work, tables=(*work.tables, table)))


def remove_table(space: Workspace, table: NewTable) -> None:
    space.update(lambda work: replace(work, tables=tuple(t for t in work.tables if t != table)))


def request_update(space: Workspace, start: Start, ready: Preview) -> None:
    """Solve what the preview leaves to plan, asking first if unsaved work would be replaced."""

    def proceed() -> None:
        if not start.is_open:
            space.update(lambda work: work.opened(start.dataset, start.run))
        set_now(space, ready.entries.now)
        space.keep_run(start.run)  # The sheets of changes need the plan that they count from.
        _start_update(space, start.run, ready)

    work = space.work
    lost = work.draft_in_words() if start.is_open else work.lost_by_opening(start.dataset)
    space.ask("Updating the plan", lost, proceed)


def on_show(space: Workspace) -> Updated | None:
    """The last update, while its result is the current plan.

    After a restart, that is a current plan that was updated from the published one.
    """
    done, run = space.updated, space.current
    if done is not None and done.run is run:
        return done
    published, earlier = published_run(space), run and replanned_from(run)
    if run and published and earlier and earlier.id == published.plan_id:
        space.updated = Updated(run, published)
        return space.updated
    return None


def _start_update(space: Workspace, published: Run, ready: Preview) -> None:
    began, state = space.work, ready.state
    assert state is not None
    options = replace(space.options, time_limit=time_limit(space))

    def task(job: Job) -> None:
        done = plan_from(state, options=replace(options, threads=job.threads), stop=job.stop)
        note = f"Updated at {when(state.dataset.clock, done.now)}"
        run = space.add_run(done.result, origin=published.as_parent("replan"), note=note)
        space.updated = Updated(run, published, done.hits, done.notes)
        ended = began.opened(done.result.schedule.dataset, run)
        space.deliver(began, replace(ended, disruptions=(), log={}, tables=(), now=None))

    space.start(UPDATE, "Updating the plan", task, options.time_limit)


def _without(disruptions: tuple[Disruption, ...], *unwanted: Disruption) -> tuple[Disruption, ...]:
    return tuple(one for one in disruptions if one not in unwanted)
