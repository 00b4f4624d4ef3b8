"""Measures the reliability weight against padding, for docs/benchmarks.md.

    python -m benchmarks.reliability

It takes about 15 minutes, and resumes from out/benchmark.json as benchmarks.solver does.
"""

import statistics
import time

import hvcc_core
from benchmarks.datasets import open_dataset
from benchmarks.solver import table_row, trials_of, write_section
from benchmarks.trial import Case

USUAL_PADDING = (15, 10, 10)
COLUMNS = {
    "tonnes": ("Planned, t", ",.0f"),
    "delivered": ("Delivered, t", ",.0f"),
    "on_time": ("On time, %", ".0f"),
    "gap": ("Gap, %", ".1f"),
    "megabytes": ("Peak MB", ",.0f"),
}


def weighted(name: str, weight: float, scale: float = 1) -> tuple[str, Case]:
    settings = {"weight_reliability": weight}
    return f"weight {weight:g}", Case(name, 10, settings=settings, delay_scale=scale)


def padded(name: str, padding: tuple[int, int, int], scale: float = 1) -> tuple[str, Case]:
    return f"padded {padding}", Case(name, 10, padding=padding, delay_scale=scale)


GROUPS = {
    "a": [weighted("a", 0), padded("a", USUAL_PADDING), weighted("a", 1), weighted("a", 3)],
    **{
        name: [padded(name, USUAL_PADDING), weighted(name, 1)]
        for name in ("b", "c", "rules", "paths", "dumpers")
    },
    "a, delays halved": [
        *(padded("a", padding, 0.5) for padding in ((5, 5, 5), (10, 5, 10), USUAL_PADDING)),
        weighted("a", 1, 0.5),
    ],
    "a, delays doubled": [
        *(padded("a", padding, 2) for padding in ((20, 15, 20), (30, 15, 40), (45, 20, 50))),
        weighted("a", 1, 2),
    ],
}


def seconds_to_simulate(name: str) -> float:
    schedule = hvcc_core.solve(open_dataset(name), time_limit=10).schedule
    times = []
    for seed in range(6):
        started = time.perf_counter()
        hvcc_core.simulate(schedule, days=1000, seed=seed)
        times.append(time.perf_counter() - started)
    return statistics.median(times[1:])  # the first may have compiled


def main() -> None:
    cases = ((f"{group}, {label}", case) for group in GROUPS for label, case in GROUPS[group])
    rows = (table_row(label, trials_of(case), COLUMNS) for label, case in cases)
    write_section("padding", rows, COLUMNS)
    for name in ("a", "tenfold"):
        print(f"1,000 days of {name}: {seconds_to_simulate(name):.2f} s")


if __name__ == "__main__":
    main()
