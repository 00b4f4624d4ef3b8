"""A store is never written to once it is damaged."""

import sqlite3

import pytest

from hvcc_core import Progress, Result
from hvcc_planner.store import PlanStore, StoreError
from tests.fixtures import tiny

PAGE = 4096


def long_result():
    """One that takes several of the database's pages."""
    history = tuple(Progress(n**0.5, n**0.3, n**0.7) for n in range(1500))
    return Result(**vars(tiny.result()) | {"history": history})


@pytest.fixture
def store(tmp_path):
    """It holds plans 1 to 5, and the free pages of a sixth."""
    store = PlanStore(tmp_path)
    for name in "ABCDEF":
        last = store.save(long_result(), name)
    store.delete(last)
    return store


def first_plans_link(content):
    """Where the first plan's first page of its own names its second. Five roots come before."""
    return 5 * PAGE


def free_list(content):
    return (int.from_bytes(content[32:36]) - 1) * PAGE + 8


def tree(content):
    return PAGE


@pytest.mark.parametrize("place", [first_plans_link, free_list, tree])
def test_damage_is_found_before_a_write_could_spread_it(store, place):
    content = bytearray(store.path.read_bytes())
    start = place(content)
    content[start : start + 4] = b"\xff" * 4
    store.path.write_bytes(content)
    for write in (
        lambda: store.save(tiny.result(), "x"),
        lambda: store.delete(1),
        lambda: store.rename(1, "x"),
    ):
        with pytest.raises(StoreError, match="damaged"):
            write()
    assert store.path.read_bytes() == content


def test_a_plan_that_is_damaged_in_a_sound_store_can_be_deleted(store):
    db = sqlite3.connect(store.path, isolation_level=None)
    db.execute("UPDATE plans SET document = x'00' WHERE id = 1")
    db.close()
    store.delete(1)
    assert [plan.name for plan in store.plans()] == [*"EDCB"]
