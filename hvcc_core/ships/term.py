"""The objective's ships term, which makes one plan after another add up. See docs/objective.md.

It has two parts, and both belong to single orders so that the solver can price and bound them:

    each load earns    the waiting that it saves by being dumped now and not in the next plan
    each order loses   a fixed amount if it is left with a remainder that trains cannot fill

A load never earns less than nothing, so leaving coal behind cannot improve the first part.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hvcc_core import rules, timing
from hvcc_core.clock import FAR_FUTURE, MINUTES_PER_DAY, Minute
from hvcc_core.dataset import Dataset
from hvcc_core.memo import kept_with_argument
from hvcc_core.objective import grams
from hvcc_core.records import Component, LoadPoint, Weights
from hvcc_core.ships.remainders import Grams, LoadTotals, load_totals, usable_sizes

Points = NDArray[np.float64]

TICK = 15  # a dump counts from the next multiple of this many minutes
STANDING_MIN = 360  # roughly what a trip takes besides running: loading, dumping and changeover

# These are points, of which a trip earns about 1.7 from the other terms at their default weights.
SHIP_DAY = 50.0  # for a day's delay to all of an overdue ship's coal
ANY_DAY = 0.4  # for a day's delay to any load, for each day that its trip takes
STRANDED = 6.0  # for a remainder that trains cannot fill, on top of STRANDED_DAYS

STRANDED_DAYS = 3  # an order would sooner wait this long than be left with such a remainder
MARGINAL = 0.1  # the share of that cost for one that only just fills within the tolerance
CARGO_DAYS = (1.5, 18.0)  # a ship counts as needing at least and at most this much train time
RISE_DAYS = 1.0  # a load's urgency grows by a factor of e in this time, until it is due
MARGIN_MIN = 360  # loads are due this long before the ETA
LOAD_SPACING = 0.5  # and earlier by this share of a cycle for each further load of their order


@dataclass(frozen=True)
class Timeliness:
    """What it is worth to dump one order's coal sooner. Rates are in points a day for a tonne.

    Attributes:
        due: when its loads should be in if its ship is not to wait, or None with no ETA.
        next_plan: about when a load is dumped if this plan leaves it to the next.
        any_rate: what a day costs whenever it is.
        late_rate: what a day costs on top of that from `due` on. Before then it is less.
    """

    due: Minute | None
    next_plan: Minute
    any_rate: float
    late_rate: float

    def per_tonne(self, dumped: ArrayLike) -> Points:
        """The points that a tonne earns by being dumped at each of these times."""
        at = np.minimum(-(-np.asarray(dumped, np.int64) // TICK) * TICK, self.next_plan)
        points: Points = self.any_rate * (self.next_plan - at) / MINUTES_PER_DAY
        if self.due is None:
            return points
        saved = _late_days(self.next_plan - self.due) - _late_days(at - self.due)
        return np.asarray(points + self.late_rate * saved)


def _late_days(minutes_past_due: ArrayLike) -> Points:
    """How late a load counts as being, in days.

    Days count in full once a load is due, and for less and less the further off that is.
    """
    days = np.asarray(minutes_past_due) / MINUTES_PER_DAY
    return np.asarray(RISE_DAYS * np.exp(np.minimum(days, 0) / RISE_DAYS) + np.maximum(days, 0))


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
        half = self.tolerance // 2
        edges = np.array([-self.tolerance, -half, half + 1, self.tolerance + 1])
        return np.unique(self.ordered - self.totals.totals[:, None] + edges)

    def _grade(self, remainder: ArrayLike) -> Points:
        """The share of the full cost that a remainder is charged.

        Near the edge of its tolerance, one light or heavy load would strand the order.
        """
        miss = self.totals.miss(remainder)
        return np.select([miss > self.tolerance, miss > self.tolerance // 2], [1.0, MARGINAL])


@dataclass(frozen=True)
class ShipsTerm:
    """One dataset's term, by order. An order that is closed or that no train suits has none.

    `usual_day` is what the average load loses by a day's delay in the middle of the plan.
    """

    timeliness: Mapping[str, Timeliness]
    remainders: Mapping[str, RemainderCost]
    usual_day: float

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


@kept_with_argument
def ships_term(dataset: Dataset) -> ShipsTerm:
    cargoes: dict[tuple[str, str], list[_Work]] = defaultdict(list)
    cycles = {name: _cycle_minutes(dataset, point) for name, point in dataset.load_points.items()}
    for order in dataset.components.values():
        if order.tonnes and (sizes := usable_sizes(dataset, order)):
            ship = dataset.stockpiles[order.stockpile].ship
            cargo = ("ship", ship) if ship else ("stockpile", order.stockpile)
            cargoes[cargo].append(_work(dataset, order, sizes, cycles[order.load_point]))
    timeliness, remainders = {}, {}
    for works in cargoes.values():
        cargo_days = math.fsum(work.train_days for work in works)
        for work in works:
            timeliness[work.order.name] = own = _timeliness(dataset, work, cargo_days)
            # Past its dump_by no later plan could fill it anyway, so any coal is better than none.
            if rules.latest_dumped(work.order) > own.next_plan:
                remainders[work.order.name] = _remainder_cost(dataset, work, own)
    return ShipsTerm(timeliness, remainders, _usual_day(dataset, cargoes.values(), timeliness))


def lost_trip_cost(dataset: Dataset, weights: Weights) -> float:
    """What the reliability term charges for a lost trip: its value, and a day for its ship."""
    return weights.per_trip + usual_day(dataset, weights)


def usual_day(dataset: Dataset, weights: Weights) -> float:
    """What a typical load gains by being dumped a day sooner, under these weights.

    The costs and bonuses that compete with the ships term are scaled by it.
    """
    return weights.ships * ships_term(dataset).usual_day if weights.ships else 0.0


def _usual_day(
    dataset: Dataset, cargoes: Iterable[list[_Work]], timeliness: Mapping[str, Timeliness]
) -> float:
    """What one day sooner is worth to a typical load.

    Priorities play no part, so that a few favourites do not set the scale for all the rest.
    """
    middle = ((dataset.opens or 0) + (dataset.closes or 0)) // 2
    points = loads = 0.0
    for work in chain.from_iterable(cargoes):
        now, later = timeliness[work.order.name].per_tonne([middle, middle + MINUTES_PER_DAY])
        points += (now - later) * work.load_tonnes * work.loads / work.order.priority_factor
        loads += work.loads
    return float(points / (loads or 1))


def _work(dataset: Dataset, order: Component, sizes: tuple[int, ...], cycle: int) -> _Work:
    totals, ordered = load_totals(dataset, sizes), grams(order.tonnes)
    loads = totals.loads_to_fill(ordered, grams(dataset.tolerance(order)))
    loads = loads or math.ceil(ordered / sizes[-1])
    return _Work(order, totals, max(ordered / loads, sizes[0]) / grams(1), loads, cycle)


def _cycle_minutes(dataset: Dataset, point: LoadPoint) -> int:
    """A rough length for a trip to a load point.

    Rates play no part, or a what-if with a faster loader would score less for the same plan.
    """
    out, back = (runs.get(point.junction, 0) for runs in _fastest_runs(dataset))
    return timing.arrive_time(point, out) - timing.leave_time(point, -back) + STANDING_MIN


@kept_with_argument
def _fastest_runs(dataset: Dataset) -> list[dict[str, int]]:
    """The least minutes from the port to each junction, and from each junction to the port."""
    fastest: list[dict[str, int]] = [{}, {}]
    for runs, paths in zip(fastest, (dataset.forward_paths, dataset.return_paths), strict=True):
        for path in paths.values():
            for junction, at in path.passes:
                runs[junction] = min(abs(at - path.port), runs.get(junction, FAR_FUTURE))
    return fastest


def _timeliness(dataset: Dataset, work: _Work, cargo_days: float) -> Timeliness:
    # A load is worth the train time that it takes, or two near trips would beat any far one.
    size = work.order.priority_factor * work.cycle / MINUTES_PER_DAY / work.load_tonnes
    eta = dataset.eta(work.order.stockpile)
    lead = MARGIN_MIN + round(LOAD_SPACING * work.cycle * (work.loads - 1))
    return Timeliness(
        due=None if eta is None else eta - lead,
        next_plan=(dataset.closes or 0) + work.cycle,
        any_rate=ANY_DAY * size,
        # When not every ship can be served, the one that needs least goes first.
        late_rate=SHIP_DAY * size / float(np.clip(cargo_days, *CARGO_DAYS)),
    )


def _remainder_cost(dataset: Dataset, work: _Work, timeliness: Timeliness) -> RemainderCost:
    """The cost of each remainder that an order could be left with.

    The cost grows with the order's urgency, or a late ship would be left short to save a day.
    """
    per_tonne = timeliness.per_tonne(timeliness.next_plan - STRANDED_DAYS * MINUTES_PER_DAY)
    stranded = STRANDED + work.load_tonnes * work.loads * float(per_tonne)
    ordered, tolerance = grams(work.order.tonnes), grams(dataset.tolerance(work.order))
    return RemainderCost(work.totals, ordered, tolerance, stranded)
