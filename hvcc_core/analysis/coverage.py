"""Who gets their coal: missed floors, ships that wait, and who gains from one plan to the next."""

import math
from collections import defaultdict
from typing import NamedTuple

from hvcc_core.analysis.phrases import weigh
from hvcc_core.analysis.shortfall import CAUSES, shortages
from hvcc_core.clock import Minute
from hvcc_core.memo import kept_with_argument
from hvcc_core.schedule import Schedule, group_of


class MissedFloor(NamedTuple):
    load_point: str
    percent: float
    short_tonnes: float
    cause: str  # the one of `CAUSES` that holds back most of its tonnes

    def __str__(self) -> str:
        return (
            f"{self.load_point} is {weigh(math.ceil(self.short_tonnes))} below its floor of "
            f"{self.percent:g}%: {CAUSES[self.cause].lower()}"
        )


class ShipArrivals(NamedTuple):
    last_dumped: Minute
    eta: Minute | None
    late_tonnes: float  # dumped after the ship_eta of their stockpile


@kept_with_argument
def missed_floors(schedule: Schedule) -> list[MissedFloor]:
    """The worst first."""
    dataset, missed = schedule.dataset, []
    for point, short in schedule.below_floors().items():
        blame: dict[str, float] = defaultdict(float)
        for shortage in shortages(schedule, point):
            blame[shortage.cause] += shortage.short_tonnes
        cause = max(blame, key=blame.__getitem__)
        missed.append(MissedFloor(point, dataset.floor_percent(point), float(short), cause))
    return sorted(missed, key=lambda floor: -floor.short_tonnes)


def ship_arrivals(schedule: Schedule) -> dict[str, ShipArrivals]:
    """For each line of `Schedule.coverage("ship")` that has a trip."""
    dataset, loads = schedule.dataset, defaultdict(list)
    for trip in schedule.trips:
        eta = dataset.stockpiles[trip.stockpile].ship_eta
        loads[group_of(dataset, trip.component, "ship")].append((trip, eta))
    return {
        ship: ShipArrivals(
            max(trip.dumped for trip, _ in own),
            min((eta for _, eta in own if eta is not None), default=None),
            math.fsum(trip.tonnes for trip, eta in own if eta is not None and trip.dumped > eta),
        )
        for ship, own in loads.items()
    }


def tonnes_shifts(before: Schedule, after: Schedule, by: str = "load_point") -> dict[str, float]:
    """The tonnes that each load point, component or ship gains, where it changes. Most first."""
    shifts: dict[str, float] = defaultdict(float)
    for sign, schedule in ((-1, before), (1, after)):
        for trip in schedule.trips:
            shifts[group_of(schedule.dataset, trip.component, by)] += sign * trip.tonnes
    ranked = sorted(shifts.items(), key=lambda shift: (-shift[1], shift[0]))
    return {name: round(tonnes, 6) for name, tonnes in ranked if round(tonnes, 6)}
