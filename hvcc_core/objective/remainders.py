"""Which remainders of an order whole trainloads can fill.

Trains always run full, so mixing sizes can leave a few thousand tonnes that no train fits. The
order is then *stranded*: no later plan can fill it. All amounts here are in grams.
"""

import heapq
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hvcc_core.model import rules
from hvcc_core.model.caching import cache_on_instance
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.quantities import grams
from hvcc_core.model.records import Component

Grams = NDArray[np.int64]

MOST_TOTALS = 5_000
"""With train sizes in hundreds of tonnes, this many totals reach beyond 500,000 t."""


@dataclass(frozen=True, eq=False)
class LoadTotals:
    """The totals that loads of some sizes can add up to.

    Attributes:
        totals: in rising order, from 0. Any amount beyond the last is taken to be possible.
        fewest_loads: for each total, the fewest loads that make it.
    """

    totals: Grams
    fewest_loads: NDArray[np.int64]

    def miss(self, remainder: ArrayLike) -> Grams:
        """How far over or short the best further loads would leave each remainder."""
        wanted = np.minimum(np.asarray(remainder, np.int64), self.totals[-1])
        above = np.searchsorted(self.totals, wanted)
        below = np.maximum(above - 1, 0)
        over, short = abs(self.totals[above] - wanted), abs(wanted - self.totals[below])
        return np.asarray(np.minimum(over, short))

    def loads_to_fill(self, remainder: int, tolerance: int) -> int | None:
        """The fewest loads that fill a remainder, or None if no listed total does."""
        fits = abs(self.totals - remainder) <= tolerance
        return int(self.fewest_loads[fits].min()) if fits.any() else None


def usable_sizes(dataset: Dataset, order: Component) -> tuple[int, ...]:
    """The sizes of the trains that may carry an order, smallest first."""
    suited = (t for t in dataset.trains.values() if rules.can_carry(dataset, t, order))
    return tuple(sorted({grams(train.tonnes) for train in suited}))


def load_totals(dataset: Dataset, sizes: tuple[int, ...]) -> LoadTotals:
    """The totals of at least one size, as far as any of the dataset's orders could need them."""
    return _load_totals(sizes, _largest_order(dataset) + sizes[-1])


@cache_on_instance
def _largest_order(dataset: Dataset) -> int:
    orders = dataset.components.values()
    return max((grams(rules.most_tonnes(dataset, order)) for order in orders), default=0)


@lru_cache(maxsize=256)
def _load_totals(sizes: tuple[int, ...], limit: int) -> LoadTotals:
    fewest: dict[int, int] = {}
    queue = [(0, 0)]
    while queue and len(fewest) < MOST_TOTALS:
        total, loads = heapq.heappop(queue)
        if total <= limit and total not in fewest:
            fewest[total] = loads
            for size in sizes:
                heapq.heappush(queue, (total + size, loads + 1))
    return LoadTotals(np.array(list(fewest), np.int64), np.array(list(fewest.values()), np.int64))
