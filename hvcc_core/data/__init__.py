"""What a dataset may hold: its schema, its rows, and their errors and warnings."""

from hvcc_core.actuals import NAMES as ACTUAL_NAMES
from hvcc_core.actuals import TIMES as ACTUAL_TIMES
from hvcc_core.clock import MINUTES_PER_DAY, Minute
from hvcc_core.data import size_limits
from hvcc_core.data.headings import heading_key
from hvcc_core.data.problems import in_brief, listing
from hvcc_core.data.schema import (
    ALL_TABLES,
    DEFINED_BY,
    KEPT_SETTINGS,
    NUMERIC,
    OUTAGE_KINDS,
    TIMETABLES,
)
from hvcc_core.data.tables import FIRST_ROW, Row, Tables, setting_values, to_dataset, to_tables
from hvcc_core.data.validation import ensure_valid, first_violations
from hvcc_core.data.warnings import data_warnings
from hvcc_core.patterns import ClockTime, Pattern, Patterns, RepeatingOutage, WeeklyPath

__all__ = [
    "ACTUAL_NAMES",
    "ACTUAL_TIMES",
    "ALL_TABLES",
    "DEFINED_BY",
    "FIRST_ROW",
    "KEPT_SETTINGS",
    "MINUTES_PER_DAY",
    "NUMERIC",
    "OUTAGE_KINDS",
    "TIMETABLES",
    "ClockTime",
    "Minute",
    "Pattern",
    "Patterns",
    "RepeatingOutage",
    "Row",
    "Tables",
    "WeeklyPath",
    "data_warnings",
    "ensure_valid",
    "first_violations",
    "heading_key",
    "in_brief",
    "listing",
    "setting_values",
    "size_limits",
    "to_dataset",
    "to_tables",
]
