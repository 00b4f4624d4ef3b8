"""The `hvcc update` command."""

from pathlib import Path
from typing import Annotated

import typer

import hvcc_core
from hvcc_core import SolveOptions
from hvcc_planner.cli import options
from hvcc_planner.cli.inputs import load, load_actuals, load_additions, with_past_beside
from hvcc_planner.cli.out_folder import require_writable
from hvcc_planner.cli.progress import live_solve
from hvcc_planner.cli.replan import replan_files, report_changes
from hvcc_planner.cli.roll import warn_of_short_timetables
from hvcc_planner.cli.solve import deliver
from hvcc_planner.cli.terminal import warn


@options.with_solve_options(SolveOptions())
def update(
    dataset: options.DatasetArgument,
    schedule: Annotated[Path, typer.Argument(metavar="SCHEDULE", help="The published schedule.")],
    now: Annotated[
        str, typer.Option(metavar="TIME", help='The time to plan from, as "2027-03-02 06:00".')
    ],
    out: options.Out,
    solving: SolveOptions,
    actuals: options.Actuals = None,
    add: options.Add = None,
    repeat_paths: Annotated[
        bool, typer.Option(help="Run the last 24 hours of dated paths again on the new days.")
    ] = True,
    overrides: options.Overrides = None,
    workbook: options.Workbook = False,
    report: options.Report = False,
    save: options.Save = True,
) -> None:
    """Take in what happened and what is new, and plan from now, as the Morning page does."""
    require_writable(out)
    loaded = load(dataset, overrides, judge_fixed=False)
    data = with_past_beside(loaded.dataset, schedule)
    published, when = hvcc_core.read_schedule(schedule, data), loaded.time("--now", now)
    log = load_actuals(actuals, data, published, when)
    tables = load_additions(add or [], loaded.date_order)
    with live_solve(solving) as live:
        done = hvcc_core.update(
            data,
            published,
            now=when,
            actuals=log,
            add=tables,
            repeat_paths=repeat_paths,
            on_warning=lambda warning: warn(str(warning)),
            options=solving,
            on_progress=live.on_progress,
            stop=live.stop,
        )
    extra = replan_files(done, published)
    deliver(done.result, out, workbook=workbook, report=report, save=save, extra=extra)
    report_changes(done)
    warn_of_short_timetables(done.result.schedule.dataset, data)
