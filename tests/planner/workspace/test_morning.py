"""The morning's entries and its update, without a page."""

import pytest

import hvcc_core
from hvcc_core import Actual, Outage, changes, read_actuals, read_dataset, write_dataset
from hvcc_core.io import frame_csv
from hvcc_planner import cli
from hvcc_planner.store import PlanStore
from hvcc_planner.workspace.drafting import edit_trips
from hvcc_planner.workspace.editing import log_table
from hvcc_planner.workspace.editing.intake import NewTable
from hvcc_planner.workspace.jobs.morning import (
    add_disruptions,
    add_table,
    edit_log,
    on_show,
    starting_point,
    usual_now,
)
from hvcc_planner.workspace.jobs.solving import save_draft
from hvcc_planner.workspace.keeping import work_file
from hvcc_planner.workspace.keeping.registry import Registry
from tests.fixtures import railway, tiny
from tests.fixtures.railway import COAST, DAY, EARLY, LATE
from tests.planner.dashboard.harness import finish_jobs
from tests.planner.workspace.actions import preview_at, slide, update_at

ORDERS = NewTable("components", {"book.csv": railway.FILES["components.csv"]})


def outage(space, kind, name, start, end):
    return Outage(kind, name, *(space.dataset.clock.minute(f"{DAY} {t}") for t in (start, end)))


def type_in(space, trip, **cells):
    edit_log(space, lambda log: log_table.with_cells(log, trip.forward_path, cells, is_known=True))


def update(space, time):
    update_at(space, f"{DAY} {time}")
    finish_jobs(space)
    assert space.updated.run is space.current
    return space.updated


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("5:10", f"{DAY} 05:10"), ("2350", "2027-10-01 23:50"), ("22:00", f"{DAY} 22:00")],
)
def test_a_typed_time_is_given_the_date_of_its_trip(planned, typed, meant):
    type_in(planned, EARLY, actual_dump=typed)  # It was planned for 04:30.
    (actual,) = preview_at(planned, f"{DAY} 07:00").actuals
    assert planned.dataset.clock.text(actual.dump) == meant
    type_in(planned, EARLY, actual_dump="")
    assert planned.work.log == {}


def test_a_pasted_log_leaves_the_cells_that_it_does_not_fill(planned):
    type_in(planned, EARLY, actual_tonnes="5500")
    pasted = [Actual(forward_path="F1", reason="Wet coal")]
    log = log_table.with_actuals(planned.work.log, pasted, planned.dataset.clock)
    assert log == {"F1": {"forward_path": "F1", "actual_tonnes": "5500", "reason": "Wet coal"}}


def test_an_update_that_is_not_published_outlives_a_restart_and_keeps_its_time(planned):
    PlanStore().publish(planned.current.plan_id)
    update(planned, "07:00")
    again = Registry(planned.queue).claim(planned.id, copy=False, otherwise=tiny.read())
    assert on_show(again).published.name == "Published"
    assert f"{usual_now(starting_point(again)):%F %R}" == f"{DAY} 07:00"


def test_the_page_the_command_and_the_library_keep_the_same_account(planned, tmp_path):
    plan, now = planned.schedule, f"{DAY} 07:00"
    (log := tmp_path / "log.csv").write_text(
        "forward_path,status,actual_tonnes\nF1,,5500\nF2,cancelled,"
    )
    (book := tmp_path / "components.csv").write_text("component,tonnes\nc2,13000")
    actuals = read_actuals(log, plan.dataset, plan)
    by_library = hvcc_core.update(
        plan.dataset, plan, now=now, actuals=actuals, add=[book], time_limit=0.2
    )

    write_dataset(plan.dataset, tmp_path / "data")
    (tmp_path / "plan.csv").write_bytes(frame_csv(plan.table()))
    files = ["--actuals", log, "--add", book, "--out", tmp_path / "out", "--time-limit", 0.2]
    with pytest.raises(SystemExit, match="0"):
        cli.main(
            [*map(str, ["update", tmp_path / "data", tmp_path / "plan.csv", "--now", now, *files])]
        )

    edit_log(planned, lambda _: log_table.with_actuals({}, actuals, plan.dataset.clock))
    add_table(planned, NewTable("components", {"book.csv": book.read_bytes()}))
    update(planned, "07:00")
    by_command = read_dataset(tmp_path / "out" / "state_of_play.zip")
    assert planned.dataset == by_command == by_library.result.schedule.dataset
    assert list(map(by_command.tonnes_left, by_command.components)) == [6500, 13000]


def test_a_cell_that_cannot_be_read_is_named_and_kept_over_a_restart(planned):
    type_in(planned, COAST, actual_tonnes="light")
    add_table(planned, ORDERS)
    ready = preview_at(planned, f"{DAY} 07:00")
    assert [(p.row, p.column) for p in ready.log_problems] == [(2, "actual_tonnes")]
    assert ready.state is None
    again = work_file.decode(work_file.encode(planned.work), "file")
    assert (again.log, again.tables) == (planned.work.log, planned.work.tables)


def test_a_file_fills_the_table_and_reads_back_the_same(planned):
    at, plan = planned.dataset.clock.minute(f"{DAY} 06:00"), planned.schedule
    log = [
        Actual(forward_path="F1", dump=at, tonnes=5800.5, reason="=late"),
        Actual(train="101", component="C2", depart=at + 60),
    ]
    lines = log_table.with_actuals({}, log, plan.dataset.clock)
    assert log_table.read_lines(lines, plan.dataset, plan) == (log, [])


def test_an_update_takes_in_the_log_and_the_order_book_and_clears_them(planned):
    type_in(planned, EARLY, actual_tonnes="5,500")
    add_table(planned, ORDERS)
    before = planned.work
    update(planned, "07:00")
    assert list(map(planned.dataset.tonnes_left, planned.dataset.components)) == [6500, 1000]
    assert not planned.work.has_entries and planned.work.now is None
    counts = changes(before.current.result.schedule, planned.schedule).counts()
    assert counts == {"kept": 1, "changed": 0, "cancelled": 0, "added": 0}
    planned.undo()
    assert (planned.work.log, planned.work.tables) == (before.log, before.tables)


@pytest.mark.parametrize("kind", ["train", "dumper", "stacker", "stockpile"])
def test_every_disruption_has_its_preview_after_an_earlier_update(planned, kind):
    update(planned, "01:00")
    name = "P1" if kind == "stockpile" else getattr(EARLY, kind)
    add_disruptions(planned, outage(planned, kind, name, "04:00", "16:30"))
    state = preview_at(planned, f"{DAY} 04:00").state
    assert EARLY in [hit.roundtrip for hit in state.hits] and LATE in state.ruled_out
    assert update(planned, "04:00").hits == tuple(state.hits)


def test_a_trip_placed_by_hand_stays_until_something_hits_it(planned):
    by_hand = LATE._replace(dumper="D2", stacker="S2")
    edit_trips(planned, {LATE: by_hand})
    save_draft(planned)
    finish_jobs(planned)
    planned.dataset = planned.dataset.with_settings(keep_min=0)
    assert by_hand in update(planned, "07:00").run.result.schedule.roundtrips
    add_disruptions(planned, outage(planned, "dumper", "D2", "15:00", "18:00"))
    done = update(planned, "08:00")
    assert by_hand not in planned.schedule.roundtrips
    assert any(note.startswith("A pin was released: =1+1 on F3") for note in done.notes)


def test_it_starts_from_the_published_plan_whatever_is_open(planned):
    published = planned.current
    PlanStore().publish(published.plan_id)
    update(planned, "02:00")  # An update that is not yet published keeps its news.
    assert starting_point(planned) == (published, planned.dataset, True, True)
    planned.load(tiny.read())
    planned.open(planned.add_run(railway.result(), "An experiment"))
    assert starting_point(planned) == (published, published.result.schedule.dataset, True, False)
    update(planned, "07:00")
    assert planned.current.origin.parent == published.plan_id


def test_sliders_that_were_moved_on_the_published_plan_carry_into_the_update(planned):
    PlanStore().publish(planned.current.plan_id)
    for weight in (5, 30):
        slide(planned, weight_idle=weight)
    assert starting_point(planned).is_open
    assert update(planned, "07:00").run.result.schedule.dataset.settings.weights.idle == 30


def test_data_from_before_the_published_update_is_not_used(planned):
    update(planned, "07:00")
    PlanStore().publish(planned.current.plan_id)
    planned.load(railway.dataset())
    assert starting_point(planned).dataset.tonnes_left(EARLY.component) == 6000
