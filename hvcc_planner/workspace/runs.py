"""Results that a workspace has in hand."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from hvcc_core import Result, Schedule
from hvcc_core.analysis import Grouping
from hvcc_core.studies import Experiment, Trial
from hvcc_planner.store import Origin


@dataclass(eq=False)
class Run:
    """A named result. `plan_id` is its saved plan, and `save_error` says why it has none."""

    name: str
    result: Result
    plan_id: int | None = None
    save_error: str | None = None
    experiment: Experiment | None = None
    tried: tuple[Tried, ...] = ()  # the what-ifs on this result
    steered: Steered | None = None
    origin: Origin | None = None
    note: str = ""  # how it was made

    @property
    def is_kept(self) -> bool:
        """Whether it is among the saved plans, or is meant to be. A slider's plan is not."""
        return self.plan_id is not None or self.save_error is not None

    def as_parent(self, relation: Literal["what_if", "replan", "edit"]) -> Origin | None:
        return None if self.plan_id is None else Origin(self.plan_id, relation)


class Subject(NamedTuple):
    """One line of `Schedule.coverage(by)`."""

    by: Grouping
    name: str


class Steered(NamedTuple):
    """How a run came from pulling a lever.

    Attributes:
        before: the plan without the lever.
        caught_up: any earlier changes, such as to the weights, for which `before` was solved first.
    """

    subject: Subject
    wanted_percent: float
    before: Schedule
    caught_up: Sequence[str] = ()


class Tried(NamedTuple):
    trial: Trial
    run: Run


def run_copier() -> Callable[[Run], Run]:
    """A function that copies each run once, so that the copies refer to each other."""
    copies: dict[Run, Run] = {}

    def copy(run: Run) -> Run:
        if run not in copies:
            tried = tuple(Tried(trial, copy(its_run)) for trial, its_run in run.tried)
            copies[run] = replace(run, experiment=None, tried=tried)
        return copies[run]

    return copy
