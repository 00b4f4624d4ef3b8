"""The objective: the paper's equations 3.5 to 3.9, urgency and coverage."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from hvcc_core.model.clock import MINUTES_PER_DAY
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.quantities import exact
from hvcc_core.model.records import Component, Stockpile, Weights


class Terms(NamedTuple):
    """The unweighted objective terms of one trip, or their sums over a schedule."""

    throughput: float = 0.0
    equipment: float = 0.0
    idle: float = 0.0
    train_size: float = 0.0
    urgency: float = 0.0

    def weighted(self, weights: Weights) -> Terms:
        return Terms(*(getattr(weights, name) * getattr(self, name) for name in self._fields))

    def value(self, weights: Weights) -> float:
        """The weighted sum of the terms, which is the paper's equation 3.9."""
        return math.fsum(self.weighted(weights))


def total(terms: Iterable[Terms]) -> Terms:
    return Terms(*(math.fsum(column) for column in zip(*terms, strict=True)))


def cargo_terms(dataset: Dataset, component: Component, tonnes: float) -> Terms:
    """The terms that depend only on what is carried: equations 3.5 and 3.8, and urgency."""
    share = tonnes / dataset.largest_train
    return Terms(
        throughput=component.priority_factor * share,
        train_size=float(loads_that_fill(dataset, component, tonnes) > 0),
        urgency=share * dataset.urgency(component.stockpile),
    )


def loads_that_fill(dataset: Dataset, order: Component, tonnes: float) -> int:
    """How many loads of this size come to an order's tonnes, within its tolerance; else 0."""
    ordered, load = exact(dataset.to_plan(order)), exact(tonnes)
    loads = max(1, round(ordered / load)) if load else 0  # a train may have come home empty
    return loads if abs(loads * load - ordered) <= exact(dataset.tolerance(order)) else 0


def equipment_term(stockpile: Stockpile, dumper: str, stacker: str) -> float:
    """The reward for a stockpile's preferred dumper and stacker: the paper's equation 3.6."""
    return ((dumper == stockpile.preferred_dumper) + (stacker == stockpile.preferred_stacker)) / 2


def idle_term(minutes: int) -> float:
    """The charge for a loaded train's wait at the mine: the paper's equation 3.7."""
    return -minutes / MINUTES_PER_DAY


def floor_tonnes(dataset: Dataset, usual_percent: float) -> dict[str, Fraction]:
    """What each load point that has a floor should get at least."""
    floors: dict[str, Fraction] = defaultdict(Fraction)
    for order in dataset.components.values():
        own = dataset.load_points[order.load_point].min_coverage_percent
        if percent := usual_percent if own is None else own:
            floors[order.load_point] += exact(percent) / 100 * exact(dataset.to_plan(order))
    return dict(floors)


def coverage_term(dataset: Dataset, tonnes_below_floors: Iterable[Fraction]) -> float:
    """The charge for the load points that miss their floors.

    Any miss costs a whole point, so that a floor is met and not merely approached.
    """
    trainload = dataset.largest_train or math.inf
    return 0.0 - math.fsum(1 + short / trainload for short in tonnes_below_floors)
