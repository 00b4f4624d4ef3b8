"""The objective's terms in a planner's units, which mean the same under any weights."""

from collections.abc import Sequence
from typing import NamedTuple

from hvcc_core.analysis.coverage import orders_met
from hvcc_core.model.caching import cache_on_instance
from hvcc_core.model.dataset import Dataset
from hvcc_core.schedules.schedule import Schedule
from hvcc_core.simulation import outlook


class Measures(NamedTuple):
    tonnes: float
    idle_hours: float
    preferred_percent: float
    size_fit_percent: float
    urgent_tonnes: float
    expected_tonnes: float
    on_time_percent: float
    least_covered_percent: float
    ship_days: float

    def beats(self, other: "Measures", names: Sequence[str]) -> bool:
        """Whether these figures are no worse than the others on any measure, and better on one."""
        gains = [UNITS[name].sign * (getattr(self, name) - getattr(other, name)) for name in names]
        return bool(min(gains) >= 0 and max(gains) > 0)


PLANNED, SIMULATED = Measures._fields[:5], Measures._fields[5:7]


class Unit(NamedTuple):
    """How to show a measure. `sign` is 1 where more is better and -1 where less is.

    A simulated measure is shown to no more than `digits` significant digits.
    """

    label: str
    symbol: str
    decimals: int
    sign: int
    meaning: str
    digits: int = 15

    def rounded(self, amount: float) -> float:
        return round(float(f"{amount:.{self.digits}g}"), self.decimals)

    def change(self, before: float, after: float) -> float:
        """The difference between the two figures as they are shown."""
        return round(self.rounded(after) - self.rounded(before), self.decimals)

    def text(self, amount: float) -> str:
        return f"{self.rounded(amount):,.{self.decimals}f} {self.symbol}"

    def signed(self, change: float) -> str:
        return f"{change:+,.{self.decimals}f} {self.symbol}"


UNITS = {
    "ship_days": Unit(
        "Ships waiting",
        "ship-days",
        1,
        -1,
        "Days that ships wait after their ETAs. An incomplete one counts until the plan ends.",
    ),
    "tonnes": Unit("Planned tonnes", "t", 0, 1, "Coal at the port if nothing runs late."),
    "expected_tonnes": Unit(
        "Expected tonnes", "t", 0, 1, "Coal at the port on average, when trains run late.", digits=3
    ),
    "on_time_percent": Unit(
        "Trains on time", "%", 0, 1, "Trips that start dumping on time, on simulated days."
    ),
    "least_covered_percent": Unit(
        "Worst coverage", "%", 1, 1, "The smallest share of its orders that a load point gets."
    ),
    "idle_hours": Unit("Idle hours", "h", 1, -1, "Time that loaded trains wait for a path home."),
    "preferred_percent": Unit(
        "Preferred equipment", "%", 1, 1, "Dumpers and stackers used that their stockpile prefers."
    ),
    "size_fit_percent": Unit(
        "Train-size fit", "%", 1, 1, "Trips whose train size fills the order in whole loads."
    ),
    "urgent_tonnes": Unit(
        "Urgent tonnes",
        "t",
        0,
        1,
        "Tonnes counted in full for the first ship due, down to nothing for the last.",
    ),
}


def meaningful(*datasets: Dataset) -> dict[str, Unit]:
    """The `UNITS` of the measures that mean something for any of these datasets."""
    piles = [
        (d, d.stockpiles[order.stockpile]) for d in datasets for order in d.components.values()
    ]
    applies = {
        "ship_days": any(data.eta(pile.name) is not None for data, pile in piles),
        "urgent_tonnes": any(data.urgency(pile.name) for data, pile in piles),
        "preferred_percent": any(p.preferred_dumper or p.preferred_stacker for _, p in piles),
    }
    return {name: unit for name, unit in UNITS.items() if applies.get(name, True)}


def measures(schedule: Schedule) -> Measures:
    """The measures of a valid schedule."""
    return _measures(schedule.original)


@cache_on_instance
def _measures(schedule: Schedule) -> Measures:
    terms, percent_per_trip = schedule.terms, 100 / max(len(schedule.trips), 1)
    amounts = (
        schedule.tonnes,
        sum(trip.idle for trip in schedule.trips) / 60,
        terms.equipment * percent_per_trip,
        terms.train_size * percent_per_trip,
        terms.urgency * schedule.dataset.largest_train,
        outlook(schedule).delivered_tonnes,
        outlook(schedule).on_time_percent,
        min(orders_met(schedule)["percent"], default=100.0),
        schedule.ship_days,
    )
    # Rounded so that floating-point dust never makes one schedule beat its equal.
    return Measures(*(round(amount, 6) for amount in amounts))


def unbeaten(runs: Sequence[Measures], names: Sequence[str] = PLANNED) -> list[bool]:
    """For each run, whether no other run beats it on these measures: the Pareto front."""
    return [not any(other.beats(run, names) for other in runs) for run in runs]
