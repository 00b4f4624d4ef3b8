"""Reading and writing files.

Reading goes one way. `sources` finds the tables and reduces each to a `sheet` of text. `tables`
finds the headings, undoes what spreadsheets do to cells, and gives the text its meaning, with
`timetables` doing the same for paths and outages. `reader` then validates the whole dataset.
"""

from hvcc_core.io.formats.archives import zip_bytes
from hvcc_core.io.formats.csv_files import csv_bytes, frame_csv
from hvcc_core.io.formats.xlsx_writer import Page, time_cell, workbook_bytes
from hvcc_core.io.parsing.times import DATE_ORDERS, DateOrder
from hvcc_core.io.parsing.typed_time import read_time
from hvcc_core.io.reader import Reading, examine, read_dataset
from hvcc_core.io.sheet import Sheet
from hvcc_core.io.sources import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, Found, find_table, find_tables
from hvcc_core.io.trip_files.actuals import read_actuals
from hvcc_core.io.trip_files.delays import delays_and_warnings, read_delays
from hvcc_core.io.trip_files.schedules import is_disagreement, misstated, read_schedule
from hvcc_core.io.writing.atomic import (
    discard,
    nearest_existing,
    require_unlocked,
    write_atomically,
    write_together,
)
from hvcc_core.io.writing.datasets import (
    cell_text,
    dataset_files,
    dataset_pages,
    dataset_sheets,
    dataset_workbook,
    laid_over,
    settings_page,
    write_dataset,
)

__all__ = [
    "DATE_ORDERS",
    "TEXT_SUFFIXES",
    "WORKBOOK_SUFFIXES",
    "DateOrder",
    "Found",
    "Page",
    "Reading",
    "Sheet",
    "cell_text",
    "csv_bytes",
    "dataset_files",
    "dataset_pages",
    "dataset_sheets",
    "dataset_workbook",
    "delays_and_warnings",
    "discard",
    "examine",
    "find_table",
    "find_tables",
    "frame_csv",
    "is_disagreement",
    "laid_over",
    "misstated",
    "nearest_existing",
    "read_actuals",
    "read_dataset",
    "read_delays",
    "read_schedule",
    "read_time",
    "require_unlocked",
    "settings_page",
    "time_cell",
    "workbook_bytes",
    "write_atomically",
    "write_dataset",
    "write_together",
    "zip_bytes",
]
