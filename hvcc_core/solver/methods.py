"""From a valid dataset to a checked result, by any of the methods."""

import threading
import time
from collections.abc import Callable, Iterable

from hvcc_core.check import check_schedule
from hvcc_core.compiled.jit import CACHE
from hvcc_core.dataset import Dataset
from hvcc_core.records import Roundtrip
from hvcc_core.result import Method, Progress, Result
from hvcc_core.schedule import Schedule
from hvcc_core.solver.auto import solve_auto, solve_exact
from hvcc_core.solver.bound.hourly_prices import hourly_prices
from hvcc_core.solver.bound.relaxation import Duals
from hvcc_core.solver.enumerated.paper import solve_paper
from hvcc_core.solver.formulation.index import Index
from hvcc_core.solver.formulation.instance import Instance
from hvcc_core.solver.options import SolveOptions
from hvcc_core.solver.run import Run

_METHODS: dict[Method, Callable[[Run], None]] = {
    "auto": solve_auto,
    "paper": solve_paper,
    "exact": solve_exact,
}


def run_method(
    dataset: Dataset,
    options: SolveOptions,
    initial: Result | Iterable[Roundtrip] = (),
    stability: float = 0.0,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    started = time.monotonic()
    index = Index(dataset)
    if index.is_empty:
        result = _only_fixed_trips(dataset, options, time.monotonic() - started)
        if on_progress:
            on_progress(result.history[0])
        return result
    start = initial.schedule.roundtrips if isinstance(initial, Result) else initial
    instance = Instance(index, (Roundtrip(*trip) for trip in start), stability)
    run = Run(instance, options, started, on_progress, stop)
    if isinstance(initial, Result) and isinstance(initial._duals, Duals):
        run.warm_duals = initial._duals
    run.report()
    if run.status is None:
        _METHODS[options.method](run)
    run.report(final=True)
    result = _result(run)
    CACHE.seal()
    return result


def _result(run: Run) -> Result:
    instance, last = run.instance, run.progress
    schedule = _checked(instance.index.dataset, instance.decode(run.trips))
    # The model's arithmetic differs from the schedule's in the last digits, and it may not have
    # claimed all the slack that the schedule has.
    bound = last.bound if last.bound > last.objective else schedule.objective
    return Result(
        schedule=schedule,
        bound=max(bound, schedule.objective),
        status=run.status or "time_limit",
        method=run.options.method,
        seed=run.options.seed,
        roundtrips=run.roundtrips,
        history=tuple(run.history),
        prices=hourly_prices(instance, run.duals) if run.duals else (),
        _duals=run.duals,
        seconds=run.seconds,
    )


def _checked(dataset: Dataset, roundtrips: list[Roundtrip]) -> Schedule:
    roundtrips = [*dataset.fixed, *roundtrips]
    if broken := check_schedule(dataset, roundtrips):
        raise RuntimeError(
            f"The solver made an invalid schedule, which is a bug: {broken[0].message}"
        )
    return Schedule.of(dataset, roundtrips)


def _only_fixed_trips(dataset: Dataset, options: SolveOptions, seconds: float) -> Result:
    schedule = _checked(dataset, [])
    return Result(
        schedule=schedule,
        bound=schedule.objective,
        status="optimal",
        method=options.method,
        seed=options.seed,
        seconds=seconds,
        roundtrips=0,
        history=(Progress(seconds, schedule.objective, schedule.objective),),
    )
