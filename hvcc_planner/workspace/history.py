"""Undo and redo. Work is immutable, so a step back is simply the work as it was."""

from collections import deque
from dataclasses import replace
from typing import NamedTuple

from hvcc_planner.sliders import moved
from hvcc_planner.workspace.work import Work, differences

MOST_STEPS = 50


class Step(NamedTuple):
    what: str  # in a planner's words
    work: Work


class History:
    def __init__(self) -> None:
        self.back: deque[Step] = deque(maxlen=MOST_STEPS)
        self.forward: deque[Step] = deque()

    def record(self, before: Work, after: Work) -> None:
        if what := _describe(before, after):
            self.back.append(Step(what, before))
            self.forward.clear()

    def undo(self, work: Work) -> Work:
        return _step(work, self.back, self.forward)

    def redo(self, work: Work) -> Work:
        return _step(work, self.forward, self.back)


def _step(work: Work, source: deque[Step], target: deque[Step]) -> Work:
    if not source:
        return work
    what, other = source.pop()
    target.append(Step(what, work))
    return replace(other, now=work.now) if other.opening is work.opening else other


def _is_sliders_answer(before: Work, after: Work) -> bool:
    has_moved = bool(moved(before.dataset.settings, after.dataset.settings))
    return has_moved and after.opening is before.opening and after.saved is before.saved


def _describe(before: Work, after: Work) -> str | None:
    run = after.current
    if run and run is not before.current and not _is_sliders_answer(before, after):
        return f"the switch to “{run.name}”"
    if after.opening is not before.opening:
        return "the change of dataset"
    if after.draft != before.draft:
        return "the change to the trips"
    changed = [] if after.dataset is before.dataset else differences(before.dataset, after.dataset)
    if after.editing.pending != before.editing.pending:
        changed = ["data"]
    if after.disruptions != before.disruptions:
        changed.append("disruptions")
    if after.log != before.log:
        changed.append("log")
    if after.tables != before.tables:
        changed.append("new tables")
    return f"the change to the {' and the '.join(changed)}" if changed else None
