"""Measures what a small move of one slider does to a plan, for docs/benchmarks.md.

    python -m benchmarks.resolving [--datasets a b]

Each dataset is solved in full. Then one slider is moved, and the plan is solved again from there,
once as the dashboard does it and once with no stability bonus. It takes four minutes for each.
"""

import argparse
import statistics
from collections.abc import Iterator

import hvcc_core
from benchmarks.datasets import open_dataset
from benchmarks.solver import table_row, write_section
from benchmarks.trial import THREADS
from hvcc_core import Result
from hvcc_core.solver import resolve_stability
from hvcc_core.studies.sweeps import with_values

SECONDS = 10
MOVES = {
    "Avoid idle trains, 0.5 to 0.7": {"weight_idle": 0.7},
    "Use preferred equipment, 0.5 to 0.6": {"weight_equipment": 0.6},
    "Move more coal, 1 to 1.2": {"weight_throughput": 1.2},
}
COLUMNS = {
    "changed": ("Trips changed", "g"),
    "most_changed": ("At most", "g"),
    "changed_freely": ("Without the bonus", "g"),
    "cost": ("Score given up, %", ".2f"),
    "most_cost": ("At most, %", ".2f"),
}


def solve_again(first: Result, move: dict[str, float], seed: int) -> dict[str, float]:
    dataset = with_values(first.schedule.dataset, move)
    steady, free = (
        hvcc_core.solve(
            dataset, initial=first, stability=bonus, time_limit=SECONDS, seed=seed, threads=THREADS
        )
        for bonus in (resolve_stability(dataset), 0.0)
    )
    return {
        "changed": _changed(first, steady),
        "changed_freely": _changed(first, free),
        "cost": 100 * (1 - steady.objective / free.objective),
    }


def _changed(before: Result, after: Result) -> int:
    counts = hvcc_core.changes(before.schedule, after.schedule).counts()
    return sum(counts.values()) - counts["kept"]


def rows(name: str) -> Iterator[str]:
    dataset = open_dataset(name)
    firsts = [
        hvcc_core.solve(dataset, time_limit=SECONDS, seed=n, threads=THREADS) for n in range(3)
    ]
    for label, move in MOVES.items():
        trials = [solve_again(first, move, seed) for seed, first in enumerate(firsts)]
        figures = {key: statistics.median(t[key] for t in trials) for key in trials[0]}
        figures |= {f"most_{key}": max(t[key] for t in trials) for key in ("changed", "cost")}
        yield table_row(f"{name}: {label}", [figures], COLUMNS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--datasets", nargs="+", default=["a"])
    lines = (row for name in parser.parse_args().datasets for row in rows(name))
    write_section("resolving", lines, COLUMNS)


if __name__ == "__main__":
    main()
