"""Replans sample `a` after each of some disruptions, for 5 s at the default stability.

python -m benchmarks.replan_outage [SEEDS]
"""

import statistics
import sys
from typing import Any

import hvcc_core
from benchmarks.datasets import open_dataset
from hvcc_core import Outage, Schedule

START = "2027-03-02 06:00"
KCT = ("KCT-D1", "KCT-D2", "KCT-D3")
# What is out, for how many minutes, and with how many minutes' notice.
CASES: dict[str, tuple[Any, tuple[str, ...], int, int]] = {
    "KCT-D2 out for 8 h, with 6 h notice": ("dumper", ("KCT-D2",), 480, 360),
    "KCT-D2 out for 8 h": ("dumper", ("KCT-D2",), 480, 0),
    "All three KCT dumpers out for 150 min": ("dumper", KCT, 150, 0),
    "PN05 out for 90 min": ("train", ("PN05",), 90, 0),
    "Mount Arthur out for 15 min": ("load_point", ("Mount Arthur",), 15, 0),
}
HEADINGS = ("Tonnes lost", "Tonnes lost, %", "Trips to depart kept, %", "Repaired", "Dropped")


def measure(plan: Schedule, case: str, seed: int) -> list[float]:
    kind, resources_out, minutes, notice = CASES[case]
    clock = plan.dataset.clock
    start = clock.minute(START)
    outages = [Outage(kind, name, start, start + minutes) for name in resources_out]
    dataset = plan.dataset.replace(outages=(*plan.dataset.outages, *outages))
    now = clock.text(start - notice)
    done = hvcc_core.replan(dataset, plan.roundtrips, now=now, seed=seed, time_limit=5)
    after = done.result.schedule
    to_depart = [trip.roundtrip for trip in plan.trips if trip.depart >= done.now]
    return [
        plan.tonnes - after.tonnes,
        100 * (1 - after.tonnes / plan.tonnes),
        100 * statistics.mean(trip in after.roundtrips for trip in to_depart),
        sum(hit.repair is not None for hit in done.hits),
        sum(hit.repair is None for hit in done.hits),
    ]


def main() -> None:
    dataset = open_dataset("a")
    seeds = range(int(sys.argv[1]) if sys.argv[1:] else 3)
    plans = [hvcc_core.solve(dataset, seed=seed).schedule for seed in seeds]
    print("| Disruption |", " | ".join(HEADINGS), "|\n" + "|---" * (len(HEADINGS) + 1) + "|")
    for case in CASES:
        runs = [measure(plans[seed], case, seed) for seed in seeds]
        cells = (_spread(values) for values in zip(*runs, strict=True))
        print(f"| {case} |", " | ".join(cells), "|", flush=True)


def _spread(values: tuple[float, ...]) -> str:
    least, middle, most = (f"{round(f(values), 1):,g}" for f in (min, statistics.median, max))
    return middle if least == most else f"{middle} ({least} to {most})"


if __name__ == "__main__":
    main()
