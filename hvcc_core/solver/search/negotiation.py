"""The search: trains negotiate for what they share.

A *pass* gives trains, one after another, their best chain at the current prices. Conflicts are
allowed, at a penalty that rises until few are worth having, and copies of the plan are repaired
into valid schedules on the way. All constants are in units of the best trip's value.
"""

import math
from collections.abc import Callable, Iterator
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from hvcc_core.compiled.jit import Flags, Floats, Ints, random_state
from hvcc_core.solver.formulation.instance import Instance
from hvcc_core.solver.formulation.model import FORBIDDEN
from hvcc_core.solver.pricing.chains import Visits, new_chains, new_prices
from hvcc_core.solver.search.merge import merge
from hvcc_core.solver.search.moves import (
    PricingParams,
    StepSizes,
    reroute,
    swap_tails,
    update_multipliers,
)
from hvcc_core.solver.search.plan import claim_slack, new_plan, reprice, set_trips, trips_of
from hvcc_core.solver.search.remainder import KnapsackFrontier

Steps = Iterator[None]
"""Work that yields every few milliseconds, so that it can be paused or dropped."""


class PhaseParams(NamedTuple):
    first_penalty: float
    last_penalty: float
    passes: int
    passes_per_repair: int
    swaps_tails: bool
    params: PricingParams
    steps: StepSizes


# From nothing, conflicts start almost free, so that the bound's prices shape the whole plan.
RESTART = PhaseParams(
    first_penalty=0.022,
    last_penalty=0.21,
    passes=300,
    passes_per_repair=15,
    swaps_tails=True,
    params=PricingParams(
        row_share=0.74, order_share=0.57, remainder_share=0.5, noise=0.007, tolerance=0.0035
    ),
    steps=StepSizes(0.018, 0.015, 0.009, order_up=0.032, order_down=0.014, order_decay=0.0035),
)
# A good schedule is perturbed briefly, again and again, while the prices remember what went wrong.
PERTURB = PhaseParams(
    first_penalty=0.065,
    last_penalty=0.21,
    passes=8,
    passes_per_repair=4,
    swaps_tails=False,  # the trains that it leaves alone then merge easily
    params=PricingParams(
        row_share=0.95, order_share=0.57, remainder_share=0.8, noise=0.008, tolerance=0.0026
    ),
    steps=StepSizes(0.013, 0.018, 0.007, order_up=0.052, order_down=0.0065, order_decay=0.0022),
)
# With risk a pass takes twice as long, so prices move faster and small gains are let go.
RISK_RESTART = RESTART._replace(
    first_penalty=0.03,
    last_penalty=0.24,
    passes=220,
    params=RESTART.params._replace(row_share=0.78, order_share=0.72, tolerance=0.011),
    steps=RESTART.steps._replace(row_up=0.032, row_down=0.034, order_up=0.052, order_down=0.04),
)
RISK_PERTURB = PERTURB._replace(
    params=PERTURB.params._replace(order_share=0.72, tolerance=0.008),
    steps=PERTURB.steps._replace(order_down=0.025),
)
REPAIR = PricingParams(row_share=0.62, order_share=0.62, remainder_share=0.6, penalty=FORBIDDEN)
FILL = PricingParams(row_share=0.0, order_share=0.0, remainder_share=0.0, penalty=FORBIDDEN)
TEMPERATURE = 0.06  # a perturbation that loses this much is kept about one time in three
SWAP_RISK = 0.005  # the most that one swap of tails may add while exploring
RELINK_TRIES = 40  # for each trip
VISITS_PER_STEP = 200_000


class Guidance(NamedTuple):
    """What the bound has learnt."""

    multipliers: Floats
    visits: Visits
    frontier: KnapsackFrontier


class Candidate(NamedTuple):
    merit: float
    trips: Ints


_MERIT = attrgetter("merit")


class Search:
    """One thread's plan and prices. `best` is always a valid schedule."""

    def __init__(self, instance: Instance, guidance: Guidance, seed: int, worker: int) -> None:
        self._instance, self._model = instance, instance.model
        self._plan, self._chains = new_plan(self._model), new_chains(self._model)
        self._prices = new_prices(self._model)._replace(stable_trip=instance.stable_trip.copy())
        self._state = random_state(seed, worker)
        self._random = np.random.default_rng(self._state)
        self._everyone = np.ones(len(self._plan.length), np.bool_)
        # More would only make a stable trip look worth a forbidden row.
        self._stability = min(instance.stability, FORBIDDEN / 2)
        self._all_visits = guidance.visits
        self._guidance, self._multipliers = guidance, guidance.multipliers.copy()
        self.best = self.current = self._repaired = self._candidate(instance.initial)

    def follow(self, guidance: Guidance) -> None:
        """Move to the bound's newer prices, keeping what the search has learnt on top of them."""
        if guidance is not self._guidance:
            self._multipliers += guidance.multipliers - self._guidance.multipliers
            np.maximum(self._multipliers, 0.0, out=self._multipliers)
            self._guidance = guidance

    def resume(self, trips: Ints) -> None:
        """Go on from these trips, or from this search's own best if that is better."""
        self.current = max(self.best, self._candidate(trips), key=_MERIT)

    def forget(self) -> None:
        self._multipliers[:] = self._guidance.multipliers

    def top_up(self) -> Steps:
        """Improve the current schedule greedily, which gives a first schedule at once."""
        set_trips(self._plan, self.current.trips)
        yield from self._pass(REPAIR, self._guidance.multipliers, self._everyone)
        yield from self._repair()
        self.current = self.best

    def restart(self, time_share: Callable[[], float]) -> Steps:
        """A long negotiation. `time_share` rises to 1 by the time that it must be over."""
        set_trips(self._plan, self._instance.initial)
        yield from self._negotiate(RISK_RESTART if self._model.risk.is_on else RESTART, time_share)
        self.current = self._repaired

    def perturb(self) -> Steps:
        """A short negotiation from the current schedule, keeping the parts that helped."""
        set_trips(self._plan, self.current.trips)
        self._swap_tails()
        before = trips_of(self._plan)
        yield from self._negotiate(RISK_PERTURB if self._model.risk.is_on else PERTURB, lambda: 0.0)
        merged = self._with_least_risk(
            merge(self._instance, before, self._repaired.trips, self._multipliers)
        )
        if not self._instance.is_plain:  # then the merge's weights are only a guide
            merged = max(merged, self.current, key=_MERIT)
        self.best = max(self.best, merged, key=_MERIT)
        # Merging never loses, so now and then take the whole change instead, to get off a plateau.
        loss = merged.merit - self._repaired.merit
        self.current = self._repaired if loss < TEMPERATURE * self._random.exponential() else merged

    def _negotiate(self, phase: PhaseParams, time_share: Callable[[], float]) -> Steps:
        """Leaves the best of its repairs in `_repaired`."""
        self._repaired = self._repaired._replace(merit=-math.inf)
        for done in range(1, phase.passes + 1):
            stage = min(1.0, max(done / phase.passes, time_share()))
            penalty = phase.first_penalty * (phase.last_penalty / phase.first_penalty) ** stage
            params = phase.params._replace(penalty=penalty)
            yield from self._pass(params, self._multipliers, self._everyone)
            if phase.swaps_tails:
                self._swap_tails()
            update_multipliers(
                self._model, self._plan, self._multipliers, self._guidance.multipliers, phase.steps
            )
            if stage == 1 or done % phase.passes_per_repair == 0:
                yield from self._repair()
            if stage == 1:
                return

    def _repair(self) -> Steps:
        """Make a valid schedule from the plan, and leave the plan as it was.

        Trains in conflict give way, and then all take whatever is left, at its full value.
        """
        trips = trips_of(self._plan)
        yield from self._pass(REPAIR, self._guidance.multipliers, ~self._everyone)
        yield from self._pass(FILL, self._guidance.multipliers, self._everyone)
        found = self._with_least_risk(trips_of(self._plan))
        set_trips(self._plan, trips)
        self._repaired = max(self._repaired, found, key=_MERIT)
        self.best = max(self.best, found, key=_MERIT)

    def _pass(self, params: PricingParams, multipliers: Floats, may_move: Flags) -> Steps:
        visits = self._all_visits if params is FILL else self._guidance.visits
        penalty = self._model.forbidden if params.penalty >= FORBIDDEN else params.penalty
        params = params._replace(stability=self._stability, penalty=penalty)
        space = self._model, self._plan, self._prices
        reprice(*space, multipliers, params.row_share, params.penalty)
        trains = self._random.permutation(len(may_move))
        pricing = visits, self._guidance.frontier, multipliers
        steps = min(len(trains), 1 + len(visits.point) // VISITS_PER_STEP)
        for some in np.array_split(trains, steps):
            reroute(*space, self._chains, *pricing, some, may_move, params, self._state)
            yield

    def _swap_tails(self) -> None:
        if not self._stability:  # a stable trip belongs to one train
            swap_tails(self._model, self._plan, 4 * len(self._everyone), SWAP_RISK, self._state)

    def _with_least_risk(self, trips: Ints) -> Candidate:
        """With their true slack, and shared so that few trains leave late. Overwrites the plan."""
        model, plan = self._model, self._plan
        if model.risk.is_on:
            set_trips(plan, trips)
            reprice(model, plan, self._prices, self._multipliers, 0.0, 0.0)
            claim_slack(model, plan)
            tries = 0 if self._stability else RELINK_TRIES * len(trips)
            swap_tails(model, plan, tries, 0.0, self._state)
            trips = trips_of(plan)
        return self._candidate(trips)

    def _candidate(self, trips: Ints) -> Candidate:
        return Candidate(self._instance.merit(trips), trips)
