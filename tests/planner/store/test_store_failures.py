"""Real kills, a disk that fills up and a folder that cannot be written."""

import os
import signal
import sqlite3
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from hvcc_planner.store import PlanStore, StoreError
from tests.fixtures import tiny

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals and limits")

PREAMBLE = """
import os, resource, signal, sqlite3, sys
from pathlib import Path
from hvcc_planner.store import PlanStore, StoreError
store = PlanStore(Path(sys.argv[1]))
result = store.open(1).result
"""
TRY_TO_SAVE = """
try:
    store.save(result, "x" * 100_000)
except StoreError as why:
    print(why)
"""


@pytest.fixture
def store():
    # Not under tmp_path, which only its owner may enter.
    with tempfile.TemporaryDirectory() as folder:
        store = PlanStore(Path(folder))
        store.save(tiny.result(), "Earlier")
        yield store


def start(store, script):
    command = [sys.executable, "-c", PREAMBLE + script, store.path.parent]
    return subprocess.Popen(command, cwd=tiny.ROOT, stdout=subprocess.PIPE, text=True)


def assert_only_the_earlier_plan(store):
    assert [plan.name for plan in store.plans()] == ["Earlier"]
    assert store.open(1).result == tiny.result()


def test_a_kill_with_the_file_half_written_loses_no_earlier_plan(store):
    before = store.path.read_bytes()
    script = """
connect = sqlite3.connect
def doomed(*args, **options):
    db = connect(*args, **options)
    db.execute("PRAGMA cache_size = 1")  # pages reach the file before the commit
    db.set_trace_callback(lambda sql: sql == "COMMIT" and os.kill(os.getpid(), signal.SIGKILL))
    return db
sqlite3.connect = doomed
"""
    with start(store, script + TRY_TO_SAVE) as saver:
        assert saver.wait() == -signal.SIGKILL
    assert store.path.read_bytes() != before
    assert_only_the_earlier_plan(store)
    assert store.open(store.save(tiny.result(), "Later")).name == "Later"


def test_every_save_that_returned_survives_a_kill(store):
    confirmed = {1}
    for saves_before_the_kill in (3, 20):
        with start(store, "while True: print(store.save(result, 'x'), flush=True)") as saver:
            confirmed |= {int(saver.stdout.readline()) for _ in range(saves_before_the_kill)}
            saver.kill()
    plans = store.plans()
    assert confirmed <= {plan.id for plan in plans}
    assert all(store.open(plan.id).result == tiny.result() for plan in plans)


def test_a_write_that_the_system_refuses_gives_a_message(store):
    size = store.path.stat().st_size + 8192
    limit = f"resource.setrlimit(resource.RLIMIT_FSIZE, ({size}, {size}))"
    assert "disk is full" in start(store, limit + TRY_TO_SAVE).communicate()[0]
    assert_only_the_earlier_plan(store)


def test_a_full_disk_gives_a_message(store, monkeypatch):
    connect = sqlite3.connect

    def cramped(*args, **options):
        db = connect(*args, **options)
        db.execute("PRAGMA max_page_count = 1")
        return db

    monkeypatch.setattr(sqlite3, "connect", cramped)
    with pytest.raises(StoreError, match="because the disk is full"):
        store.save(tiny.result(), "x" * 100_000)
    assert_only_the_earlier_plan(store)


def test_a_read_only_folder_gives_a_message_and_its_plans_still_open(store):
    store.path.chmod(0o444)
    store.path.parent.chmod(0o555)
    # Permissions do not bind root, so the saver gives that up first.
    script = "if os.geteuid() == 0: os.setuid(65534)" + TRY_TO_SAVE + "print(store.open(1).name)"
    refusal, name = start(store, script).communicate()[0].splitlines()
    assert "read-only" in refusal and "HVCC_HOME" in refusal
    assert name == "Earlier"


def test_a_home_that_is_a_file_gives_a_message(store):
    with pytest.raises(StoreError, match="Set HVCC_HOME"):
        PlanStore(store.path).save(tiny.result(), "x")
