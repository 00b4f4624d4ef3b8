"""The search: trains negotiate for what they share.

A *pass* gives trains, one after another, their best chain at the current prices. Conflicts are
allowed, at a penalty that rises until few are worth having, and copies of the plan are repaired
into valid schedules on the way. All constants are in units of the best trip's value.
"""

from bisect import bisect_right
from collections.abc import Generator, Iterable, Iterator
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from hvcc_core.compiled.jit import Floats, Ints, Longs, random_state
from hvcc_core.solver.formulation.instance import Instance
from hvcc_core.solver.formulation.model import FORBIDDEN
from hvcc_core.solver.pricing.chains import new_chains
from hvcc_core.solver.pricing.network import Network
from hvcc_core.solver.pricing.prices import new_prices, price_rows
from hvcc_core.solver.search.incentives import PricingParams
from hvcc_core.solver.search.memory import StepSizes, update_multipliers
from hvcc_core.solver.search.merge import merge
from hvcc_core.solver.search.moves import reroute
from hvcc_core.solver.search.plan import book_all, claim_slack, new_plan, set_trips, trips_of
from hvcc_core.solver.search.remainder import KnapsackFrontier
from hvcc_core.solver.search.swaps import swap_tails

Steps = Iterator[None]
"""Work that yields every few milliseconds, so that it can be paused or dropped."""


class PhaseParams(NamedTuple):
    """How one kind of negotiation goes from its first pass to its last.

    Attributes:
        first_penalty: what a conflict costs in the first pass. It then rises geometrically.
        last_penalty: what a conflict costs in the last pass.
        last_noise: the noise in the last pass, as a share of that in the first.
        pricing: how trains choose in the first pass, apart from the penalty.
        steps: how the search's own prices move after each pass.
    """

    first_penalty: float
    last_penalty: float
    last_noise: float
    pricing: PricingParams
    steps: StepSizes

    def at(self, stage: float) -> PricingParams:
        """The pricing for a pass that is this far through the phase, from 0 to 1."""
        params, calm = self.pricing, self.last_noise**stage
        return params._replace(
            penalty=self.first_penalty * (self.last_penalty / self.first_penalty) ** stage,
            order_noise=calm * params.order_noise,
            path_noise=calm * params.path_noise,
        )


# From nothing, conflicts start almost free, so that the bound's prices shape the whole plan.
RESTART = PhaseParams(
    first_penalty=0.027,
    last_penalty=0.3,
    last_noise=0.2,
    pricing=PricingParams(
        row_share=0.74, order_share=0.57, remainder_share=0.55, order_noise=0.007, path_noise=0.02
    ),
    steps=StepSizes(
        row_up=0.017,
        row_down=0.013,
        row_decay=0.009,
        order_up=0.034,
        order_down=0.018,
        order_decay=0.003,
    ),
)
# With risk, firmer penalties give better schedules. Without it they gain nothing.
RESTART_WITH_RISK = PhaseParams(
    first_penalty=0.023,
    last_penalty=0.5,
    last_noise=0.28,
    pricing=PricingParams(
        row_share=0.71,
        order_share=0.65,
        remainder_share=0.54,
        order_noise=0.008,
        path_noise=0.016,
        order_penalty=1.8,
    ),
    steps=StepSizes(
        row_up=0.024,
        row_down=0.014,
        row_decay=0.011,
        order_up=0.034,
        order_down=0.022,
        order_decay=0.002,
    ),
)
# A good schedule is shaken briefly, again and again, while the prices remember what went wrong.
PERTURB = PhaseParams(
    first_penalty=0.085,
    last_penalty=0.26,
    last_noise=0.5,
    pricing=PricingParams(
        row_share=0.8, order_share=0.75, remainder_share=0.7, order_noise=0.022, path_noise=0.04
    ),
    steps=StepSizes(
        row_up=0.012,
        row_down=0.015,
        row_decay=0.008,
        order_up=0.05,
        order_down=0.02,
        order_decay=0.0025,
    ),
)
PERTURB_PASSES = 3
RESTART_REPAIRS = (0.4, 0.6, 0.75, 0.85, 0.93, 1.0)  # the stages at which a schedule is made
NOVELTY = 0.009  # the mean bonus for each new trip in a merge, when the annealing is hottest
REPAIR = PricingParams(row_share=0.62, order_share=0.62, remainder_share=0.6, penalty=FORBIDDEN)
FILL = PricingParams(row_share=0.0, order_share=0.0, remainder_share=0.0, penalty=FORBIDDEN)
CHANGED_SHARE = 0.3  # of the trips, by a typical perturbation
SWAP_RISK = 0.005  # the most that one swap of tails may add while exploring
RELINK_TRIES = 40  # swaps of tails for each trip, to lower a valid schedule's risk
# A swap that gains nothing would rename a train's trips, and `merge` could not match them up.
RELINK_RISK = -1e-9
WINDOW = 60 * 60  # minutes of a long plan that a train replans at once


class Guidance(NamedTuple):
    """What the bound has learnt."""

    multipliers: Floats
    frontier: KnapsackFrontier


class ScoredTrips(NamedTuple):
    merit: float
    trips: Ints


_MERIT = attrgetter("merit")


class Search:
    """One thread's plan and prices. `best` is always a valid schedule."""

    def __init__(
        self, instance: Instance, network: Network, guidance: Guidance, seed: int, worker: int
    ) -> None:
        self._instance, self._model = instance, instance.model
        self._network, self._plan = network, new_plan(self._model)
        self._prices, self._chains = new_prices(network), new_chains(network)
        self._prices.stable_trip[:] = instance.stable_trip
        self._state = random_state(seed, worker)
        self._random = np.random.default_rng(self._state)
        # More would only make a stable trip look worth a forbidden row.
        self._prices.stable_bonus[:] = np.minimum(instance.stable_bonus, FORBIDDEN / 2)
        self._guidance, self._multipliers = guidance, guidance.multipliers.copy()
        self.best = self.current = self._scored(instance.initial)

    def follow(self, guidance: Guidance) -> None:
        """Move to the bound's newer prices, keeping what the search has learnt on top of them."""
        if guidance is not self._guidance:
            self._multipliers += guidance.multipliers - self._guidance.multipliers
            np.maximum(self._multipliers, 0.0, out=self._multipliers)
            self._guidance = guidance

    def resume(self, trips: Ints) -> None:
        """Go on from these trips, or from this search's own best if that is better."""
        self.current = max(self.best, self._scored(trips), key=_MERIT)

    def top_up(self) -> Steps:
        """Improve the current schedule greedily, which gives a first schedule at once."""
        set_trips(self._plan, self.current.trips)
        yield from self._pass(REPAIR, self._guidance.multipliers)
        yield from self._repair()
        self.current = self.best

    def restart(self, stages: Iterable[float]) -> Steps:
        """Run a long negotiation, with a pass for each of `stages`, which rise to 1."""
        set_trips(self._plan, self._instance.initial)
        self._multipliers[:] = self._guidance.multipliers
        phase = RESTART_WITH_RISK if self._model.risk.is_on else RESTART
        found, repairs = [], 0
        for stage in stages:
            yield from self._negotiate(phase, stage)
            self._swap_tails()
            if (due := bisect_right(RESTART_REPAIRS, stage)) > repairs:
                found.append((yield from self._repair()))
                repairs = due
        self.current = max(found, key=_MERIT)

    def perturb(self, heat: float) -> Steps:
        """Negotiate briefly from the current schedule, and keep the changes that helped.

        With `heat`, up to 1, it keeps some that did a little harm too, as annealing does.
        """
        set_trips(self._plan, self.current.trips)
        self._swap_tails()  # only now, so that the trains which the passes leave alone merge easily
        before = trips_of(self._plan)
        for done in range(PERTURB_PASSES):
            yield from self._negotiate(PERTURB, done / (PERTURB_PASSES - 1))
        after = yield from self._repair()
        novelty = heat * NOVELTY * self._random.exponential()
        trips = merge(self._instance, before, after.trips, self._multipliers, novelty)
        merged = max(self._with_least_risk(trips), after, key=_MERIT)
        # Without `is_plain` the merge's weights are only a guide, and it can lose much.
        if merged.merit >= self.current.merit - CHANGED_SHARE * len(trips) * novelty:
            self.current = merged
        self.best = max(self.best, merged, key=_MERIT)

    def _negotiate(self, phase: PhaseParams, stage: float) -> Steps:
        yield from self._pass(phase.at(stage), self._multipliers)
        update_multipliers(
            self._model, self._plan, self._multipliers, self._guidance.multipliers, phase.steps
        )

    def _repair(self) -> Generator[None, None, ScoredTrips]:
        """Make a valid schedule from the plan, and leave the plan as it was.

        Trains in conflict give way, and then all take whatever is left, at its full value.
        """
        trips = trips_of(self._plan)
        yield from self._pass(REPAIR._replace(all_move=False), self._guidance.multipliers)
        yield from self._pass(FILL, self._guidance.multipliers)
        found = self._with_least_risk(trips_of(self._plan))
        set_trips(self._plan, trips)
        self.best = max(self.best, found, key=_MERIT)
        return found

    def _pass(self, params: PricingParams, multipliers: Floats) -> Steps:
        penalty = self._model.forbidden if params.penalty >= FORBIDDEN else params.penalty
        params = params._replace(penalty=penalty)
        space = self._network, self._plan, self._prices
        price_rows(self._network, self._prices, multipliers, params.row_share)
        book_all(*space, penalty)
        pricing = self._chains, self._guidance.frontier, multipliers
        for lo, hi in self._windows():
            reroute(*space, *pricing, self._turns(), lo, hi, params, self._state)
            yield

    def _turns(self) -> Longs:
        """The trains in a random order, but with those of one size together.

        They use the same tables, which then stay in the processor's cache.
        """
        size, shuffled = self._model.trains.size, self._random.permutation
        trains, place = shuffled(len(size)), shuffled(len(self._model.trains.tonnes))
        return trains[np.argsort(place[size[trains]], kind="stable")]

    def _windows(self) -> Iterator[tuple[int, int]]:
        """Ranges of forward paths that cover the plan, cut at other places each time."""
        departs = self._model.out.depart
        if departs[-1] < 1.5 * WINDOW:
            return iter([(0, len(departs))])
        cuts = np.arange(self._random.integers(WINDOW), departs[-1], WINDOW)
        return pairwise(np.unique([0, *np.searchsorted(departs, cuts), len(departs)]).tolist())

    def _swap_tails(self) -> None:
        if not self._instance.has_bonuses:  # a stable trip belongs to one train
            swap_tails(self._model, self._plan, 4 * len(self._plan.length), SWAP_RISK, self._state)

    def _with_least_risk(self, trips: Ints) -> ScoredTrips:
        """Score trips with their true slack, once like trains have swapped work to lower the risk.

        This overwrites the plan.
        """
        model, plan = self._model, self._plan
        if model.risk.is_on:
            set_trips(plan, trips)
            book_all(self._network, plan, self._prices, 0.0)
            claim_slack(model, plan)
            tries = 0 if self._instance.has_bonuses else RELINK_TRIES * len(trips)
            swap_tails(model, plan, tries, RELINK_RISK, self._state)
            trips = trips_of(plan)
        return self._scored(trips)

    def _scored(self, trips: Ints) -> ScoredTrips:
        return ScoredTrips(self._instance.merit(trips), trips)
