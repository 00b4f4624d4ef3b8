"""The objective's reliability term: a quick estimate of what delays will cost a schedule.

A trip can lose in three places, and slack in front of each makes that less likely. The estimate
is a chance times a cost for each, counted in lost trips:

    at departure   the train is late from its last trip, and needs a spare forward path
    at the mine    it is not loaded in time, and needs a spare return path
    at the dumper  it runs over into the next train's turn, or into an outage

Every factor depends only on the dataset, so the solver can price them and bound their sum.
"""

from collections import defaultdict
from functools import cached_property
from statistics import median

import numpy as np
from numpy.typing import ArrayLike

from hvcc_core.model import timing
from hvcc_core.model.caching import cache_on_instance
from hvcc_core.model.clock import FAR_FUTURE
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.records import LoadPoint
from hvcc_core.objective.delay_sources import (
    Samples,
    run_minutes,
    running_delay,
    work_delay,
    work_minutes,
)
from hvcc_core.objective.spare_paths import PathSupply, SparePaths

# These were chosen so that plans do well in the simulation, which `benchmarks.reliability` tests.
# The first three are costs, counted in lost trips.
CANCELLED = 0.9  # the cost for a full load of the largest train
LATE = 0.035  # for a trip that is not on time
KNOCK_ON = 0.095  # for each hour lost, which later trips have to make up
QUEUE = 3.5  # a train that is held up at the dumper holds up others in turn
TO_MINE, TO_PORT = 0.3, 0.75  # the share of the last stage's delay that is taken to get that far
# This share of trips meets a queue or a later path, and loses this many times the mean lateness.
UPSET_SHARE, UPSET = 0.08, 4.0
YARD_STEPS = (0.0, 0.55, 1.25)  # the slack after dumping, in multiples of the mean lateness

LONGEST_SLACK = 240  # minutes; more is worth nothing
TICK = 10  # a train's slack at the port counts from the next multiple of this many minutes

# Evenly spread points stand in for random ones, so that the term is always the same.
_SAMPLES = 2048
_UNIFORM: Samples = (
    np.outer(np.sqrt([2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37]), range(1, _SAMPLES + 1)) % 1
)
# A delay that exceeds the slack is short, middling or long: three quantiles, and their shares.
_QUANTILES, _SHARES = np.array([[0.3, 0.75, 0.95], [0.6, 0.3, 0.1]])


class RiskModel:
    """One dataset's chances and costs. Tonnes and times may be arrays."""

    def __init__(self, dataset: Dataset) -> None:
        self._dataset = dataset
        self._train = median([train.tonnes for train in dataset.trains.values()] or [1.0])
        self._loads: dict[LoadPoint, float] = defaultdict(float)
        for order in sorted(dataset.components.values(), key=lambda order: order.load_point):
            self._loads[dataset.load_points[order.load_point]] += (
                dataset.to_plan(order) / self._train
            )
        self._outward = PathSupply(dataset, "forward", self._loads)
        self._homeward = PathSupply(dataset, "return", self._loads)
        # A typical trip's own delays: until it is loaded, and from then until it is free.
        self._out = {point: self._delays_out(point) for point in self._loads}
        self._home = {point: self._delays_home(point) for point in self._loads}

    @cached_property
    def has_delays(self) -> bool:
        return any(map(np.any, [*self._out.values(), *self._home.values()]))

    @cached_property
    def late_chance(self) -> Samples:
        """For each minute of slack, the chance that a train is not back for its next trip."""
        return _survival(self._at_turnaround)

    def late_cost(self, point: LoadPoint, tonnes: ArrayLike, depart: ArrayLike) -> Samples:
        """The cost of being late for a departure to this load point, by tonnes and time."""
        spare, window = self._outward.from_port(point), self._dataset.settings.cancel_after_min
        return self._fallback_cost(spare, tonnes, depart, self._at_turnaround, window)

    def miss_chance(self, point: LoadPoint) -> Samples:
        """For each minute of idle time, the chance that a train misses its return path."""
        return _survival(self._when_loaded(point))

    def miss_cost(self, point: LoadPoint, tonnes: ArrayLike, leave: ArrayLike) -> Samples:
        """The cost of missing a return path from this load point, by tonnes and time of leaving."""
        spare = self._homeward.from_mine(point)
        return self._fallback_cost(spare, tonnes, leave, self._when_loaded(point), FAR_FUTURE)

    @cached_property
    def yard_slack(self) -> tuple[int, ...]:
        """The minutes after dumping that are worth keeping clear, in a few steps from none."""
        usual = self._usual_lateness
        return tuple(sorted({min(round(step * usual), LONGEST_SLACK) for step in YARD_STEPS}))

    def overrun_cost(self, point: LoadPoint) -> Samples:
        """For each step of `yard_slack`, the expected cost of holding up the next train.

        The last step costs nothing.
        """
        over = self._when_free(point) - np.array(self.yard_slack)[:, None]
        is_late = over > self._dataset.settings.on_time_min
        cost = QUEUE * (LATE * is_late + KNOCK_ON * np.maximum(over, 0) / 60).mean(axis=1)
        return np.asarray(cost - cost[-1])

    def _fallback_cost(
        self, spare: SparePaths, tonnes: ArrayLike, time: ArrayLike, delays: Samples, window: int
    ) -> Samples:
        """The cost of taking the first spare path instead, or of losing the trip if none goes."""
        some = delays[delays > 0] if delays.max() > 0 else np.zeros(1)
        late_by, time = np.reshape(np.quantile(some, _QUANTILES), (-1, 1)), np.asarray(time)
        none, wait = spare.first_between(time + late_by, time + window)
        lost = np.minimum(wait + late_by, LONGEST_SLACK)
        is_late = np.minimum(1, lost / (1 + self._dataset.settings.on_time_min))
        delayed = (1 - none) * (LATE * is_late + KNOCK_ON * lost / 60)
        cancelled = CANCELLED * np.divide(tonnes, self._dataset.largest_train)
        return np.asarray(np.multiply.outer(cancelled, _SHARES @ none) + _SHARES @ delayed)

    def _delays_out(self, point: LoadPoint) -> Samples:
        running = running_delay(self._dataset, point, self._outward.usual_run(point))
        loading = work_delay(self._dataset, point, timing.loading_minutes(point, self._train))
        return run_minutes(running, _UNIFORM[0]) + work_minutes(loading, _UNIFORM[1:5])

    def _delays_home(self, point: LoadPoint) -> Samples:
        running = running_delay(self._dataset, point, self._homeward.usual_run(point))
        return run_minutes(running, _UNIFORM[5]) + self._delays_dumping

    @cached_property
    def _delays_dumping(self) -> Samples:
        """Samples of the delay in dumping, taken from each of the yard's routes in turn."""
        dataset, works = self._dataset, []
        for route in dataset.yard_routes:
            dumper, stacker = dataset.dumpers[route.dumper], dataset.stackers[route.stacker]
            minutes = timing.dumping_minutes(dumper, stacker, self._train)
            works.append(work_delay(dataset, dumper, minutes))
        return work_minutes(list(np.resize(sorted(works), (_SAMPLES, 3)).T), _UNIFORM[6:10])

    def _when_loaded(self, point: LoadPoint) -> Samples:
        # Reversed, so that it is independent of this trip's own delays.
        return self._out[point] + TO_MINE * np.maximum(self._lateness[::-1], 0)

    def _when_free(self, point: LoadPoint) -> Samples:
        return self._home[point] + TO_PORT * np.maximum(self._out[point], 0)

    @cached_property
    def _at_turnaround(self) -> Samples:
        upset = UPSET * self._usual_lateness * run_minutes(1, _UNIFORM[10])
        return np.asarray(self._lateness + (_UNIFORM[11] < UPSET_SHARE) * upset)

    @cached_property
    def _usual_lateness(self) -> float:
        return float(np.maximum(self._lateness, 0).mean())

    @cached_property
    def _lateness(self) -> Samples:
        """Samples of how late a train ends its trip, mixed from the load points by their orders."""
        shares, sample = np.cumsum(list(self._loads.values())), np.arange(_SAMPLES)
        which = np.searchsorted(shares, (sample + 0.5) / _SAMPLES * shares[-1])
        return np.asarray(
            np.array([self._when_free(point) for point in self._loads])[which, sample]
        )


@cache_on_instance
def risk_model(dataset: Dataset) -> RiskModel:
    return RiskModel(dataset)


def _survival(delays: Samples) -> Samples:
    """For each number of minutes, the chance of a longer delay. It is 0 at `LONGEST_SLACK`."""
    within = np.searchsorted(np.sort(delays), np.arange(LONGEST_SLACK + 1) + 0.5)
    return np.asarray((within[-1] - within) / len(delays))
