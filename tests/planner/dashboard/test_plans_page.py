"""Opening, naming, moving and deleting saved plans."""

from playwright.sync_api import expect

from hvcc_planner.store import PlanStore
from tests.fixtures import tiny
from tests.planner.dashboard.harness import click, download, go_to, press, settle, status, upload


def ticked(app, *plan_ids):
    app.session_state["plans.ticked"] = plan_ids
    return app


def test_with_no_plans_the_page_offers_to_solve(open_page):
    assert [button.label for button in open_page("plans").button] == ["Solve now"]


def test_the_page_shows_where_a_redirected_folder_really_is(open_page, monkeypatch, tmp_path):
    (tmp_path / "LocalCache").mkdir()
    (tmp_path / "Local").symlink_to(tmp_path / "LocalCache")
    monkeypatch.setenv("HVCC_HOME", str(tmp_path / "Local"))
    assert "LocalCache" in open_page("plans").caption[0].value


def test_a_damaged_store_is_a_message(open_page):
    store = PlanStore()
    store.save(tiny.result(), "Monday")
    store.path.write_bytes(b"damaged" * 100)
    assert "is damaged" in open_page("plans").error[0].value


def test_opening_a_plan_restores_its_data_without_saving_it_again(space, open_page):
    app = open_page("plans")
    plan_id = PlanStore().save(tiny.result(), "Monday")
    click(ticked(app, plan_id).run(), "Open")
    assert (space.current.name, space.result, space.dataset) == (
        "Monday",
        tiny.result(),
        tiny.read(),
    )
    assert len(PlanStore().plans()) == 1


def test_a_tick_stays_on_its_plan_when_another_window_saves_one(space, open_page):
    app = open_page("plans")
    ticked(app, PlanStore().save(tiny.result(), "Mine")).run()
    PlanStore().save(tiny.result(), "Theirs")
    click(app, "Open")
    assert space.current.name == "Mine"


def test_a_dialog_outlasts_a_redraw(open_page):
    app = open_page("plans")
    click(ticked(app, PlanStore().save(tiny.result(), "Mine")).run(), "Rename")
    assert app.run().text_input[0].value == "Mine"


def test_a_file_that_is_not_a_plan_is_refused(open_page):
    app = open_page("plans")
    app.file_uploader[0].upload("monday.hvccplan", b"PK").run()
    assert "not a plan" in app.error[0].value and PlanStore().plans() == []


def test_rename_export_delete_and_import_in_a_browser(page, server, tmp_path):
    store = PlanStore(server.home)
    store.save(tiny.result(), "Monday")
    go_to(page, "Plans")
    box = page.get_by_test_id("data-grid-canvas").bounding_box()
    page.mouse.click(box["x"] + 16, box["y"] + 50, delay=50)

    name = "**Published** $A_1$"
    press(page, "Rename")
    page.get_by_role("dialog").get_by_role("textbox").fill(name)
    press(page, "Save name")
    expect(page.get_by_role("dialog")).to_be_hidden()
    settle(page)
    exported = download(page, "Export", tmp_path)

    press(page, "Delete")
    expect(page.get_by_role("dialog")).to_contain_text(name)
    assert len(store.plans()) == 1
    press(page, "Delete 1 plan")
    expect(page.get_by_text("Deleted 1 plan")).to_be_visible()
    assert store.plans() == []

    settle(page)
    upload(page, {"moved.hvccplan": exported.read_bytes()})
    expect(page.get_by_text("Imported moved.hvccplan")).to_be_visible()
    press(page, "Open")
    expect(page.locator("h1")).to_have_text("Schedule")
    expect(status(page)).to_contain_text(name)
