"""The default method: the bound and a search on each thread, and HiGHS if the model is small.

Threads work in rounds and share only between them, so a run does not depend on their timing.
"""

import math
import time
from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from itertools import count, islice

from hvcc_core.solver.bound.relaxation import Relaxation
from hvcc_core.solver.enumerated.exact import QUICK_COLUMNS, MipProcess, programme_size
from hvcc_core.solver.enumerated.programme import is_whole_objective
from hvcc_core.solver.model_size import require_at_most
from hvcc_core.solver.pricing.network import build_network
from hvcc_core.solver.search.negotiation import Guidance, Search, Steps
from hvcc_core.solver.search.remainder import find_frontier
from hvcc_core.solver.state import SolverState

STEPS_PER_ROUND = 20  # when rounds are counted; otherwise they are timed
PROVABLE_COLUMNS = 10_000
MOST_EXACT_COLUMNS = 60_000

BOUND_STEPS, MOST_BOUND_STEPS = 50, 4000  # Volume steps in one of the bound's turns, and in all
# The bound keeps its thread while a turn lowers it by the first share. After that it takes turns
# with the search, until a turn lowers it by less than the second share.
FAST_FALL, LEAST_FALL = 4e-4, 4e-6
MOST_BOUND_SHARE = 0.3  # of the time limit, before the search has begun
SEARCH_STEPS_PER_TURN = 100
LEAST_RESUMED_STEP = 0.001  # a step size that has dwindled gets another chance

PASSES = 400  # in a restart, unless time is short
RESTART_SHARE = 0.55  # the most of the time left that it may take
LAST_RESTART = 0.8  # the share of the time limit after which one could not catch up
PERTURBATIONS = 70  # in one series, over which the annealing cools down
REAL_GAIN = 0.08  # the least gain for which a series is repeated, in units of the best trip's value


def solve_auto(state: SolverState) -> None:
    # HiGHS has no rounds to count, and a large model need not have its columns counted.
    may_prove = state.options.iteration_limit is None and state.roundtrips <= 100 * PROVABLE_COLUMNS
    may_prove = may_prove and is_whole_objective(state.instance.model)
    columns = programme_size(state.instance) if may_prove else math.inf
    _solve(state, _rounds_before_mip(state, columns) if columns <= PROVABLE_COLUMNS else math.inf)


def solve_exact(state: SolverState) -> None:
    """Give the whole model to HiGHS. A search runs too, so that a stop finds a good schedule."""
    limits = state.options
    if not (
        limits.time_limit or limits.iteration_limit or is_whole_objective(state.instance.model)
    ):
        raise ValueError(
            "With a reliability weight, or with a ships weight and very large orders, the exact "
            "method may never prove the optimum, so it needs a time limit or an iteration limit."
        )
    columns = programme_size(state.instance)
    advice = "The exact method is for small datasets: use the default method."
    require_at_most(MOST_EXACT_COLUMNS, columns, "distinct roundtrips", advice)
    _solve(state, _rounds_before_mip(state, columns))


def _rounds_before_mip(state: SolverState, columns: float) -> int:
    """How many rounds the search has to itself before HiGHS takes over one thread.

    If there is only one thread, the search gets about a second.
    """
    return 1 if state.threads > 1 or columns <= QUICK_COLUMNS else 25


def _solve(state: SolverState, rounds_before_mip: float) -> None:
    portfolio, mip = _Portfolio(state), None
    with ThreadPoolExecutor(state.threads) as pool, ExitStack() as cleanup:
        while state.status is None:
            is_due = state.iterations >= rounds_before_mip and not state.watch.awaits_first_schedule
            if is_due and not mip:
                mip = cleanup.enter_context(closing(MipProcess(state)))
            mip_is_busy = mip is not None and not mip.is_over
            workers = portfolio.workers[: len(portfolio.workers) - mip_is_busy]
            if workers and state.status is None:
                list(pool.map(portfolio.advance, workers))
                portfolio.share()
                state.iterations += 1
            if mip and mip_is_busy:
                mip.wait(0 if workers else 0.05)
            state.report()
            if mip and mip.has_failed and state.options.method == "exact":
                break  # Without HiGHS there can be no proof, and there may be no time limit.
    portfolio.finish()


class _Portfolio:
    """The bound, and a *worker*, which is a generator of steps, for each thread."""

    def __init__(self, state: SolverState) -> None:
        self._state, self._model = state, state.instance.model
        checkpoint, network = state.instance.index.checkpoint, build_network(self._model)
        checkpoint()
        self._relaxation = Relaxation(network)
        self._volume = self._relaxation.start_volume(state.warm_duals)
        self._falls = deque([math.inf], maxlen=3)
        self._turns = count()
        checkpoint()
        self._guidance = self._new_guidance()
        self._searches = [
            Search(state.instance, network, self._guidance, state.options.seed, n)
            for n in range(state.threads)
        ]
        first, *others = self._searches
        self.workers = [self._bound_and_search(first), *map(self._search_only, others)]

    def advance(self, worker: Steps) -> None:
        """Do one round of a worker's work."""
        state = self._state
        is_counted = state.options.iteration_limit is not None
        end = time.monotonic() + min(0.3, max(0.02, state.watch.seconds / 10))
        for _ in islice(worker, STEPS_PER_ROUND if is_counted else None):
            if state.watch.interrupted or (not is_counted and time.monotonic() > end):
                return

    def share(self) -> None:
        self._state.offer_bound(self._volume.bound)
        for search in self._searches:
            search.follow(self._guidance)
            self._state.offer_trips(search.best.trips)

    def finish(self) -> None:
        self._state.offer_bound(self._volume.bound)
        self._state.duals = self._relaxation.duals(self._volume.multipliers)

    def _search_only(self, search: Search) -> Steps:
        yield from search.top_up()
        yield from self._attempts(search)

    def _bound_and_search(self, search: Search) -> Steps:
        yield from search.top_up()
        self._state.watch.note_first_schedule()
        while max(self._falls) > FAST_FALL and self._state.share_used < MOST_BOUND_SHARE:
            yield from self._lower_bound(until=MOST_BOUND_SHARE)
        for step, _ in enumerate(self._attempts(search), 1):
            yield
            has_settled = max(self._falls) < LEAST_FALL or self._volume.steps >= MOST_BOUND_STEPS
            if step % SEARCH_STEPS_PER_TURN == 0 and not has_settled:
                yield from self._lower_bound(until=self._state.share_used + 0.03)

    def _attempts(self, search: Search) -> Steps:
        """Restart and improve, again and again. Near the time limit, take up the best schedule.

        If there is a schedule to start from, the last thread improves that first.
        """
        state = self._state
        is_fresh = not (search is self._searches[-1] and len(state.instance.initial))
        while True:
            if is_fresh and state.share_used < LAST_RESTART:
                yield from search.restart(self._stages(PASSES, RESTART_SHARE))
            else:
                search.resume(state.trips)
            yield from self._improve_until_stuck(search)
            is_fresh = True

    def _improve_until_stuck(self, search: Search) -> Steps:
        """Perturb the current schedule until that stops paying.

        The best schedule so far gets a second chance.
        """
        record, failures = search.current.merit, 0
        while failures < (2 if record > self._state.merit - REAL_GAIN else 1):
            for stage in self._stages(PERTURBATIONS, 0.97):
                yield from search.perturb(heat=1 - stage)
            failures = 0 if search.current.merit > record + REAL_GAIN else failures + 1
            record = max(record, search.current.merit)

    def _stages(self, steps: int, time_share: float) -> Iterator[float]:
        """The stages of a phase, which rise to 1.

        They take this many steps, or this share of the time left if that ends sooner.
        """
        start, done, stage = self._state.share_used, 0, 0.0
        while stage < 1:
            by_time = (self._state.share_used - start) / max(time_share * (1 - start), 1e-9)
            done += 1
            yield (stage := min(1.0, max(done / steps, by_time)))

    def _lower_bound(self, until: float) -> Steps:
        """Take some Volume steps, and turn the multipliers into guidance for the search."""
        volume, before = self._volume, self._volume.bound
        if next(self._turns) % 4 == 0:
            volume.step_size = max(volume.step_size, LEAST_RESUMED_STEP)
        for step in range(BOUND_STEPS):
            if self._state.share_used > until and step:
                break
            volume.step()
            if step % 2 or self._state.watch.interrupted:  # a step costs half a pass
                yield
        else:
            self._falls.append((before - volume.bound) / max(before, 1e-9))
        self._guidance = self._new_guidance()
        self._searches[0].follow(self._guidance)
        yield

    def _new_guidance(self) -> Guidance:
        multipliers = self._volume.multipliers.copy()
        return Guidance(multipliers, find_frontier(self._model, multipliers))
