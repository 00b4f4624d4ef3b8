"""The saved plans of one user, in one SQLite file.

Each operation is one transaction on a connection of its own, so threads and processes can share
the store, and a kill at any moment leaves it as it was before or after.
"""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal, NamedTuple

import platformdirs

from hvcc_core import DatasetError, Result, check_schedule
from hvcc_core.io.schema import ensure_valid
from hvcc_planner.store.naming import first_revision, free_name, stem
from hvcc_planner.store.plan_file import (
    MALFORMED,
    SavedPlan,
    StoreError,
    decode,
    encode,
    newer,
)

APPLICATION_ID = int.from_bytes(b"HVCC")
VERSION = 3  # of the table. Each plan in it has the version of a plan file
_WAIT_SECONDS = 30
# AUTOINCREMENT, so that another tab's stale id can never come to mean a different plan.
_SCHEMA = """
CREATE TABLE plans (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    saved_at TEXT NOT NULL,
    dataset TEXT NOT NULL,
    trips INTEGER NOT NULL,
    tonnes REAL NOT NULL,
    demand REAL NOT NULL,
    status TEXT NOT NULL,
    document BLOB NOT NULL
)"""
# Version 1 is the table above, and each later one adds columns. An older store is read as it is,
# and upgraded by its first write.
_ADDED = {2: {"parent": "INTEGER", "relation": "TEXT", "published": "INTEGER"}, 3: {"note": "TEXT"}}
_INDEXES = (
    "CREATE INDEX IF NOT EXISTS plans_by_name ON plans (name)",
    "CREATE INDEX IF NOT EXISTS plans_by_publication ON plans (published) WHERE published",
)
_LISTED = (
    "id, name, saved_at, dataset, trips, tonnes, demand, status, parent, relation, published, note"
)
_DAMAGED = "is damaged and was left untouched. Move it aside to start an empty store"
_FAULTS = {
    sqlite3.SQLITE_FULL: "cannot be written because the disk is full",
    sqlite3.SQLITE_READONLY: "is read-only. Set HVCC_HOME to a folder that you can write to",
    sqlite3.SQLITE_CANTOPEN: "cannot be opened: its folder may be read-only. Check HVCC_HOME",
    sqlite3.SQLITE_IOERR: "cannot be used: the disk is full or failing",
    sqlite3.SQLITE_BUSY: "is in use by another program. Try again",
}


class Origin(NamedTuple):
    """The saved plan that another was made from, and how."""

    parent: int
    relation: Literal["what_if", "sweep", "replan", "edit"]


@dataclass(frozen=True)
class PlanEntry:
    """What a list shows of a plan, without opening it."""

    id: int
    name: str
    saved_at: datetime
    dataset: str
    trips: int
    tonnes: float
    demand: float
    status: str
    parent: int | None
    relation: str | None
    published: int | None  # its place among the plans ever published
    note: str | None  # how it was made, such as its weights


def data_folder() -> Path:
    chosen = os.environ.get("HVCC_HOME")
    if chosen:
        return Path(os.path.expanduser(chosen))  # noqa: PTH111 (Path's version can raise)
    return platformdirs.user_data_path("hvcc-planner", appauthor=False)


class PlanStore:
    """The saved plans, in one SQLite file.

    Every method raises StoreError, and changes nothing, if it cannot do its work.
    """

    def __init__(self, folder: Path | None = None) -> None:
        self.path = (folder or data_folder()) / "plans.sqlite"

    @property
    def location(self) -> str:
        """Where other programs find the store, for showing to the user.

        Windows redirects what the Microsoft Store's Python writes under %LOCALAPPDATA%.
        """
        return os.path.realpath(self.path)

    def save(self, result: Result, name: str, origin: Origin | None = None, note: str = "") -> int:
        """Add a plan and return its id. Its name is changed, if need be, as `free_name` says."""
        return self._insert(SavedPlan(name, datetime.now(UTC), result), origin, note)

    def plans(self) -> list[PlanEntry]:
        """The saved plans, the newest first."""
        return self._entries("ORDER BY id DESC")

    def entry(self, plan_id: int | None) -> PlanEntry | None:
        return next(iter(self._entries("WHERE id = ?", plan_id)), None)

    def published(self) -> PlanEntry | None:
        """The plan that was published last."""
        return next(iter(self._entries("WHERE published ORDER BY published DESC LIMIT 1")), None)

    def publish(self, plan_id: int) -> None:
        """Mark a plan as the published one.

        A what-if or a sweep point is renamed as a revision of its day, like any other plan.
        """
        if (
            (entry := self.entry(plan_id))
            and entry.relation in ("what_if", "sweep")
            and not entry.note
        ):
            self._make_a_revision(entry)
        with self._transaction(write=True) as db:
            turn = "SELECT coalesce(max(published), 0) + 1 FROM plans WHERE published"
            change = f"UPDATE plans SET published = ({turn}) WHERE id = ?"
            if not db.execute(change, [plan_id]).rowcount:
                raise _gone()

    def open(self, plan_id: int) -> SavedPlan:
        with self._transaction() as db:
            query = "SELECT name, document FROM plans WHERE id = ?"
            found = db.execute(query, [plan_id]).fetchone()
        if found is None:
            raise _gone()
        name, document = found
        return replace(decode(document, f'The plan "{name}"'), name=name)

    def rename(self, plan_id: int, name: str) -> None:
        if not name.strip():
            raise StoreError("A plan needs a name")
        with self._transaction(write=True) as db:
            others = "SELECT id FROM plans WHERE name = ? AND id != ?"
            if db.execute(others, [_storable(name), plan_id]).fetchone():
                raise StoreError(f"Another plan is already called {name.strip()}")
            change = "UPDATE plans SET name = ? WHERE id = ?"
            if not db.execute(change, [_storable(name), plan_id]).rowcount:
                raise _gone()

    def delete(self, *plan_ids: int) -> None:
        with self._transaction(write=True) as db:
            db.executemany("DELETE FROM plans WHERE id = ?", [[each] for each in plan_ids])

    def export(self, plan_id: int) -> bytes:
        return encode(self.open(plan_id))

    def import_plan(self, content: bytes, file_name: str) -> int:
        """Add an exported plan. It comes from outside, so it is checked like any other input."""
        plan = decode(content, file_name)
        if fault := _fault(plan.result):
            raise StoreError(f"{file_name} is damaged, so it was not imported: {fault}")
        return self._insert(plan)

    def _make_a_revision(self, entry: PlanEntry) -> None:
        name = first_revision(self.open(entry.id).result.schedule.dataset)
        with self._transaction(write=True) as db:
            change = "UPDATE plans SET note = name, name = ? WHERE id = ?"
            db.execute(change, [_free_name(db, name), entry.id])

    def _entries(self, clause: str, *values: object) -> list[PlanEntry]:
        with self._transaction() as db:
            lines = db.execute(f"SELECT {_LISTED} FROM plans {clause}", values).fetchall()
            return [
                PlanEntry(plan_id, name, datetime.fromisoformat(saved_at), *rest)
                for plan_id, name, saved_at, *rest in lines
            ]

    def _insert(self, plan: SavedPlan, origin: Origin | None = None, note: str = "") -> int:
        schedule = plan.result.schedule
        values = (
            plan.saved_at.isoformat(),
            *(_storable(schedule.dataset.settings.name), len(schedule.trips)),
            *(schedule.tonnes, schedule.dataset.demand, plan.result.status, encode(plan)),
            *(origin or (None, None)),
        )
        with self._transaction(write=True) as db:
            name = _free_name(db, _storable(plan.name))
            added = db.execute(
                f"INSERT INTO plans VALUES (NULL, {'?, ' * 10}NULL, ?)",
                (name, *values, _storable(note)),
            )
            return added.lastrowid or 0

    @contextmanager
    def _transaction(self, *, write: bool = False) -> Iterator[sqlite3.Connection]:
        try:
            with closing(self._connect(write)) as db:
                db.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                self._prepare(db, write)
                yield db
                db.execute("COMMIT")
        except StoreError:
            raise
        except OSError as error:
            why = f"cannot be used: {error.strerror}. Set HVCC_HOME to a folder you can write to"
            raise self._refusal(why) from None
        except (sqlite3.Error, ValueError, TypeError) as error:
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF
            raise self._refusal(_FAULTS.get(code, _DAMAGED)) from None

    def _connect(self, write: bool) -> sqlite3.Connection:
        if write:
            self.path.parent.mkdir(parents=True, exist_ok=True)
        # Only looking must not create a file.
        where = self.path if write or self.path.exists() else ":memory:"
        return sqlite3.connect(where, timeout=_WAIT_SECONDS, isolation_level=None)

    def _prepare(self, db: sqlite3.Connection, write: bool) -> None:
        (owner,), (version,), (objects,) = (
            db.execute(query).fetchone()
            for query in (
                "PRAGMA application_id",
                "PRAGMA user_version",
                "SELECT count(*) FROM sqlite_master",
            )
        )
        if (owner, version, objects) == (0, 0, 0):
            if not write:
                db.execute(f"CREATE TEMP TABLE plans ({_LISTED}, document)")
                return
            db.execute(_SCHEMA)
            db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        elif owner != APPLICATION_ID:
            raise self._refusal("belongs to another program and was left untouched")
        elif version > VERSION:
            raise newer(f"The store of saved plans, {self.location},", version, VERSION)
        elif write and db.execute("PRAGMA quick_check(1)").fetchall() != [("ok",)]:
            # Writing into a damaged file could destroy what can still be recovered from it.
            raise self._refusal(_DAMAGED)
        for statement in _upgrade(version, write) if version < VERSION else ():
            db.execute(statement)

    def _refusal(self, why: str) -> StoreError:
        return StoreError(f"The store of saved plans, {self.location}, {why}")


def _upgrade(version: int, write: bool) -> list[str]:
    """The statements that give an older store today's columns, for good or only for reading."""
    lacking = {c: kind for v, added in _ADDED.items() if v > version for c, kind in added.items()}
    if not write:
        blanks = ", ".join(f"NULL AS {column}" for column in lacking)
        return [f"CREATE TEMP VIEW plans AS SELECT *, {blanks} FROM main.plans"]
    columns = (f"ALTER TABLE plans ADD COLUMN {c} {kind}" for c, kind in lacking.items())
    return [*columns, *_INDEXES, f"PRAGMA user_version = {VERSION}"]


def _free_name(db: sqlite3.Connection, name: str) -> str:
    query, start = "SELECT name FROM plans WHERE name BETWEEN ? AND ?", stem(name)
    return free_name(name, (found for (found,) in db.execute(query, [start, f"{start}:"])))


def _gone() -> StoreError:
    return StoreError("That plan is no longer saved: it may have been deleted in another window")


def _storable(name: str) -> str:
    """A name that SQLite can store. A name taken from a file's may hold bytes that are not text."""
    return name.strip().encode(errors="replace").decode()


def _fault(result: Result) -> str | None:
    schedule = result.schedule
    try:
        ensure_valid(schedule.dataset)
        if violations := check_schedule(schedule.dataset, schedule.roundtrips):
            return violations[0].message
    except DatasetError as error:
        return str(error.problems[0])
    except MALFORMED:
        return "its dataset is malformed"
    if not result.objective <= result.bound + 1e-6 * max(1, abs(result.objective)):
        return "its score is above its bound"
    return None
