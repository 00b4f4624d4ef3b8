"""Solves a dataset at every combination of some settings, to show what each one buys."""

import dataclasses
import math
import threading
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass
from itertools import product
from typing import Unpack

from hvcc_core.analysis.measures import PLANNED, SIMULATED, Measures, measures, unbeaten
from hvcc_core.io.schema.columns import SETTING
from hvcc_core.io.schema.validation import ensure_valid
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.frames import Frame, frame
from hvcc_core.model.quantities import non_negative
from hvcc_core.model.records import Roundtrip
from hvcc_core.objective.terms import Terms
from hvcc_core.schedules.arguments import Trips, roundtrips_of
from hvcc_core.schedules.result import Result
from hvcc_core.solver.options import OptionKeywords, SolveOptions, overridden
from hvcc_core.studies.batch import solve_all
from hvcc_core.studies.pool import WEIGHT_SETTINGS, PlanPool, with_values

SWEEP_SETTINGS = (*WEIGHT_SETTINGS, "min_coverage_percent", "max_idle_min", "changeover_min")
MOST_POINTS = 400
SWEEP_OPTIONS = SolveOptions(time_limit=5.0)


@dataclass(frozen=True)
class SweepRun:
    """One point, numbered from 1. `found_by` is the point whose search found its schedule."""

    number: int
    settings: Mapping[str, float]
    result: Result
    found_by: int


@dataclass(frozen=True)
class Sweep:
    """What `sweep` has found so far.

    Attributes:
        points: the settings of each point asked for.
        runs: those that have finished, each with its `number`, `settings` and `result`.
        failures: why a point failed, by its number.
    """

    points: tuple[Mapping[str, float], ...]
    runs: tuple[SweepRun, ...] = ()
    failures: Mapping[int, str] = dataclasses.field(default_factory=dict)

    @property
    def judged_on(self) -> tuple[str, ...]:
        """The measures that decide which runs are unbeaten."""
        judged: tuple[str, ...] = SIMULATED if "weight_reliability" in self.points[0] else PLANNED
        has_floors = not {"min_coverage_percent", "weight_coverage"}.isdisjoint(self.points[0])
        judged += ("least_covered_percent",) if has_floors else ()
        return (*judged, "ship_days") if "weight_ships" in self.points[0] else judged

    def table(self) -> Frame:
        """A table with one line for each run.

        `unbeaten` marks those that no other run beats on all of `judged_on`.
        """
        scores = [measures(run.result.schedule) for run in self.runs]
        terms = (*Terms._fields, "coverage")
        columns = ["run", *self.points[0], "objective", "bound", "gap_percent", "trips"]
        columns += [*Measures._fields, *terms, "unbeaten", "found_by"]
        lines = [
            (
                *(run.number, *run.settings.values()),
                *(run.result.objective, run.result.bound, run.result.gap_percent),
                *(len(run.result.schedule.trips), *score),
                *map(run.result.schedule.all_terms().get, terms),
                *(best, run.found_by),
            )
            for run, score, best in zip(
                self.runs, scores, unbeaten(scores, self.judged_on), strict=True
            )
        ]
        return frame(lines, columns)


def sweep(
    dataset: Dataset,
    vary: Mapping[str, Iterable[float]],
    *,
    options: SolveOptions = SWEEP_OPTIONS,
    initial: Trips | None = None,
    scheduler: str | None = None,
    on_update: Callable[[Sweep], None] | None = None,
    stop: threading.Event | None = None,
    **overrides: Unpack[OptionKeywords],
) -> Sweep:
    """Solve a dataset at every combination of some settings.

    Each point ends up with the best schedule that any point found and that is valid there, so that
    the luck of one search does not pass for a trade-off.

    Args:
        dataset: what to schedule.
        vary: the values to try, by setting, such as `{"weight_idle": [0, 0.5, 1]}`.
        options: the method and the limits of each point. `threads` points run at once.
        initial: a result, a schedule or trips for every point to start from.
        scheduler: the address of a Dask cluster to run on.
        on_update: called with the sweep so far whenever a point ends.
        stop: set it, from any thread, to end with the points that have finished.
        **overrides: any field of `SolveOptions`, such as `time_limit=2`.

    Returns:
        The finished runs, and why any point failed.

    Raises:
        DatasetError: the dataset is not valid.
        ValueError: a setting cannot be varied so, or the cluster does not answer.
    """
    options = overridden(options, overrides)
    if not (initial is None or isinstance(initial, Result)):
        initial = roundtrips_of("initial", initial)
    points = sweep_points(vary)
    datasets = [dataset.replace(settings=with_values(dataset.settings, p)) for p in points]
    # The changeover is the only setting here that is no slider, and that can break a fixed trip.
    pools = {variant.settings.changeover_min: PlanPool(variant) for variant in datasets}
    for pool in pools.values():
        ensure_valid(pool.dataset)
    calls = [{"dataset": variant, "options": options, "initial": initial} for variant in datasets]

    state = Sweep(tuple(points))
    finders: dict[tuple[Roundtrip, ...], int] = {}
    with closing(
        solve_all(calls, threads=options.threads, scheduler=scheduler, stop=stop)
    ) as outcomes:
        for place, outcome in outcomes:
            number = place + 1
            if isinstance(outcome, str):
                state = dataclasses.replace(state, failures={**state.failures, number: outcome})
            else:
                finders.setdefault(outcome.schedule.roundtrips, number)
                for pool in pools.values():
                    pool.add(outcome)
                runs = [*state.runs, SweepRun(number, points[place], outcome, number)]
                runs.sort(key=lambda run: run.number)
                best = tuple(_improved(run, pools, finders) for run in runs)
                state = dataclasses.replace(state, runs=best)
            if on_update is not None:
                on_update(state)
    return state


def sweep_points(vary: Mapping[str, Iterable[float]]) -> list[dict[str, float]]:
    """Every combination, the last setting changing fastest. Raises ValueError for a bad one."""
    if not len(vary):
        raise ValueError("name at least one setting to vary")
    values = {name: _checked(name, listed) for name, listed in vary.items()}
    if (count := math.prod(map(len, values.values()))) > MOST_POINTS:
        raise ValueError(f"that makes {count:,} points, and a sweep has at most {MOST_POINTS}")
    return [dict(zip(values, point, strict=True)) for point in product(*values.values())]


def _checked(setting: str, given: Iterable[float]) -> list[float]:
    if setting not in SWEEP_SETTINGS:
        raise ValueError(f"{setting!r} cannot be varied: choose from {', '.join(SWEEP_SETTINGS)}")
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise ValueError(f"{setting} needs a list of values to try, not {given!r}")
    if not (values := [non_negative(setting, value) for value in given]):
        raise ValueError(f"{setting} has no values to try")
    whole = SETTING[setting].kind == "minutes"
    for value in values:
        if whole and value != int(value):
            raise ValueError(f"{setting} must be a whole number of minutes, not {value:g}")
        if SETTING[setting].kind == "percent" and value > 100:
            raise ValueError(f"{setting} must be at most 100, not {value:g}")
    return list(dict.fromkeys(map(int if whole else float, values)))


def _improved(
    run: SweepRun, pools: Mapping[int, PlanPool], finders: Mapping[tuple[Roundtrip, ...], int]
) -> SweepRun:
    """A point with the best of all the points' schedules, if that is better than its own."""
    dataset = run.result.schedule.dataset
    pool = pools[dataset.settings.changeover_min]
    leader = pool.leader(dataset.settings)
    if leader is None or leader.score(dataset.settings) <= run.result.objective:
        return run
    better = dataclasses.replace(run.result, schedule=leader.rescored(dataset))
    return dataclasses.replace(run, result=better, found_by=finders[leader.roundtrips])
