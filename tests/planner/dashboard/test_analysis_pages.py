"""Trade-offs, Bottlenecks, and comparing plans."""

import dataclasses

import pytest
from playwright.sync_api import expect

from hvcc_core import Schedule, Weights, solve
from hvcc_core.studies import batch
from hvcc_planner.figures.gantt import GANTTS
from hvcc_planner.store import PlanStore
from tests.fixtures.hourly import railway, trip
from tests.planner.dashboard.harness import (
    PATIENCE,
    bars,
    chart,
    click_and_wait,
    go_to,
    labelled,
    press,
    settle,
    status,
)
from tests.planner.workspace.actions import show_run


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
    assert "**Add a train: PN 6,000 t**  \n:blue-badge[+6,000 t at M2]" in text(app)
    assert ":gray-badge[No gain at M2] :gray-badge[No gain in all beyond" in text(app)
    assert space.current.name == "Published"
    click_and_wait(app, "Open")
    assert (len(space.dataset.trains), space.schedule.tonnes) == (2, 12000)


@pytest.mark.parametrize(("bound", "advised"), [(None, False), (99.0, True)])
def test_a_gain_smaller_than_the_plans_own_gap_comes_with_advice(space, open_page, bound, advised):
    dataset = railway(out=(0, 1, 9), back=(2, 3, 11), orders=(12000, 12000))
    publish(space, dataset, [trip(0, 2), trip(9, 11)])
    space.current.result = dataclasses.replace(space.result, bound=bound or space.result.objective)
    app = open_page("bottlenecks")
    assert labelled(app.button, "Lift an outage").disabled
    click_and_wait(app, "Add a train")
    assert "blue-badge[+6,000 t in all]" in text(app)
    assert any("longer solve" in info.value for info in app.info) == advised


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
    assert list(table.loc["Score under A’s weights"]) == ["1.70", "1.70"]
    assert any("Different weights" in caption.value for caption in app.caption)
    assert list(app.dataframe[-1].value["Change"]) == ["Cancelled", "New"]


@pytest.mark.parametrize(
    ("name", "button"), [("tradeoffs", "Sweep"), ("bottlenecks", "Add a train")]
)
def test_a_study_that_cannot_be_saved_says_so(one_train_short, open_page, name, button):
    def refuse(*_):
        raise OSError("the disk is full")

    space = one_train_short
    save, space.save = space.save, refuse
    click_and_wait(open_page(name), button)
    app = open_page()
    assert "not saved.** the disk is full" in app.warning[0].value
    space.save = save
    click_and_wait(app, "Save again")
    assert not app.warning and len(PlanStore().plans()) == len(space.runs) > 1


@pytest.mark.parametrize("typed", ["lots", "-1", "", " ".join(map(str, range(30)))])
def test_bad_sweep_values_get_a_message(space, open_page, typed):
    app = open_page("tradeoffs")
    app.text_input[0].set_value(typed).run()
    assert app.error
    assert labelled(app.button, "Sweep").disabled


def test_a_stopped_sweep_shows_and_saves_its_points(one_train_short, open_page, monkeypatch):
    space = one_train_short

    def stop_after_the_first(dataset, stop, **options):
        if dataset.settings.weights.idle:
            space.stop("sweep")
            stop.wait(PATIENCE)
        return solve(dataset, **options | {"iteration_limit": 1})

    monkeypatch.setattr(batch, "solve", stop_after_the_first)
    monkeypatch.setattr(space.queue, "cores", 1)
    app = open_page("tradeoffs")
    click_and_wait(app, "Sweep")
    assert "Stopped with 3 points to go." in [caption.value for caption in app.caption]
    assert PlanStore().plans()[0].name == "Sweep: Avoid idle trains 0"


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
    expect(status(page)).to_contain_text(f"Sweep: Avoid idle trains {weight}")
    go_to(page, "Solve")
    expect(page.locator(".st-key-weight_idle").get_by_test_id("stSliderThumbValue")).to_have_text(
        weight
    )
