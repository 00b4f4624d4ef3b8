"""Files are written all or nothing, and a failure names the user's file."""

import errno
import os

import pytest

from hvcc_core import write_dataset
from hvcc_core.io import write_together
from tests.fixtures import tiny
from tests.fixtures.windows import Locks, contents


@pytest.fixture
def locks(monkeypatch):
    return Locks(monkeypatch)


@pytest.mark.parametrize("noticed", [True, False])
@pytest.mark.parametrize("locked", ["first", "removed", "last"])
def test_a_locked_file_changes_nothing(tmp_path, locks, locked, noticed):
    write_together({tmp_path / name: "old" for name in ("first", "removed", "last")})
    before = contents(tmp_path)
    change = {"first": "new", "deep/down/added": "new", "removed": None, "last": "new"}
    change = {tmp_path / name: content for name, content in change.items()}
    locks.hold(tmp_path / locked, noticed=noticed)
    with pytest.raises(PermissionError, match=f"{locked} is open in another program") as refusal:
        write_together(change)
    assert contents(tmp_path) == before and ".tmp" not in str(refusal.value)
    assert sum(locks.waited) == pytest.approx(2)

    locks.release()
    write_together(change)
    assert [*filter(None, contents(tmp_path).values())] == [b"new"] * 3


@pytest.mark.parametrize(
    ("target", "locked"), [("d", "d/stockpiles.csv"), ("d.xlsx", "d.xlsx"), ("d.zip", "d.zip")]
)
def test_a_dataset_is_not_written_over_a_locked_one(tmp_path, locks, target, locked):
    write_dataset(tiny.read(), tmp_path / target)
    before = contents(tmp_path)
    locks.hold(tmp_path / locked, noticed=False)
    with pytest.raises(OSError, match="Close it") as refusal:
        write_dataset(tiny.read(**tiny.swapped("trains", "8500", "8000")), tmp_path / target)
    assert str(refusal.value).startswith(str(tmp_path / locked))
    assert contents(tmp_path) == before


def around_each_replace(monkeypatch, action):
    replace = os.replace

    def intercepted(source, target):
        action(target, lambda: replace(source, target))

    monkeypatch.setattr(os, "replace", intercepted)


def test_ctrl_c_between_two_files_changes_neither(tmp_path, monkeypatch):
    def interrupt_at_b(target, replace):
        if target == tmp_path / "b":
            raise KeyboardInterrupt
        replace()

    write_together({tmp_path / name: "old" for name in "ab"})
    around_each_replace(monkeypatch, interrupt_at_b)
    with pytest.raises(KeyboardInterrupt):
        write_together({tmp_path / name: "new" for name in "ab"})
    assert contents(tmp_path) == {"a": b"old", "b": b"old"}


def test_a_file_that_cannot_be_put_back_is_named_and_its_contents_kept(
    tmp_path, monkeypatch, locks
):
    write_together({tmp_path / name: f"old {name}" for name in "ab"})
    locks.hold(tmp_path / "b", noticed=False)
    around_each_replace(monkeypatch, lambda target, replace: (replace(), locks.hold(target)))
    with pytest.raises(OSError, match="a could not be put back") as refusal:
        write_together({tmp_path / name: "new" for name in "ab"})
    assert (tmp_path / str(refusal.value).split()[-1]).read_text() == "old a"


def test_a_full_disk_names_the_file_and_leaves_no_folder(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device", "a temporary file")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"a\.csv cannot be written: No space left on device$"):
        write_together({tmp_path / "new" / "a.csv": "new"})
    assert contents(tmp_path) == {}
