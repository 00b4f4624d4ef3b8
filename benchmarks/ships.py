"""Measures the ships weight, for docs/benchmarks.md.

    python -m benchmarks.ships [--only mornings generated one-plan]

It takes about half an hour. `benchmarks.mornings` describes how a fortnight is planned.
"""

import argparse
import statistics
from collections.abc import Iterator

import hvcc_core
from benchmarks.datasets import GENERATOR_SEED, open_dataset, with_setting_values
from benchmarks.mornings import plan_mornings
from benchmarks.solver import table_row, trials_of, write_section
from benchmarks.trial import THREADS, Case
from hvcc_core import Dataset

SECONDS = 3  # for each morning
SHIPS = {"weight_ships": 1.0}
RECOMMENDED = SHIPS | {"weight_reliability": 1.0}
MORNING_COLUMNS = {
    "late_ships": ("Late ships", "g"),
    "ship_days": ("Ship-days", ".1f"),
    "short_ships": ("Short ships", "g"),
    "gap": ("Mean gap, %", ".1f"),
}
PLAN_COLUMNS = {
    "tonnes": ("Planned, t", ",.0f"),
    "ship_days": ("Ship-days", ".1f"),
    "short_ships": ("Short ships", "g"),
    "gap": ("Gap, %", ".1f"),
    "megabytes": ("Peak MB", ",.0f"),
}


def mornings_row(label: str, whole: Dataset, seeds: range, rough: bool = False) -> str:
    runs = [
        plan_mornings(whole, rough=rough, seed=seed, time_limit=SECONDS, threads=THREADS)
        for seed in seeds
    ]
    medians = {name: statistics.median(getattr(r, name) for r in runs) for name in MORNING_COLUMNS}
    return table_row(f"{label} ({runs[0].ships} ships)", [medians], MORNING_COLUMNS)


def mornings() -> Iterator[str]:
    whole, seeds = open_dataset("fortnight"), range(3)
    yield mornings_row("Default weights, one seed", whole, range(1))
    yield mornings_row("weight_ships=1", with_setting_values(whole, SHIPS), seeds)
    tolerant = with_setting_values(whole, SHIPS | {"tolerance_tonnes": 1000})
    yield mornings_row("Rough days, tolerance 1,000 t", tolerant, seeds, rough=True)
    yield mornings_row("Recommended", with_setting_values(whole, RECOMMENDED), seeds)


def generated() -> Iterator[str]:
    for seed in (GENERATOR_SEED, GENERATOR_SEED + 1):
        whole = hvcc_core.generate_dataset(days=14, ships=True, seed=seed)
        yield mornings_row(f"Seed {seed}, default weights", whole, range(1))
        yield mornings_row(
            f"Seed {seed}, weight_ships=1", with_setting_values(whole, SHIPS), range(1)
        )


def one_plan() -> Iterator[str]:
    for name in ("a", "ships"):
        for weight in (0.0, 1.0):
            case = Case(name, 10, settings={"weight_ships": weight, "weight_reliability": 0.0})
            yield table_row(f"{name}, weight_ships={weight:g}", trials_of(case), PLAN_COLUMNS)


SECTIONS = {
    "mornings": (mornings, MORNING_COLUMNS),
    "generated": (generated, MORNING_COLUMNS),
    "one-plan": (one_plan, PLAN_COLUMNS),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    for section in parser.parse_args().only:
        measure, columns = SECTIONS[section]
        write_section(section, measure(), columns)


if __name__ == "__main__":
    main()
