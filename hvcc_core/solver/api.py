"""`solve`: from a dataset to a checked result, by any of the methods."""

import math
import os
import threading
import time
from collections.abc import Callable, Iterable

from hvcc_core.check import check_schedule
from hvcc_core.dataset import Dataset, Roundtrip, Weights
from hvcc_core.generate import generate_dataset
from hvcc_core.result import Method, Progress, Result
from hvcc_core.schedule import Schedule
from hvcc_core.solver.auto import solve_auto, solve_exact
from hvcc_core.solver.bound import Duals
from hvcc_core.solver.index import Index
from hvcc_core.solver.instance import Instance
from hvcc_core.solver.paper import solve_paper
from hvcc_core.solver.prices import hourly_prices
from hvcc_core.solver.run import Options, Run
from hvcc_core.validation import ensure_valid

_METHODS: dict[str, Callable[[Run], None]] = {
    "auto": solve_auto,
    "paper": solve_paper,
    "exact": solve_exact,
}
_compiled: set[str] = set()
_compiling = threading.Lock()


def solve(
    dataset: Dataset,
    *,
    weights: Weights | None = None,
    method: Method = "auto",
    time_limit: float | None = 10.0,
    gap_limit: float = 0.0,
    iteration_limit: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    initial: Result | Iterable[Roundtrip] | None = None,
    stability: float = 0.0,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Find a schedule. However the run ends, the schedule is valid and the bound is true.

    Args:
        weights: replace the dataset's own.
        method: "auto", "paper" (the published heuristic) or "exact" (small datasets only).
        time_limit: seconds for building the model and searching, or None for no limit.
        gap_limit: stop once the objective is within this percentage of the bound.
        iteration_limit: stop after this many rounds. With no time limit, the same seed and
            threads then give the same result.
        threads: how many cores to use at most; by default all of them.
        initial: a result or trips to start from. Trips that are no longer valid are left out.
        stability: a bonus for each trip of `initial` that is kept. It steers the search, and is
            no part of the objective or the bound.
        on_progress: called on this thread as the objective and bound improve.
        stop: set it, from any thread, to end with the best schedule so far.

    Raises:
        DatasetError: the dataset is not valid.
        ModelTooLargeError: the dataset is too large for the method.
    """
    if method not in _METHODS:
        raise ValueError(f"method must be one of {', '.join(_METHODS)}, not {method!r}")
    _require_at_least(0, time_limit=time_limit, gap_limit=gap_limit, stability=stability)
    _require_at_least(1, iteration_limit=iteration_limit, threads=threads)
    if weights is not None:
        dataset = dataset.with_settings(weights=weights)
    ensure_valid(dataset)
    warm_up(method)
    cores = min(threads or available_cores(), available_cores())
    limits = time_limit, gap_limit, iteration_limit
    options = Options(*limits, seed, cores, on_progress, stop, started=time.monotonic())
    return _solve(dataset, method, options, initial or (), stability)


def _require_at_least(least: int, **options: float | None) -> None:
    for name, value in options.items():
        if value is not None and not (math.isfinite(value) and value >= least):
            raise ValueError(f"{name} must be a number, {least} or more, not {value}")


def _solve(
    dataset: Dataset,
    method: Method,
    options: Options,
    initial: Result | Iterable[Roundtrip],
    stability: float,
) -> Result:
    index = Index(dataset)
    if index.is_empty:
        return _only_fixed_trips(dataset, method, options)
    start = initial.schedule.roundtrips if isinstance(initial, Result) else initial
    instance = Instance(index, (Roundtrip(*trip) for trip in start), stability)
    run = Run(instance, options)
    if isinstance(initial, Result) and isinstance(initial._duals, Duals):
        run.warm_duals = initial._duals
    run.report()
    if run.status is None:
        _METHODS[method](run)
    run.report(final=True)

    schedule = _checked(dataset, instance.decode(run.trips))
    last = run.progress
    return Result(
        schedule=schedule,
        # The model's arithmetic differs from the schedule's in the last digits.
        bound=schedule.objective + (last.bound - last.objective),
        status=run.status or "time_limit",
        method=method,
        seed=options.seed,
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


def _only_fixed_trips(dataset: Dataset, method: Method, options: Options) -> Result:
    schedule = _checked(dataset, [])
    progress = Progress(time.monotonic() - options.started, schedule.objective, schedule.objective)
    if options.on_progress:
        options.on_progress(progress)
    return Result(
        schedule=schedule,
        bound=schedule.objective,
        status="optimal",
        method=method,
        seed=options.seed,
        seconds=progress.seconds,
        roundtrips=0,
        history=(progress,),
    )


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def is_warm(method: Method = "auto") -> bool:
    return method in _compiled


def warm_up(method: Method = "auto") -> None:
    """Compile a method's kernels, or load them from the cache, by solving a toy dataset."""
    if is_warm(method):  # without waiting for another method's turn with the lock
        return
    with _compiling:
        if not is_warm(method):
            toy = generate_dataset(days=1, trains=3, components=6, paths_per_day=12, seed=1)
            _solve(toy, method, Options(None, 0.0, 12, 0, 1, None, None, time.monotonic()), (), 0.0)
            _compiled.add(method)
