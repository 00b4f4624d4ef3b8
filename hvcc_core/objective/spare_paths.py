"""The paths that a late train could fall back on, judged before any plan has booked them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from statistics import median

import numpy as np
from numpy.typing import ArrayLike

from hvcc_core.model import rules, timing
from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.records import Direction, LoadPoint, TrainPath
from hvcc_core.objective.delay_sources import Samples

MOST_BOOKED = 0.9


class SparePaths:
    """One load point's paths: when each goes, and the chance that the plan has booked it."""

    def __init__(self, paths: list[tuple[Minute, float]]) -> None:
        times, booked = np.array(sorted(paths)).reshape(-1, 2).T
        self._times, booked = times, np.maximum(booked, 1e-9)
        self._log_all_booked = np.concatenate([[0.0], np.cumsum(np.log(booked))])
        # When the first spare path from each one on goes, on average. The last stands in for none.
        self._expected = np.append(times, times.max(initial=0))
        for i in reversed(range(len(times))):
            self._expected[i] += booked[i] * (self._expected[i + 1] - times[i])

    def first_between(self, earliest: Samples, latest: ArrayLike) -> tuple[Samples, Samples]:
        """The chance that no path is spare, and how long after `earliest` the first spare goes."""
        first = np.searchsorted(self._times, earliest)
        end = np.maximum(np.searchsorted(self._times, latest, side="right"), first)
        none = np.exp(self._log_all_booked[end] - self._log_all_booked[first])
        return none, np.maximum(np.minimum(self._expected[first], latest) - earliest, 0)


class PathSupply:
    """Estimates which paths of one direction are spare.

    It assumes that each load point's `loads` spread evenly over the paths that serve it.
    """

    def __init__(
        self, dataset: Dataset, direction: Direction, loads: Mapping[LoadPoint, float]
    ) -> None:
        self._dataset, self._direction = dataset, direction
        self._paths = dataset.usable_paths(direction).values()
        passing = Counter(junction for path in self._paths for junction in path.at)
        share: dict[str, float] = defaultdict(float)
        for point, count in loads.items():
            share[point.junction] += count / max(passing[point.junction], 1)
        self._booked = [min(MOST_BOOKED, sum(share[j] for j in path.at)) for path in self._paths]
        self._spare: dict[LoadPoint, SparePaths] = {}

    def usual_run(self, point: LoadPoint) -> float:
        """The minutes between the port and a load point's junction."""
        runs = [abs(p.at[point.junction] - p.port) for p in self._paths if point.junction in p.at]
        return median(runs or [0])

    def from_port(self, point: LoadPoint) -> SparePaths:
        return self._serving(point, lambda path: path.port)

    def from_mine(self, point: LoadPoint) -> SparePaths:
        return self._serving(point, lambda path: timing.leave_time(point, path.at[point.junction]))

    def _serving(self, point: LoadPoint, time: Callable[[TrainPath], Minute]) -> SparePaths:
        if point not in self._spare:
            self._spare[point] = SparePaths(
                [
                    (time(path), booked)
                    for path, booked in zip(self._paths, self._booked, strict=True)
                    if rules.reaches(self._dataset, self._direction, path, point.junction)
                ]
            )
        return self._spare[point]
