"""Saved plans come back whole, and a file that cannot be trusted is left alone."""

import gzip
import json
import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from hvcc_core import Result, Schedule, read_dataset
from hvcc_core.io import dataset_files
from hvcc_planner.store import PlanStore, StoreError
from tests.fixtures import tiny
from tests.fixtures.weekly import CURFEW, weekly

FIXTURES = Path(__file__).parent / "version-1"


def full_result():
    """What the version 1 fixtures hold: every table, a time zone, notes and awkward text."""
    return tiny.result(
        settings="setting,value\nname,Bulgá <b>\ntime_zone,Australia/Sydney\nweight_idle,0.1\n"
        "by,Kim",
        trains="train,operator,tonnes,notes\nT1,PN,8500,=1+1\nT2,AZ,7199.5,",
        outages="kind,resource,start,end,reason\njunction,Drayton,2027-03-03,2027-03-04,Track work",
        clashes="stockpile_a,stockpile_b\nP1,P2",
        fixed_trips=tiny.trips_csv(tiny.FIRST),
    )


@pytest.fixture
def store(tmp_path):
    return PlanStore(tmp_path / "home")


def run_sql(store, statement):
    with closing(sqlite3.connect(store.path)) as db, db:
        db.execute(statement)


def test_a_plan_comes_back_whole(store):
    plan_id = store.save(full_result(), "Monday")
    plan = PlanStore(store.path.parent).open(plan_id)
    assert (plan.name, plan.result) == ("Monday", full_result())
    (entry,) = store.plans()
    assert (entry.dataset, entry.trips, entry.tonnes) == ("Bulgá <b>", 2, 15699.5)


def test_hvcc_home_chooses_the_folder_and_looking_creates_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("HVCC_HOME", str(tmp_path / "elsewhere"))
    assert PlanStore().plans() == [] and not (tmp_path / "elsewhere").exists()
    PlanStore().save(tiny.result(), "Monday")
    assert (tmp_path / "elsewhere" / "plans.sqlite").exists()


def test_renaming_and_deleting(store):
    first, second = (store.save(tiny.result(), name) for name in "AB")
    store.rename(first, "'; DROP TABLE plans; --")
    store.delete(second)
    assert store.save(tiny.result(), "C") != second
    assert [plan.name for plan in store.plans()] == ["C", "'; DROP TABLE plans; --"]
    for stale in (lambda: store.open(second), lambda: store.rename(second, "B")):
        with pytest.raises(StoreError, match="no longer saved"):
            stale()
    with pytest.raises(StoreError, match="needs a name"):
        store.rename(first, " ")


def test_an_export_imports_elsewhere_under_its_latest_name(store, tmp_path):
    plan_id = store.save(full_result(), "Draft")
    store.rename(plan_id, "Published")
    other = PlanStore(tmp_path / "other")
    assert other.open(other.import_plan(store.export(plan_id), "file")) == store.open(plan_id)


def test_the_version_1_file_imports(store):
    plan = store.open(store.import_plan((FIXTURES / "plan.hvccplan").read_bytes(), "file"))
    assert (plan.name, plan.result) == ("Version 1", full_result())


def test_a_version_1_store_is_read_as_it_is_until_something_is_written(store):
    store.path.parent.mkdir()
    shutil.copy(FIXTURES / "plans.sqlite", store.path)
    assert (store.entry(1).name, store.published()) == ("Version 1", None)
    assert store.path.read_bytes() == (FIXTURES / "plans.sqlite").read_bytes()
    store.save(tiny.result(), "New")
    assert [plan.name for plan in store.plans()] == ["New", "Version 1"]
    store.publish(1)
    assert store.published().id == 1 and store.open(1).result == full_result()


def version_2_result():
    """What the version 2 fixtures hold: levers, delays, a repeating outage and a starting trip."""
    result = tiny.result(
        settings="setting,value\nweight_reliability,1\nmin_coverage_percent,40\non_time_min,20",
        components="component,load_point,stockpile,tonnes,priority_factor,load_from,dump_by\n"
        "C1,Mount Arthur,P1,17000,2,2027-02-28 12:00,2027-03-04 12:00\nC2,Bulga,P2,7200,,,",
        outages="kind,resource,start,end\nload_point,Bulga,13:00,13:10",
        starting_trips=tiny.trips_csv(tiny.FIRST),
    )
    return replace(result, bound=9.0)


def test_the_version_2_store_and_file_open(store):
    store.path.parent.mkdir()
    shutil.copy(FIXTURES.with_name("version-2") / "plans.sqlite", store.path)
    child, parent = store.plans()
    assert (child.parent, child.relation, store.published()) == (parent.id, "what_if", parent)
    content = (FIXTURES.with_name("version-2") / "plan.hvccplan").read_bytes()
    for plan_id in (parent.id, store.import_plan(content, "file")):
        found, wanted = store.open(plan_id).result, version_2_result()
        assert found == wanted
        assert found.schedule.dataset.patterns == wanted.schedule.dataset.patterns
        assert found.schedule.dataset.patterns.outages
    assert store.plans()[1:] == [child, parent]  # The import has upgraded the store.


def test_the_version_3_store_and_file_open(store):
    store.path.parent.mkdir()
    shutil.copy(FIXTURES.with_name("version-3") / "plans.sqlite", store.path)
    content = (FIXTURES.with_name("version-3") / "plan.hvccplan").read_bytes()
    for plan_id in (store.published().id, store.import_plan(content, "file")):
        result = store.open(plan_id).result
        dataset = result.schedule.dataset
        assert result.schedule.tonnes == 20000 and dataset.settings.weights.ships
        # Its bound was for the ships term of its day.
        assert (result.has_bound, result.history, result.prices) == (False, (), ())
        assert dataset.load_points["L1"].train_types == "Long, Short"
        arrival, trip = dataset.departed_trips
        assert [outage.closed_to for outage in dataset.junction_outages] == ["forward", "return"]
        assert (arrival.load_point, trip.tonnes, trip.reason) == ("L1", 5950, "Wet coal")


def test_the_version_4_file_opens_with_its_bound(store):
    content = (FIXTURES.with_name("version-4") / "plan.hvccplan").read_bytes()
    result = store.open(store.import_plan(content, "file")).result
    assert result.schedule.dataset.settings.weights.ships and result.schedule.tonnes == 20000
    assert result.objective <= result.bound == pytest.approx(-90.689928)


@pytest.mark.parametrize(("idle", "has_bound"), [(0.5, True), (300, False)])
def test_an_older_plan_that_misses_a_floor_keeps_its_bound_at_usual_weights(store, idle, has_bound):
    def with_floor(document):
        document["dataset"]["settings"].update(min_coverage_percent=100, weight_idle=idle)

    assert store.open(store.import_plan(edited(with_floor), "old")).result.has_bound == has_bound


def test_a_plan_with_no_bound_is_saved_as_one(store):
    unsolved = Result.unsolved(tiny.result().schedule)
    assert store.open(store.save(unsolved, "A slider's")).result == unsolved


def overwrite(store, start, content):
    with store.path.open("r+b") as file:
        file.seek(start)
        file.write(content)


@pytest.mark.parametrize(
    ("spoil", "why"),
    [
        (lambda store: run_sql(store, "PRAGMA user_version = 4"), "newer hvcc-planner"),
        (lambda store: run_sql(store, "PRAGMA application_id = 0"), "another program"),
        (lambda store: store.path.write_bytes(b"a letter, not a database" * 20), "damaged"),
        (lambda store: store.path.write_bytes(store.path.read_bytes()[:5000]), "damaged"),
        (lambda store: overwrite(store, 4096, b"\xff" * 64), "damaged"),
    ],
)
def test_a_newer_or_damaged_store_is_refused_and_untouched(store, spoil, why):
    store.save(tiny.result(), "Monday")
    spoil(store)
    before = store.path.read_bytes()
    for action in (store.plans, lambda: store.save(tiny.result(), "x"), lambda: store.delete(1)):
        with pytest.raises(StoreError, match=why):
            action()
    assert store.path.read_bytes() == before


def test_one_damaged_plan_spares_the_others(store):
    first, second = (store.save(tiny.result(), name) for name in "AB")
    run_sql(store, f"UPDATE plans SET document = substr(document, 1, 200) WHERE id = {first}")
    with pytest.raises(StoreError, match='"A" is damaged'):
        store.open(first)
    assert store.open(second).result == tiny.result()


def edited(change):
    document = json.loads(gzip.decompress((FIXTURES / "plan.hvccplan").read_bytes()))
    change(document)
    return gzip.compress(json.dumps(document).encode())


@pytest.mark.parametrize(
    ("content", "why"),
    [
        (lambda: edited(lambda d: d.update(version=5, trips=None)), "newer hvcc-planner"),
        (lambda: edited(lambda d: d.pop("trips")), "damaged"),
        (lambda: edited(lambda d: d["trips"].append(d["trips"][0])), "is used 2 times"),
        (lambda: edited(lambda d: d.update(bound=0)), "above its bound"),
        (lambda: edited(lambda d: d["dataset"]["settings"].update(max_idle_min="x")), "a number"),
        (lambda: edited(lambda d: None)[:-6], "damaged"),
        (lambda: gzip.compress(b"[" * 100_000), "damaged"),
        (lambda: b"", "not a plan"),
    ],
)
def test_a_newer_or_damaged_file_is_not_imported(store, content, why):
    with pytest.raises(StoreError, match=why):
        store.import_plan(content(), "monday.hvccplan")
    assert not store.path.exists()


def test_an_old_note_that_is_now_a_setting_or_a_column_stays_a_note(store):
    def with_notes(document):
        document["dataset"]["other_settings"] = [["tolerance_tonnes", "500"]]
        document["dataset"]["tables"]["components"][0]["extra"] = [["Tolerance tonnes", "5%"]]

    dataset = store.open(store.import_plan(edited(with_notes), "old")).result.schedule.dataset
    again = read_dataset(dataset_files(dataset))
    order = next(iter(again.components.values()))
    assert again.settings.extra == (("note on tolerance_tonnes", "500"),)
    assert (order.extra, again.tolerance(order)) == ((("note on Tolerance tonnes", "5%"),), 0)


def test_ten_savers_at_once_on_a_new_store(store):
    result = tiny.result()
    with ThreadPoolExecutor(10) as pool:
        ids = list(pool.map(lambda n: store.save(result, f"Plan {n}"), range(30)))
    assert [store.open(plan_id).name for plan_id in ids] == [f"Plan {n}" for n in range(30)]


def test_patterns_are_saved_and_exported_with_their_plan(store):
    forward = "path,days,port,Drayton,notes,except_on\nF1,Sun,23:00Z,01:00Z,spare,2027-12-26"
    dataset = weekly({"time_zone": "Australia/Sydney"}, forward_paths=forward, outages=CURFEW)
    result = replace(tiny.result(), schedule=Schedule.of(dataset, []))
    exported = store.export(store.save(result, "Weekly"))
    opened = store.open(store.import_plan(exported, "file")).result.schedule.dataset
    assert (opened, opened.patterns) == (dataset, dataset.patterns)
    assert json.loads(gzip.decompress(exported))["version"] == 4
