"""Uploading and editing on the Data page."""

import pytest
from playwright.sync_api import expect

from hvcc_core import read_dataset
from hvcc_planner.figures.demand import demand_figure
from hvcc_planner.workspace.editing.pasting import with_changes
from hvcc_planner.workspace.editing.tables import Editing
from hvcc_planner.workspace.editing.uploads import Upload
from tests.fixtures import tiny
from tests.planner.dashboard.harness import chart, click, download, go_to, press, settle, upload
from tests.planner.workspace.actions import edit_cell, show_run


def edit(editing, table, **changes):
    return editing.edit(table, with_changes(table, editing.cells(table), changes).cells)


def test_a_valid_edit_changes_that_cell_and_nothing_else():
    editing = edit(Editing(tiny.read()), "components", edited_rows={1: {"tonnes": "14,400"}})
    assert editing.dataset == tiny.read(**tiny.swapped("components", "7200", "14400"))


def test_an_edit_says_how_an_ambiguous_date_was_read():
    editing = edit(Editing(tiny.read()), "trains", edited_rows={1: {"available_from": "2/3/2027"}})
    assert "was read as 2 March 2027" in str(editing.warnings[0])


def test_edits_wait_until_they_are_valid_together():
    start = Editing(tiny.read())
    halfway = edit(start, "load_points", edited_rows={1: {"load_point": "NA"}})
    assert halfway.dataset is start.dataset
    assert [(p.table, p.row) for p in halfway.problems] == [("components", 3)]
    assert halfway.choices("components", "load_point") == ["Mount Arthur", "NA"]
    done = edit(halfway, "components", edited_rows={1: {"load_point": "NA"}})
    assert done.dataset.components["C2"].load_point == "NA" and not done.pending


def test_deleting_and_adding_rows_keeps_the_row_numbers_on_screen():
    editing = edit(Editing(tiny.read()), "trains", deleted_rows=[0], added_rows=[{"train": "T3"}])
    assert {(p.row, p.column) for p in editing.problems} == {(4, "operator"), (4, "tonnes")}


def test_pending_edits_outlive_a_slider_even_in_its_own_table():
    editing = edit(Editing(tiny.read()), "settings", edited_rows={0: {"setting": "changeover_min"}})
    moved = editing.following(editing.dataset.with_settings(max_idle_min=5))
    rows = moved.cells("settings")
    assert ["changeover_min", "Tiny"] in rows and moved.problems
    assert [value for name, value in rows if name == "max_idle_min"] == ["5"]


def test_loose_files_complete_a_refused_upload_but_a_whole_dataset_starts_afresh():
    refused = Upload(tiny.files(trains=None, clashes="stockpile_a,stockpile_b\nP1,P2"))
    trains = Upload({"trains.csv": tiny.TINY["trains"].encode()})
    assert len(trains.after(refused).reading.dataset.clashes) == 1
    assert Upload(tiny.files()).after(refused).reading.dataset == tiny.read()


def test_the_demand_chart_is_largest_first_with_names_as_text():
    renamed = {table: text.replace("Bulga", "<b>") for table, text in tiny.TINY.items()}
    figure = demand_figure(tiny.read(**renamed))
    assert figure.data[0].y == (17000, 7200)
    assert figure.layout.xaxis.ticktext == ("Mount Arthur", "&#60;b&#62;")


def test_a_refused_upload_leaves_the_dataset_and_result(space, open_page):
    run = show_run(space, tiny.result())
    dataset, app = space.dataset, open_page("data")
    app.file_uploader[0].upload("plan.xlsx", b"not a workbook").run()
    assert "is damaged" in app.error[0].value
    assert space.dataset is dataset and space.current is run


def test_one_table_can_replace_its_namesake(space, open_page):
    space.load(tiny.read())
    orders = tiny.swapped("components", "7200", "14400")
    app = open_page("data")
    app.file_uploader[0].upload("Components.csv", orders["components"].encode()).run()
    next(button for button in app.button if "other tables" in button.label).click().run()
    assert space.dataset == tiny.read(**orders)


@pytest.mark.parametrize("table", ["settings", "forward_paths", "outages", "fixed_trips"])
def test_the_page_draws_a_dataset_with_no_rows(space, open_page, table):
    space.load(tiny.read(**{name: text.splitlines()[0] for name, text in tiny.TINY.items()}))
    space.memory["data_table"] = table
    assert "no rows" in open_page("data").warning[0].value


def test_the_paste_box_follows_the_open_table_until_it_holds_rows(space, open_page):
    space.load(tiny.read())
    space.memory.update(data_table="trains", intake=True)
    app = open_page("data")
    assert app.selectbox(key="intake_table").value == "trains"
    assert app.selectbox(key="intake_table").select("dumpers").run().selectbox[0].value == "dumpers"
    app.text_area[0].input("dumper\tsetup_min\nD1\t5").run()
    space.memory["data_table"] = "stackers"
    click(app.run(), "Apply")
    assert space.dataset.dumpers["D1"].setup_min == 5
    assert app.selectbox(key="intake_table").value == "stackers"


def test_a_sample_asks_before_it_replaces_edited_data(planned, open_page):
    edit_cell(planned, "trains", "tonnes", "5000")
    edited = planned.dataset
    for answer, name in (("Keep my work", edited.settings.name), ("Replace it", "Synthetic small")):
        open_page("data").button(key="sample_small").click().run()
        app = open_page()
        assert planned.dataset is edited
        assert any("your changes to the data" in line.value for line in app.markdown)
        click(app, answer)
        assert planned.dataset.settings.name.startswith(name)


def type_first_tonnes(page, text):
    """The table is a canvas, so the cell is found by its place."""
    grid = page.get_by_test_id("data-grid-canvas")
    grid.scroll_into_view_if_needed()
    box = grid.bounding_box()
    editor = page.locator("#portal textarea")
    for _ in range(20):  # one click selects the cell and the next opens it
        if not editor.is_visible():
            page.mouse.move(box["x"] + 0.47 * box["width"], box["y"] + 50, steps=3)
            page.mouse.down()
            page.mouse.up()
            page.wait_for_timeout(500)
    editor.fill(text)
    page.keyboard.press("Enter")


def test_upload_settle_the_dates_edit_and_download_in_a_browser(page, tmp_path):
    go_to(page, "Data")
    demand = page.get_by_test_id("stMetricValue").first
    before = demand.inner_text()
    upload(page, tiny.files(**tiny.swapped("components", "Bulga", "<b>$A_1$</b> *x*")))
    expect(page.get_by_text('"<b>$A_1$</b> *x*" is not in load_points')).to_be_visible()
    expect(demand).to_have_text(before)

    one_day = {
        "trains": "train,operator,tonnes\n=1+1,PN,8500",
        "forward_paths": "path,port,Drayton,Whittingham\nF1,1/03/2027 01:00,03:00,02:00",
        "return_paths": "path,port,Drayton,Whittingham\nR1,1/03/2027 09:00,07:00,08:00",
    }
    settle(page)
    upload(page, tiny.files(**one_day))
    press(page, "Day first: 1/03 is 1 March")
    expect(demand).to_have_text("24,200 t")
    expect(chart(page, "demand").last).to_contain_text("Mount Arthur")
    settle(page)

    type_first_tonnes(page, "lots")
    expect(page.get_by_text('row 2, column tonnes: "lots" is not a number')).to_be_visible()
    expect(demand).to_have_text("24,200 t")
    settle(page)
    type_first_tonnes(page, "25,500")
    expect(demand).to_have_text("32,700 t")
    settle(page)

    workbook = download(page, "Download this dataset", tmp_path)
    edited = one_day | tiny.swapped("components", "17000", "25500")
    assert read_dataset(workbook) == tiny.read({"date_order": "dmy"}, **edited)


def paste(page, text, last_row):
    """Onto the first cell of the table's last row, once the grid has given that the focus."""
    grid, focused = page.get_by_test_id("data-grid-canvas"), page.locator("canvas td:focus")
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    for _ in range(20):  # a grid that is still being drawn ignores the click
        if not focused.count():
            grid.hover(position={"x": 200, "y": 50}, force=True)
            page.wait_for_timeout(300)
            page.mouse.down()
            page.mouse.up()
            page.wait_for_timeout(1000)
    page.keyboard.press("Control+ArrowDown")
    expect(focused).to_have_text(last_row)
    page.keyboard.press("Control+v")


def test_pasted_rows_are_read_like_a_files_in_a_browser(page):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    go_to(page, "Data")
    upload(page, tiny.files())
    demand = page.get_by_test_id("stMetricValue").first
    expect(demand).to_have_text("24,200 t")
    settle(page)
    paste(page, "N4, mount arthur, p2, 9000, pn\r\nN5, bulga, p1, 8500, az\r\n", last_row="C2")
    expect(demand).to_have_text("34,500 t")
    settle(page)
    expect(page.get_by_text("The text was split into cells")).to_be_visible()
    paste(page, "N5\tMt Arthur\tp1\t8500\tpn\nN6\tBulga\tp9\t100\tpn", last_row="N5")
    expect(page.get_by_text('row 4, column load_point: "Mt Arthur" is not in')).to_be_visible()
    expect(page.get_by_text('row 5, column stockpile: "p9" is not in')).to_be_visible()
