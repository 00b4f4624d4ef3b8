"""Solves cases exactly to see how much of the gap is real, for docs/benchmarks.md.

    python -m benchmarks.gap_shares

A window is a 5 s plan with all trips fixed but some that dump one after another. Figures are
percentages of what the search adds to the fixed trips.
"""

import statistics
from contextlib import suppress

import hvcc_core
from benchmarks.datasets import open_dataset
from benchmarks.solver import write_section
from hvcc_core import Dataset, Schedule
from hvcc_core.io.generator import Bottleneck

WINDOW_TRIPS, WINDOW_STARTS = 16, (35, 75)
ROUNDS, EXACT_SECONDS = 150, 25
CLOSE_ENOUGH = 0.02  # percent, to need no exact solve
SCARCE: tuple[Bottleneck, ...] = ("trains", "dumpers", "clashes")
COLUMNS = {
    "gap": ("Gap, %", ""),
    "bound": ("Loose bound", ""),
    "search": ("Missed by the search", ""),
    "open": ("Undecided", ""),
}


def windows(name: str) -> list[Dataset]:
    dataset = open_dataset(name)
    plan = hvcc_core.solve(dataset, time_limit=5).schedule
    trips = [trip.roundtrip for trip in sorted(plan.trips, key=lambda trip: trip.dump)]
    return [dataset.with_fixed(trips[:n] + trips[n + WINDOW_TRIPS :]) for n in WINDOW_STARTS]


def railways(bottleneck: Bottleneck) -> list[Dataset]:
    return [
        hvcc_core.generate_dataset(trains=6, paths_per_day=20, bottleneck=bottleneck, seed=seed)
        for seed in (7, 8)
    ]


def shares(dataset: Dataset) -> list[float]:
    """The gap, and what HiGHS takes off the bound, adds to the schedule and leaves open."""
    # An iteration limit keeps HiGHS out of the first solve.
    found = best = hvcc_core.solve(dataset, time_limit=None, iteration_limit=ROUNDS)
    percent = (found.objective - Schedule.of(dataset, dataset.fixed).objective) / 100
    if found.bound - found.objective > CLOSE_ENOUGH * percent:
        with suppress(hvcc_core.ModelTooLargeError):
            best = hvcc_core.solve(dataset, method="exact", time_limit=EXACT_SECONDS, initial=found)
    bound = min(best.bound, found.bound)
    parts = [found.bound - bound, best.objective - found.objective, bound - best.objective]
    return [part / percent for part in (sum(parts), *parts)]


def table_row(label: str, cases: list[Dataset]) -> str:
    means = (f"{statistics.mean(column):.2f}" for column in zip(*map(shares, cases), strict=True))
    return f"| {label} | {' | '.join(means)} |"


def main() -> None:
    groups = {f"Windows of `{name}`": windows(name) for name in ("a", "c", "dumpers")}
    groups |= {f"6 trains, scarce {scarce}": railways(scarce) for scarce in SCARCE}
    rows = []
    for label, cases in groups.items():
        rows.append(table_row(label, cases))
        print(rows[-1], flush=True)
    write_section("gap", rows, COLUMNS)


if __name__ == "__main__":
    main()
