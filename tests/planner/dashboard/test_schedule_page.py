from datetime import datetime

import pytest

from hvcc_core import Roundtrip, replan
from hvcc_planner.store import PlanStore
from hvcc_planner.workspace.drafting import edit_trips
from hvcc_planner.workspace.work import Work
from tests.fixtures.railway import COAST, DAY, EARLY, LATE
from tests.planner.dashboard.harness import click, click_and_wait


def upload(app, *lines):
    text = "\n".join(",".join(line) for line in lines)
    app.file_uploader(key="schedule_file").set_value(
        ("theirs.csv", text.encode(), "text/csv")
    ).run()


@pytest.mark.parametrize("name", ["schedule", "coverage"])
def test_with_no_result_a_page_offers_to_solve(planned, open_page, name):
    planned.update(lambda work: Work.on(work.dataset))
    app = open_page(name)
    click_and_wait(app, "Solve now")
    assert app.get("plotly_chart") or app.get("bidi_component")


def test_filters_outlive_the_session_and_forget_what_is_gone(planned, open_page):
    planned.memory |= {"layout": "Trip table", "only_ship": ["Sailed"]}
    open_page("schedule").multiselect(key="only_operator").select("AZ").run()
    assert list(open_page("schedule").dataframe[0].value["Train"]) == ["101"]


def test_pin_a_selection_then_its_whole_train_then_unpin(planned, open_page):
    planned.selected = (EARLY,)
    app = open_page("schedule")
    app.button(key="pin_selected").click().run()
    assert planned.dataset.fixed == {EARLY} and "pins" in app.warning[0].value
    planned.selected = (EARLY, LATE)
    app.run()
    app.button(key="pin_selected").click().run()
    assert planned.dataset.fixed == {EARLY, LATE}
    app.button(key="unpin_selected").click().run()
    assert not planned.dataset.fixed and not app.warning


def test_pin_by_time(planned, open_page):
    start = planned.schedule.trips[0].depart
    app = open_page("schedule")
    app.select_slider(key="pin_window").set_range(start, start + 120).run()
    app.button(key="pin_many").click().run()
    assert planned.dataset.fixed == {EARLY, COAST}


def test_a_solve_keeps_a_pinned_trip_that_it_would_not_choose(planned, open_page):
    worse = LATE._replace(dumper="D2", stacker="S2")
    edit_trips(planned, {EARLY: None, COAST: None, LATE: worse})
    planned.selected = (worse,)
    app = open_page("schedule")
    app.button(key="pin_selected").click().run()
    click_and_wait(app, "Solve from here")
    assert set(planned.schedule.roundtrips) == {EARLY, COAST, worse} and planned.draft is None


def test_a_trip_that_breaks_a_rule_cannot_be_pinned(planned, open_page):
    unroutable = EARLY._replace(stacker="S2")
    edit_trips(planned, {EARLY: unroutable})
    planned.selected = (unroutable,)
    app = open_page("schedule")
    app.button(key="pin_selected").click().run()
    assert not planned.dataset.fixed and "cannot reach" in app.toast[0].value


def test_removing_a_pinned_trip_can_be_discarded(planned, open_page):
    planned.dataset, planned.selected = planned.dataset.with_fixed([COAST]), (COAST,)
    app = open_page("schedule")
    click(app, "Remove")
    assert planned.draft.roundtrips == (EARLY, LATE) and not planned.dataset.fixed
    assert "-6,000 t" in app.info[0].value
    click(app, "Discard")
    assert planned.draft is None and planned.dataset.fixed == {COAST}


def test_an_edit_is_saved_as_it_stands_with_a_true_bound(planned, open_page):
    best, planned.selected = planned.result.objective, (COAST,)
    app = open_page("schedule")
    click(app, "Remove")
    click_and_wait(app, "Save as a plan")
    saved = PlanStore().open(planned.current.plan_id)
    assert saved.name == "Sat 2 Oct 2027, revision 1"
    assert saved.result.schedule.roundtrips == (EARLY, LATE)
    assert PlanStore().entry(planned.current.plan_id).note == "Published, edited"
    assert saved.result.bound >= best - 1e-9


def test_an_alternative_replaces_its_trip(planned, open_page):
    planned.selected = (LATE,)
    app = open_page("schedule")
    click(app, "Alternatives")
    assert "**-0.500**" in [line.value for line in app.markdown]
    click(app, "Use this")
    assert planned.draft.roundtrips == (EARLY, COAST, LATE._replace(dumper="D2", stacker="S2"))


def test_a_typed_time_moves_a_trip_or_says_what_is_in_the_way(planned, open_page):
    edit_trips(planned, {LATE: None})
    planned.selected = (COAST,)
    app = open_page("schedule")
    click(app, "Move")
    app.selectbox[-1].select("=1+1")
    click(app, "Move it")
    assert "needs a train of AZ" in app.error[0].value and COAST in planned.draft.roundtrips
    planned.selected = (EARLY,)
    click(app.run(), "Move")
    app.datetime_input[0].set_value(datetime.fromisoformat(f"{DAY} 11:00"))
    click(app, "Move it")
    assert planned.draft.roundtrips == (LATE, COAST)


def test_a_short_order_gets_a_trip_from_the_list(planned, open_page):
    edit_trips(planned, {LATE: None})
    app = open_page("schedule")
    click(app, "Add a trip")
    click(app, "Add this")
    assert planned.draft.roundtrips == (EARLY, COAST, LATE)


def test_a_schedule_made_elsewhere_is_scored_and_its_faults_listed(planned, open_page):
    app = open_page("schedule")
    clash, unknown = COAST._replace(dumper="D1", stacker="S1"), LATE._replace(train="Ghost")
    upload(app, Roundtrip._fields, EARLY, clash, unknown)
    assert "12,000 t" in app.error[0].value and "breaks **3 rules**" in app.error[0].value
    assert "no train called Ghost" in app.dataframe[0].value.iloc[0, 0]
    assert "Broken rule" in app.get("bidi_component")[0].proto.json


def test_an_unreadable_schedule_changes_nothing(planned, open_page):
    app = open_page("schedule")
    upload(app, Roundtrip._fields[:-1], EARLY[:-1])
    assert planned.draft is None and "stacker" in app.text[0].value


def test_the_upload_advertises_the_readers_limit(planned, open_page):
    assert open_page("schedule").file_uploader(key="schedule_file").proto.max_upload_size_mb == 50


def test_a_schedule_whose_times_were_edited_says_so_until_the_trip_is_gone(planned, open_page):
    app = open_page("schedule")
    upload(app, (*Roundtrip._fields, "depart"), (*EARLY, f"{DAY} 00:45"), (*COAST, "soon"))
    assert "disagree with its paths for **1 trip**" in app.warning[0].value
    assert f"which give {DAY} 00:00" in app.dataframe[0].value.iloc[0, 2]
    assert "soon" in planned.notice
    edit_trips(planned, {EARLY: None})
    assert not app.run().warning and "obeys every rule" in app.info[0].value


def test_a_hand_edit_has_no_times_of_its_own_to_disagree(planned, open_page):
    edit_trips(planned, {LATE: None})
    planned.dataset = planned.dataset.with_settings(changeover_min=0)
    assert not open_page("schedule").warning


def test_departed_trips_are_not_shown_as_pins(planned, open_page):
    done = replan(planned.dataset, [EARLY, COAST, LATE], now=f"{DAY} 02:00", iteration_limit=1)
    planned.open(planned.add_run(done.result))
    planned.memory["layout"], planned.selected = "Trip table", (EARLY,)
    app = open_page("schedule")
    assert not any(app.dataframe[0].value["Pinned"])
    assert [b.label for b in app.button if "pin" in b.label.lower() and not b.disabled] == ["Pin 1"]
    assert any("2 trips departed" in line.value for line in open_page().markdown)
