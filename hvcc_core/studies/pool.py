"""Keeps the plans found for one railway, so that any setting of the sliders has an answer at once.

Weights and floors do not change what is valid, so a plan found under one setting can be scored
under any other. The sliders, their curves and sweeps all read their plans from a pool.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from hvcc_core.io.schema.columns import WEIGHTS
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.records import Settings
from hvcc_core.schedules.check import check_schedule
from hvcc_core.schedules.result import Result
from hvcc_core.schedules.schedule import Schedule
from hvcc_core.solver.stability import held_bonus, held_trips

WEIGHT_SETTINGS = tuple(f"weight_{term}" for term in WEIGHTS)
_LEAST_GAIN = 1e-9


def with_values(settings: Settings, values: Mapping[str, float]) -> Settings:
    """The settings with these values, which are named as in the settings table."""
    weights = {n.removeprefix("weight_"): v for n, v in values.items() if n in WEIGHT_SETTINGS}
    others: dict[str, Any] = {n: v for n, v in values.items() if n not in WEIGHT_SETTINGS}
    return replace(settings, weights=replace(settings.weights, **weights), **others)


def with_sliders(dataset: Dataset, source: Settings) -> Dataset:
    """The dataset with the weights, floor and idle limit of other settings."""
    sliders = "weights", "min_coverage_percent", "max_idle_min"
    return dataset.with_settings(**{name: getattr(source, name) for name in sliders})


class _Plan(NamedTuple):
    """A schedule, with what decides whether it is chosen besides its score."""

    schedule: Schedule
    longest_idle: int  # of the trips that the idle limit applies to
    held: int  # how many of the published departures that should stay it keeps


class _Leader(NamedTuple):
    """The best plan for one setting, among the first so many of the pool."""

    schedule: Schedule | None = None
    merit: float = -math.inf
    compared: int = 0


class PlanPool:
    """The plans for one dataset, whatever its sliders. Several threads may use a pool at once."""

    def __init__(self, dataset: Dataset) -> None:
        self.dataset = dataset
        self._held = held_trips(dataset).keys()
        self._plans: list[_Plan] = []
        self._leaders: dict[Settings, _Leader] = {}
        self._solves: dict[Settings, Result] = {}

    def __len__(self) -> int:
        return len(self._plans)

    def is_for(self, dataset: Dataset) -> bool:
        """Whether a dataset differs from the pool's in nothing but its sliders."""
        return with_sliders(self.dataset, dataset.settings) == dataset

    def add(self, result: Result) -> None:
        """Keep a result's plan and bound. From other data, keep only a plan that is valid here."""
        schedule, settings = result.schedule, result.schedule.dataset.settings
        if not self.is_for(schedule.dataset):
            here = with_sliders(self.dataset, settings)
            if not check_schedule(here, schedule.roundtrips):
                self._add_plan(Schedule.of(here, schedule.roundtrips))
            return
        self._add_plan(schedule.original)
        if result.has_bound:
            bound = min(result.bound, self._solves.get(settings, result).bound)
            self._solves[settings] = replace(result, bound=bound, _duals=None)

    def is_solved(self, settings: Settings) -> bool:
        """Whether a solve has had exactly these settings."""
        return settings in self._solves

    def leader(self, settings: Settings) -> Schedule | None:
        """The best plan for these settings, as it was found. None if none is within the idle limit.

        Published departures that are held count as they do in a solve.
        """
        leader, bonus = self._leaders.get(settings, _Leader()), held_bonus(settings.weights)
        for plan in self._plans[leader.compared :]:
            leader = leader._replace(compared=leader.compared + 1)
            if plan.longest_idle <= settings.max_idle_min:
                merit = plan.schedule.score(settings) + bonus * plan.held
                if merit > leader.merit + _LEAST_GAIN:
                    leader = leader._replace(schedule=plan.schedule, merit=merit)
        self._leaders[settings] = leader
        return leader.schedule

    def best(self, dataset: Dataset) -> Result | None:
        """The best plan for a dataset that the pool `is_for`. None if the pool is empty.

        It has a bound if those settings have been solved, since that holds for every valid plan.
        """
        settings = dataset.settings
        if self._plans and self.leader(settings) is None:
            self._add_plan(_within_idle_limit(dataset, self._plans[0].schedule))
        if (leader := self.leader(settings)) is None:
            return None
        schedule = leader.rescored(dataset)
        if (solved := self._solves.get(settings)) is None:
            return Result.unsolved(schedule)
        return replace(solved, schedule=schedule, bound=max(solved.bound, schedule.objective))

    def _add_plan(self, schedule: Schedule) -> None:
        if all(plan.schedule.roundtrips != schedule.roundtrips for plan in self._plans):
            free = (trip for trip in schedule.trips if trip.roundtrip not in self.dataset.fixed)
            idle = max((trip.idle for trip in free), default=0)
            self._plans.append(_Plan(schedule, idle, len(self._held & schedule.roundtrips)))


def _within_idle_limit(dataset: Dataset, schedule: Schedule) -> Schedule:
    """A schedule without the trips that idle for longer than the dataset allows."""
    limit = dataset.settings.max_idle_min
    kept = (t.roundtrip for t in schedule.trips if t.idle <= limit or t.roundtrip in dataset.fixed)
    return Schedule.of(dataset, kept)
