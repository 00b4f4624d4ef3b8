"""A set of timed trips, their score, and the tables that planners read."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Literal

from hvcc_core.model.dataset import Dataset
from hvcc_core.model.frames import Frame, frame
from hvcc_core.model.quantities import exact
from hvcc_core.model.records import WAITS, Roundtrip, Settings
from hvcc_core.objective.ships import ships_term
from hvcc_core.objective.stakes import floor_scale, lost_trip_cost
from hvcc_core.objective.terms import Terms, coverage_term, floor_tonnes, total
from hvcc_core.schedules.published import ScheduleRow
from hvcc_core.schedules.readiness import Ship, ships_in
from hvcc_core.schedules.slack import schedule_risk
from hvcc_core.schedules.trips import TIME_COLUMNS, Trip, railed_tonnes, time_trip

TRIP_COLUMNS = (
    *Roundtrip._fields,
    *("load_point", "stockpile", "tonnes"),
    *("depart", "arrive", "loaded", "leave", "idle", "dump", "dumped", "free", "value"),
    *WAITS,
)
NO_SHIP = "(no ship)"
Grouping = Literal["load_point", "component", "ship"]


@dataclass(frozen=True)
class Schedule:
    """Timed and scored trips. `Schedule.of` makes one from roundtrips.

    Attributes:
        dataset: gives the times and the weights.
        trips: in order of departure.
    """

    dataset: Dataset = field(repr=False)
    trips: tuple[Trip, ...]
    _original: Schedule | None = field(default=None, repr=False, compare=False, kw_only=True)

    @classmethod
    def of(cls, dataset: Dataset, roundtrips: Iterable[Roundtrip]) -> Schedule:
        """Time and score roundtrips. Whether they obey the rules is for `check_schedule`.

        Raises ValueError if one names something unknown, or a path that misses its junction.
        """
        trips = [time_trip(dataset, roundtrip) for roundtrip in roundtrips]
        return cls(dataset, tuple(sorted(trips, key=lambda trip: (trip.depart, trip.roundtrip))))

    def rescored(self, dataset: Dataset) -> Schedule:
        """The same trips in a dataset that differs only in its weights, floor and idle limit."""
        trips = Schedule.of(dataset, self.roundtrips).trips
        return Schedule(dataset, trips, _original=self.original)

    @property
    def original(self) -> Schedule:
        """The schedule that this one was `rescored` from, or else itself.

        Whatever no weight affects, such as the risk, is worked out only for the original.
        """
        return self._original or self

    @cached_property
    def roundtrips(self) -> tuple[Roundtrip, ...]:
        return tuple(ScheduleRow.of(trip.roundtrip, trip.columns) for trip in self.trips)

    @cached_property
    def terms(self) -> Terms:
        return total(trip.terms for trip in self.trips)

    @cached_property
    def objective(self) -> float:
        return self.score(self.dataset.settings)

    @cached_property
    def risk(self) -> float:
        """An estimate of what delays will cost, counted in lost trips."""
        return self._original.risk if self._original else schedule_risk(self.dataset, self.trips)

    @cached_property
    def ships(self) -> tuple[Ship, ...]:
        """How each ship that has an order fares, in the order in which they are due."""
        return ships_in(self.dataset, self.trips)

    @property
    def ship_days(self) -> float:
        """The days that the ships wait for their coal, added up."""
        return math.fsum(ship.waiting_days for ship in self.ships)

    @cached_property
    def _ships_term(self) -> float:
        term, railed = ships_term(self.dataset), railed_tonnes(self.trips)
        loads = (float(term.of_load(t.component, t.tonnes, t.dumped)) for t in self.trips)
        return math.fsum([*loads, *(term.of_remainder(*order) for order in railed.items())])

    def below_floors(self, settings: Settings | None = None) -> dict[str, Fraction]:
        """The load points that miss their floors, and the tonnes by which each does."""
        short = floor_tonnes(self.dataset, (settings or self.dataset.settings).min_coverage_percent)
        for trip in self.trips:
            if trip.load_point in short:
                short[trip.load_point] -= exact(trip.tonnes)
        return {point: tonnes for point, tonnes in short.items() if tonnes > 0}

    def all_terms(self, settings: Settings | None = None) -> dict[str, float]:
        """The unweighted `terms`, with those that belong to the schedule as a whole.

        The reliability and ships terms are left out if their weights are 0.
        """
        settings, terms = settings or self.dataset.settings, self.terms._asdict()
        missed, weights = self._coverage_term(settings), settings.weights
        terms["coverage"] = missed and missed * floor_scale(self.dataset, settings)
        if weights.reliability:
            terms["reliability"] = 0.0 - lost_trip_cost(weights) * self.risk
        if weights.ships:
            terms["ships"] = self.original._ships_term
        return terms

    def _coverage_term(self, settings: Settings) -> float:
        known, percent = self._coverage_by_floor, settings.min_coverage_percent
        if percent not in known:
            known[percent] = coverage_term(self.dataset, self.below_floors(settings).values())
        return known[percent]

    @cached_property
    def _coverage_by_floor(self) -> dict[float, float]:
        """The coverage terms so far. The sliders' curves ask for the same few again and again."""
        return {}

    def score(self, settings: Settings) -> float:
        """The objective under the weights and the usual floor of any settings."""
        terms = self.all_terms(settings).items()
        return math.fsum(getattr(settings.weights, name) * amount for name, amount in terms)

    @property
    def tonnes(self) -> float:
        return math.fsum(trip.tonnes for trip in self.trips)

    def table(self) -> Frame:
        """The schedule as a table with one line for each trip, in the layout of schedule.csv.

        Its times are text.
        """
        text = self.dataset.clock.text
        lines = [
            [text(getattr(t, c)) if c in TIME_COLUMNS else getattr(t, c) for c in TRIP_COLUMNS]
            for t in self.trips
        ]
        return frame(lines, TRIP_COLUMNS)

    def coverage(self, by: Grouping = "load_point") -> Frame:
        """Demanded and scheduled tonnes `by` load point, component or ship, worst first.

        The demand is what was left to plan. An order that closed trips have filled has no line.
        """
        railed = defaultdict(list)
        for trip in self.trips:
            railed[trip.component].append(trip.tonnes)
        demand: dict[str, list[float]] = defaultdict(list)
        scheduled: dict[str, list[float]] = defaultdict(list)
        for component in self.dataset.components.values():
            left = self.dataset.to_plan(component)
            if left or not component.tonnes or railed[component.name]:
                name = group_of(self.dataset, component.name, by)
                demand[name].append(left)
                scheduled[name] += railed[component.name]
        lines = []
        for name in demand:
            wanted, got = (float(sum(map(exact, part[name]))) for part in (demand, scheduled))
            lines.append((name, wanted, got, 100 * got / wanted if wanted else 100.0))
        lines.sort(key=lambda line: (line[3], -line[1], line[0]))
        return frame(lines, [by, "demand_tonnes", "scheduled_tonnes", "percent"])


def group_of(dataset: Dataset, component: str, by: str) -> str:
    """The line of `Schedule.coverage(by)` that a component counts towards."""
    order = dataset.components[component]
    ship = dataset.stockpiles[order.stockpile].ship or NO_SHIP
    return {"load_point": order.load_point, "component": order.name, "ship": ship}[by]
