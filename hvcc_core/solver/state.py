"""One solve's limits, best schedule and best bound."""

from collections.abc import Callable

import numpy as np

from hvcc_core.compiled.jit import Ints
from hvcc_core.schedules.result import Progress, Status, gap_percent
from hvcc_core.solver.bound.relaxation import Duals
from hvcc_core.solver.formulation.columns import count_roundtrips
from hvcc_core.solver.formulation.floors import most_relief
from hvcc_core.solver.formulation.instance import Instance
from hvcc_core.solver.formulation.model import most_per_load
from hvcc_core.solver.options import SolveOptions
from hvcc_core.solver.stopwatch import Stopwatch

TOLERANCE = 1e-9
HEARTBEAT_SECONDS = 0.5


class SolverState:
    """One solve's best schedule and bound so far.

    Methods offer schedules and bounds, in the model's units, and ask when to stop.

    Only the thread that called `solve` changes a run, so callbacks arrive on that thread.
    """

    def __init__(
        self,
        instance: Instance,
        options: SolveOptions,
        watch: Stopwatch,
        on_progress: Callable[[Progress], None] | None,
    ) -> None:
        self.instance, self.options, self.threads = instance, options, options.threads or 1
        self.watch, self._on_progress = watch, on_progress
        self.roundtrips = count_roundtrips(instance)
        self.iterations = 0
        self.notes: list[str] = []  # what went wrong, for the result
        self.history: list[Progress] = []
        self.warm_duals: Duals | None = None  # an earlier solve's, perhaps on another dataset
        self.duals: Duals | None = None
        self.trips = instance.initial[:0]
        self._value = self.merit = 0.0
        self._bound = _simple_bound(instance) if self.roundtrips else 0.0
        self._proven = not self.roundtrips
        self._fixed_value = instance.index.fixed_objective
        self._reported_at = 0.0
        self.offer_trips(instance.initial)

    def offer_trips(self, trips: Ints) -> None:
        """Keep a valid schedule if it is the best yet by `Instance.merit`."""
        if (merit := self.instance.merit(trips)) > self.merit + TOLERANCE:
            self.trips, self.merit = trips, merit
            self._value = self.instance.value(trips)

    def offer_bound(self, bound: float) -> None:
        self._bound = min(self._bound, bound)

    def declare_optimal(self) -> None:
        self._proven = True
        self.offer_bound(self.merit)

    @property
    def share_used(self) -> float:
        """How much of the time or of the iterations has gone; 0 if neither is limited."""
        seconds, iterations = self.options.time_limit, self.options.iteration_limit
        return max(
            0.0 if seconds is None else self.watch.seconds / max(seconds, TOLERANCE),
            0.0 if iterations is None else self.iterations / iterations,
        )

    @property
    def status(self) -> Status | None:
        """Why the solve is over, or None while it is not."""
        most_bonus = float(self.instance.stable_bonus.sum())
        merit, most_merit = self._objective(self.merit), self._objective(self._bound + most_bonus)
        if self._proven or self.merit >= self._bound + most_bonus - TOLERANCE:
            return "optimal"
        if gap_percent(merit, most_merit) <= self.options.gap_limit:
            return "gap_limit"
        if self.watch.stopped:
            return "stopped"
        if self.watch.awaits_first_schedule:
            return None
        if (
            self.options.iteration_limit is not None
            and self.iterations >= self.options.iteration_limit
        ):
            return "iteration_limit"
        return "time_limit" if self.watch.seconds_left <= 0 else None

    @property
    def progress(self) -> Progress:
        value = self._value
        if self._bound < value - 1e-6 * (1 + value):
            raise RuntimeError("The solver's bound fell below its own schedule, which is a bug")
        bound = value if self._bound <= value + TOLERANCE else self._bound
        return Progress(self.watch.seconds, self._objective(value), self._objective(bound))

    def _objective(self, value: float) -> float:
        return self._fixed_value + value * self.instance.unit

    def report(self, final: bool = False) -> None:
        """Record and announce progress if there is news, and now and then if there is none."""
        now, last = self.progress, self.history[-1] if self.history else None
        is_news = last is None or now.objective != last.objective
        is_news = is_news or (last is not None and now.bound < last.bound - 1e-4 * abs(last.bound))
        if is_news or final:
            self.history.append(now)
        if is_news or final or now.seconds - self._reported_at >= HEARTBEAT_SECONDS:
            self._reported_at = now.seconds
            if self._on_progress:
                self._on_progress(now)


def _simple_bound(instance: Instance) -> float:
    """A bound that needs no search, because it fills every order at its best value per tonne."""
    model = instance.model
    per_gram = most_per_load(model) / model.trains.tonnes
    usable = per_gram[:, model.trains.size] * model.trains.serves.T
    return float(np.sum(usable.max(axis=1) * model.orders.tonnes)) + most_relief(model.floors)
