"""The objective's ships term, which rewards timely loads and penalises awkward remainders.

docs/objective.md has the formulas. Both parts belong to single orders, so that the solver can price
and bound them:

    each load earns    the waiting that it saves by being dumped now and not by a later plan
    each order loses   a fixed amount if it is left with a remainder that trains cannot fill

A load never earns less than nothing, so leaving coal behind cannot improve the first part.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hvcc_core.model import rules, timing
from hvcc_core.model.caching import cache_on_instance
from hvcc_core.model.clock import FAR_FUTURE, MINUTES_PER_DAY, Minute
from hvcc_core.model.dataset import Dataset, Table
from hvcc_core.model.quantities import grams
from hvcc_core.model.records import Component, LoadPoint, TrainPath
from hvcc_core.objective.remainders import Grams, LoadTotals, load_totals, usable_sizes

Points = NDArray[np.float64]

TICK = 15  # a dump counts from the next multiple of this many minutes
STANDING_MIN = 360  # roughly what a trip takes besides running: loading, dumping and changeover

# These are points, of which a trip earns about 1.7 from the other terms at their default weights.
ANY_DAY = 0.25  # for a day's delay to any load, for each day that its trip takes
PRESSED_DAY = 4.0  # the same, on top, once the load should be on its way to a one-day cargo
WAITING_DAY = 24.0  # the same, on top of both, once that cargo's ship is waiting
STRANDED = 6.0  # for a remainder that trains cannot fill, on top of STRANDED_DAYS
USUAL_LOAD = 7.0  # roughly what the ships lose with one load, which other costs keep up with

STRANDED_DAYS = 3  # an order would sooner wait this long than be left with such a remainder
MARGINAL = 0.1  # the share of that cost for one that only just fills within the tolerance
LOAD_SPREAD = 250  # tonnes by which one light or heavy load may differ from its train's
CARGO_DAYS = (1.5, 18.0)  # a ship counts as needing at least and at most this much train time
CARGO_POWER = 0.75  # a ship's pressure is shared among its loads, by this power of its train time
RISE_DAYS = 1.3  # the pressure on a load grows by a factor of e in this time, until it is due
LOAD_SPACING = 0.5  # loads are due before the ETA by this share of a cycle for each further load
MARGIN_MIN = 60  # a ship counts as waiting from this long before its ETA, since trains run late
MARGIN_RISE_DAYS = 0.05  # and as nearly waiting for about this long before that
DOUBLING_DAYS = 2.0  # after a wait this long, a further day costs twice as much as the first
LONGEST_GROWTH_DAYS = 8.0  # after which a further day costs no more than the last
LEFT_OUT_MIN = MINUTES_PER_DAY  # a load that is left out waits about this long for a train


@dataclass(frozen=True)
class Timeliness:
    """What it is worth to dump one order's coal sooner.

    Attributes:
        eta: its ship's, or None.
        lead: the minutes before the ETA by which its loads should be coming in.
        next_plan: about when a load is dumped if this plan leaves it to a later one.
        train_days: the train time that a tonne takes, times the order's priority.
        cargo_days: the train time that all of its ship's coal takes.
    """

    eta: Minute | None
    lead: int
    next_plan: Minute
    train_days: float
    cargo_days: float

    def per_tonne(self, dumped: ArrayLike) -> Points:
        """The points that a tonne earns by being dumped at each of these times."""
        at = np.minimum(-(-np.asarray(dumped, np.int64) // TICK) * TICK, self.next_plan)
        points: Points = ANY_DAY * (self.next_plan - at) / MINUTES_PER_DAY
        if self.eta is not None:
            points = points + self._cost(self.next_plan - self.eta) - self._cost(at - self.eta)
        return np.asarray(self.train_days * points)

    def _cost(self, minutes_past_eta: ArrayLike) -> Points:
        """What it costs if a train-day's worth of a ship's coal comes this long after its ETA.

        It is gentle while the ship is not at risk, so that it leaves room for the other terms.
        Then it is steep, and ever steeper, so that no ship is left to wait for long.
        """
        days = np.asarray(minutes_past_eta) / MINUTES_PER_DAY
        pressed = _days_past(days + self.lead / MINUTES_PER_DAY, RISE_DAYS)
        waiting = _days_past(days + MARGIN_MIN / MINUTES_PER_DAY, MARGIN_RISE_DAYS)
        # The growth stops in the end, or an ETA with a mistyped year would outweigh all else.
        wait = np.maximum(days, 0)
        growing = np.minimum(wait, LONGEST_GROWTH_DAYS)
        extra = growing * (wait - growing / 2) / DOUBLING_DAYS
        points = PRESSED_DAY * pressed + WAITING_DAY * (waiting + extra)
        # When not every ship can be served, the one that needs least goes first. The power is
        # below 1 because one late load holds a large ship as surely as a small one.
        return np.asarray(points / self.cargo_days**CARGO_POWER)


def _days_past(days: Points, rise: float) -> Points:
    """Days past some time, which count in full, plus those before it, which count less and less."""
    return np.asarray(rise * np.exp(np.minimum(days, 0) / rise) + np.maximum(days, 0))


@dataclass(frozen=True, eq=False)
class RemainderCost:
    """What one order loses for what is left of it. It never falls as loads are added.

    Attributes:
        totals: what its trains' loads can add up to.
        ordered, tolerance: its own, in grams.
        stranded: the points lost if no further loads can fill it.
    """

    totals: LoadTotals
    ordered: int
    tolerance: int
    stranded: float

    def after(self, railed: ArrayLike) -> Points:
        """The cost after these grams, beyond any that the order had before its first load."""
        remainder = self.ordered - np.asarray(railed, np.int64)
        return self.stranded * np.maximum(self._grade(remainder) - self._grade(self.ordered), 0)

    def steps(self) -> Grams:
        """Every amount railed at which the cost may differ from that of one gram less."""
        edges = np.array([-self.tolerance, -self._safe, self._safe + 1, self.tolerance + 1])
        return np.unique(self.ordered - self.totals.totals[:, None] + edges)

    @property
    def _safe(self) -> int:
        """How far over or short the loads may come, and still leave room for one to be off."""
        return self.tolerance - min(grams(LOAD_SPREAD), self.tolerance // 2)

    def _grade(self, remainder: ArrayLike) -> Points:
        """The share of the full cost that a remainder is charged.

        Near the edge of its tolerance, one light or heavy load would strand the order.
        """
        miss = self.totals.miss(remainder)
        return np.select([miss > self.tolerance, miss > self._safe], [1.0, MARGINAL])


@dataclass(frozen=True)
class ShipsTerm:
    """One dataset's term, by order. An order that is closed or that no train suits has none.

    `most_at_stake` is the most that one load can add to the term, or take from it.
    """

    timeliness: Mapping[str, Timeliness]
    remainders: Mapping[str, RemainderCost]
    most_at_stake: float

    def of_load(self, component: str, tonnes: float, dumped: ArrayLike) -> Points:
        if (timeliness := self.timeliness.get(component)) is None:
            return np.zeros(np.shape(dumped))
        return tonnes * timeliness.per_tonne(dumped)

    def of_remainder(self, component: str, railed: Fraction) -> float:
        """The term for what these tonnes leave of an order. It is zero or less."""
        cost = self.remainders.get(component)
        return 0.0 if cost is None else -float(cost.after(grams(railed)))


@dataclass(frozen=True)
class _Work:
    """What an order asks of the railway: the fewest loads that fill it, and each one's minutes."""

    order: Component
    totals: LoadTotals
    load_tonnes: float
    loads: int
    cycle: int

    @property
    def train_days(self) -> float:
        return self.loads * self.cycle / MINUTES_PER_DAY


@cache_on_instance
def ships_term(dataset: Dataset) -> ShipsTerm:
    cargoes: dict[tuple[str, str], list[_Work]] = defaultdict(list)
    cycles = {name: _cycle_minutes(dataset, point) for name, point in dataset.load_points.items()}
    for order in dataset.components.values():
        if dataset.to_plan(order) and (sizes := usable_sizes(dataset, order)):
            ship = dataset.stockpiles[order.stockpile].ship
            cargo = ("ship", ship) if ship else ("stockpile", order.stockpile)
            cargoes[cargo].append(_work(dataset, order, sizes, cycles[order.load_point]))
    timeliness, remainders, stakes = {}, {}, [0.0]
    for works in cargoes.values():
        cargo_days = math.fsum(work.train_days for work in works)
        for work in works:
            timeliness[work.order.name] = own = _timeliness(dataset, work, cargo_days)
            stakes.append(dataset.largest_train * float(own.per_tonne(dataset.opens or 0)))
            # Past its dump_by no later plan could fill it anyway, so any coal is better than none.
            if rules.latest_dumped(work.order) > (dataset.closes or 0) + work.cycle:
                remainders[work.order.name] = cost = _remainder_cost(dataset, work, own)
                stakes.append(cost.stranded)
    return ShipsTerm(timeliness, remainders, max(stakes))


def _work(dataset: Dataset, order: Component, sizes: tuple[int, ...], cycle: int) -> _Work:
    totals, ordered = load_totals(dataset, sizes), grams(dataset.to_plan(order))
    loads = totals.loads_to_fill(ordered, grams(dataset.tolerance(order)))
    loads = loads or math.ceil(ordered / sizes[-1])
    return _Work(order, totals, max(ordered / loads, sizes[0]) / grams(1), loads, cycle)


def _cycle_minutes(dataset: Dataset, point: LoadPoint) -> int:
    """A rough length for a trip to a load point.

    Rates play no part, or a what-if with a faster loader would score less for the same plan.
    """
    timetables = dataset.forward_paths, dataset.return_paths
    out, back = (_fastest_runs(paths).get(point.junction, 0) for paths in timetables)
    return timing.arrive_time(point, out) - timing.leave_time(point, -back) + STANDING_MIN


@cache_on_instance
def _fastest_runs(paths: Table[TrainPath]) -> dict[str, int]:
    """The least minutes between the port and each junction."""
    runs: dict[str, int] = {}
    for path in paths.values():
        for junction, at in path.passes:
            runs[junction] = min(abs(at - path.port), runs.get(junction, FAR_FUTURE))
    return runs


def _timeliness(dataset: Dataset, work: _Work, cargo_days: float) -> Timeliness:
    # A load is worth the train time that it takes, or two near trips would beat any far one.
    train_days = work.order.priority_factor * work.cycle / MINUTES_PER_DAY / work.load_tonnes
    return Timeliness(
        eta=dataset.eta(work.order.stockpile),
        lead=round(LOAD_SPACING * work.cycle * (work.loads - 1)),
        next_plan=(dataset.closes or 0) + work.cycle + LEFT_OUT_MIN,
        train_days=train_days,
        cargo_days=float(np.clip(cargo_days, *CARGO_DAYS)),
    )


def _remainder_cost(dataset: Dataset, work: _Work, timeliness: Timeliness) -> RemainderCost:
    """The cost of each remainder that an order could be left with.

    The cost grows with the order's urgency, or a late ship would be left short to save a day.
    """
    per_tonne = timeliness.per_tonne(timeliness.next_plan - STRANDED_DAYS * MINUTES_PER_DAY)
    stranded = STRANDED + work.load_tonnes * work.loads * float(per_tonne)
    ordered, tolerance = grams(dataset.to_plan(work.order)), grams(dataset.tolerance(work.order))
    return RemainderCost(work.totals, ordered, tolerance, stranded)
