"""`solve`: checks what it is given, and hands over to the compiled methods."""

import dataclasses
import gc
import os
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Unpack

from hvcc_core.forecast import refreshed
from hvcc_core.io.generator import generate_dataset
from hvcc_core.io.schema.validation import ensure_valid
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.quantities import non_negative
from hvcc_core.model.records import Roundtrip, Weights
from hvcc_core.schedules.arguments import Trips, roundtrips_of
from hvcc_core.schedules.result import Method, Progress, Result
from hvcc_core.solver.options import DEFAULT_OPTIONS, OptionKeywords, SolveOptions, overridden
from hvcc_core.solver.stability import held_trips

_compiled: set[str] = set()
_functions_compiled = 0
_FUNCTIONS_TO_COMPILE = 450  # roughly, for the default method
_compiling = threading.Lock()


def solve(
    dataset: Dataset,
    *,
    options: SolveOptions = DEFAULT_OPTIONS,
    weights: Weights | None = None,
    initial: Trips | None = None,
    stability: float = 0.0,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    **overrides: Unpack[OptionKeywords],
) -> Result:
    """Find a schedule. However the solve ends, the schedule is valid and the bound is true.

    Args:
        dataset: what to schedule.
        options: the method and its limits.
        weights: replace the dataset's own.
        initial: a result, a schedule or trips to start from. Trips that are no longer valid are
            left out. By default, those that `roll` left in the dataset.
        stability: a bonus for each trip of `initial` that is kept. It steers the search, and is
            no part of the objective or the bound. After a roll or a replan, the last plan's
            departures within the dataset's `keep_min` of now are kept in any case.
        on_progress: called on this thread as the objective and bound improve.
        stop: set it, from any thread, to end with the best schedule so far.
        **overrides: any field of `SolveOptions`, such as `time_limit=5`.

    Returns:
        The best schedule found, its bound and how the search went.

    Raises:
        DatasetError: the dataset is not valid.
        ModelTooLargeError: the dataset is too large for the method.
        TypeError: a keyword is unknown, or `initial` is not a set of trips.
        ValueError: an option is out of range.
    """
    if initial is None:
        initial = [trip.roundtrip for trip in dataset.starting_trips]
    elif not isinstance(initial, Result):  # a result also has multipliers to start from
        initial = roundtrips_of("initial", initial)
    if weights is not None:
        dataset = dataset.with_settings(weights=weights)
    ensure_valid(dataset)
    if (fresh := refreshed(dataset)) is not dataset:  # A change has hit a train that is running.
        ensure_valid(dataset := fresh)
    bonus = non_negative("stability", stability)
    bonuses = dict.fromkeys(roundtrips_of("initial", initial), bonus)
    bonuses |= {trip: max(firm, bonus) for trip, firm in held_trips(dataset).items()}
    return solve_with_bonuses(
        dataset, initial, bonuses, options=options, on_progress=on_progress, stop=stop, **overrides
    )


def solve_with_bonuses(
    dataset: Dataset,
    initial: Result | list[Roundtrip],
    bonuses: Mapping[Roundtrip, float],
    *,
    options: SolveOptions = DEFAULT_OPTIONS,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    **overrides: Unpack[OptionKeywords],
) -> Result:
    """Solve like `solve`, with a separate stability bonus for each trip of `initial`."""
    from hvcc_core.solver.methods import run_method

    options = overridden(options, overrides)
    warm_up(options.method)
    cores = min(options.threads or available_cores(), available_cores())
    options = dataclasses.replace(options, threads=cores)
    return run_method(dataset, options, initial, bonuses, on_progress, stop)


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def is_warm(method: Method = "auto") -> bool:
    return method in _compiled


def warm_up_percent() -> int:
    """Roughly how far a first `warm_up` has got. It stays at 0 while kernels are only loaded."""
    return min(99, 100 * _functions_compiled // _FUNCTIONS_TO_COMPILE)


def warm_up(method: Method = "auto") -> None:
    """Compile a method's kernels, or load them from the cache, by solving a toy dataset."""
    from hvcc_core.compiled.progress import watching
    from hvcc_core.solver.methods import run_method

    if is_warm(method):  # without waiting for another method's turn with the lock
        return
    with _compiling, _collector_paused(), watching(_count_compiled_function):
        if not is_warm(method):
            toy = generate_dataset(days=1, trains=3, components=6, paths_per_day=12, seed=1)
            options = SolveOptions(method=method, time_limit=None, iteration_limit=12)
            for weights in (Weights(), Weights(reliability=1, ships=1)):  # each has its kernels
                run_method(toy.with_settings(weights=weights), options)
            _compiled.add(method)


def _count_compiled_function() -> None:
    global _functions_compiled
    _functions_compiled += 1


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Pause the garbage collector.

    Compiling makes millions of objects that live on, and scanning them takes a tenth of it.
    """
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
