"""Three mornings in a real browser, and what the page says when something is amiss."""

from datetime import datetime

from playwright.sync_api import expect

from hvcc_core import check_schedule, roll
from hvcc_planner.store import PlanStore
from tests.fixtures.railway import DAY, EARLY
from tests.planner.dashboard import harness
from tests.planner.dashboard.harness import chart, click, go_to, labelled, press, settle


def test_three_mornings_with_only_new_orders_pasted_in(page, server):
    go_to(page, "Data")
    harness.load_sample(page, "small")
    go_to(page, "Solve")
    harness.solve(page, seconds=1)
    for day in (2, 3, 4):
        go_to(page, "Next day")
        press(page, "Start the next day")
        expect(page.get_by_text(f"{day} Mar 06:00. Delivered")).to_be_visible()
        orders = f"Component\tLoad point\tStockpile\tTonnes\nN{day}\tBulga\tSP01\t51,000"
        page.get_by_label("Paste rows from Excel").fill(orders)
        press(page, "Preview")
        expect(page.get_by_text("This would mean 1 row added")).to_be_visible()
        press(page, "Apply")
        expect(page.get_by_text("Orders (components): 1 row added")).to_be_visible()
        press(page, "Solve the day")
        expect(chart(page, "convergence")).to_be_visible()
        settle(page)
        expect(page.get_by_text("railed twice")).to_have_count(0)

    store = PlanStore(server.home)
    plans = [store.open(entry.id).result.schedule for entry in reversed(store.plans())]
    assert len(plans) == 4
    ran, whole = set(plans[-1].roundtrips), plans[-1].dataset
    for plan, after in zip(plans[-2::-1], plans[:0:-1], strict=True):
        ran |= {t.roundtrip for t in plan.trips if t.depart < after.dataset.patterns.plan_start}
        tables = ("components", "forward_paths", "return_paths")
        joined = {name: {**getattr(whole, name), **getattr(plan.dataset, name)} for name in tables}
        whole = plan.dataset.replace(**joined)
    assert check_schedule(whole, ran) == []
    assert {"N2", "N3", "N4"} <= {trip.component for trip in ran}


def at(app, time):
    return app.datetime_input[0].set_value(datetime.fromisoformat(time)).run()


def test_a_trip_that_did_not_run_and_paths_to_come_and_the_way_back(planned, open_page):
    before, app = planned.work, at(open_page("next_day"), f"{DAY} 07:00")
    app.multiselect[0].select(app.multiselect[0].options[0]).run()
    app.radio[0].set_value(False).run()
    click(app, "Start the next day")
    assert planned.dataset.components[EARLY.component].tonnes == 12000 and planned.current is None
    assert ["Add the next day’s" in warning.value for warning in app.warning] == [True, True]

    app.text_area[0].set_value("path,port,North\nF3,2027-10-03 12:00,13:30").run()
    assert labelled(app.button, "Solve the day").disabled
    click(app, "Apply")
    assert "F3 2027-10-03" in planned.dataset.forward_paths and len(app.warning) == 1

    click(app, "Go back")
    planned.answer(True)  # to losing that path
    assert (planned.dataset, planned.current) == (before.dataset, before.current)


def test_a_time_outside_the_plan_is_refused(planned, open_page):
    app = at(open_page("next_day"), "2027-11-01 06:00")
    assert "outside the plan" in app.error[0].value and not app.button


def test_new_dates_with_the_same_orders_are_warned_of(planned, open_page):
    plan = planned.schedule
    left = roll(plan.dataset, plan.roundtrips, now="2027-10-03 00:00", repeat_paths=True).dataset
    planned.load(left)
    assert "railed twice" not in str([warning.value for warning in open_page().warning])
    planned.load(left.replace(components=plan.dataset.components))
    app = open_page()
    assert "18,000 t may be railed twice" in app.warning[0].value
    click(app, "It is new coal")
    assert "railed twice" not in app.warning[0].value
