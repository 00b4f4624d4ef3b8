"""Measures how well fitted delay settings predict, for docs/benchmarks.md.

    python -m benchmarks.fit

A log is drawn from a long plan under some true settings. Another plan, of sample `a`, is then
simulated under the true settings and under the fitted ones.
"""

import time
from collections.abc import Iterator

import hvcc_core
from benchmarks.datasets import GENERATOR_SEED, open_dataset
from benchmarks.simulated_log import simulated_log
from benchmarks.solver import table_row, write_section
from hvcc_core import Schedule
from hvcc_core.reviewing.fitting import SETTINGS

TRUTHS = {"Calm": (1, 4, 2, 20, 0), "Slow runs": (9, 10, 5, 45, 2), "Rough": (6, 25, 15, 70, 6)}
SEEDS = range(5)
COLUMNS = {
    "tonnes": ("Tonnes off, %", ".1f"),
    "worst_tonnes": ("At worst", ".1f"),
    "points": ("Punctuality off, points", ".1f"),
    "worst_points": ("At worst", ".1f"),
    "seconds": ("Fit, s", ".1f"),
}


def under(plan: Schedule, settings: dict[str, float]) -> Schedule:
    return Schedule.of(plan.dataset.with_settings(**settings), plan.roundtrips)


def rows() -> Iterator[str]:
    long = hvcc_core.solve(hvcc_core.generate_dataset(days=14, seed=GENERATOR_SEED)).schedule
    other = hvcc_core.solve(open_dataset("a"), time_limit=5).schedule
    for count in (50, 600):
        for label, values in TRUTHS.items():
            truth = dict(zip(SETTINGS, map(float, values), strict=True))
            expected, trials = hvcc_core.simulate(under(other, truth)), []
            for seed in SEEDS:
                log, started = simulated_log(under(long, truth), seed)[:count], time.perf_counter()
                fitted = dict(hvcc_core.review(long.dataset, long, log).fitted)
                seconds, found = (
                    time.perf_counter() - started,
                    hvcc_core.simulate(under(other, fitted)),
                )
                tonnes = 100 * abs(found.delivered_tonnes / expected.delivered_tonnes - 1)
                points = abs(found.on_time_percent - expected.on_time_percent)
                trials.append({"tonnes": tonnes, "points": points, "seconds": seconds})
            worst = {f"worst_{name}": max(t[name] for t in trials) for name in ("tonnes", "points")}
            yield table_row(f"{label}, {len(log)} trips", [t | worst for t in trials], COLUMNS)


if __name__ == "__main__":
    write_section("fit", rows(), COLUMNS)
