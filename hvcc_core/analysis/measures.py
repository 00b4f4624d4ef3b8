"""The objective's five terms in a planner's units, which mean the same under any weights."""

from collections.abc import Sequence
from typing import NamedTuple

from hvcc_core.schedule import Schedule


class Measures(NamedTuple):
    tonnes: float
    idle_hours: float
    preferred_percent: float
    size_fit_percent: float
    urgent_tonnes: float

    def beats(self, other: "Measures") -> bool:
        """Whether this is at least as good on every measure and better on one."""
        gains = [u.sign * (a - b) for u, a, b in zip(UNITS.values(), self, other, strict=True)]
        return min(gains) >= 0 and max(gains) > 0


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
    "tonnes": Unit("Tonnes", "t", 0, 1, "Coal delivered to the port."),
    "idle_hours": Unit("Idle hours", "h", 1, -1, "Time that loaded trains wait for a path home."),
    "preferred_percent": Unit(
        "Preferred equipment", "%", 1, 1, "Dumpers and stackers used that their stockpile prefers."
    ),
    "size_fit_percent": Unit(
        "Train-size fit", "%", 1, 1, "Trips whose train size divides the order exactly."
    ),
    "urgent_tonnes": Unit(
        "Urgent tonnes",
        "t",
        0,
        1,
        "Tonnes counted in full for the first ship due, down to nothing for the last.",
    ),
}


def measures(schedule: Schedule) -> Measures:
    terms, percent_per_trip = schedule.terms, 100 / max(len(schedule.trips), 1)
    amounts = (
        schedule.tonnes,
        sum(trip.idle for trip in schedule.trips) / 60,
        terms.equipment * percent_per_trip,
        terms.train_size * percent_per_trip,
        terms.urgency * schedule.dataset.largest_train,
    )
    # Rounded so that floating-point dust never makes one schedule beat its equal.
    return Measures(*(round(amount, 6) for amount in amounts))


def unbeaten(runs: Sequence[Measures]) -> list[bool]:
    """For each run, whether no other run beats it: the Pareto front."""
    return [not any(other.beats(run) for other in runs) for run in runs]
