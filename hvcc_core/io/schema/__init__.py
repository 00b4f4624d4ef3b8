"""What a dataset may hold: its schema, its rows, and their errors and warnings."""

from hvcc_core.io.schema import size_limits
from hvcc_core.io.schema.columns import (
    ALL_TABLES,
    DEFINED_BY,
    KEPT_SETTINGS,
    NUMERIC,
    OUTAGE_KINDS,
    TIMETABLES,
)
from hvcc_core.io.schema.headings import heading_key
from hvcc_core.io.schema.problems import listing
from hvcc_core.io.schema.rows import FIRST_ROW, Row, Tables, setting_values, to_dataset, to_tables
from hvcc_core.io.schema.validation import ensure_valid, first_violations
from hvcc_core.io.schema.warnings import data_warnings

__all__ = [
    "ALL_TABLES",
    "DEFINED_BY",
    "FIRST_ROW",
    "KEPT_SETTINGS",
    "NUMERIC",
    "OUTAGE_KINDS",
    "TIMETABLES",
    "Row",
    "Tables",
    "data_warnings",
    "ensure_valid",
    "first_violations",
    "heading_key",
    "listing",
    "setting_values",
    "size_limits",
    "to_dataset",
    "to_tables",
]
