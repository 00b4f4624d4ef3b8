"""Files in, files out.

Reading goes one way: `sources` finds the tables and reduces each to a `sheet` of text, `grid`
finds its headings, `looks` and `time_columns` undo what spreadsheets do to cells,
`cells` and `timetable` give the text its meaning, and `reader` validates. For a table that is added
to a dataset, `updates` matches its text to the old rows and `adding` merges the two.
"""

from hvcc_core.io.actuals import read_actuals
from hvcc_core.io.atomic import (
    discard,
    nearest_existing,
    require_unlocked,
    write_atomically,
    write_together,
)
from hvcc_core.io.delays import delays_and_warnings, read_delays
from hvcc_core.io.formats.archives import zip_bytes
from hvcc_core.io.formats.csv_files import csv_bytes, frame_csv
from hvcc_core.io.formats.xlsx_writer import Page, time_cell, workbook_bytes
from hvcc_core.io.parsing.times import DATE_ORDERS, DateOrder
from hvcc_core.io.reader import Reading, examine, read_dataset
from hvcc_core.io.schedules import is_disagreement, misstated, read_schedule
from hvcc_core.io.sheet import Sheet
from hvcc_core.io.sources import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, Found, find_table, find_tables
from hvcc_core.io.typed_time import read_time
from hvcc_core.io.writer import (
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
