"""Trade-offs, Bottlenecks, and comparing plans."""

import dataclasses

import pytest
from playwright.sync_api import expect

from hvcc_core import Schedule, Weights, solve
from hvcc_planner.figures.gantt import GANTTS
from hvcc_planner.store import PlanStore
from tests.fixtures.hourly import railway, trip, with_order
from tests.planner.dashboard.harness import (
    bars,
    chart,
    click,
    click_and_wait,
    go_to,
    labelled,
    press,
    settle,
    status,
)
from tests.planner.workspace.actions import show_run, slide


def publish(space, dataset, trips, name="Published"):
    result = solve(dataset, iteration_limit=1, threads=1)
    space.load(dataset)
    return show_run(space, dataclasses.replace(result, schedule=Schedule.of(dataset, trips)), name)


def text(app):
    return " ".join(element.value for element in app.markdown).replace("\\", "")


@pytest.fixture
def one_train_short(space):
    publish(space, railway(out=(0, 1), back=(2, 3), orders=(6000, 6000)), [trip(0, 2)])
    return space


def test_a_short_load_point_leads_to_a_fix_that_can_be_opened(one_train_short, open_page):
    space, app = one_train_short, open_page("coverage")
    assert "all lack a spare train" in text(app)
    click_and_wait(app, "What would fix it?")
    assert "**Add a train: PN 6,000 t** :blue-badge[+6,000 t at M2]" in text(app)
    assert ":gray-badge[No gain at M2] :gray-badge[No gain in all beyond" in text(app)
    assert space.current.name == "Published"
    click_and_wait(app, "Open")
    assert (len(space.dataset.trains), space.schedule.tonnes) == (2, 12000)


def test_bottlenecks_are_ranked_by_what_they_gain_and_are_not_saved(space, open_page):
    """Only a train of the smaller fleet fits what is left."""
    dataset = railway(out=(0, 1, 2), back=(2, 3, 4), trains=[6000, 3000], orders=(6000, 3000, 3000))
    publish(space, dataset, [trip(0, 2), trip(1, 3, "T2", "C2")])
    app = open_page("bottlenecks")
    assert labelled(app.button, "Lift an outage").disabled
    click_and_wait(app, "Find the bottlenecks")
    first, *others = (
        line.value.replace("\\", "") for line in app.markdown if "-badge[" in line.value
    )
    assert first == "**Add a train: PN 3,000 t** :blue-badge[+3,000 t in all]"
    assert others and all("No gain in all" in line for line in others)
    assert len(PlanStore().plans()) == 1


def test_compare_takes_saved_plans_and_does_not_rank_across_weights(one_train_short, open_page):
    space = one_train_short
    other = Schedule.of(space.dataset.with_settings(weights=Weights(5)), [trip(1, 3)])
    saved = PlanStore().save(dataclasses.replace(space.result, schedule=other, bound=9), "Earlier")
    app = open_page("plans")
    app.session_state["plans.ticked"] = [space.current.plan_id, saved]
    PlanStore().save(space.result, "Not ticked")
    table = app.run().dataframe[1].value
    assert list(table) == ["A: Published", "B: Earlier"]
    assert list(table.loc["Score"]) == ["1.70", "5.70"]
    assert list(table.loc["Score under the first one’s weights"]) == ["1.70", "1.70"]
    assert any("Different weights" in caption.value for caption in app.caption)
    assert list(app.dataframe[-1].value["Change"]) == ["Cancelled", "New"]


def test_a_plan_that_cannot_be_saved_says_so(one_train_short, open_page):
    def refuse(*_):
        raise OSError("the disk is full")

    space = one_train_short
    save, space.save = space.save, refuse
    slide(space, weight_idle=5)
    click(open_page(), "Keep this plan")
    app = open_page()
    assert "not saved.** the disk is full" in app.warning[0].value
    space.save = save
    click(app, "Save again")
    assert not app.warning and len(PlanStore().plans()) == len(space.runs) == 2


@pytest.mark.parametrize("typed", ["lots", "-1", "", " ".join(map(str, range(70)))])
def test_bad_sweep_values_get_a_message(space, open_page, typed):
    app = open_page("tradeoffs")
    app.text_input[0].set_value(typed).run()
    assert app.error
    assert labelled(app.button, "Sweep").disabled


def test_a_sweep_is_judged_on_its_axes_and_forgotten_with_its_data(space, open_page):
    """The second trip idles, so only the high weight leaves it out."""
    publish(space, railway(out=(0, 5), back=(2, 8.5), orders=(12000,)), [trip(0, 2), trip(5, 8.5)])
    app = open_page("tradeoffs")
    app.text_input[0].set_value("0, 100").run()
    table = click_and_wait(app, "Sweep").dataframe[0].value
    assert list(table["Planned tonnes (t)"]) == [12000, 6000] and table["Unbeaten"].all()
    labelled(app.selectbox, "Up").select("size_fit_percent").run()
    assert list(app.dataframe[0].value["Unbeaten"]) == [False, True]
    assert len(PlanStore().plans()) == 1
    space.dataset = with_order(space.dataset, "C1", tonnes=6000)
    assert not app.run().dataframe and "Press **Sweep**" in app.info[0].value


def test_sweep_pick_a_point_and_open_its_gantt_charts(page):
    go_to(page, "Trade-offs")
    for label, value in (("Seconds a point", "1"), ("Values", "3, 4")):
        page.get_by_label(label, exact=True).fill(value)
        page.keyboard.press("Enter")
        settle(page)
    press(page, "Sweep")
    points = chart(page, "tradeoffs").locator(".scatterlayer .point")
    expect(points.first).to_be_visible()
    settle(page)
    points.last.hover(force=True)
    hover = chart(page, "tradeoffs").locator(".hovertext .line").first.text_content()
    weight = hover.split("Avoid idle trains ")[1]
    points.last.click(force=True)
    page.get_by_text("Open its Gantt charts").click()
    for kind in GANTTS:
        expect(bars(page, kind).first).to_be_attached()
    expect(status(page)).to_contain_text(f"Avoid idle trains {weight}")
    go_to(page, "Solve")
    expect(
        page.locator(".st-key-buys_weight_idle").get_by_test_id("stSliderThumbValue")
    ).to_have_text(weight)
