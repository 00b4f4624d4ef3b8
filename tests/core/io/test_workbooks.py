"""Workbooks written by other programs, with what Excel does to cells."""

import io
from datetime import datetime, time, timedelta

import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from hvcc_core import read_dataset
from hvcc_core.io.formats.archives import unzip, zip_bytes
from hvcc_core.io.reader import examine
from tests.fixtures.tiny import files, read, saved, workbook

EPOCHS = pytest.mark.parametrize("epoch", [CALENDAR_WINDOWS_1900, CALENDAR_MAC_1904])


def only_problem(source):
    (problem,) = examine(source).problems
    return str(problem)


@EPOCHS
@pytest.mark.parametrize(
    ("value", "number_format"),
    [
        (datetime(2027, 3, 2, 1, 30), "d/mm/yyyy h:mm"),
        (datetime(2027, 3, 2, 1, 29, 59, 600_000), "yyyy-mm-dd hh:mm"),
        (datetime(2027, 3, 2, 1, 30), "General"),
        (datetime(2027, 3, 2, 1, 30), "h:mm"),
        (time(1, 30), "h:mm"),
        (timedelta(hours=25, minutes=30), "[h]:mm"),
        (1.0625, "h:mm"),
        (0.0625, "General"),
    ],
)
def test_times(epoch, value, number_format):
    book = workbook()
    book.epoch = epoch
    cell = book["forward_paths"]["D2"]
    cell.value = value
    cell.number_format = number_format
    assert read_dataset(saved(book)) == read()


@pytest.mark.parametrize("value", [30, 30.000000000000004, time(0, 30), timedelta(minutes=30)])
def test_minutes(value):
    book = workbook()
    book["load_points"]["D2"] = value
    assert read_dataset(saved(book)) == read()


def test_a_numeric_name_matches_the_same_name_as_text():
    book = workbook()
    book["stockpiles"]["A2"], book["components"]["C2"] = 101.0, "101"
    assert read_dataset(saved(book)).components["C1"].stockpile == "101"


def test_a_problem_has_the_row_that_excel_shows():
    book = workbook()
    book["trains"]["C3"] = "heavy"
    book["trains"].move_range("A1:D3", rows=4, cols=2)
    assert only_problem(saved(book)).startswith('trains, row 7, column tonnes: "heavy"')


def test_a_merged_cell_applies_to_each_of_its_rows():
    book = workbook()
    book["components"].merge_cells("E2:E3")
    assert read_dataset(saved(book)).components["C2"].operator == "PN"


@pytest.mark.parametrize(
    ("value", "why"), [("=15*2", "never been calculated"), ("#DIV/0!", "a spreadsheet error")]
)
def test_an_optional_cell_without_a_value_is_not_taken_for_blank(value, why):
    book = workbook()
    book["load_points"]["D2"] = value
    problem = only_problem(saved(book))
    assert (
        problem.startswith(f'load_points, row 2, column minutes_in: "{value}"') and why in problem
    )


def with_formula(result):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        sheet = book.add_worksheet("settings")
        sheet.write_row(0, 0, ["setting", "value"])
        sheet.write(1, 0, "max_idle_min")
        sheet.write_formula(1, 1, "=60*5", None, result)
    return files(settings=None) | {"settings.xlsx": out.getvalue()}


def test_a_formula_gives_its_stored_result_but_not_a_placeholder_zero():
    assert read_dataset(with_formula(300)).settings.max_idle_min == 300
    assert "never been calculated" in only_problem(with_formula(0))


def test_a_zero_that_excel_calculated_is_a_zero():
    given = with_formula(0)
    parts = unzip("", given["settings.xlsx"])
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b'fullCalcOnLoad="1"', b"")
    assert read_dataset(given | {"settings.xlsx": zip_bytes(parts)}).settings.max_idle_min == 0


def test_a_stray_far_cell_is_refused_in_a_table_and_harmless_elsewhere():
    book = workbook()
    for address in ("A1", "XFD1048576"):
        book["Sheet"][address] = "x"
    assert read_dataset(saved(book)) == read()
    book["trains"]["XFD1048576"] = "x"
    assert only_problem(saved(book)).startswith("trains: the table is over the limit")


def test_a_zipped_workbook():
    assert read_dataset({"mail.zip": zip_bytes(saved(workbook()))}) == read()


def test_files_that_are_not_workbooks():
    whole = saved(workbook())["plan.xlsx"]
    assert "plan.xlsx is damaged" in only_problem({"plan.xlsx": whole[:-300]})
    assert "save it as .xlsx" in only_problem({"plan.xls": b"\xd0\xcf\x11\xe0"})
    assert "none of a dataset's tables" in only_problem({"photo.zip": zip_bytes({"a.jpg": b""})})
