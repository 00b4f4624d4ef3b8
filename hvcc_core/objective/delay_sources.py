"""The delays that a trip can meet. A load point's or dumper's own settings come first."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hvcc_core.model.dataset import Dataset
from hvcc_core.model.records import Dumper, LoadPoint

STAGES = ("out_min", "load_min", "back_min", "dump_min")
Samples = NDArray[np.float64]


class WorkDelay(NamedTuple):
    """A delay in loading or dumping: up to `spread` minutes either way, and perhaps a stoppage."""

    spread: float
    stoppage_chance: float
    stoppage_mean: float


def running_delay(dataset: Dataset, point: LoadPoint, minutes: float) -> float:
    """The mean of the exponential delay on a run of this length, to or from a load point."""
    return minutes * _setting(dataset, point, "delay_running_percent") / 100


def work_delay(dataset: Dataset, place: LoadPoint | Dumper, minutes: float) -> WorkDelay:
    return WorkDelay(
        minutes * _setting(dataset, place, "delay_spread_percent") / 100,
        _setting(dataset, place, "delay_stoppage_percent") / 100,
        _setting(dataset, place, "delay_stoppage_min"),
    )


def call_off_chance(dataset: Dataset, point: LoadPoint) -> float:
    """The chance that a trip to this load point is called off for a cause outside the plan."""
    return _setting(dataset, point, "delay_cancel_percent") / 100


def run_minutes(mean: ArrayLike, uniform: Samples) -> Samples:
    """Delays on a run, from numbers that are uniform in [0, 1)."""
    return np.asarray(np.multiply(mean, -np.log1p(-uniform)))


def work_minutes(work: Sequence[ArrayLike], uniform: Samples) -> Samples:
    """Extra minutes of `WorkDelay`, from four rows of uniform numbers."""
    spread, chance, mean = work
    triangular = uniform[0] - uniform[1]
    return np.asarray(
        np.multiply(spread, triangular) + (uniform[2] < chance) * run_minutes(mean, uniform[3])
    )


def _setting(dataset: Dataset, place: LoadPoint | Dumper, name: str) -> float:
    own = getattr(place, name)
    return float(getattr(dataset.settings, name) if own is None else own)
