"""The `hvcc sweep` command."""

from pathlib import Path
from typing import Annotated

import typer

import hvcc_core
from hvcc_core import SolveOptions, Sweep
from hvcc_core.analysis import UNITS
from hvcc_core.studies import SWEEP_OPTIONS, sweep_points
from hvcc_planner.cli import options
from hvcc_planner.cli.inputs import load_dataset
from hvcc_planner.cli.progress import compile_solver, stop_on_interrupt
from hvcc_planner.cli.solve import save_plan
from hvcc_planner.cli.sweep_folder import SweepFolder, run_label
from hvcc_planner.cli.terminal import INTERRUPTED, note, say, warn


@options.with_solve_options(SWEEP_OPTIONS, "each point ")
def sweep(
    dataset: options.DatasetArgument,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="SETTING=V1,V2,...",
            help="A weight, min_coverage_percent, max_idle_min or changeover_min, and its values. "
            "Repeat for a grid.",
        ),
    ],
    out: options.Out,
    solving: SolveOptions,
    overrides: options.Overrides = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Run on this Dask cluster, not on local cores."),
    ] = None,
    save: options.Save = True,
) -> None:
    """Solve at every combination of some settings, and write sweep.csv and each run's files."""
    values = _read_vary(vary)
    points = len(sweep_points(values))
    folder = SweepFolder(out)
    folder.require_writable(points)
    data = load_dataset(dataset, overrides)
    if scheduler is None:
        compile_solver(solving.method)
    with stop_on_interrupt() as stop:
        note(f"Points to solve: {points}. Ctrl-C stops and keeps the finished runs.")
        done = hvcc_core.sweep(
            data,
            values,
            options=solving,
            scheduler=scheduler,
            on_update=folder.update,
            stop=stop,
        )
    for run in done.runs if save else ():
        save_plan(run.result, f"{data.settings.name}: {run_label(run)}")
    folder.finish(done)
    _report(done, out)


def _read_vary(texts: list[str]) -> dict[str, list[float]]:
    vary = {}
    for text in texts:
        name, _, values = text.partition("=")
        if (name := name.strip().lower()) in vary:
            raise ValueError(f"--vary names {name} twice: list all its values in one")
        try:
            vary[name] = [float(value) for value in values.split(",")]
        except ValueError:
            raise ValueError(
                f'--vary takes SETTING=V1,V2,..., such as weight_idle=0,0.5,2, not "{text}"'
            ) from None
    return vary


def _report(done: Sweep, out: Path) -> None:
    if done.runs:
        shown = done.table()[["run", *done.points[0], *UNITS, "unbeaten"]]
        formats = {name: f"{{:,.{unit.decimals}f}}".format for name, unit in UNITS.items()}
        say(shown.to_string(index=False, formatters=formats))
        say(f"Wrote sweep.csv and a folder for each run in {out}")
    for number, why in sorted(done.failures.items()):
        warn(f"run {number} failed: {why}")
    kept = f"{len(done.runs)} of {len(done.points)} runs finished and are kept"
    if done.failures:
        raise ValueError(f"the sweep is incomplete: {kept}")
    if len(done.runs) < len(done.points):
        warn(f"the sweep was stopped: {kept}")
        raise typer.Exit(INTERRUPTED)
