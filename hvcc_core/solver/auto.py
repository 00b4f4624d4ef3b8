"""The default method: the bound and a search on each thread, and HiGHS if the model is small.

Threads work in rounds and share only between them, so a run does not depend on their timing.
"""

import math
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from itertools import islice

from hvcc_core.solver.bound.relaxation import Relaxation
from hvcc_core.solver.enumerated.exact import QUICK_COLUMNS, MipProcess, programme_size
from hvcc_core.solver.model_size import require_at_most
from hvcc_core.solver.run import Run
from hvcc_core.solver.search.negotiation import Guidance, Search, Steps
from hvcc_core.solver.search.remainder import find_frontier

STEPS_PER_ROUND = 20  # when rounds are counted; otherwise they are timed
PROVABLE_COLUMNS = 10_000
MOST_EXACT_COLUMNS = 60_000

BOUND_STEPS, MOST_BOUND_STEPS = 200, 4000  # at a time, and in all
# The shares of the time limit by which its first three goes end. With risk a step takes longer.
BOUND_SHARES, RISK_BOUND_SHARES = (0.08, 0.17, 0.25), (0.12, 0.26, 0.4)
LEAST_RESUMED_STEP = 0.001  # a step size that has dwindled gets another chance after each pause
PATIENCE = 60  # perturbations in a row with no real gain, before a restart
REAL_GAIN, NEARLY_BEST = 0.02, 0.5  # like the next, in units of the best trip's value
MOST_REDUCED_COST = 0.05  # the search skips visits with a larger reduced cost
RISK_REDUCED_COST = 0.025  # risk breaks most ties, so fewer are worth a look


def solve_auto(run: Run) -> None:
    # HiGHS has no rounds to count, and a large model need not have its columns counted.
    may_prove = run.options.iteration_limit is None and run.roundtrips <= 100 * PROVABLE_COLUMNS
    may_prove = may_prove and not run.instance.model.risk.is_on
    columns = programme_size(run.instance) if may_prove else math.inf
    _solve(run, _rounds_before_mip(run, columns) if columns <= PROVABLE_COLUMNS else math.inf)


def solve_exact(run: Run) -> None:
    """HiGHS on the whole model. A search runs too, so that a stop finds a good schedule."""
    limits = run.options
    if run.instance.model.risk.is_on and not (limits.time_limit or limits.iteration_limit):
        raise ValueError(
            "With a reliability weight the exact method may never prove the optimum, so it needs "
            "a time limit or an iteration limit."
        )
    columns = programme_size(run.instance)
    advice = "The exact method is for small datasets: use the default method."
    require_at_most(MOST_EXACT_COLUMNS, columns, "distinct roundtrips", advice)
    _solve(run, _rounds_before_mip(run, columns))


def _rounds_before_mip(run: Run, columns: float) -> int:
    """HiGHS takes over one thread. If that is the only one, the search has a second first."""
    return 1 if run.threads > 1 or columns <= QUICK_COLUMNS else 25


def _solve(run: Run, rounds_before_mip: float) -> None:
    portfolio, mip = _Portfolio(run), None
    with ThreadPoolExecutor(run.threads) as pool, ExitStack() as cleanup:
        while run.status is None:
            if run.iterations >= rounds_before_mip and not mip:
                mip = cleanup.enter_context(closing(MipProcess(run)))
            mip_is_busy = mip is not None and not mip.is_over
            workers = portfolio.workers[: len(portfolio.workers) - mip_is_busy]
            if workers and run.status is None:
                list(pool.map(portfolio.advance, workers))
                portfolio.share()
                run.iterations += 1
            if mip and mip_is_busy:
                mip.wait(0 if workers else 0.05)
            run.report()
    portfolio.finish()


class _Portfolio:
    """The bound, and a *worker*, which is a generator of steps, for each thread."""

    def __init__(self, run: Run) -> None:
        self._run, self._model = run, run.instance.model
        self._relaxation = Relaxation(self._model)
        self._volume = self._relaxation.start_volume(run.warm_duals)
        start = self._volume.multipliers.copy()
        self._guidance = Guidance(start, self._relaxation.visits, find_frontier(self._model, start))
        self._bound_has_settled = False
        seed, threads = run.options.seed, run.threads
        self._searches = [Search(run.instance, self._guidance, seed, n) for n in range(threads)]
        self.workers = [self._work(search) for search in self._searches]

    def advance(self, worker: Steps) -> None:
        """Do one round of a worker's work."""
        run = self._run
        is_counted = run.options.iteration_limit is not None
        end = time.monotonic() + min(0.3, max(0.02, run.seconds / 10))
        for _ in islice(worker, STEPS_PER_ROUND if is_counted else None):
            if run.interrupted or (not is_counted and time.monotonic() > end):
                return

    def share(self) -> None:
        self._run.offer_bound(self._volume.bound)
        for search in self._searches:
            search.follow(self._guidance)
            self._run.offer_trips(search.best.trips)

    def finish(self) -> None:
        self._run.offer_bound(self._volume.bound)
        self._run.duals = self._relaxation.duals(self._volume.multipliers)

    def _work(self, search: Search) -> Steps:
        """The first worker also lowers the bound. The last begins from the start, if given one."""
        run, keeps_bound = self._run, search is self._searches[0]
        yield from search.top_up()
        shares = RISK_BOUND_SHARES if self._model.risk.is_on else BOUND_SHARES
        for until in shares if keeps_bound else ():
            yield from self._lower_bound(until)
        restart = not (search is self._searches[-1] and len(run.instance.initial))
        while True:
            search.forget()
            if restart and run.share_used < 0.75:  # later, a new start could not catch up
                yield from self._restart(search)
            else:
                search.resume(run.trips)
            yield from self._perturb_until_stuck(search)
            restart = True
            if keeps_bound and not self._bound_has_settled:
                yield from self._lower_bound(until=run.share_used + 0.07)

    def _restart(self, search: Search) -> Steps:
        run, start = self._run, self._run.share_used
        return search.restart(lambda: (run.share_used - start) / (0.65 * (1 - start)))

    def _perturb_until_stuck(self, search: Search) -> Steps:
        """A schedule near the best gets more tries."""
        record, failures = search.current.merit, 0
        while failures < (PATIENCE if record > self._run.merit - NEARLY_BEST else PATIENCE / 4):
            yield from search.perturb()
            failures = 0 if search.current.merit > record + REAL_GAIN else failures + 1
            record = max(record, search.current.merit)

    def _lower_bound(self, until: float) -> Steps:
        """Take some Volume steps, and turn the multipliers into guidance for the search."""
        volume, before = self._volume, self._volume.bound
        volume.step_size = max(volume.step_size, LEAST_RESUMED_STEP)
        for step in range(BOUND_STEPS):
            if self._run.share_used > until and step:
                break
            volume.step()
            if step % 2:  # a step costs well under half a pass
                yield
        else:
            gained = before - volume.bound
            self._bound_has_settled = gained < 2e-5 * before or volume.steps >= MOST_BOUND_STEPS
        multipliers = volume.multipliers.copy()
        most = RISK_REDUCED_COST if self._model.risk.is_on else MOST_REDUCED_COST
        visits = self._relaxation.promising(multipliers, most + self._run.instance.stability)
        self._guidance = Guidance(multipliers, visits, find_frontier(self._model, multipliers))
        self._searches[0].follow(self._guidance)
        yield
