"""The `hvcc replan` command."""

import json
from pathlib import Path
from typing import Annotated

import typer

import hvcc_core
from hvcc_core import Replan, Roundtrip, SolveOptions
from hvcc_core.io import csv_bytes, dataset_files, frame_csv, zip_bytes
from hvcc_planner.cli import options
from hvcc_planner.cli.inputs import STATE_OF_PLAY, load, load_actuals, with_past_beside
from hvcc_planner.cli.out_folder import require_writable
from hvcc_planner.cli.progress import live_solve
from hvcc_planner.cli.solve import deliver
from hvcc_planner.cli.terminal import say, warn


@options.with_solve_options(SolveOptions())
def replan(
    dataset: options.DatasetArgument,
    schedule: Annotated[Path, typer.Argument(metavar="SCHEDULE", help="The published schedule.")],
    now: Annotated[
        str, typer.Option(metavar="TIME", help='The time to plan from, as "2027-03-02 06:00".')
    ],
    out: options.Out,
    solving: SolveOptions,
    stability: Annotated[
        float | None,
        typer.Option(
            metavar="W",
            min=0,
            show_default=False,
            help="Points for each published trip kept: by default 10% of the sum of the weights, "
            "and more for the next 12 hours.",
        ),
    ] = None,
    actuals: options.Actuals = None,
    overrides: options.Overrides = None,
    workbook: options.Workbook = False,
    report: options.Report = False,
    save: options.Save = True,
) -> None:
    """Repair a published schedule after an outage or a changed order in the dataset."""
    require_writable(out)
    loaded = load(dataset, overrides, judge_fixed=False)
    data = with_past_beside(loaded.dataset, schedule)
    published, when = hvcc_core.read_schedule(schedule, data), loaded.time("--now", now)
    log = load_actuals(actuals, data, published, when)
    with live_solve(solving) as live:
        done = hvcc_core.replan(
            data,
            published,
            now=when,
            stability=stability,
            actuals=log,
            options=solving,
            on_progress=live.on_progress,
            stop=live.stop,
        )
    extra = replan_files(done, published)
    deliver(done.result, out, workbook=workbook, report=report, save=save, extra=extra)
    report_changes(done)


def replan_files(done: Replan, published: list[Roundtrip]) -> dict[str, bytes]:
    summary = json.dumps(done.result.summary() | done.summary(), indent=2) + "\n"
    return {
        "summary.json": summary.encode(),
        "changes.csv": frame_csv(done.changes.table()),
        # The new schedule.csv may well be written over the published one.
        "published.csv": csv_bytes([Roundtrip._fields, *published]),
        STATE_OF_PLAY: zip_bytes(dataset_files(done.result.schedule.dataset)),
    }


def report_changes(done: Replan) -> None:
    say(
        f"Stability bonus {done.stability_bonus:,.4f} ({done.stability:.4g} a trip), "
        "which is no part of the objective"
    )
    if done.changes.lines:
        say(done.changes.by_operator().to_string(index=False, float_format="{:+,.0f}".format))
    for hit in done.hits:
        (say if hit.repair else warn)(str(hit))
    for note in done.notes:
        warn(note)
