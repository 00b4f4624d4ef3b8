"""Measures the solver, and writes the tables and the plot in docs/benchmarks.md.

    python -m benchmarks.solver [--only SECTION ...]

It needs the `benchmark` extra, Linux and about an hour. Finished trials are kept in
out/benchmark.json, so an interrupted run resumes; delete that file to measure afresh.
"""

import argparse
import json
import re
import statistics
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from benchmarks.trial import Case, measure
from hvcc_planner import vocabulary

ROOT = Path(__file__).parents[1]
PAGE, PLOT = ROOT / "docs/benchmarks.md", ROOT / "docs/images/convergence.png"
TRIALS = ROOT / "out/benchmark.json"
Trials = list[dict[str, Any]]
Columns = dict[str, tuple[str, str]]  # a heading and a format for each figure of a trial

LONG_IDLE = {"max_idle_min": 300}
PAPER_WEIGHTS: dict[str, dict[str, float]] = {
    "C": {},
    "D": {"weight_throughput": 5},
    "E": {"weight_throughput": 1, "weight_idle": 0},
}
CHANGES: dict[str, dict[str, float]] = {
    "throughput 1 → 2": {"weight_throughput": 2},
    "equipment 0.5 → 0.2": {"weight_equipment": 0.2},
    "train size 0.2 → 1": {"weight_train_size": 1},
}
RIVALS = {"paper": "the paper's method", "highs core": "HiGHS, core", "cp-sat core": "CP-SAT, core"}
UNAIDED = {"highs compact": "HiGHS, compact", "cp-sat compact": "CP-SAT, compact"}
RIVAL_SECONDS = 90
A_WEIGHTS = {"throughput": 1, "equipment": 0.5, "idle": 0.5, "train_size": 0.2}

RECOMMENDED: dict[str, float] = {
    f"weight_{term}": weight for term, weight in asdict(vocabulary.RECOMMENDED).items()
}
BOTTLENECKS = ("trains", "dumpers", "paths", "clashes", "load_points")

SECTIONS: dict[str, dict[str, Case]] = {
    "recommended": {
        f"{name}, {s} s": Case(name, s, settings=RECOMMENDED)
        for name, s in [*((name, 10) for name in ("ships", "a", "b", "c")), ("tenfold", 120)]
    },
    "unseen-recommended": {
        f"scarce {scarce.replace('_', ' ')}, 10 s": Case(
            f"generated {scarce}", 10, settings=RECOMMENDED
        )
        for scarce in BOTTLENECKS
    },
    "speed": {f"{name}, {s} s": Case(name, s) for name in "abc" for s in (2, 10, 60)},
    "larger": {
        "small": Case("small", 30),
        "small-rules": Case("small-rules", 30),
        "rules, 10 s": Case("rules", 10),
        "dumpers, 30 s": Case("dumpers", 30),
        "week, 30 s": Case("week", 30),
        "tenfold, 15 s": Case("tenfold", 15),
        "tenfold, 120 s": Case("tenfold", 120),
        "tenfold, Stop at 5 s": Case("tenfold", 5, press_stop=True),
    },
    "levers": {
        "small-levers": Case("small-levers", 30),
        "levers, 10 s": Case("levers", 10),
        "a, every floor 75%, 10 s": Case("a", 10, settings={"min_coverage_percent": 75}),
    },
    "warm": {
        f"a, {change}, {start}": Case("a", seconds, settings=settings, warm=seconds == 2)
        for change, settings in CHANGES.items()
        for start, seconds in (("cold 10 s", 10), ("warm 2 s", 2))
    },
    "trends": {
        "a, 5 h idle": Case("a", 10, settings={**LONG_IDLE}),
        **{
            f"c, weights {letter}, {hours} h idle": Case("c", 10, settings={**weights, **idle})
            for letter, weights in PAPER_WEIGHTS.items()
            for hours, idle in ((2, {}), (5, LONG_IDLE))
            if weights or idle  # The sample as it is has a row already.
        },
    },
    "unseen": {
        **{
            f"scarce {scarce.replace('_', ' ')}, 5 s": Case(f"generated {scarce}", 5)
            for scarce in BOTTLENECKS
        },
        **{
            f"a, weights × {factor}, 2 s": Case(
                "a", 2, settings={f"weight_{term}": w * factor for term, w in A_WEIGHTS.items()}
            )
            for factor in (100, 0.01)
        },
    },
    "rivals": {
        f"a, {label}": Case("a", RIVAL_SECONDS, method)
        for method, label in (RIVALS | UNAIDED).items()
    },
    "paper": {"a, 35 min idle, 300 s": Case("a", 300, "paper", {"max_idle_min": 35})},
}
COLUMNS = {
    "objective": ("Objective", ",.2f"),
    "bound": ("Bound", ",.2f"),
    "gap": ("Gap, %", ".2f"),
    "tonnes": ("Tonnes", ",.0f"),
    "idle_hours": ("Idle, h", ".0f"),
    "first": ("First schedule, s", ".2f"),
    "seconds": ("Ended, s", ".1f"),
    "megabytes": ("Peak MB", ",.0f"),
}


def trials_of(case: Case) -> Trials:
    """Measure a case with three seeds of the default method, or one seed of any other."""
    done = json.loads(TRIALS.read_text()) if TRIALS.exists() else {}
    trials: Trials = done.setdefault(repr(case), [])
    for seed in range(len(trials), 3 if case.method == "auto" else 1):
        trials.append(measure(case, seed))
        TRIALS.parent.mkdir(exist_ok=True)
        TRIALS.write_text(json.dumps(done))
    return trials


def table_row(label: str, trials: Trials, columns: Columns = COLUMNS) -> str:
    failures = [trial["failure"] for trial in trials if "failure" in trial]
    if failures:
        return f"| {label} | {failures[0]} |"
    cells = []
    for name, (_, style) in columns.items():
        values = [trial[name] for trial in trials]
        cells.append("–" if None in values else format(statistics.median(values), style))
    if len(trials) > 1 and "objective" in columns:
        objectives = [trial["objective"] for trial in trials]
        cells[0] += f" ({min(objectives):,.2f}–{max(objectives):,.2f})"
    return f"| {label} | {' | '.join(cells)} |"


def write_section(section: str, lines: Iterable[str], columns: Columns = COLUMNS) -> None:
    """Put a table into its place in the page. Each line is printed as soon as it is measured."""
    rows = []
    for line in lines:
        rows.append(line)
        print(line, flush=True)
    headings = ["Case", *(heading for heading, _ in columns.values())]
    table = "\n".join([f"| {' | '.join(headings)} |", "|---" * len(headings) + "|", *rows])
    place = rf"(<!-- {section} -->\n).*?(<!-- end -->)"
    page = PAGE.read_text(encoding="utf-8")
    page = re.sub(place, lambda found: f"{found[1]}{table}\n{found[2]}", page, flags=re.S)
    PAGE.write_text(page, encoding="utf-8")


def plot_convergence() -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4), layout="constrained")
    axes = figure.subplots()
    runs = {"default method": Case("a", 60)} | {
        n: Case("a", RIVAL_SECONDS, m) for m, n in RIVALS.items()
    }
    colours = ("#0072B2", "#D55E00", "#009E73", "#CC79A7")
    for (label, case), colour in zip(runs.items(), colours, strict=True):
        trial = trials_of(case)[0]
        if not trial.get("objective"):
            axes.plot([], [], color=colour, label=f"{label}: no schedule")
            continue
        for points, line, name in ((trial["history"], "-", label), (trial["bounds"], "--", None)):
            if points:
                seconds, values = zip(*points, (trial["seconds"], points[-1][1]), strict=True)
                axes.step(seconds, values, line, where="post", color=colour, label=name)
                axes.plot(seconds[-1], values[-1], ".", color=colour)
    axes.set(xscale="log", xlim=(0.1, 120), ylim=(0, 260), xlabel="Seconds", ylabel="Objective")
    axes.set_title("Sample a: best schedule (solid) and bound (dashed)")
    axes.legend(loc="lower left")
    axes.grid(alpha=0.3)
    figure.savefig(PLOT, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    options = parser.parse_args()
    for section in options.only:
        cases = SECTIONS[section].items()
        write_section(section, (table_row(label, trials_of(case)) for label, case in cases))
    if {"speed", "rivals"} <= set(options.only):
        plot_convergence()


if __name__ == "__main__":
    main()
