"""Replans sample `a` with dumper KCT-D2 out from 06:00 to 14:00 on the second day.

Targets: a 5 s replan keeps at least 85% of the trips that the outage does not touch, and comes
within 1.5% of the objective of a 60 s replan with no stability weight. It is measured with six
hours' notice and with none, which strands more of the trains already on their way home.

    python -m benchmarks.replan_outage
"""

import argparse
import statistics
from functools import partial

import hvcc_core
from hvcc_core import Schedule
from hvcc_core.check import check_trip
from hvcc_core.dataset import Outage
from hvcc_planner import resources

START, END = "2027-03-02 06:00", "2027-03-02 14:00"
NOW_BY_NOTICE = {"6 h": "2027-03-02 00:00", "none": START}
HEADINGS = (
    *("Notice", "Seed", "Untouched trips kept, %", "Of those on trains still in service, %"),
    *("Of those yet to depart, %", "Objective", "With no stability", "Behind, %"),
    *("Repaired", "Stranded"),
)


def measure(plan: Schedule, now: str, seed: int, options: argparse.Namespace) -> list[float]:
    minute = plan.dataset.clock.minute
    outage = Outage("dumper", "KCT-D2", minute(START), minute(END))
    dataset = plan.dataset.replace(outages=(*plan.dataset.outages, outage))
    replan = partial(hvcc_core.replan, dataset, plan.roundtrips, now=now, seed=seed)
    stable = replan(stability=options.stability, time_limit=options.quick)
    free = replan(stability=0, time_limit=options.thorough)
    kept = set(stable.result.schedule.roundtrips)
    untouched = [trip for trip in plan.trips if not check_trip(dataset, trip)]
    to_depart = [trip for trip in untouched if trip.depart >= minute(now)]
    held = {hit.roundtrip.train for hit in stable.hits if hit.train_held}
    return [
        100 * statistics.mean(trip.roundtrip in kept for trip in untouched),
        100 * statistics.mean(t.roundtrip in kept for t in untouched if t.train not in held),
        100 * statistics.mean(trip.roundtrip in kept for trip in to_depart),
        stable.result.objective,
        free.result.objective,
        100 * (1 - stable.result.objective / free.result.objective),
        sum(hit.repair is not None for hit in stable.hits),
        sum(hit.repair is None for hit in stable.hits),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--stability", type=float)
    parser.add_argument("--plan", type=float, default=10, help="seconds for the published plan")
    parser.add_argument("--quick", type=float, default=5)
    parser.add_argument("--thorough", type=float, default=60)
    options = parser.parse_args()
    dataset, seeds = hvcc_core.read_dataset(resources.samples()["a"]), range(options.seeds)
    plans = [hvcc_core.solve(dataset, time_limit=options.plan, seed=s).schedule for s in seeds]
    _print_row(*HEADINGS)
    _print_row(*["---"] * len(HEADINGS))
    for notice, now in NOW_BY_NOTICE.items():
        rows = []
        for seed in seeds:
            rows.append(measure(plans[seed], now, seed, options))
            _print_row(notice, seed, *rows[-1])
        _print_row(notice, "median", *map(statistics.median, zip(*rows, strict=True)))


def _print_row(*cells: str | float) -> None:
    shown = (cell if isinstance(cell, str) else f"{round(cell, 2):g}" for cell in cells)
    print("|", " | ".join(shown), "|", flush=True)


if __name__ == "__main__":
    main()
