"""The objective's terms in a planner's units, which mean the same under any weights."""

from collections.abc import Sequence
from typing import NamedTuple

from hvcc_core.analysis.coverage import orders_met
from hvcc_core.memo import kept_with_argument
from hvcc_core.schedule import Schedule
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
        """Whether this is at least as good on each of these measures, and better on one."""
        gains = [UNITS[name].sign * (getattr(self, name) - getattr(other, name)) for name in names]
        return bool(min(gains) >= 0 and max(gains) > 0)


PLANNED, SIMULATED = Measures._fields[:5], Measures._fields[5:7]


class Unit(NamedTuple):
    """How to show a measure. `sign` is 1 where more is better and -1 where less is."""

    label: str
    symbol: str
    decimals: int
    sign: int
    meaning: str

    def text(self, amount: float, *, signed: bool = False) -> str:
        return f"{amount:{'+' if signed else ''},.{self.decimals}f} {self.symbol}"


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
        "Expected tonnes", "t", 0, 1, "Coal at the port on average, with the assumed delays."
    ),
    "on_time_percent": Unit(
        "On time", "%", 1, 1, "Planned trips that start dumping on time, with the assumed delays."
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


@kept_with_argument
def measures(schedule: Schedule) -> Measures:
    """Of a valid schedule."""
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
