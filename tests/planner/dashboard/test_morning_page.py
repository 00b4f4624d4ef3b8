"""The Morning page: its log, its forms, and what it says when something is amiss."""

from datetime import datetime

import pytest
from playwright.sync_api import expect

from benchmarks.simulated_log import simulated_log
from hvcc_core import Outage, generate_dataset, roll, solve
from hvcc_planner.store import PlanStore
from hvcc_planner.workspace.jobs.morning import edit_log
from tests.fixtures import railway
from tests.fixtures.railway import DAY
from tests.planner.dashboard import harness
from tests.planner.dashboard.harness import click, click_and_wait, go_to, labelled, press, settle
from tests.planner.workspace.actions import show_run

COLUMNS = {"Cancelled": 3, "Tonnes": 5, "Began dumping": 10}  # counted from Trip


def enter(page, row, column, keys):
    """Type in a cell of the log's table, which is drawn on a canvas."""
    settle(page)
    page.get_by_test_id("stDataFrame").first.click(position={"x": 150, "y": 48 + 26 * row})
    for _ in range(COLUMNS[column]):
        page.keyboard.press("ArrowRight", delay=30)
    page.keyboard.press("Enter")
    if keys:
        page.locator("#portal textarea").fill(keys)
        page.keyboard.press("Enter")


def test_a_light_load_a_late_train_and_a_cancelled_one_are_typed_in_or_pasted(page, server):
    store = PlanStore(server.home)
    store.publish(store.save(railway.result(), "Yesterday"))
    page.goto(f"{server.url}/morning")
    expect(page.get_by_text("This starts from the published plan, Yesterday")).to_be_visible()
    delivered = page.get_by_test_id("stMetricValue").first
    enter(page, 0, "Tonnes", "5,500")
    expect(delivered).to_have_text("17,500 t")
    enter(page, 1, "Cancelled", "")
    expect(delivered).to_have_text("11,500 t")
    enter(page, 2, "Began dumping", "23:30")
    expect(delivered).to_have_text("5,500 t")

    press(page, "Paste or upload a log")
    page.get_by_label("Paste a log").fill("forward_path\tactual_tonnes\nF9\t5000")
    press(page, "Read it")
    expect(page.get_by_text("That log was not taken in")).to_be_visible()
    page.get_by_label("Paste a log").fill("forward_path\tactual_tonnes\nF1\t5000")
    press(page, "Read it")
    expect(delivered).to_have_text("5,000 t")

    harness.update_the_plan(page)
    rows = store.open(store.plans()[0].id).result.schedule.dataset.departed_trips
    assert [(row.status, row.tonnes) for row in rows] == [
        ("delivered", 5000),
        ("cancelled", 6000),
        ("running", 6000),
    ]
    go_to(page, "Schedule")
    page.get_by_text("Actual and planned").click()
    expect(page.locator('.st-key-look_back [data-kind="train"] .trip')).to_have_count(3)
    for mark in ("planned", "lost"):
        expect(page.locator(f'.st-key-look_back [data-kind="train"] .{mark}')).to_have_count(1)


def at(app, time):
    return app.datetime_input(key="morning_now").set_value(datetime.fromisoformat(time)).run()


def test_dated_paths_are_asked_for_and_several_tables_can_be_added(planned, open_page):
    app = at(open_page("morning"), "2027-10-03 00:00")
    app.checkbox(key="morning_repeat").uncheck().run()
    assert ["Add the next day’s" in warning.value for warning in app.warning] == [True, True]
    for table, rows in (
        ("forward_paths", "path,port,North\nF3,2027-10-03 12:00,13:30"),
        ("return_paths", "path,port,North\nR3,2027-10-03 16:00,14:30"),
        ("components", "component,load_point,stockpile,tonnes\nNew,$A_1$,P1,6000"),
    ):
        app.selectbox(key="intake_table").select(table).run()
        app.text_area[-1].set_value(rows).run()
        if table != "components":  # The last one counts without a button.
            click(app, "Add another table")
    assert not app.warning
    click_and_wait(app, "Update the plan")
    assert [trip.component for trip in planned.schedule.trips] == ["New"]


def test_a_time_outside_the_plan_or_a_bad_table_stops_the_update(planned, open_page):
    app = at(open_page("morning"), "2027-11-01 06:00")
    assert "outside the plan" in app.error[0].value
    assert labelled(app.button, "Update the plan").disabled
    at(app, f"{DAY} 07:00").text_area[-1].set_value("component,tonnes\nC9,1").run()
    assert "is not yet in components" in app.error[0].value
    assert labelled(app.button, "Update the plan").disabled


def test_a_late_train_is_previewed_and_taken_straight_from_its_form(planned, open_page):
    app = at(open_page("morning"), f"{DAY} 03:30")
    app.selectbox(key="late_train").select("=1+1").run()
    assert "holds up or changes 1 trip on the way, and rules out 0" in app.warning[0].value
    click_and_wait(app, "Update the plan")
    assert planned.schedule.trips[0].port_wait_min == 60


def figures(app):
    return [metric.value for metric in app.metric[:3]]


def test_a_cancelled_order_stays_cancelled_and_its_running_coal_counts_once(planned, open_page):
    app = at(open_page("morning"), f"{DAY} 05:45")
    assert figures(app) == ["6,000 t", "6,000 t", "7,000 t"]
    app.selectbox(key="order_changed").select("[c](x)")
    app.number_input(key="order_tonnes").set_value(0)
    app.text_area[-1].set_value(railway.FILES["components.csv"].decode()).run()
    assert figures(app) == ["6,000 t", "6,000 t", "1,000 t"]
    assert any("stands" in info.value for info in app.info)


def test_the_log_shows_what_is_on_record_and_names_errors_by_its_headings(planned, open_page):
    edit_log(planned, lambda _: {"F2": {"forward_path": "F2", "status": "cancelled"}})
    app = click_and_wait(at(open_page("morning"), f"{DAY} 07:00"), "Update the plan")
    click(app, "Report something else").toggle(key="log_closed").set_value(True).run()
    table = app.dataframe[0].value
    assert (list(table["Order"]), list(table["cancelled"])) == (["[c](x)", "C2"], [False, True])
    line = {"forward_path": "F2", "actual_arrive": "03:00", "actual_loaded": f"{DAY} 02:00"}
    edit_log(planned, lambda _: {"F2": line})
    said = app.run().error[0].value.replace("\\", "")
    assert "row 2, column Loaded" in said and "before “Began loading”" in said


def test_a_junction_can_be_closed_in_one_direction(planned, open_page):
    app = at(open_page("morning"), f"{DAY} 00:00")
    app.selectbox(key="outage_kind").select("junction").run()
    app.selectbox(key="outage_of").select("North").run()
    app.radio(key="outage_way").set_value("return").run()
    click(app, "Add outage")
    assert [outage.closed_to for outage in planned.work.disruptions] == ["return"]
    assert any("closed to return paths" in line.value for line in app.markdown)


def test_fitted_settings_are_offered_with_their_trips_and_applied_on_request(space, open_page):
    result = solve(generate_dataset(trains=20, seed=1), iteration_limit=1, threads=1)
    space.load(result.schedule.dataset)
    show_run(space, result)
    text = space.dataset.clock.text
    log = [a for a in simulated_log(result.schedule, seed=1) if a.dump is not None][:32]
    lines = [{"forward_path": a.forward_path, "actual_dump": text(a.dump)} for a in log]
    edit_log(space, lambda _: {line["forward_path"]: line for line in lines})
    app = at(open_page("morning"), text(max(a.dump for a in log)))
    labelled(app.toggle, "Show the delay settings that fit this log").set_value(True).run()
    (fitted,) = (table.value for table in app.dataframe if "Rests on" in table.value)
    # The last setting is for cancellations. The log rules out one trip, whose train was not back.
    assert list(fitted["Rests on"]) == [*["32 trips"] * 4, "33 trips"] and not space.work.tables
    click_and_wait(click(app, "Use these settings"), "Update the plan")
    assert space.dataset.settings.delay_running_percent == fitted["Fits the log"][0] != 3


def test_new_dates_with_the_same_orders_are_warned_of(planned, open_page):
    plan = planned.schedule
    left = roll(plan.dataset, plan.roundtrips, now="2027-10-03 00:00", repeat_paths=True).dataset
    planned.load(left)
    assert "railed twice" not in str([warning.value for warning in open_page().warning])
    planned.load(
        plan.dataset.replace(forward_paths=left.forward_paths, return_paths=left.return_paths)
    )
    app = open_page()
    assert "18,000 t may be railed twice" in app.warning[0].value
    click(app, "It is new coal")
    assert "railed twice" not in app.warning[0].value


def test_an_update_takes_forms_that_are_filled_in_and_ignores_empty_ones(planned, open_page):
    app, outages = at(open_page("morning"), f"{DAY} 07:00"), planned.dataset.outages
    click_and_wait(app, "Update the plan")
    assert planned.dataset.outages == outages

    at(click(app, "Report something else"), f"{DAY} 07:30")
    app.selectbox(key="outage_of").select("D1")
    app.datetime_input(key="outage_from").set_value(datetime(2027, 10, 2, 20))
    app.number_input(key="outage_hours").set_value(1.5)
    app.selectbox(key="order_changed").select("C2")
    app.number_input(key="order_tonnes").set_value(6500)
    click_and_wait(app, "Update the plan")
    start = planned.dataset.clock.minute("2027-10-02 20:00")
    assert planned.dataset.outages[-1] == Outage("dumper", "D1", start, start + 90, "Disruption")
    assert planned.dataset.components["C2"].tonnes == 6500
    click(app, "Report something else")
    assert (
        app.selectbox(key="outage_of").value is app.number_input(key="order_tonnes").value is None
    )


@pytest.mark.parametrize("key", ["outage_hours", "order_tonnes"])
def test_an_update_refuses_a_form_that_is_half_filled_in(planned, open_page, key):
    app = at(open_page("morning"), f"{DAY} 07:00")
    app.number_input(key=key).set_value(3)
    click(app, "Update the plan")
    assert app.error and not planned.jobs and app.number_input(key=key).value == 3
