"""Ranks resources by their Lagrange multipliers. These are estimates: a what-if measures."""

from collections import defaultdict
from dataclasses import dataclass

from hvcc_core.clock import Minute
from hvcc_core.result import Result


@dataclass(frozen=True)
class Bottleneck:
    """What one more of a resource might add, counted in average trips, by the hour it starts."""

    kind: str
    resource: str
    by_hour: dict[Minute, float]

    @property
    def trips(self) -> float:
        return sum(self.by_hour.values())


def bottlenecks(result: Result) -> list[Bottleneck]:
    """The resources that have a price, dearest first."""
    trips = result.schedule.trips
    # Counted in trips, the figures do not depend on the scale of the weights.
    one_trip = result.objective / len(trips) if trips and result.objective > 0 else 1.0
    hours: dict[tuple[str, str], dict[Minute, float]] = defaultdict(lambda: defaultdict(float))
    for price in result.prices:
        if price.value > 0:
            hours[price.kind, price.resource][price.start] += price.value / one_trip
    found = [Bottleneck(kind, name, dict(by_hour)) for (kind, name), by_hour in hours.items()]
    return sorted(found, key=lambda one: (-one.trips, one.kind, one.resource))
