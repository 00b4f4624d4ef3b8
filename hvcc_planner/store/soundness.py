"""Whether the store is safe to write to, without reading all of a large one for every save."""

import sqlite3
from contextlib import suppress
from pathlib import Path

# A store this small takes only milliseconds to check in full.
SMALL_BYTES = 10**7


class Soundness:
    """Remembers, in a file beside the store, the state in which our last write left it.

    Whatever has changed the store since, such as a crash, a copy or another program, has changed
    that state too and brings on a full check. So does losing the note, which is all that it costs.
    """

    def __init__(self, store: Path) -> None:
        self._store = store
        self._note = store.with_name(f"{store.name}-checked")

    def check(self, db: sqlite3.Connection) -> bool:
        if not self._is_as_we_left_it():
            return _passes(db, "PRAGMA quick_check(1)")
        # A failing disk changes no dates, so look at what a write relies on all the same: the
        # tree that leads to the plans, and the list of free pages, which comes with the schema.
        db.execute("PRAGMA cell_size_check = ON")
        db.execute("SELECT count(*) FROM plans").fetchone()
        return _passes(db, "PRAGMA quick_check(sqlite_master)")

    def record(self) -> None:
        """Call after writing to a store that passed its check, while it is still locked."""
        with suppress(OSError):
            if self._store.stat().st_size > SMALL_BYTES:
                self._note.write_bytes(self._state())

    def doubt(self) -> None:
        """Damage has been seen, so the next check is a full one."""
        with suppress(OSError):
            self._note.unlink()

    def _is_as_we_left_it(self) -> bool:
        try:
            return self._note.read_bytes() == self._state()
        except OSError:
            return False

    def _state(self) -> bytes:
        file = self._store.stat()
        return f"{file.st_ino} {file.st_size} {file.st_mtime_ns} {file.st_ctime_ns}\n".encode()


def _passes(db: sqlite3.Connection, check: str) -> bool:
    return db.execute(check).fetchall() == [("ok",)]
