"""Pasted text means what it would in a file."""

import pytest

from hvcc_planner.workspace.editing.pasting import OVERFLOW, ROW_NUMBER, with_changes
from hvcc_planner.workspace.editing.tables import Editing
from hvcc_planner.workspace.work import Work
from tests.fixtures import tiny

FIRST_ORDER = "C1,Mount Arthur,P1,17000,PN"


def paste(edit, table="components"):
    editing = Editing(tiny.read())
    changed = with_changes(table, editing.cells(table), {"edited_rows": {0: edit}})
    return editing.edit(table, changed.cells), changed.note


@pytest.mark.parametrize("column", ["component", ROW_NUMBER])
@pytest.mark.parametrize(
    "text",
    [
        'N4, bulga, p2, "9,000", az',
        "N4;bulga;p2;9000;az",
        'N4","bulga","p2","9,000","az',
        "N4\tbulga\tp2\t9,000\taz",
    ],
)
def test_a_row_in_one_cell_is_read_as_a_files_row(column, text):
    editing, note = paste({column: text})
    assert editing.dataset == tiny.read(
        **tiny.swapped("components", FIRST_ORDER, "N4,Bulga,P2,9000,AZ")
    )
    assert "split into cells" in note


@pytest.mark.parametrize("table", tiny.TINY)
def test_any_table_can_be_pasted_whole_and_past_its_end(table):
    whole = Editing(tiny.read())
    headings, *rows = whole.cells(table)
    text = "\n".join(",".join(row) for row in rows)
    assert with_changes(table, [headings], {"added_rows": [{headings[0]: text}]}).cells[1:] == rows


def test_unknown_names_are_refused_and_never_replaced():
    editing, _ = paste({"component": "N4, Mt Arthur, P9, 9000, XX"})
    assert {problem.value for problem in editing.problems} >= {"Mt Arthur", "P9"}
    assert editing.dataset == tiny.read()


@pytest.mark.parametrize("edit", [{"component": "N4,Bulga,P2,9,000,AZ"}, {OVERFLOW: "AZ"}])
def test_a_cell_past_the_last_column_is_an_error(edit):
    (problem,) = paste(edit)[0].problems
    assert (problem.row, problem.value) == (2, "AZ")


def test_a_row_pasted_on_its_number_starts_in_the_first_column():
    cells = {ROW_NUMBER: "N4", "component": "Bulga", "load_point": "P2", "stockpile": "9000"}
    editing, note = paste(cells | {"tonnes": "AZ"})
    assert editing.cells("components")[1][:5] == ["N4", "Bulga", "P2", "9000", "AZ"] and note


def test_a_row_number_alone_changes_nothing_and_says_so():
    editing, note = paste({ROW_NUMBER: "7"})
    assert editing.dataset == tiny.read() and "cannot be changed" in note


def test_only_the_latest_change_can_be_a_paste():
    cells = Editing(tiny.read()).cells("components")
    earlier = {0: {"tonnes": "1"}, 1: {"component": "C2, east", "tonnes": "2"}}
    now = {0: {"tonnes": "1", "component": "N4,Bulga,P2,9000,AZ"}, 1: earlier[1]}
    changed = with_changes("components", cells, {"edited_rows": now}, {"edited_rows": earlier})
    assert changed.cells[1][:5] == ["N4", "Bulga", "P2", "9000", "AZ"]
    assert changed.cells[2][:5] == ["C2, east", "Bulga", "P2", "2", ""]


def test_a_row_that_cannot_be_split_says_so():
    assert "not closed" in paste({"component": 'N4,"Bulga,P2'})[1]


def test_a_name_with_a_comma_stays_whole_in_quotes():
    assert "C1, part 2" in paste({"component": '"C1, part 2"'})[0].dataset.components


def test_an_edit_to_a_table_that_a_job_has_just_changed_keeps_both():
    drawn = Editing(tiny.read())
    work = Work.on(tiny.read(**tiny.swapped("components", "7200", "14400")))
    cells, _ = with_changes(
        "components", drawn.cells("components"), {"edited_rows": {0: {"tonnes": "8500"}}}
    )
    orders = work.with_table(drawn, "components", cells).dataset.components
    assert {name: order.tonnes for name, order in orders.items()} == {"C1": 8500, "C2": 14400}
