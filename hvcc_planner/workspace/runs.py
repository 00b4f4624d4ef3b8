"""Results that a workspace has in hand."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from hvcc_core import Result, Sweep
from hvcc_core.analysis import Bottleneck, Grouping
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
    tried: tuple[Tried, ...] = ()  # the what-ifs on this result, the latest first
    steered: Steered | None = None
    origin: Origin | None = None
    note: str = ""  # how it was made
    bottlenecks: list[Bottleneck] | None = None  # once they have been estimated

    def as_parent(self, relation: Literal["what_if", "sweep", "replan", "edit"]) -> Origin | None:
        return None if self.plan_id is None else Origin(self.plan_id, relation)


class Subject(NamedTuple):
    """One line of `Schedule.coverage(by)`."""

    by: Grouping
    name: str


class Steered(NamedTuple):
    """How a run came from pulling a lever."""

    subject: Subject
    wanted_percent: float
    before: Run


class Tried(NamedTuple):
    trial: Trial
    run: Run


@dataclass(frozen=True)
class Swept:
    """A sweep so far and, once it has ended, its points as runs by number."""

    sweep: Sweep
    runs: Mapping[int, Run] = field(default_factory=dict)


def run_copier() -> Callable[[Run], Run]:
    """A function that copies each run once, so that the copies refer to each other."""
    copies: dict[Run, Run] = {}

    def copy(run: Run) -> Run:
        if run not in copies:
            tried = tuple(Tried(trial, copy(its_run)) for trial, its_run in run.tried)
            steered = run.steered and run.steered._replace(before=copy(run.steered.before))
            copies[run] = replace(run, experiment=None, tried=tried, steered=steered)
        return copies[run]

    return copy
