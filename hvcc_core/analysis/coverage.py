"""Who gets their coal: the orders met, missed floors, and who gains from one plan to the next."""

import math
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

from hvcc_core.analysis.shortfall import CAUSES, shortages
from hvcc_core.model import rules
from hvcc_core.model.caching import cache_on_instance
from hvcc_core.model.frames import Frame
from hvcc_core.model.phrases import weigh
from hvcc_core.schedules.schedule import Grouping, Schedule, group_of
from hvcc_core.schedules.trips import railed_tonnes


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


@cache_on_instance
def missed_floors(schedule: Schedule) -> list[MissedFloor]:
    """The load points that miss their floors, the worst first."""
    dataset, missed = schedule.dataset, []
    for point, short in schedule.below_floors().items():
        blame: dict[str, float] = defaultdict(float)
        for shortage in shortages(schedule, point):
            blame[shortage.cause] += shortage.short_tonnes
        # Orders that are all filled, but only within their tolerances, can still miss a floor.
        cause = max(blame, key=blame.__getitem__, default="remainder")
        missed.append(MissedFloor(point, dataset.floor_percent(point), float(short), cause))
    return sorted(missed, key=lambda floor: -floor.short_tonnes)


def orders_met(schedule: Schedule, by: Grouping = "load_point") -> Frame:
    """`Schedule.coverage(by)` with `short_tonnes`, and a percent that counts only what is short.

    An order that is filled within its tolerance lacks nothing, and what one order gets too much
    does not make up for another. So a line is at 100% exactly if all of its orders are filled.
    """
    dataset, railed = schedule.dataset, railed_tonnes(schedule.trips)
    short: dict[str, Fraction] = defaultdict(Fraction)
    for name, order in dataset.components.items():
        short[group_of(dataset, name, by)] += rules.short_tonnes(dataset, order, railed[name])
    table = schedule.coverage(by)
    table["short_tonnes"] = [float(short[name]) for name in table[by]]
    met = 100 * (table["demand_tonnes"] - table["short_tonnes"]) / table["demand_tonnes"]
    table["percent"] = met.where(table["short_tonnes"] > 0, 100.0)
    worst_first = table.sort_values(["percent", "demand_tonnes", by], ascending=[True, False, True])
    return worst_first.reset_index(drop=True)


def waiting_shifts(before: Schedule, after: Schedule) -> dict[str, float]:
    """How many days longer each ship waits, where that changes, with the longest first."""
    was = {ship.name: ship.waiting_days for ship in before.ships}
    shifts = ((ship.name, ship.waiting_days - was.get(ship.name, 0.0)) for ship in after.ships)
    return {name: days for name, days in sorted(shifts, key=lambda shift: -shift[1]) if days}


def tonnes_shifts(before: Schedule, after: Schedule, by: str = "load_point") -> dict[str, float]:
    """The tonnes that each load point, component or ship gains, with the largest gain first.

    Those whose tonnes do not change are left out.
    """
    shifts: dict[str, float] = defaultdict(float)
    for sign, schedule in ((-1, before), (1, after)):
        for trip in schedule.trips:
            shifts[group_of(schedule.dataset, trip.component, by)] += sign * trip.tonnes
    ranked = sorted(shifts.items(), key=lambda shift: (-shift[1], shift[0]))
    return {name: round(tonnes, 6) for name, tonnes in ranked if round(tonnes, 6)}
