"""Plans a long dataset one morning at a time, and keeps an account of when the ships are ready."""

import random
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import hvcc_core
from hvcc_core import Component, Dataset, Trip

DAY = 24 * 60
LONGEST_RUN_HOME = 10 * 60  # how much further than the forward paths the return paths must reach
CANCELLED, LOAD_SPREAD = 0.04, 0.02  # on rough days


def seeing(today: Dataset, whole: Dataset, now: int, until: int) -> Dataset:
    """Today's dataset, with the whole one's paths that run from `now` until then."""
    out = {name: p for name, p in whole.forward_paths.items() if now <= p.port < until}
    end = until + LONGEST_RUN_HOME
    back = {name: p for name, p in whole.return_paths.items() if now <= p.port < end}
    return today.replace(
        forward_paths={**today.forward_paths, **out}, return_paths={**today.return_paths, **back}
    )


class Outcome(NamedTuple):
    ships: int
    late_ships: int
    ship_days: float
    short_ships: int
    gap: float  # the mean of the mornings' solves, in percent


@dataclass
class Account:
    """What each order really still lacks, and when its last load was dumped."""

    whole: Dataset
    lacking: dict[str, float]
    last_dumped: dict[str, int]

    def is_short(self, order: Component) -> bool:
        return self.lacking[order.name] > self.whole.tolerance(order)

    def is_open(self, order: Component) -> bool:
        """Whether an order is short, and a train that may carry it still fits."""
        room = self.lacking[order.name] + self.whole.tolerance(order)
        point = self.whole.load_points[order.load_point]
        return self.is_short(order) and any(
            train.tonnes <= room and order.allows(train.operator) and point.accepts(train.tonnes)
            for train in self.whole.trains.values()
        )

    def order_book(self, today: Dataset, running: tuple[Trip, ...], until: int) -> list[Component]:
        """The orders that can load before `until`.

        Each total is what today's dataset has on record, plus what the order really still lacks.
        """
        aboard: dict[str, float] = defaultdict(float)
        for trip in running:
            aboard[trip.component] += trip.tonnes
        return [
            replace(order, tonnes=today.delivered_tonnes(name) + left)
            for name, order in self.whole.components.items()
            if (order.load_from or 0) < until
            and (left := aboard[name] + self.lacking[name] * self.is_short(order))
        ]

    def outcome(self, end: int, gap: float) -> Outcome:
        waits: dict[str | None, float] = defaultdict(float)
        short: Counter[str | None] = Counter()
        for name, order in self.whole.components.items():
            pile = self.whole.stockpiles[order.stockpile]
            ready = end if self.is_open(order) else self.last_dumped.get(name, 0)
            waits[pile.ship] = max(waits[pile.ship], (ready - (pile.ship_eta or ready)) / DAY)
            short[pile.ship] += self.is_short(order)
        late = sum(wait > 0 for wait in waits.values())
        return Outcome(len(waits), late, sum(waits.values()), len(+short), gap)


def plan_mornings(whole: Dataset, *, rough: bool = False, seed: int = 0, **solving: Any) -> Outcome:
    """Plan a long dataset one midnight at a time.

    Each midnight plans two days afresh. The first day runs, and the second is forgotten.

    On `rough` days some trips are cancelled, and loads are a little heavy or light.
    """
    ports = [path.port for path in whole.forward_paths.values()]
    account = Account(whole, {name: order.tonnes for name, order in whole.components.items()}, {})
    luck, gaps = random.Random(seed), []
    today = whole.replace(forward_paths=(), return_paths=())
    running: tuple[Trip, ...] = ()
    mornings = range(min(ports) // DAY * DAY, max(ports), DAY)
    for now in mornings:
        if not any(map(account.is_open, whole.components.values())):
            break
        today = seeing(today, whole, now, now + 2 * DAY)
        today = today.replace(components=account.order_book(today, running, now + 2 * DAY))
        result = hvcc_core.solve(today, initial=(), seed=seed, **solving)
        gaps.append(result.gap_percent)
        cancelled = []
        for trip in (trip for trip in result.schedule.trips if now <= trip.depart < now + DAY):
            if rough and luck.random() < CANCELLED:
                cancelled.append(trip.roundtrip)
                continue
            extra = round(trip.tonnes * LOAD_SPREAD * luck.uniform(-1, 1)) if rough else 0
            account.lacking[trip.component] -= trip.tonnes + extra
            dumped = max(trip.dumped, account.last_dumped.get(trip.component, 0))
            account.last_dumped[trip.component] = dumped
        tomorrow = whole.clock.text(now + DAY)
        rolled = hvcc_core.roll(today, result.schedule.roundtrips, now=tomorrow, not_run=cancelled)
        today, running = rolled.dataset, rolled.running
    return account.outcome(mornings.stop, sum(gaps) / len(gaps))
