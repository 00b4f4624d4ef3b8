"""Workbooks that show one thing and hold another, or keep their parts in unusual places."""

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from hvcc_core import read_dataset
from hvcc_core.io import examine
from hvcc_core.io.formats.archives import unzip, zip_bytes
from tests.fixtures.tiny import read, saved, workbook


def only_warning(book):
    reading = examine(saved(book))
    assert reading.dataset == read()
    (warning,) = reading.warnings
    return str(warning)


@pytest.mark.parametrize(("attribute", "value"), [("hidden", True), ("height", 0.1)])
def test_a_hidden_row_is_read_and_named(attribute, value):
    book = workbook()
    setattr(book["components"].row_dimensions[3], attribute, value)
    assert only_warning(book).startswith('components, row 3: "C2" is in a row that is hidden')
    book["components"].row_dimensions[2].hidden = True
    assert "rows 2 (C1) and 3 (C2) are hidden" in only_warning(book)


def test_a_struck_row_is_read_and_named():
    book = workbook()
    book["trains"]["A3"].font = Font(strike=True)
    book["trains"]["A2"].font = Font(strike=False, bold=True)
    assert 'row 3: "T2" is in a row that is struck through' in only_warning(book)
    book = workbook()
    book["trains"]["A2"] = CellRichText(TextBlock(InlineFont(strike=True), "T1"))
    assert 'row 2: "T1" is in a row that is struck through' in only_warning(book)


def test_a_hidden_column_or_sheet_is_read_and_named():
    book = workbook()
    book["load_points"].column_dimensions["D"].hidden = True
    assert "column minutes_in: the column is hidden" in only_warning(book)
    book = workbook()
    book["dumpers"].sheet_state = book["Sheet"].sheet_state = "veryHidden"
    book.active = 1
    assert only_warning(book).startswith("dumpers: the sheet is hidden")


def test_a_value_merged_over_a_block_serves_every_cell():
    book = workbook()
    book["load_points"]["E1"] = "minutes_out"
    book["load_points"].merge_cells("D2:E3")
    points = read_dataset(saved(book)).load_points.values()
    assert [(point.minutes_in, point.minutes_out) for point in points] == [(30, 30), (30, 30)]


def test_a_value_merged_into_another_kind_of_column_is_named():
    book = workbook()
    book["components"].merge_cells("D3:E3")
    assert "is merged across operator too, but was read only as tonnes" in only_warning(book)


def test_junctions_under_a_merged_heading():
    book = workbook()
    sheet = book["forward_paths"]
    sheet.insert_rows(1)
    sheet["A1"], sheet["B1"], sheet["C1"] = "path", "port", "Passing times"
    for cells in ("A1:A2", "B1:B2", "C1:D1"):
        sheet.merge_cells(cells)
    assert read_dataset(saved(book)) == read()


@pytest.mark.parametrize("number_format", ["0000", '00":"00', r"00\:00"])
@pytest.mark.parametrize(("value", "meant"), [(130, "01:30"), (5, "00:05"), (0, "00:00")])
def test_a_number_shown_as_a_clock_time(number_format, value, meant):
    book = workbook()
    book["forward_paths"]["D2"] = value
    book["forward_paths"]["D2"].number_format = number_format
    dataset = read_dataset(saved(book))
    assert dataset.clock.text(dataset.forward_paths["F1"].at["Drayton"]) == f"2027-03-02 {meant}"


def renamed(parts, old, new):
    return {
        name.replace(old, new): xml.replace(old.encode(), new.encode()) if "rels" in name else xml
        for name, xml in parts.items()
    }


def with_macro_sheet(parts):
    module = b'<sheet xmlns:r="r" name="Macros" sheetId="40" state="veryHidden" r:id=""/>'
    book = parts["xl/workbook.xml"].replace(b"<sheets>", b"<sheets>" + module)
    return parts | {"xl/workbook.xml": book}


@pytest.mark.parametrize(
    "repack",
    [
        with_macro_sheet,
        lambda parts: renamed(parts, "workbook.xml", "workbook2.xml"),
        lambda parts: renamed(parts, "xl/", "book/"),
        lambda parts: renamed(parts, "sharedStrings.xml", "strings.xml"),
        lambda parts: {name.upper(): xml for name, xml in parts.items()},
        lambda parts: {name: xml.decode().encode("utf-16") for name, xml in parts.items()},
    ],
)
def test_unusual_packaging(repack):
    parts = unzip("", saved(workbook())["plan.xlsx"])
    assert read_dataset({"plan.xlsx": zip_bytes(repack(parts))}) == read()
