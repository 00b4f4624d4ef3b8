"""Ranks resources by their Lagrange multipliers.

The ranking is only an estimate. A what-if measures what more of a resource really gains.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from hvcc_core.clock import Minute
from hvcc_core.result import Price

_NOISE = 0.02  # Prices that have not quite settled add up to this many trainloads.


@dataclass(frozen=True)
class Bottleneck:
    """One resource, and what one more of it might add in each hour, in full trainloads."""

    kind: str
    resource: str
    by_hour: dict[Minute, float]

    @property
    def loads(self) -> float:
        return sum(self.by_hour.values())


def bottlenecks(prices: Iterable[Price]) -> list[Bottleneck]:
    """The resources that have a price in `coal_prices`, dearest first."""
    hours: dict[tuple[str, str], dict[Minute, float]] = defaultdict(lambda: defaultdict(float))
    for price in prices:
        if price.value > 0:
            hours[price.kind, price.resource][price.start] += price.value
    found = [Bottleneck(kind, name, dict(by_hour)) for (kind, name), by_hour in hours.items()]
    found = [one for one in found if one.loads >= _NOISE]
    return sorted(found, key=lambda one: (-one.loads, one.kind, one.resource))
