"""Formatted workbooks in which text stays text and numbers and times are real ones."""

import io
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import xlsxwriter

from hvcc_core.io.schema.rows import plain
from hvcc_core.model.clock import Clock, Minute

TIME_FORMAT = "yyyy-mm-dd hh:mm"
_HEADING = {"bold": True, "font_color": "white", "bg_color": "#1F3A5F", "valign": "vcenter"}
_LONGEST_TITLE = 31
_SPARE_ROWS = 500
_WIDEST = 70


@dataclass
class Page:
    """One sheet. By heading: `formats` are Excel number formats, `choices` list formulas.

    The workbook opens on the sheet that is `in_front`, or else on the first.
    """

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[object]]
    formats: Mapping[str, str] = field(default_factory=dict)
    choices: Mapping[str, str | list[str]] = field(default_factory=dict)
    in_front: bool = False


def time_cell(clock: Clock, minute: Minute) -> datetime | str:
    """A plan minute as a workbook's cell.

    Excel has no UTC offsets, so a clock time that occurs twice stays text.
    """
    text = clock.text(minute)
    when = datetime.fromisoformat(text)
    return text if when.tzinfo else when


def workbook_bytes(pages: Sequence[Page], header: str = "") -> bytes:
    """Pages as a workbook. `header` is printed at the top of every page."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        taken: set[str] = set()
        for page in pages:
            sheet = book.add_worksheet(_sheet_title(page.title, taken))
            _write_page(book, sheet, page)
            if header:  # Excel allows 255 characters, in which & begins a code.
                sheet.set_header(f"&L{header[-120:].replace('&', '&&')}&RPage &P of &N")
    return out.getvalue()


def _sheet_title(wanted: str, taken: set[str]) -> str:
    """A title that Excel allows and that no other sheet has."""
    base = re.sub(r"[\[\]:*?/\\\x00-\x1f]", "_", wanted)[:_LONGEST_TITLE].strip("' ") or "_"
    title, copy = base, 1
    while title.lower() in taken or title.lower() == "history":
        copy += 1
        title = f"{base[: _LONGEST_TITLE - 6]} ({copy})"
    taken.add(title.lower())
    return title


def _write_page(book: Any, sheet: Any, page: Page) -> None:
    heading_style = book.add_format(_HEADING)
    time_style = book.add_format({"num_format": TIME_FORMAT})
    for column, heading in enumerate(page.headings):
        style = book.add_format({"num_format": page.formats.get(heading, "General")})
        cells = [row[column] for row in page.rows]
        widest = max((len(str(cell)) for cell in cells[:200] if cell is not None), default=0)
        sheet.set_column(column, column, max(len(heading) + 4, min(widest + 1, _WIDEST)), style)
        _write_text(book, sheet, 0, column, heading, heading_style)
        for row, cell in enumerate(cells, 1):
            if isinstance(cell, datetime):
                sheet.write_datetime(row, column, cell, time_style)
            elif isinstance(cell, str):
                _write_text(book, sheet, row, column, cell, style)
            elif isinstance(cell, int | float) and math.isfinite(cell):
                sheet.write_number(row, column, cell, style)
            elif cell is not None:
                sheet.write_string(row, column, plain(cell), style)
        if heading in page.choices:
            rule = {"validate": "list", "source": page.choices[heading], "error_type": "warning"}
            sheet.data_validation(1, column, len(cells) + _SPARE_ROWS, column, rule)
    if page.in_front:
        sheet.activate()
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(page.rows), len(page.headings) - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)


def _write_text(book: Any, sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy this into the file as its own rich-text markup.
        sheet.write_rich_string(row, column, text[:1], book.add_format(), text[1:], style)
    else:
        sheet.write_string(row, column, text, style)
