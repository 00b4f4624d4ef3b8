"""Writing a dataset so that reading it gives the same dataset."""

from collections.abc import Collection
from dataclasses import replace
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import Any

from hvcc_core.io.formats.archives import zip_bytes
from hvcc_core.io.formats.csv_files import csv_bytes
from hvcc_core.io.formats.xlsx_writer import TIME_FORMAT, Page, time_cell, workbook_bytes
from hvcc_core.io.parsing.numbers import may_be_fraction
from hvcc_core.io.schema.columns import (
    LISTED,
    OUTAGE_KINDS,
    SETTING,
    SETTINGS,
    TABLES,
    Kind,
    TableSpec,
)
from hvcc_core.io.schema.folding import REPEATING
from hvcc_core.io.schema.headings import heading_key
from hvcc_core.io.schema.rows import Row, Tables, plain, setting_values, to_tables
from hvcc_core.io.sheet import Sheet
from hvcc_core.io.sources import Found, unread
from hvcc_core.io.writing.atomic import write_atomically, write_together
from hvcc_core.io.writing.pattern_rows import pattern_times, written_rows
from hvcc_core.model.dataset import Dataset

_FORMATS = {"name": "@", "text": "@", "time": TIME_FORMAT}


def write_dataset(dataset: Dataset, path: str | PathLike[str]) -> None:
    """Write a dataset so that `read_dataset` gives it back, notes included.

    Args:
        dataset: what to write.
        path: a workbook if it ends in .xlsx, a zip if in .zip, and otherwise a folder of CSV
            files. Files of the same names are replaced.

    Returns:
        Nothing.

    Raises:
        OSError: a file cannot be written, as when it is open in Excel.
    """
    path = Path(path)
    if path.suffix.lower() == ".xlsx":
        write_atomically(path, dataset_workbook(dataset))
    elif path.suffix.lower() == ".zip":
        write_atomically(path, zip_bytes(dataset_files(dataset)))
    else:
        # Empty tables too, so that none is left over from a dataset written there before.
        files = dataset_files(
            dataset, [table for table in TABLES if (path / f"{table}.csv").exists()]
        )
        write_together({path / name: content for name, content in files.items()})


def dataset_workbook(dataset: Dataset) -> bytes:
    return workbook_bytes(list(dataset_pages(dataset).values()))


def dataset_files(dataset: Dataset, also: Collection[str] = ()) -> dict[str, bytes]:
    pages = dataset_pages(dataset, also)
    return {f"{table}.csv": csv_bytes(_texts(page)) for table, page in pages.items()}


def _texts(page: Page) -> list[list[str]]:
    return [list(page.headings), *([*map(cell_text, row)] for row in page.rows)]


def cell_text(cell: object) -> str:
    """A cell of a page as text that has only one reading."""
    if isinstance(cell, datetime):
        return cell.isoformat(sep=" ", timespec="minutes")
    return "" if cell is None else plain(cell)


def dataset_sheets(dataset: Dataset) -> dict[str, Sheet]:
    """Every table as text, to be changed and read again."""
    return {table: Sheet(_texts(page)) for table, page in dataset_pages(dataset, TABLES).items()}


def laid_over(dataset: Dataset, found: Found, *, add: bool = False) -> Found:
    """A dataset with the tables that were found in place of its own, or added to them."""
    own = dataset_sheets(dataset)
    beneath = {table: own[table] for table in found.sheets if add}
    return replace(
        found,
        name=dataset.settings.name or found.name,
        sheets={**own, **found.sheets},
        warnings=[*found.warnings, *unread(found)],
        beneath=beneath,
    )


def dataset_pages(dataset: Dataset, also: Collection[str] = ()) -> dict[str, Page]:
    """Each of a dataset's tables as a page to write.

    An empty table that only rolling fills is left out, unless it is among `also`.
    """
    tables = to_tables(dataset)
    for table in (table for table in REPEATING if getattr(dataset.patterns, table)):
        tables.rows[table] = written_rows(dataset, table)
    shown = (s for s in TABLES.values() if not s.carried or tables[s.name] or s.name in also)
    pages = {spec.name: _page(tables, spec) for spec in shown}
    return {"settings": settings_page(dataset), **pages}


def settings_page(dataset: Dataset) -> Page:
    values, patterns = setting_values(dataset), dataset.patterns
    times = {"plan_start": patterns.plan_start, "plan_end": patterns.plan_end}
    times["now"] = values.pop("now")
    rows = [(name, _number(value, SETTING[name].kind)) for name, value in values.items()]
    rows += [(name, dataset.clock.text(at)) for name, at in times.items() if at is not None]
    return Page("settings", list(SETTINGS.column), [*rows, *dataset.settings.extra])


def _page(tables: Tables, spec: TableSpec) -> Page:
    rows = tables[spec.name]
    kinds: dict[str, Kind] = {column.name: column.kind for column in spec.columns}
    if spec.is_timetable:
        stops = [*_in_travel_order(rows), *_closed_but_never_passed(tables)]
        kinds = {"path": "name", **dict.fromkeys(stops, "time")}
    notes = sorted({heading for row in rows for heading, _ in row.extra} - set(kinds))
    if spec.name == "outages" and "days" not in map(heading_key, notes):
        notes.insert(0, "days")  # blank, for whoever wants one to repeat
    kinds |= dict.fromkeys(notes, "text")

    def cells(row: Row) -> list[object]:
        given = dict(row.extra) | row.values | row.passes
        given |= pattern_times(row.pattern, spec.name) if row.pattern else {}
        return [_cell(tables, given.get(heading), kind) for heading, kind in kinds.items()]

    lines = [cells(row) for row in rows]
    for index, heading in enumerate(kinds):
        if heading not in spec.column and kinds[heading] == "time":
            _keep_midnights_as_times(lines, index)
    formats = {heading: _FORMATS[kind] for heading, kind in kinds.items() if kind in _FORMATS}
    if any(row.pattern for row in rows):  # or Excel would show a typed 06:00 with a date in 1900
        formats |= {heading: "@" for heading, kind in kinds.items() if kind == "time"}
    return Page(spec.name, list(kinds), lines, formats, _choices(spec))


def _keep_midnights_as_times(lines: list[list[object]], index: int) -> None:
    """Write a column of midnights as text.

    A workbook gives midnight back as a bare date, and a column of those would pass for notes.
    """
    passed = [line for line in lines if line[index] is not None]
    if all(cell_text(line[index]).endswith(" 00:00") for line in passed):
        for line in passed:
            line[index] = cell_text(line[index])


def _closed_but_never_passed(tables: Tables) -> list[str]:
    """The junctions that have an outage but are on no path.

    An outage may only name a junction that has a heading, so these get an empty column.
    """
    outages = [row.values for row in tables["outages"]]
    closed = {outage["resource"] for outage in outages if outage["kind"] == "junction"}
    return sorted(closed.difference(tables.names("junction"))) if closed else []


def _in_travel_order(paths: list[Row]) -> list[str]:
    offsets: dict[str, list[int]] = {"port": [0]}
    for path in paths:
        for junction, at in path.passes.items():
            offsets.setdefault(junction, []).append(at - path.values["port"])
    return sorted(offsets, key=lambda stop: sum(offsets[stop]) / len(offsets[stop]))


def _cell(tables: Tables, value: Any, kind: Kind) -> object:
    if kind == "time" and value is not None and not isinstance(value, str):
        return time_cell(tables.clock, int(value))
    return _number(value, kind)


def _number(value: Any, kind: Kind) -> object:
    """A number as it is written.

    A number is written as text if it needs more than a workbook's 15 digits, or a % sign.
    """
    if kind == "percent" and may_be_fraction(plain(value), value):
        return f"{plain(value)}%"
    if isinstance(value, float) and float(f"{value:.15g}") != value:
        return plain(value)
    return value


def _choices(spec: TableSpec) -> dict[str, str | list[str]]:
    choices: dict[str, str | list[str]] = {}
    for column in spec.columns:
        if column.refers in LISTED:
            choices[column.name] = f"={LISTED[column.refers][0]}!$A$2:$A$100000"
        elif column.refers == "kind":
            choices[column.name] = list(OUTAGE_KINDS)
        elif column.choices:
            choices[column.name] = list(column.choices)
    return choices
