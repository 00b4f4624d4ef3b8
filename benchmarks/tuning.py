"""Measures the Recommended weights, the floors and the sliders, for docs/benchmarks.md.

    python -m benchmarks.tuning [--only measures floors curves] [--seeds 3]

The sliders are moved through the same code as the Solve page. It takes about half an hour.
"""

import argparse
import statistics
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import hvcc_core
from benchmarks.datasets import open_dataset, with_setting_values
from benchmarks.solver import table_row, write_section
from benchmarks.trial import THREADS, peak_megabytes
from hvcc_core import Dataset
from hvcc_core.analysis import UNITS, measures
from hvcc_core.studies import with_sliders
from hvcc_planner.sliders import SLIDERS, preset_values
from hvcc_planner.workspace.background import JobQueue
from hvcc_planner.workspace.jobs.solving import start_solve
from hvcc_planner.workspace.jobs.tuning import shown_sliders, start_curves, tune
from hvcc_planner.workspace.state import Workspace
from hvcc_planner.workspace.work import Work

RECOMMENDED = preset_values("Recommended")
MEASURE_COLUMNS = {
    "ship_days": ("Ship-days", ".1f"),
    "expected_tonnes": ("Expected, t", ",.0f"),
    "on_time_percent": ("Trains on time, %", ".0f"),
    "preferred_percent": ("Preferred, %", ".0f"),
    "gap": ("Gap, %", ".1f"),
    "points": ("Gap, points", ".0f"),
}
FLOOR_COLUMNS = {
    "missed": ("Floors missed, at worst", "g"),
    "least_covered_percent": ("Worst coverage, %", ".1f"),
    "tonnes": ("Planned, t", ",.0f"),
    "ship_days": ("Ship-days", ".1f"),
}
CURVE_COLUMNS = {
    "least": ("At the first stop", ",.8g"),
    "usual": ("Recommended", ",.8g"),
    "most": ("At the last stop", ",.8g"),
    "setback": ("Largest step the wrong way", ",g"),
    "behind": ("Behind a 5 s solve at the last stop, %", ".2f"),
    "improved": ("The same once improved, %", ".2f"),
}


def recommended(name: str) -> Dataset:
    return with_setting_values(open_dataset(name), RECOMMENDED)


def solved(dataset: Dataset, seed: int, seconds: float = 10) -> dict[str, float]:
    result = hvcc_core.solve(dataset, time_limit=seconds, seed=seed, threads=THREADS)
    return measures(result.schedule)._asdict() | {
        "objective": result.objective,
        "gap": result.gap_percent,
        "points": result.bound - result.objective,
        "missed": len(result.schedule.below_floors()),
    }


def medians(trials: list[dict[str, float]]) -> dict[str, float]:
    return {key: statistics.median(trial[key] for trial in trials) for key in trials[0]}


def measure_rows(seeds: range) -> Iterator[str]:
    for name in ("ships", "pressed", "generated ships"):
        trials = [solved(recommended(name), seed) for seed in seeds]
        yield table_row(name, [medians(trials)], MEASURE_COLUMNS)


def floor_rows(seeds: range) -> Iterator[str]:
    for name, values in (
        ("ships", {"min_coverage_percent": 80}),
        ("a", {"min_coverage_percent": 60, "weight_idle": 300}),
    ):
        trials = [solved(with_setting_values(open_dataset(name), values), seed) for seed in seeds]
        figures = medians(trials) | {"missed": max(trial["missed"] for trial in trials)}
        label = ", ".join([name, *(f"{setting}={value}" for setting, value in values.items())])
        yield table_row(label, [figures], FLOOR_COLUMNS)


def finish(space: Workspace) -> None:
    for job in space.active_jobs:
        job.ended.wait()


def explored(dataset: Dataset, seed: int) -> tuple[Workspace, float]:
    """A workspace after its first solve and its curves, and the seconds that the curves took."""
    space = Workspace(Work.on(dataset), JobQueue(THREADS), lambda _: None, lambda *_: None)
    space.options = replace(space.options, seed=seed)
    start_solve(space)
    finish(space)
    started = time.monotonic()
    start_curves(space)
    finish(space)
    return space, time.monotonic() - started


def along(space: Workspace, setting: str, seed: int) -> dict[str, float]:
    """Move a slider from stop to stop, and then to its top end for the solver to improve on."""
    slider, dataset = SLIDERS[setting], space.dataset
    unit, usual, amounts = UNITS[slider.measure], slider.value(dataset.settings), {}
    for stop in slider.stops(dataset.settings):
        tune(space, {setting: stop}, improve=False)
        assert space.schedule is not None
        amounts[stop] = unit.rounded(getattr(measures(space.schedule), slider.measure))
    at_once = space.result
    tune(space, {setting: stop})
    finish(space)
    assert at_once is not None and space.result is not None
    fresh = solved(with_sliders(dataset, space.dataset.settings), seed, seconds=5)["objective"]
    in_order, sign = list(amounts.values()), 1 if setting == "max_idle_min" else unit.sign
    figures = {
        "least": in_order[0],
        "usual": amounts[usual],
        "most": in_order[-1],
        "setback": round(max(0, *(sign * (a - b) for a, b in pairwise(in_order))), 1),
        "behind": 100 * (fresh - at_once.objective) / abs(fresh),
        "improved": 100 * (fresh - space.result.objective) / abs(fresh),
    }
    tune(space, {setting: usual}, improve=False)
    return figures


def curve_rows(seeds: range) -> Iterator[str]:
    for name in ("ships", "generated ships"):
        trials, seconds = defaultdict(list), []
        for seed in seeds:
            space, took = explored(recommended(name), seed)
            seconds.append(took)
            print(f"The process has used up to {peak_megabytes():.0f} MB so far")
            for slider in shown_sliders(space):
                trials[slider].append(along(space, slider.setting, seed))
        for slider, own in trials.items():
            label = f"{name}: {slider.words.label} ({UNITS[slider.measure].symbol})"
            yield table_row(label, [medians(own)], CURVE_COLUMNS)
        print(f"{name}: the curves took {statistics.median(seconds):.0f} s")


SECTIONS = {
    "measures": (measure_rows, MEASURE_COLUMNS),
    "floors": (floor_rows, FLOOR_COLUMNS),
    "curves": (curve_rows, CURVE_COLUMNS),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    for section in arguments.only:
        measure, columns = SECTIONS[section]
        write_section(section, measure(range(arguments.seeds)), columns)


if __name__ == "__main__":
    main()
