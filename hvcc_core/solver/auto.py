"""The default method."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from hvcc_core.solver.bound import Relaxation, start_volume
from hvcc_core.solver.run import Run
from hvcc_core.solver.search import Search


def solve_auto(run: Run) -> None:
    instance = run.instance
    relaxation = Relaxation(instance.model)
    volume = start_volume(instance.model, relaxation, run.multipliers)
    searches = [Search(instance, run.options.seed, lane) for lane in range(run.options.threads)]

    def lane(number: int) -> Iterator[None]:
        search, sweeps = searches[number], 30
        yield from search.repair(run.trips, volume.multipliers.copy())
        while True:
            for _ in range(300 if number == 0 and volume.steps < 1500 else 0):
                volume.step()
                yield
            yield from search.anneal(
                run.trips, volume.multipliers.copy(), iter(np.linspace(0, 1, sweeps))
            )
            sweeps *= 2

    def advance(steps: Iterator[None]) -> None:
        end = time.monotonic() + 0.05
        for count, _ in enumerate(steps):
            if run.interrupted or (
                count >= 15 if run.options.iteration_limit else time.monotonic() > end
            ):
                break

    lanes = [lane(number) for number in range(len(searches))]
    with ThreadPoolExecutor(len(lanes)) as pool:
        while run.status is None:
            list(pool.map(advance, lanes))
            for search in searches:
                while search.found:
                    run.offer_trips(search.found.pop())
            run.offer_bound(volume.bound)
            run.iterations += 1
            run.report()
    relaxation.evaluate(volume.multipliers, np.zeros_like(volume.multipliers))
    run.multipliers, run.time_prices = volume.multipliers, relaxation.time_prices
