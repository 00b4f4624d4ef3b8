"""The search: trains negotiate for what they share.

Each sweep gives every train its best chain at the current prices. Conflicts are allowed, at a
penalty that starts low and rises until none is worth having. Along the way, copies of the plan
are repaired into valid schedules.
"""

from collections.abc import Iterator

import numpy as np

from hvcc_core.solver.chains import new_chains, new_prices
from hvcc_core.solver.jit import Floats, Ints, random_state
from hvcc_core.solver.model import FORBIDDEN
from hvcc_core.solver.moves import Mood, Rates, learn, reroute, swap_tails
from hvcc_core.solver.plan import new_plan, reprice, set_trips, trips_of
from hvcc_core.solver.instance import Instance

P = dict(
    share=0.77,
    r0=0.023,
    r1=0.19,
    noise=0.006,
    repair=0.55,
    up=0.009,
    down=0.006,
    upd=0.03,
    downd=0.009,
    homing=0.005,
    swaps=4,
    every=20,
)


class Search:
    """One thread's plan and prices. Its generators yield between steps so that it can be paused."""

    def __init__(self, instance: Instance, seed: int, lane: int) -> None:
        self._instance, self._model = instance, instance.model
        self._plan, self._chains = new_plan(self._model), new_chains(self._model)
        self._prices = new_prices(self._model)._replace(favourite=instance.favourite)
        self._state = random_state(seed, lane)
        self._random = np.random.default_rng(self._state)
        self._trains = np.arange(len(self._plan.count), dtype=np.int32)
        # More would only make a favourite look worth a forbidden row.
        self._loyalty = min(instance.stability, FORBIDDEN / 2)
        self.found: list[Ints] = []
        """Valid schedules, waiting to be collected."""

    def anneal(self, start: Ints, home: Floats, stages: Iterator[float]) -> Iterator[None]:
        """Sweep once at each stage, which goes from 0 (loose) to 1 (strict)."""
        model, plan, multipliers = self._model, self._plan, home.copy()
        rates = Rates(P["up"], P["down"], P["upd"], P["downd"], P["homing"])
        set_trips(plan, start)
        for sweep, stage in enumerate(stages, start=1):
            penalty = P["r0"] * (P["r1"] / P["r0"]) ** stage
            self._sweep(multipliers, Mood(P["share"], penalty, P["noise"], self._loyalty))
            if not self._loyalty:  # a favourite trip belongs to one train
                swap_tails(model, plan, int(P["swaps"] * len(plan.count)), self._state)
            learn(model, plan, multipliers, home, rates)
            yield
            if sweep % P["every"] == 0:
                yield from self.repair(trips_of(plan), home)
        yield from self.repair(trips_of(plan), home)

    def repair(self, trips: Ints, home: Floats) -> Iterator[None]:
        """Reroute the trains in conflict, then let all take whatever is left at its full value."""
        set_trips(self._plan, trips)
        self._sweep(home, Mood(P["repair"], FORBIDDEN, 0.0, self._loyalty), only_conflicts=True)
        yield
        self._sweep(home, Mood(0.0, FORBIDDEN, 0.0, self._loyalty))
        self.found.append(trips_of(self._plan))
        set_trips(self._plan, trips)
        yield

    def _sweep(self, multipliers: Floats, mood: Mood, only_conflicts: bool = False) -> None:
        space = self._model, self._plan, self._prices
        self._random.shuffle(self._trains)
        reprice(*space, multipliers, mood.share, mood.penalty)
        reroute(*space, self._chains, multipliers, self._trains, mood, only_conflicts, self._state)
