"""Each trip's four delays on each day.

Luck belongs to paths. The forward path's name seeds the run out and the loading, and the return
path's the run home and the dumping, so two plans see the same luck wherever they share a path.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from hvcc_core import timing
from hvcc_core.data.problems import Speller
from hvcc_core.dataset import Dataset
from hvcc_core.delays.sources import (
    STAGES,
    Work,
    run_minutes,
    running_delay,
    work_delay,
    work_minutes,
)
from hvcc_core.records import Outage
from hvcc_core.trips import Trip

LONGEST_DELAY = 1_000_000
_TRIP_DAYS_AT_ONCE = 200_000
Delays = NDArray[np.int64]  # [day, trip, stage]


def drawn(dataset: Dataset, trips: Sequence[Trip], days: int, seed: int) -> Iterator[Delays]:
    """A batch of days at a time. More days add to the same first ones."""
    halves = [half for trip in trips for half in _halves(dataset, trip)]
    streams = [
        np.random.default_rng([seed, n % 2, *name.encode()]) for n, (name, *_) in enumerate(halves)
    ]
    running = np.array([mean for _, mean, _ in halves])
    works = list(np.array([work for *_, work in halves]).reshape(-1, 3).T)
    at_once = max(1, _TRIP_DAYS_AT_ONCE // max(1, len(trips)))
    for first in range(0, days, at_once):
        count = min(at_once, days - first)
        uniform = (
            np.array([stream.random((count, 5)) for stream in streams]).reshape(-1, count, 5).T
        )
        run, work = run_minutes(running, uniform[0]), work_minutes(works, uniform[1:])
        minutes = np.rint(np.stack([run, work], axis=-1)).astype(np.int64, order="C")
        yield minutes.reshape(count, len(trips), len(STAGES))


def _halves(dataset: Dataset, trip: Trip) -> Iterator[tuple[str, float, Work]]:
    """Out and then home: the path, the mean delay on it, and the work at its end."""
    point, (loading, dumping) = dataset.load_points[trip.load_point], _planned_work(dataset, trip)
    for path, place, minutes in (
        (dataset.forward_paths[trip.forward_path], point, loading),
        (dataset.return_paths[trip.return_path], dataset.dumpers[trip.dumper], dumping),
    ):
        run = abs(path.at[point.junction] - path.port)
        yield path.name, running_delay(dataset, point, run), work_delay(dataset, place, minutes)


def _planned_work(dataset: Dataset, trip: Trip) -> tuple[int, int]:
    machines = dataset.dumpers[trip.dumper], dataset.stackers[trip.stacker]
    loading = timing.loading_minutes(dataset.load_points[trip.load_point], trip.tonnes)
    return loading, timing.dumping_minutes(*machines, trip.tonnes)


def given(
    dataset: Dataset, trips: Sequence[Trip], delays: Mapping[str, Mapping[str, int]]
) -> Delays:
    """One day. Raises ValueError for an unknown trip or stage, or an impossible delay."""
    place = {trip.forward_path: n for n, trip in enumerate(trips)}
    day = np.zeros((1, len(trips), len(STAGES)), np.int64)
    for path, minutes_by_stage in delays.items():
        if path not in place:
            hint = Speller(place).suggest(str(path)) or "name a trip by its planned forward path"
            raise ValueError(f"no trip of the schedule leaves on {path}; {hint}")
        loading, dumping = _planned_work(dataset, trips[place[path]])
        least = dict(zip(STAGES, (0, -loading, 0, -dumping), strict=True))
        for stage, minutes in minutes_by_stage.items():
            if stage not in STAGES:
                raise ValueError(f"{stage} is not a delay: use {', '.join(STAGES)}")
            if not (isinstance(minutes, Integral) and least[stage] <= minutes <= LONGEST_DELAY):
                limits = f"whole minutes from {least[stage]} to {LONGEST_DELAY:,}"
                raise ValueError(f"{stage} of {path} must be {limits}, not {minutes}")
            day[0, place[path], STAGES.index(stage)] = minutes
    return day


def from_holds(trips: Sequence[Trip], holds: Sequence[Outage]) -> dict[str, Counter[str]]:
    """The delays of trips that are under way when their trains have to stand still."""
    delays: dict[str, Counter[str]] = defaultdict(Counter)
    for hold, trip in product(holds, trips):
        if trip.train == hold.resource and trip.depart < hold.start < trip.dumped:
            stage = STAGES[bisect_right((trip.arrive, trip.leave, trip.dump), hold.start)]
            # A train that is loaded already has used up that much of its idle time.
            idled = max(hold.start - trip.loaded, 0) if stage == "load_min" else 0
            delays[trip.forward_path][stage] += hold.end - hold.start + idled
    return dict(delays)
