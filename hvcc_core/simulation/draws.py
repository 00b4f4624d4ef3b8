"""Each trip's four delays on each day, and whether it is called off.

The forward path's name seeds the run out and the loading, and the return path's name seeds the run
home and the dumping. So two plans that use a path see the same delays on it. A trip that has
departed draws delays only for what is still to come.
"""

from collections.abc import Iterator, Mapping, Sequence
from numbers import Integral
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hvcc_core.io.schema.problems import Speller
from hvcc_core.model import timing
from hvcc_core.model.clock import LONG_AGO, Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.objective.delay_sources import (
    STAGES,
    Samples,
    WorkDelay,
    call_off_chance,
    run_minutes,
    running_delay,
    work_delay,
    work_minutes,
)
from hvcc_core.schedules.trips import Trip

LONGEST_DELAY = 1_000_000
_TRIP_DAYS_AT_ONCE = 200_000
Delays = NDArray[np.int64]  # [day, trip, stage]
CallOffs = NDArray[np.bool_]  # [day, trip]


class Odds(NamedTuple):
    """What the delay settings mean for some trips. Each field is proportional to one setting.

    The first four have two entries for each trip: out and loading, and then home and dumping.
    """

    running_mean: Samples
    spread: Samples
    stoppage_chance: Samples
    stoppage_mean: Samples
    call_off_chance: Samples


def odds_of(dataset: Dataset, trips: Sequence[Trip]) -> Odds:
    halves = [(mean, *work) for trip in trips for mean, work in _halves(dataset, trip)]
    running, spread, chance, mean = np.array(halves).reshape(-1, 4).T
    return Odds(running, spread, chance, mean, np.array(_call_off_chances(dataset, trips)))


def _call_off_chances(dataset: Dataset, trips: Sequence[Trip]) -> list[float]:
    chances = (call_off_chance(dataset, dataset.load_points[trip.load_point]) for trip in trips)
    return [c * (t.roundtrip not in dataset.departed) for t, c in zip(trips, chances, strict=True)]


def drawn(dataset: Dataset, trips: Sequence[Trip], days: int, seed: int) -> Iterator[Delays]:
    """Random delays, a batch of days at a time. Asking for more days keeps the first ones."""
    paths = [path for trip in trips for path in (trip.forward_path, trip.return_path)]
    streams = [np.random.default_rng([seed, n % 2, *name.encode()]) for n, name in enumerate(paths)]
    odds = odds_of(dataset, trips)
    for count in _batch_sizes(trips, days):
        uniform = np.array([stream.random((count, 5)) for stream in streams])
        yield delays_from(odds, uniform.reshape(-1, count, 5).T)


def delays_from(odds: Odds, uniform: Samples) -> Delays:
    """Turn random numbers into minutes of delay.

    `uniform` is [5, day, half of a trip], with numbers in [0, 1).
    """
    works = odds.spread, odds.stoppage_chance, odds.stoppage_mean
    run, work = run_minutes(odds.running_mean, uniform[0]), work_minutes(works, uniform[1:])
    minutes = np.rint(np.stack([run, work], axis=-1)).astype(np.int64, order="C")
    return minutes.reshape(len(minutes), len(odds.call_off_chance), len(STAGES))


def called_off(dataset: Dataset, trips: Sequence[Trip], days: int, seed: int) -> Iterator[CallOffs]:
    """The trips that are called off, in the same batches as `drawn`.

    These draws have random streams of their own, so the chance of a call-off changes no delay.
    """
    chances = _call_off_chances(dataset, trips)
    streams = {
        n: np.random.default_rng([seed, 2, *trip.forward_path.encode()])
        for n, trip in enumerate(trips)
        if chances[n]
    }
    for count in _batch_sizes(trips, days):
        batch = np.zeros((count, len(trips)), np.bool_)
        for n, stream in streams.items():
            batch[:, n] = stream.random(count) < chances[n]
        yield batch


def _batch_sizes(trips: Sequence[Trip], days: int) -> list[int]:
    at_once = max(1, _TRIP_DAYS_AT_ONCE // max(1, len(trips)))
    return [min(at_once, days - first) for first in range(0, days, at_once)]


def _halves(dataset: Dataset, trip: Trip) -> Iterator[tuple[float, WorkDelay]]:
    """For the way out and then home, the mean delay on the path and the work at its end."""
    point, (loading, dumping) = dataset.load_points[trip.load_point], _planned_work(dataset, trip)
    dumper = dataset.dumpers[trip.dumper]
    # The minutes on each path are those of its run, less the spur and any wait.
    out = trip.arrive - trip.mine_wait_min - trip.depart - timing.arrive_time(point, 0)
    home = trip.dump - trip.port_wait_min - timing.dump_time(dumper, trip.leave)
    home += timing.leave_time(point, 0)
    if row := dataset.departed.get(trip.roundtrip):
        out = row.run_out_min - timing.arrive_time(point, 0)
    now = (dataset.settings.now or 0) if row else LONG_AGO
    for run, place, minutes, (leaves, starts, ends) in (
        (out, point, loading, (trip.depart, trip.arrive, trip.loaded)),
        (home, dumper, dumping, (trip.leave, trip.dump, trip.dumped)),
    ):
        work, share = work_delay(dataset, place, minutes), _share_to_come(starts, ends, now)
        work = work._replace(
            spread=share * work.spread, stoppage_chance=share * work.stoppage_chance
        )
        yield running_delay(dataset, point, max(run, 0) * _share_to_come(leaves, starts, now)), work


def _share_to_come(start: Minute, end: Minute, now: Minute) -> float:
    return 1.0 if now < start else max(end - now, 0) / max(end - start, 1)


def _planned_work(dataset: Dataset, trip: Trip) -> tuple[int, int]:
    machines = dataset.dumpers[trip.dumper], dataset.stackers[trip.stacker]
    loading = timing.loading_minutes(dataset.load_points[trip.load_point], trip.tonnes)
    return loading, timing.dumping_minutes(*machines, trip.tonnes)


def given(
    dataset: Dataset, trips: Sequence[Trip], delays: Mapping[str, Mapping[str, int]]
) -> Delays:
    """The delays of one day that a caller gives.

    Raises ValueError for an unknown trip or stage, or an impossible delay.
    """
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
