"""From a valid dataset to a checked result, by any of the methods."""

import threading
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace

from hvcc_core.compiled.jit import CACHE
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.records import FixedTrip, Roundtrip
from hvcc_core.model.rules import most_tonnes
from hvcc_core.schedules.check import check_schedule, split_feasible
from hvcc_core.schedules.result import Method, Progress, Result, Status, gap_percent
from hvcc_core.schedules.schedule import Schedule
from hvcc_core.solver.auto import solve_auto, solve_exact
from hvcc_core.solver.bound.hourly_prices import hourly_prices
from hvcc_core.solver.bound.relaxation import Duals
from hvcc_core.solver.enumerated.paper import solve_paper
from hvcc_core.solver.formulation.index import Index
from hvcc_core.solver.formulation.instance import Instance, valid_alone
from hvcc_core.solver.options import SolveOptions
from hvcc_core.solver.state import SolverState
from hvcc_core.solver.stopwatch import Abandoned, Stopwatch

_METHODS: dict[Method, Callable[[SolverState], None]] = {
    "auto": solve_auto,
    "paper": solve_paper,
    "exact": solve_exact,
}


def run_method(
    dataset: Dataset,
    options: SolveOptions,
    initial: Result | Iterable[Roundtrip] = (),
    bonuses: Mapping[Roundtrip, float] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    watch = Stopwatch(options.time_limit, stop)
    index = Index(dataset, watch.checkpoint)
    trips = initial.schedule.roundtrips if isinstance(initial, Result) else initial
    start = [Roundtrip(*trip) for trip in trips]
    if index.is_empty:
        schedule = _checked(dataset, [])
        return _unsearched(schedule, schedule.objective, "optimal", options, watch, on_progress)
    try:
        state = SolverState(Instance(index, start, bonuses), options, watch, on_progress)
    except Abandoned:
        schedule = _best_start(dataset, start)
        return _unsearched(schedule, _full_orders(index), "stopped", options, watch, on_progress)
    if isinstance(initial, Result) and isinstance(initial._duals, Duals):
        state.warm_duals = initial._duals
    state.report()
    if state.status is None:
        with suppress(Abandoned):
            _METHODS[options.method](state)
    state.report(final=True)
    result = _result(state)
    CACHE.seal()
    return result


def _result(state: SolverState) -> Result:
    instance, last = state.instance, state.progress
    schedule = _checked(instance.index.dataset, instance.decode(state.trips))
    # The model's arithmetic may differ from the schedule's in the last digits, but in no more.
    if last.bound < schedule.objective - 1e-6 * (instance.unit + abs(schedule.objective)):
        raise RuntimeError("The solver's bound is below its own schedule's score, which is a bug")
    bound = last.bound if last.bound > last.objective else schedule.objective
    status = state.status or "stopped"
    overran = (
        f"The first schedule took longer than the time limit of {state.options.time_limit or 0:g} s"
    )
    # Optimality is judged with the stability bonuses, so a gap may remain in the objective itself.
    is_held_back = instance.has_bonuses and gap_percent(schedule.objective, bound) > 1e-4
    return Result(
        schedule=schedule,
        bound=max(bound, schedule.objective),
        status="stable" if status == "optimal" and is_held_back else status,
        method=state.options.method,
        seed=state.options.seed,
        roundtrips=state.roundtrips,
        history=tuple(state.history),
        prices=hourly_prices(instance, state.duals) if state.duals else (),
        notes=(*[overran] * state.watch.overran, *state.notes),
        _duals=state.duals,
        seconds=state.watch.seconds,
    )


def _checked(dataset: Dataset, roundtrips: list[Roundtrip]) -> Schedule:
    roundtrips = [*dataset.fixed, *roundtrips]
    if broken := check_schedule(dataset, roundtrips):
        raise RuntimeError(
            f"The solver made an invalid schedule, which is a bug: {broken[0].message}"
        )
    return Schedule.of(dataset, roundtrips)


def _best_start(dataset: Dataset, start: list[Roundtrip]) -> Schedule:
    """The fixed trips, with as much of `start` as is valid beside them if that scores more."""
    added = [FixedTrip(trip.roundtrip) for trip in valid_alone(dataset, start)]
    sound, _ = split_feasible(dataset, [*dataset.pins.values(), *added])
    kept = [trip.roundtrip for trip in sound if trip.roundtrip not in dataset.fixed]
    return max(_checked(dataset, []), _checked(dataset, kept), key=lambda found: found.objective)


def _full_orders(index: Index) -> float:
    """A bound that needs no model: every order filled at its best value per tonne, with no loss."""
    dataset, weights = index.dataset, index.dataset.settings.weights
    lossless = dataset.with_settings(weights=replace(weights, coverage=0, reliability=0))
    per_tonne = ((index.most_values() + weights.equipment) / index.sizes).max(axis=1)
    cargo = float(per_tonne @ [float(most_tonnes(dataset, c)) for c in index.components])
    return Schedule.of(lossless, dataset.fixed).objective + cargo


def _unsearched(
    schedule: Schedule,
    bound: float,
    status: Status,
    options: SolveOptions,
    watch: Stopwatch,
    on_progress: Callable[[Progress], None] | None,
) -> Result:
    progress = Progress(watch.seconds, schedule.objective, bound)
    if on_progress:
        on_progress(progress)
    return Result(
        schedule=schedule,
        bound=bound,
        status=status,
        method=options.method,
        seed=options.seed,
        seconds=progress.seconds,
        roundtrips=0,
        history=(progress,),
    )
