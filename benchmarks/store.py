"""Times saving, listing and opening in a store that holds many plans of sample a.

python -m benchmarks.store [PLANS]
"""

import sqlite3
import statistics
import sys
import tempfile
import timeit
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import hvcc_core
from benchmarks.datasets import open_dataset
from hvcc_planner.store import PlanStore

COPY = """INSERT INTO plans (name, saved_at, dataset, trips, tonnes, demand, status, document)
SELECT name, saved_at, dataset, trips, tonnes, demand, status, document
FROM plans WHERE id = 1"""


def report(what: str, action: Callable[[], object]) -> None:
    seconds = statistics.median(timeit.repeat(action, number=1, repeat=9))
    print(f"{what}: {1000 * seconds:.0f} ms")


def main() -> None:
    plans = int(sys.argv[1]) if sys.argv[1:] else 5000
    result = hvcc_core.solve(open_dataset("a"))
    with tempfile.TemporaryDirectory() as folder:
        store = PlanStore(Path(folder))
        report("Saving in a new store", lambda: store.save(result, "Plan"))
        with closing(sqlite3.connect(store.path)) as db, db:
            db.executemany(COPY, [()] * (plans - len(store.plans())))
        print(f"{len(store.plans()):,} plans, {store.path.stat().st_size / 10**6:.0f} MB")
        report("Saving", lambda: store.save(result, "Plan"))
        report("Listing", store.plans)
        report("Opening", lambda: store.open(plans))


if __name__ == "__main__":
    main()
