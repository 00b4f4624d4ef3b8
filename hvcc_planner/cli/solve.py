"""The `hvcc solve` command."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import hvcc_core
from hvcc_core import Result, SolveOptions
from hvcc_core.analysis import missed_floors
from hvcc_planner.cli import options
from hvcc_planner.cli.inputs import load_dataset
from hvcc_planner.cli.out_folder import require_writable, write_beside
from hvcc_planner.cli.progress import live_solve
from hvcc_planner.cli.terminal import say, warn


@options.with_solve_options(SolveOptions())
def solve(
    dataset: options.DatasetArgument,
    out: options.Out,
    solving: SolveOptions,
    overrides: options.Overrides = None,
    workbook: options.Workbook = False,
    report: options.Report = False,
    save: options.Save = True,
) -> None:
    """Schedule a dataset and write the results into a folder."""
    from hvcc_planner.exports.result_files import changed_files

    require_writable(out, changed_files(out, workbook=workbook, report=report))
    data = load_dataset(dataset, overrides)
    with live_solve(solving) as live:
        result = hvcc_core.solve(
            data,
            options=solving,
            on_progress=live.on_progress,
            stop=live.stop,
        )
    deliver(result, out, workbook=workbook, report=report, save=save)


def deliver(
    result: Result,
    out: Path,
    *,
    workbook: bool,
    report: bool,
    save: bool,
    extra: Mapping[str, bytes] | None = None,
) -> None:
    """Save a result as a plan, write its files and print a summary.

    If saving fails the files are still written, and if writing fails the plan is still saved.
    """
    from hvcc_planner.exports.result_files import FILE_NAMES, write_result

    if save:
        save_plan(result)
    write = partial(write_result, result, extra=extra, workbook=workbook, report=report)
    try:
        written = write(out)
    except OSError as why:
        raise OSError(f"{why}. {out} could not be updated: {write_beside(out, write)}") from why
    for line in _summary(result):
        say(line)
    say(f"Wrote {', '.join(written.names)} in {out}")
    for note in result.notes:
        warn(note)
    for floor in missed_floors(result.schedule):
        warn(str(floor))
    for name, moved in written.moved.items():
        warn(f"{out / name} showed an earlier run, so it was moved to {moved}")
    for name in FILE_NAMES:
        if name not in written.names and (out / name).exists():
            warn(f"{out / name} was there before and does not show this run")


def save_plan(result: Result, name: str | None = None) -> None:
    from hvcc_planner.store import PlanStore, StoreError, first_revision

    try:
        name = name or first_revision(result.schedule.dataset)
        PlanStore().save(result, name, note="From the command line")
    except StoreError as why:
        warn(f"the run is not among the saved plans: {why}")


def _summary(result: Result) -> list[str]:
    from hvcc_planner.vocabulary import ending, expectation, ships_summary

    schedule, dataset = result.schedule, result.schedule.dataset
    share = f" ({schedule.tonnes / dataset.demand:.1%})" if dataset.demand else ""
    lines = [
        *ships_summary(schedule),
        ending(result),
        f"Trips      {len(schedule.trips):,}",
        f"Tonnes     {schedule.tonnes:,.0f} of {dataset.demand:,.0f}{share}",
        f"Objective  {result.objective:,.4f}",
        f"Bound      {result.bound:,.4f} (gap {result.gap_percent:.2f}%)",
    ]
    if dataset.settings.weights.reliability:
        lines.append(f"Delays     {expectation(schedule)}")
    if not dataset.components:
        lines.append("There is no demand, so there is nothing to schedule.")
    elif not schedule.trips and not result.roundtrips:
        lines.append("No trip is possible. shortfall.csv gives the cause for each component.")
    elif schedule.trips and dataset.fixed.issuperset(schedule.roundtrips):
        lines.append("Every trip is a fixed trip: none was added.")
    return lines
