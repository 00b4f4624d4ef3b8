"""When a plan has each ship's coal in the stockyard, and how long the ship waits for it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from hvcc_core.model import rules
from hvcc_core.model.clock import MINUTES_PER_DAY, Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.quantities import exact, grams
from hvcc_core.model.records import Component
from hvcc_core.objective.remainders import usable_sizes
from hvcc_core.schedules.trips import Trip, railed_tonnes

ShipState = Literal["on_time", "late", "incomplete", "short"]


@dataclass(frozen=True, kw_only=True)
class Ship:
    """How one ship fares in a plan.

    Attributes:
        name: as its stockpiles give it.
        eta: when it is due, or None if no stockpile says.
        orders: those that have coal left to plan.
        trips: the trips that carry them, in the order in which they are dumped.
        last_needed: the last of those that its order needed. Any later load only tops up an order
            that was already filled within its tolerance, and the ship does not wait for it.
        short_tonnes: by order, what each one that is not filled still lacks.
        state: "on_time" or "late" if every order is filled. Otherwise it is "incomplete" if a
            later plan could bring more, and "short" if no train fits what is left.
        waiting_days: from its ETA until `last_needed` is dumped. An incomplete ship waits at
            least until the plan's last departure, so for that this is the least it can be.
    """

    name: str
    eta: Minute | None
    orders: tuple[Component, ...]
    trips: tuple[Trip, ...]
    last_needed: Trip | None
    short_tonnes: dict[str, float]
    state: ShipState
    waiting_days: float

    @property
    def ready(self) -> Minute | None:
        """When its last needed load is dumped, if the plan fills every order."""
        return self.last_needed.dumped if self.last_needed and not self.short_tonnes else None


def ships_in(dataset: Dataset, trips: Sequence[Trip]) -> tuple[Ship, ...]:
    """The ships that have an order, in the order in which they are due."""
    orders, loads = defaultdict(list), defaultdict(list)
    for order in dataset.components.values():
        if dataset.to_plan(order) and (name := dataset.stockpiles[order.stockpile].ship):
            orders[name].append(order)
    for trip in sorted(trips, key=lambda trip: trip.dumped):
        loads[dataset.stockpiles[trip.stockpile].ship].append(trip)
    ships = (_ship(dataset, name, own, loads[name]) for name, own in orders.items())
    return tuple(sorted(ships, key=lambda ship: (ship.eta is None, ship.eta, ship.name)))


def _ship(dataset: Dataset, name: str, orders: list[Component], trips: list[Trip]) -> Ship:
    eta, railed = dataset.eta(orders[0].stockpile), railed_tonnes(trips)
    short = {order: rules.short_tonnes(dataset, order, railed[order.name]) for order in orders}
    short = {order: tonnes for order, tonnes in short.items() if tonnes}
    is_open = any(
        size <= grams(rules.most_tonnes(dataset, order) - railed[order.name])
        for order in short
        for size in usable_sizes(dataset, order)
    )
    last_needed = _last_needed(dataset, trips)
    waits_until = [last_needed.dumped] if last_needed else []
    if is_open and dataset.closes is not None:
        waits_until.append(dataset.closes)
    waiting = 0 if eta is None else max([eta, *waits_until]) - eta
    state: ShipState = "late" if waiting else "on_time"
    if short:
        state = "incomplete" if is_open else "short"
    return Ship(
        name=name,
        eta=eta,
        orders=tuple(orders),
        trips=tuple(trips),
        last_needed=last_needed,
        short_tonnes={order.name: float(tonnes) for order, tonnes in short.items()},
        state=state,
        waiting_days=waiting / MINUTES_PER_DAY,
    )


def _last_needed(dataset: Dataset, trips: list[Trip]) -> Trip | None:
    """The last of these trips, in order of dumping, whose order was still short when it came."""
    railed: dict[str, Fraction] = defaultdict(Fraction)
    last = None
    for trip in trips:
        if rules.short_tonnes(dataset, dataset.components[trip.component], railed[trip.component]):
            last = trip
        railed[trip.component] += exact(trip.tonnes)
    return last
