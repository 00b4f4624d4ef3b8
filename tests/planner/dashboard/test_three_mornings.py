"""Three mornings in a row from the dashboard's first sample, in a real browser."""

from playwright.sync_api import expect

from hvcc_planner.store import PlanStore
from tests.planner.dashboard import harness
from tests.planner.dashboard.harness import go_to, press

DAY = 24 * 60
# Each morning brings 221,000 t for the last two ships of the sample, which are not due for days.
MINES = {"Bulga": "PN", "Wambo": "PN", "Warkworth": "PN", "Mount Owen": "AZ", "Liddell": "PN"}


def new_orders(morning):
    rows = [
        (f"N{morning}{n}", mine, f"SP{24 + n % 3}", operator, 51000 if n == 0 else 42500)
        for n, (mine, operator) in enumerate(MINES.items())
    ]
    headings = ("component", "load_point", "stockpile", "operator", "tonnes")
    return "\n".join("\t".join(map(str, row)) for row in [headings, *rows])


def latest_plan(server):
    store = PlanStore(server.home)
    return store.open(store.plans()[0].id).result.schedule


def leaving_in_the_first_day(plan):
    start = plan.dataset.patterns.plan_start
    return sum(trip.tonnes for trip in plan.trips if start <= trip.depart < start + DAY)


def test_coal_is_not_put_off_from_one_morning_to_the_next(page, server):
    harness.solve(page, seconds=2)
    expect(page.get_by_text("of 17 ships are ready on time")).to_be_visible()
    plans = [latest_plan(server)]
    go_to(page, "Morning")
    for morning in range(3):
        page.get_by_label("Paste rows from Excel").fill(new_orders(morning))
        harness.update_the_plan(page)
        press(page, "Publish")
        expect(page.get_by_text("is published")).to_be_visible()
        plans.append(latest_plan(server))

    assert all(f"N{n}0" in plan.dataset.components for n, plan in enumerate(plans[1:]))
    starts = [plan.dataset.patterns.plan_start for plan in plans]
    assert starts == [starts[0] + DAY * n for n in range(4)]
    assert min(map(leaving_in_the_first_day, plans)) > 220_000
    for before, after, start in zip(plans, plans[1:], starts[1:], strict=False):
        held = {trip.roundtrip for trip in before.trips if start <= trip.depart < start + DAY / 2}
        assert len(held.intersection(after.roundtrips)) >= 0.9 * len(held) > 0
    assert not any(ship.state == "short" for plan in plans for ship in plan.ships)
