"""Questions about one schedule: what it achieves, what it leaves behind, and what could change."""

from hvcc_core.analysis.bottlenecks import Bottleneck, bottlenecks
from hvcc_core.analysis.changes import Change, Changes
from hvcc_core.analysis.coverage import MissedFloor, missed_floors, ship_arrivals, tonnes_shifts
from hvcc_core.analysis.measures import PLANNED, SIMULATED, UNITS, Measures, measures, unbeaten
from hvcc_core.analysis.phrases import describe_outage, listed, weigh
from hvcc_core.analysis.shortfall import CAUSES, Shortage, shortages
from hvcc_core.check import resource_label
from hvcc_core.objective import Terms
from hvcc_core.schedule import NO_SHIP, TIME_COLUMNS, TRIP_COLUMNS, group_of
from hvcc_core.timing import passings
from hvcc_core.trips import Hold, time_trip

__all__ = [
    "CAUSES",
    "NO_SHIP",
    "PLANNED",
    "SIMULATED",
    "TIME_COLUMNS",
    "TRIP_COLUMNS",
    "UNITS",
    "Bottleneck",
    "Change",
    "Changes",
    "Hold",
    "Measures",
    "MissedFloor",
    "Shortage",
    "Terms",
    "bottlenecks",
    "describe_outage",
    "group_of",
    "listed",
    "measures",
    "missed_floors",
    "passings",
    "resource_label",
    "ship_arrivals",
    "shortages",
    "time_trip",
    "tonnes_shifts",
    "unbeaten",
    "weigh",
]
