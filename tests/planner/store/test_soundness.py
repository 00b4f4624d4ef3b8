"""A large store is not read whole for each save, and is still never written to once damaged."""

import os
import sqlite3
from concurrent.futures import ThreadPoolExecutor

import pytest

from hvcc_core import Progress, Result
from hvcc_planner.store import PlanStore, StoreError, soundness
from tests.fixtures import tiny

PAGE = 4096


def long_result():
    """One that takes several of the database's pages."""
    history = tuple(Progress(n**0.5, n**0.3, n**0.7) for n in range(1500))
    return Result(**vars(tiny.result()) | {"history": history})


@pytest.fixture
def store(tmp_path, monkeypatch):
    """Counts as large. It holds plans 1 to 5, and the free pages of a sixth."""
    monkeypatch.setattr(soundness, "SMALL_BYTES", 0)
    store = PlanStore(tmp_path)
    for name in "ABCDEF":
        last = store.save(long_result(), name)
    store.delete(last)
    return store


@pytest.fixture
def full_checks(monkeypatch):
    seen, connect = [], sqlite3.connect

    def traced(*args, **options):
        db = connect(*args, **options)
        db.set_trace_callback(lambda sql: "quick_check(1)" in sql and seen.append(sql))
        return db

    monkeypatch.setattr(sqlite3, "connect", traced)
    return seen


def test_only_a_change_from_outside_brings_on_a_full_check(store, full_checks):
    result = tiny.result()
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda name: PlanStore(store.path.parent).save(result, name), "GHIJKLMN"))
    store.rename(1, "Z")
    store.delete(2)
    assert full_checks == []
    store.path.touch()
    store.save(result, "O")
    store.save(result, "P")
    assert len(full_checks) == 1


def first_plans_link(content):
    """Where the first plan's first page of its own names its second. Five roots come before."""
    return 5 * PAGE


def free_list(content):
    return (int.from_bytes(content[32:36]) - 1) * PAGE + 8


def tree(content):
    return PAGE


def spoil(store, place, *, silently):
    content = bytearray(store.path.read_bytes())
    start = place(content)
    content[start : start + 4] = b"\xff" * 4
    store.path.write_bytes(content)
    os.utime(store.path, (0, 0))  # the clock may not have ticked since the last save
    if silently:  # as a failing disk would, leaving the dates alone
        soundness.Soundness(store.path).record()
    return store.path.read_bytes()


@pytest.mark.parametrize(
    ("place", "silently", "action"),
    [
        (first_plans_link, False, lambda store: store.save(tiny.result(), "x")),
        (free_list, True, lambda store: store.save(tiny.result(), "x")),
        (tree, True, lambda store: store.save(tiny.result(), "x")),
        (first_plans_link, True, lambda store: store.delete(1)),
        (first_plans_link, True, lambda store: store.rename(1, "x")),
    ],
)
def test_damage_is_found_before_a_write_could_spread_it(store, place, silently, action):
    before = spoil(store, place, silently=silently)
    with pytest.raises(StoreError, match="damaged"):
        action(store)
    assert store.path.read_bytes() == before


def test_damage_met_while_opening_a_plan_stops_later_saves(store):
    before = spoil(store, first_plans_link, silently=True)
    for action in (lambda: store.open(1), lambda: store.save(tiny.result(), "x")):
        with pytest.raises(StoreError, match="damaged"):
            action()
    assert store.path.read_bytes() == before and store.open(2).result == long_result()


def test_a_plan_that_is_damaged_in_a_sound_store_can_be_deleted(store):
    db = sqlite3.connect(store.path, isolation_level=None)
    db.execute("UPDATE plans SET document = x'00' WHERE id = 1")
    db.close()
    store.delete(1)
    assert [plan.name for plan in store.plans()] == [*"EDCB"]
