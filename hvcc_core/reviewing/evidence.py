"""A log as histograms, counted in the same way for the real log and for simulated ones.

A *stretch* runs from one reported time of a trip to its next, and the first starts at the plan.
There is a histogram of the minutes lost on each kind of stretch. Two more count the trips that
were cancelled: those whose train was back in time, and those whose train was not. Trips that follow
two cancelled ones are left out, because one stranded train cancels a whole run of them.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hvcc_core.model.actuals import NAMES, TIMES, Actual
from hvcc_core.objective.delay_sources import Samples
from hvcc_core.schedules.trips import Trip

Flags = NDArray[np.bool_]
PLAN = -1
DEPART, ARRIVE, LOADED, LEAVE, DUMP, DUMPED = range(len(TIMES))
_WORK = ((ARRIVE, LOADED), (DUMP, DUMPED))
_BIN_EDGES = np.array([-30, -15, -8, -4, -2, 0, 2, 4, 8, 15, 30, 60, 120, 240, 480]) + 0.5


class Logs(NamedTuple):
    """One or more days of a plan."""

    late: Samples  # [day, trip, time] in minutes, or NaN where there is no time
    cancelled: Flags  # [day, trip]


class Evidence:
    """What a log shows of a plan. A trip that was only assumed to run to plan is no evidence.

    Attributes:
        covered: for each trip, whether it was reported, from the first timed trip to the last.
        timed: for each trip and time, whether the log gives one that can be compared with the plan.
        log: the real log.
    """

    def __init__(self, trips: Sequence[Trip], actuals: Sequence[Actual]) -> None:
        """Gather the evidence.

        `trips` are in order of departure, and `actuals` has a record for each of them.
        """
        late = np.array([_lateness(*pair) for pair in zip(trips, actuals, strict=True)])
        late = late.reshape(-1, len(TIMES))
        self.timed = ~np.isnan(late)
        # A trip that is cancelled ahead of time is logged long before those beside it that run.
        has_times = self.timed.any(axis=1)
        in_period = (np.cumsum(has_times) > 0) & (np.cumsum(has_times[::-1])[::-1] > 0)
        self.covered = in_period & [bool(a.status or a.times or a.tonnes) for a in actuals]
        cancelled = self.covered & [actual.status == "cancelled" for actual in actuals]

        usual = 2 * self.timed.sum(axis=0) > self.timed.any(axis=1).sum()
        self.log = Logs(late[None], cancelled[None])
        # A trip that was cancelled here runs on some simulated days, and would then be timed.
        self._given = self.timed | np.outer(cancelled, usual)
        self._stretches = _stretches(self._given)
        self._previous, self._slack = _turnarounds(trips)

    def histograms(self, logs: Logs) -> list[Samples]:
        """Counts of the delays, summed over the days, using only the times that the log gives."""
        found = [_minutes_lost(logs.late[:, trips], *ends) for ends, trips in self._stretches]
        return [*found, *self._cancellations(logs)]

    def on_time_percent(self, logs: Logs, on_time_min: int) -> float:
        """The share of the timed trips that are on time at the last time that the log gives."""
        trips = np.flatnonzero(self.timed.any(axis=1))
        last = np.where(self.timed[trips], np.arange(len(TIMES)), PLAN).max(axis=1)
        late = logs.late[:, trips, last]
        return float(100 * np.sum(late <= on_time_min) / max(np.sum(~np.isnan(late)), 1))

    def call_off_share(self, logs: Logs) -> float:
        """The share that is cancelled of the trips whose trains were back in time."""
        ran, cancelled = self._cancellations(logs)[0]
        return float(cancelled / max(ran + cancelled, 1))

    def _cancellations(self, logs: Logs) -> list[Samples]:
        last = np.where(self._given, np.arange(len(TIMES)), PLAN).max(axis=1)
        late = np.where(last == PLAN, 0, logs.late[:, np.arange(len(last)), last])
        follows = self._previous >= 0
        after_cancelled = follows & logs.cancelled[:, self._previous]
        after_late = follows & ~after_cancelled & ~(late[:, self._previous] <= self._slack)
        after_several = after_cancelled & after_cancelled[:, self._previous]
        groups = ~after_several & ~after_late, after_late
        return [
            np.bincount(logs.cancelled[group & self.covered], minlength=2).astype(float)
            for group in groups
        ]


def _lateness(trip: Trip, actual: Actual) -> list[float]:
    """How late each of a trip's times was, with NaN for those that are not known.

    A trip that ran with another train, order or machine cannot be compared with its plan.
    """
    as_planned = all(getattr(actual, name) in (None, getattr(trip, name)) for name in NAMES)
    times = actual.times if as_planned and actual.status != "cancelled" else {}
    return [times[name] - getattr(trip, name) if name in times else np.nan for name in TIMES]


def _stretches(given: Flags) -> list[tuple[tuple[int, int], list[int]]]:
    """Each kind of stretch, with the trips that have it."""
    found = defaultdict(list)
    for trip, times in enumerate(given):
        for ends in pairwise([PLAN, *np.flatnonzero(times).tolist()]):
            found[ends].append(trip)
    return list(found.items())


def _turnarounds(trips: Sequence[Trip]) -> tuple[NDArray[np.intp], Samples]:
    """For each trip, its train's previous trip or -1, and the minutes to spare between the two."""
    latest: dict[str, int] = {}
    previous, slack = np.full(len(trips), -1, np.intp), np.zeros(len(trips))
    for place, trip in enumerate(trips):
        if (before := latest.get(trip.train)) is not None:
            previous[place], slack[place] = before, trip.depart - trips[before].free
        latest[trip.train] = place
    return previous, slack


def _minutes_lost(late: Samples, start: int, end: int) -> Samples:
    before, after = 0 if start == PLAN else late[..., start], late[..., end]
    if (start, end) in _WORK:
        lost = after - before
    else:  # Real trains also run early, which the simulation counts as on time.
        lost = np.maximum(np.maximum(after, 0) - np.maximum(before, 0), 0)
    bins = np.searchsorted(_BIN_EDGES, lost[~np.isnan(lost)])
    return np.bincount(bins, minlength=len(_BIN_EDGES) + 1).astype(float)
