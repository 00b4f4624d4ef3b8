"""The railway: its records, the dataset that holds them, and the rules that a trip obeys."""

from hvcc_core.model.actuals import NAMES as ACTUAL_NAMES
from hvcc_core.model.actuals import TIMES as ACTUAL_TIMES
from hvcc_core.model.clock import MINUTES_PER_DAY, Minute
from hvcc_core.model.departed import DepartedTrip
from hvcc_core.model.patterns import ClockTime, Pattern, Patterns, RepeatingOutage, WeeklyPath
from hvcc_core.model.records import name_key

__all__ = [
    "ACTUAL_NAMES",
    "ACTUAL_TIMES",
    "MINUTES_PER_DAY",
    "ClockTime",
    "DepartedTrip",
    "Minute",
    "Pattern",
    "Patterns",
    "RepeatingOutage",
    "WeeklyPath",
    "name_key",
]
