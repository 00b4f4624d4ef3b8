"""Measures what a what-if gains, apart from what more searching would have gained anyway."""

import dataclasses
import math
import threading
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from hvcc_core.analysis.alternatives import fill
from hvcc_core.model.dataset import Dataset
from hvcc_core.schedules.check import check_schedule, check_trip
from hvcc_core.schedules.result import Result
from hvcc_core.schedules.schedule import Schedule
from hvcc_core.schedules.trips import timed_trips
from hvcc_core.solver import SolveOptions, resolve_stability
from hvcc_core.studies.batch import solve_all
from hvcc_core.studies.what_ifs import WhatIf

CONTROLS = 3
_LEAST_DAYS = 0.05  # a smaller change in the ships' waiting would be shown as 0.0


@dataclass(frozen=True)
class Trial:
    """A solved what-if, measured against the best plan that was found with nothing changed.

    Attributes:
        change: the tonnes gained in all.
        days_saved: the ship-days by which the waiting falls.
        change_there: the tonnes gained at the what-if's load point, if it has one.
        noise: the least and the most tonnes that solving again with nothing changed added.
        within_noise: whether the search alone could explain `change` and `days_saved`.
    """

    what_if: WhatIf
    result: Result
    change: float
    days_saved: float
    change_there: float | None
    noise: tuple[float, float]
    within_noise: bool


class _Stopped(Exception):
    """An experiment was stopped. Its results are dropped, since half of one proves nothing."""


@dataclass
class Experiment:
    """Tries what-ifs on one plan, in three rounds of solves that are all equally long.

    Controls change nothing. The what-ifs start from the best of them. Last, each what-if's
    schedule is solved again *without* its change, which keeps whatever was only a lucky find.
    """

    base: Result
    options: SolveOptions
    trials: tuple[Trial, ...] = ()
    _controls: list[Result] = field(default_factory=list)
    _reverted: list[Result] = field(default_factory=list)

    def run(
        self,
        what_ifs: Sequence[WhatIf],
        *,
        threads: int | None = None,
        on_progress: Callable[[float], None] | None = None,
        stop: threading.Event | None = None,
    ) -> list[Trial]:
        """Add to `trials`, and return the new ones. The controls are solved only once."""
        dataset, seeds = self.base.schedule.dataset, range(len(self._controls), CONTROLS)
        solves, done = len(seeds) + 2 * len(what_ifs), count(1)

        def solve_round(calls: list[dict[str, Any]]) -> list[Result]:
            results = {}
            with closing(solve_all(calls, threads=threads, stop=stop)) as outcomes:
                for place, outcome in outcomes:
                    if isinstance(outcome, str):
                        raise ValueError(outcome)
                    results[place] = outcome
                    if on_progress is not None:
                        on_progress(next(done) / solves)
            if len(results) < len(calls):
                raise _Stopped
            return [results[place] for place in sorted(results)]

        try:
            self._controls += solve_round([self._call(dataset, self.base, n + 1) for n in seeds])
            best = max(self._controls + self._reverted, key=lambda result: result.objective)
            changed = [_with_pins(what_if, best.schedule) for what_if in what_ifs]
            results = solve_round([self._call(each, best) for each in changed])
            self._reverted += solve_round([self._call(dataset, result) for result in results])
        except _Stopped:
            return []
        trials = [self._judge(*pair) for pair in zip(what_ifs, results, strict=True)]
        self.trials = (*self.trials, *trials)
        return trials

    def _call(self, dataset: Dataset, start: Result, seed: int = 0) -> dict[str, Any]:
        """One solve of an experiment.

        The start is topped up greedily, so that a short search misses no plain gain. Its trips
        move only for a gain, so that what differs afterwards comes from the change.
        """
        trips = timed_trips(
            dataset, dict.fromkeys([*sorted(dataset.fixed), *start.schedule.roundtrips])
        )
        valid = tuple(trip for trip in trips if not check_trip(dataset, trip))
        filled = fill(Schedule(dataset, valid), dataset.components)
        return {
            "dataset": dataset,
            "options": self.options,
            "initial": dataclasses.replace(start, schedule=filled),
            "stability": resolve_stability(dataset.settings.weights),
            "seed": self.base.seed + seed,
        }

    def _judge(self, what_if: WhatIf, result: Result) -> Trial:
        plan, after = self.base.schedule, result.schedule
        unchanged = [each.schedule for each in (self.base, *self._controls, *self._reverted)]
        gains = [schedule.tonnes - plan.tonnes for schedule in unchanged]
        rival = max(unchanged, key=lambda schedule: schedule.objective)
        change, days_saved = after.tonnes - rival.tonnes, rival.ship_days - after.ship_days
        scores = [control.objective for control in self._controls]
        is_proven = result.objective > min(each.bound for each in self._controls) + 1e-9
        scores_more = is_proven or result.objective - rival.objective > max(scores) - min(scores)
        stands_out = scores_more and (change > 0 or days_saved >= _LEAST_DAYS)
        needs_it = bool(check_schedule(plan.dataset, after.roundtrips))
        is_real, there = needs_it and stands_out, None
        if (point := what_if.load_point) is not None:
            # With no gain in all, it counts only if no unchanged plan gave that load point as much.
            rivals = unchanged[: 1 + CONTROLS] if is_real else unchanged
            there = _tonnes_at(after, point) - max(_tonnes_at(each, point) for each in rivals)
            there = max(there, 0.0) if needs_it else 0.0
        noise = min(gains), max(gains)
        return Trial(what_if, result, change, days_saved, there, noise, not is_real)


def _with_pins(what_if: WhatIf, plan: Schedule) -> Dataset:
    """Where a change makes room at its load point, pin trips there before others take the room."""
    dataset, there = what_if.dataset, what_if.load_point
    orders = [order.name for order in dataset.components.values() if order.load_point == there]
    filled = fill(Schedule.of(dataset, plan.roundtrips), orders)
    if len(filled.trips) == len(plan.trips):
        return dataset
    pins = [fixed.roundtrip for fixed in dataset.fixed_trips]
    # Faster loading can push a trip's wait past the idle limit, which a pin would excuse.
    own = [t for t in filled.trips if t.load_point == there and not check_trip(dataset, t)]
    return dataset.with_fixed([*pins, *(trip.roundtrip for trip in own)])


def _tonnes_at(schedule: Schedule, load_point: str) -> float:
    return math.fsum(trip.tonnes for trip in schedule.trips if trip.load_point == load_point)
