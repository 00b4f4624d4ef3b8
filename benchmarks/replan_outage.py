"""Replans sample `a` with dumper KCT-D2 out for 8 hours on the second day.

Targets: a 5 s replan keeps at least 85% of the trips that the outage does not touch, and comes
within 1.5% of the objective of a 60 s replan with no stability weight.

    python benchmarks/replan_outage.py
"""

import argparse
import statistics

import hvcc_core
from hvcc_core.check import check_trip
from hvcc_core.dataset import Outage
from hvcc_core.solver import warm_up
from hvcc_planner import resources

NOW, OUT_UNTIL = "2027-03-02 06:00", "2027-03-02 14:00"


def measure(seed: int, plan_seconds: float, quick: float, thorough: float) -> list[float]:
    dataset = hvcc_core.read_dataset(resources.samples()["a"])
    plan = hvcc_core.solve(dataset, time_limit=plan_seconds, seed=seed).schedule
    now, until = map(dataset.clock.minute, (NOW, OUT_UNTIL))
    dataset = dataset.replace(outages=(*dataset.outages, Outage("dumper", "KCT-D2", now, until)))
    stable = hvcc_core.replan(dataset, plan.roundtrips, now=NOW, time_limit=quick, seed=seed)
    free = hvcc_core.replan(
        dataset, plan.roundtrips, now=NOW, stability=0, time_limit=thorough, seed=seed
    )
    kept = set(stable.result.schedule.roundtrips)
    untouched = [trip for trip in plan.trips if not check_trip(dataset, trip)]
    to_depart = [trip for trip in untouched if trip.depart >= now]
    return [
        *(100 * statistics.mean(t.roundtrip in kept for t in ts) for ts in (untouched, to_depart)),
        stable.result.objective,
        free.result.objective,
        100 * (1 - stable.result.objective / free.result.objective),
        sum(hit.repair is not None for hit in stable.hits),
        sum(hit.repair is None for hit in stable.hits),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--plan", type=float, default=10, help="seconds for the published plan")
    parser.add_argument("--quick", type=float, default=5)
    parser.add_argument("--thorough", type=float, default=60)
    options = parser.parse_args()
    warm_up()
    print(
        "| Seed | Untouched trips kept, % | Of those yet to depart, % | Objective "
        "| With no stability | Behind, % | Repaired | Stranded |\n" + "|---" * 8 + "|"
    )
    rows = []
    for seed in range(options.seeds):
        rows.append(measure(seed, options.plan, options.quick, options.thorough))
        _print_row(str(seed), rows[-1])
    _print_row("median", [statistics.median(column) for column in zip(*rows, strict=True)])


def _print_row(name: str, figures: list[float]) -> None:
    print(
        "|", " | ".join([name, *(f"{round(figure, 2):g}" for figure in figures)]), "|", flush=True
    )


if __name__ == "__main__":
    main()
