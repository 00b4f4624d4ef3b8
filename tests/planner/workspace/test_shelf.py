"""Work in progress outlives the server."""

import io
import json
import os
import zipfile
from datetime import datetime
from pathlib import Path

import pytest

from hvcc_core import FixedTrip, Outage
from hvcc_core.morning import OrderChange
from hvcc_planner.store import PlanStore, data_folder
from hvcc_planner.workspace.drafting import discard_draft, edit_trips, load_schedule, pin
from hvcc_planner.workspace.jobs.morning import add_disruptions, set_now
from hvcc_planner.workspace.keeping import shelf, work_file
from hvcc_planner.workspace.keeping.registry import Registry
from tests.fixtures import railway, tiny
from tests.fixtures.railway import COAST, EARLY, LATE
from tests.planner.workspace.actions import edit_cell, slide

RELEASED = Path(__file__).with_name("version-1.hvccwork")
WAITED = FixedTrip(LATE, port_wait_min=20, extra=(("why", "promised"),))
DISRUPTIONS = (Outage("dumper", "D1", 30375000, 30375060, "Belt"), OrderChange("C2", 0))
NOW = datetime(2027, 10, 2, 7)


def do_some_of_everything(space):
    space.dataset = space.dataset.replace(fixed_trips=(WAITED,))
    edit_cell(space, "components", "tonnes", "18000")
    space.dataset = space.dataset.with_settings(max_idle_min=45)
    pin(space, [EARLY])
    edit_trips(space, {LATE: None})
    edit_cell(space, "trains", "tonnes", "heavy")
    add_disruptions(space, *DISRUPTIONS)
    set_now(space, NOW)


def assert_has_everything(space):
    work = space.work
    assert (work.current.name, space.schedule) == ("Published", railway.result().schedule)
    assert (work.dataset.demand, work.dataset.settings.max_idle_min) == (25000, 45)
    assert (work.dataset.fixed, work.saved) == ({EARLY}, railway.dataset())
    assert [(p.table, p.value) for p in work.editing.problems] == [("trains", "heavy")]
    assert (work.draft.name, work.draft.roundtrips) == ("Published, edited", (EARLY, COAST))
    assert (work.disruptions, work.now) == (DISRUPTIONS, NOW)
    discard_draft(space)
    assert set(space.dataset.fixed_trips) == {FixedTrip(EARLY), WAITED}


def restarted(space, name=None, copy=False):
    return Registry(space.queue).claim(name or space.id, copy=copy, otherwise=tiny.read())


def file_of(space):
    return data_folder() / "work" / f"{space.id}.hvccwork"


def rewritten(**changes):
    out = io.BytesIO()
    with zipfile.ZipFile(RELEASED) as old, zipfile.ZipFile(out, "w") as new:
        new.writestr("work.json", json.dumps(json.loads(old.read("work.json")) | changes))
        new.writestr("plan.hvccplan", old.read("plan.hvccplan"))
    return out.getvalue()


def test_everything_survives_a_restart(planned):
    do_some_of_everything(planned)
    after = restarted(planned)
    assert (after.id, after.current.plan_id) == (planned.id, planned.current.plan_id)
    assert_has_everything(after)


def test_what_a_loaded_schedule_stated_survives_a_restart(planned):
    load_schedule(planned, {"theirs.csv": planned.schedule.table().to_csv().encode()})
    assert restarted(planned).draft.stated[EARLY]["idle"] == 30


def test_a_second_tabs_copy_survives_too_and_leaves_the_original_alone(planned):
    do_some_of_everything(planned)
    assert_has_everything(restarted(restarted(planned, copy=True)))
    assert_has_everything(restarted(planned))


def test_the_released_format_opens_whole(planned):
    file_of(planned).write_bytes(RELEASED.read_bytes())
    assert_has_everything(restarted(planned))


def test_the_current_plan_outlives_its_place_in_the_store(planned):
    store = PlanStore()
    store.path.unlink()
    assert store.save(tiny.result(), "Someone else's") == planned.current.plan_id
    run = restarted(planned).current
    assert (run.name, run.plan_id, run.result.schedule) == ("Published", None, planned.schedule)


@pytest.mark.parametrize(
    ("content", "why"),
    [
        (lambda: b"", "is damaged"),
        (lambda: RELEASED.read_bytes()[:-200], "is damaged"),
        (lambda: RELEASED.read_bytes().replace(b"\x1f\x8b", b"\0\0"), "is damaged"),
        (lambda: rewritten(pending={"trains": []}), "is damaged"),
        (lambda: rewritten(disruptions=[{"order": {"component": 1, "tonnes": "x"}}]), "is damaged"),
        (lambda: rewritten(version=work_file.VERSION + 1), "is from a newer"),
    ],
)
def test_an_unreadable_file_is_reported_and_never_replaced_or_tidied(planned, content, why):
    path, content = file_of(planned), content()
    path.write_bytes(content)
    os.utime(path, (0, 0))
    after = restarted(planned)
    slide(after, max_idle_min=5)
    shelf.tidy()
    assert f"{path} {why}" in after.notice and after.keep_error is None
    assert path.read_bytes() == content


def test_only_work_that_no_browser_remembers_is_tidied_away(planned):
    recent = restarted(planned, copy=True)
    os.utime(file_of(planned), (0, 0))
    shelf.tidy()
    assert list(file_of(recent).parent.iterdir()) == [file_of(recent)]


def test_a_folder_that_cannot_be_written_is_reported_and_the_work_goes_on(space):
    data_folder().mkdir(exist_ok=True)
    (obstacle := data_folder() / "work").write_text("a file where the folder should be")
    slide(space, max_idle_min=5)
    assert str(obstacle) in space.keep_error and space.dataset.settings.max_idle_min == 5
    obstacle.unlink()
    space.save_again()
    assert space.keep_error is None and restarted(space).dataset == space.dataset


def test_a_cookie_is_not_a_path(planned):
    outside = data_folder() / "outside.hvccwork"
    outside.write_bytes(RELEASED.read_bytes())
    for cookie in ("../outside", str(outside.with_suffix("")), f"{planned.id}\n", "\0"):
        after = restarted(planned, cookie)
        assert (after.dataset, after.notice) == (tiny.read(), None) and after.id != cookie


def test_a_work_file_of_version_2_opens():
    work = work_file.decode(RELEASED.with_name("version-2.hvccwork").read_bytes(), "file")
    assert work.dataset.trains["T1"].train_type == "Long"
    assert [(outage.resource, outage.closed_to) for outage in work.disruptions] == [
        ("Far", "return")
    ]
    assert work.log["F0"]["actual_tonnes"] == "5,900"
