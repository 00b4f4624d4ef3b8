"""Questions about one schedule: what it achieves, what it leaves behind, and what could change."""

from hvcc_core.analysis.changes import Change, Changes
from hvcc_core.analysis.coverage import (
    MissedFloor,
    missed_floors,
    orders_met,
    tonnes_shifts,
    waiting_shifts,
)
from hvcc_core.analysis.hold_ups import hold_up
from hvcc_core.analysis.measures import (
    PLANNED,
    SIMULATED,
    UNITS,
    Measures,
    meaningful,
    measures,
    unbeaten,
)
from hvcc_core.analysis.shortfall import CAUSES, Shortage, shortages
from hvcc_core.model.holds import Hold
from hvcc_core.model.phrases import describe_outage, listed, weigh
from hvcc_core.model.timing import passings
from hvcc_core.objective.stakes import floor_scale
from hvcc_core.objective.terms import Terms
from hvcc_core.schedules.check import resource_label
from hvcc_core.schedules.readiness import Ship
from hvcc_core.schedules.schedule import NO_SHIP, TRIP_COLUMNS, Grouping, group_of
from hvcc_core.schedules.trips import TIME_COLUMNS, time_trip

__all__ = [
    "CAUSES",
    "NO_SHIP",
    "PLANNED",
    "SIMULATED",
    "TIME_COLUMNS",
    "TRIP_COLUMNS",
    "UNITS",
    "Change",
    "Changes",
    "Grouping",
    "Hold",
    "Measures",
    "MissedFloor",
    "Ship",
    "Shortage",
    "Terms",
    "describe_outage",
    "floor_scale",
    "group_of",
    "hold_up",
    "listed",
    "meaningful",
    "measures",
    "missed_floors",
    "orders_met",
    "passings",
    "resource_label",
    "shortages",
    "time_trip",
    "tonnes_shifts",
    "unbeaten",
    "waiting_shifts",
    "weigh",
]
