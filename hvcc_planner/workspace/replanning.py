"""Disruptions that wait for a replan, the job that answers them, and the way back from it."""

from dataclasses import replace
from datetime import datetime
from functools import partial

import hvcc_core
from hvcc_core.data import Minute
from hvcc_core.operations import Disruption, disrupted, running_late
from hvcc_planner.figures.time_axis import when
from hvcc_planner.workspace.jobs import Job
from hvcc_planner.workspace.solving import time_limit
from hvcc_planner.workspace.state import Replanned, Workspace

REPLAN = "replan"
_SHARE_OF_TIME_LIMIT = 0.5


def add_disruptions(space: Workspace, *added: Disruption) -> None:
    """One that is entered again moves to the end, where it has the last word."""
    space.update(lambda w: replace(w, disruptions=(*_without(w.disruptions, *added), *added)))


def remove_disruption(space: Workspace, removed: Disruption) -> None:
    space.update(lambda work: replace(work, disruptions=_without(work.disruptions, removed)))


def set_now(space: Workspace, now: datetime | None) -> None:
    space.update(lambda work: replace(work, now=now))


def report_late(space: Workspace, train: str, now: Minute, minutes: int) -> None:
    set_now(space, space.dataset.clock.shown(now))
    add_disruptions(space, running_late(train, now, minutes))


def request_replan(space: Workspace, now: datetime, stability: float | None = None) -> None:
    """Replan the current plan, asking first if the result would take the place of a draft."""
    set_now(space, now)  # or the suggested time would move with the new plan
    proceed = partial(_start, space, now, stability)
    space.ask("Replanning", space.work.draft_in_words(), proceed)


def on_show(space: Workspace) -> Replanned | None:
    """The last replan, while its result is the current plan."""
    done = space.replanned
    return done if done is not None and done.run is space.current else None


def undo_replan(space: Workspace, done: Replanned) -> None:
    """Go back to the work as it was, with the replan's disruptions waiting again."""

    def proceed() -> None:
        waiting = dict.fromkeys([*done.before.disruptions, *space.work.disruptions])
        space.selected = ()
        space.update(lambda work: replace(done.before, disruptions=tuple(waiting), now=work.now))

    space.ask("Going back", space.work.lost_by_opening(done.before.dataset), proceed)


def _start(space: Workspace, now: datetime, stability: float | None) -> None:
    began, published = space.work, space.current
    assert published is not None
    dataset = began.undrafted
    options = replace(space.options, time_limit=_SHARE_OF_TIME_LIMIT * time_limit(space))

    def task(job: Job) -> None:
        done = hvcc_core.replan(
            disrupted(dataset, began.disruptions),
            published.result.schedule.roundtrips,
            now=now,
            stability=stability,
            options=replace(options, threads=job.threads),
            stop=job.stop,
        )
        name = f"Replanned at {when(dataset.clock, done.now)}"
        run = space.add_run(done.result, name, published.as_parent("replan"))
        space.replanned = Replanned(done, run, published, began)
        ended = began.opened(done.result.schedule.dataset, run)
        space.deliver(began, replace(ended, disruptions=()))

    space.start(REPLAN, "Replanning", task, options.time_limit)


def _without(disruptions: tuple[Disruption, ...], *unwanted: Disruption) -> tuple[Disruption, ...]:
    return tuple(one for one in disruptions if one not in unwanted)
