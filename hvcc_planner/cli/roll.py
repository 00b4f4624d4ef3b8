"""The `hvcc roll` command."""

import math
from pathlib import Path
from typing import Annotated

import typer

import hvcc_core
from hvcc_core import Dataset, DatasetError, Roundtrip
from hvcc_core.morning import short_timetables, with_added
from hvcc_planner.cli import options
from hvcc_planner.cli.inputs import (
    load,
    load_actuals,
    load_additions,
    load_schedule,
    with_past_beside,
)
from hvcc_planner.cli.terminal import say, warn


def roll(
    dataset: options.DatasetArgument,
    schedule: Annotated[Path, typer.Argument(metavar="SCHEDULE", help="The plan in force.")],
    now: Annotated[
        str, typer.Option(metavar="TIME", help='When the next plan starts, as "2027-03-02 06:00".')
    ],
    out: Annotated[Path, typer.Option(metavar="NEXT", help="A folder, .zip or .xlsx to write.")],
    not_run: Annotated[
        list[str] | None,
        typer.Option(metavar="PATH", help="The forward path of a trip that did not run."),
    ] = None,
    add: options.Add = None,
    repeat_paths: Annotated[
        bool, typer.Option("--repeat-paths", help="Run the last 24 hours of dated paths again.")
    ] = False,
    actuals: options.Actuals = None,
    overrides: options.Overrides = None,
) -> None:
    """Write the dataset that is left at some time: the next day's starting point."""
    if out.exists() and Path(dataset).exists() and out.samefile(dataset):
        raise ValueError(f"--out {out} is the dataset itself: choose another name")
    loaded = load(dataset, overrides, judge_fixed=False)
    data = with_past_beside(loaded.dataset, schedule)
    trips, _ = load_schedule(schedule, data)
    when = loaded.time("--now", now)
    done = hvcc_core.roll(
        data,
        trips,
        now=when,
        not_run=[_trip_on(path, trips) for path in not_run or ()],
        repeat_paths=repeat_paths,
        actuals=load_actuals(actuals, data, trips, when),
    )
    left = done.dataset
    for file, tables in zip(add or [], load_additions(add or [], loaded.date_order), strict=True):
        try:
            left = with_added(left, tables, lambda warning: warn(str(warning)))
        except DatasetError as error:
            raise ValueError(f"--add {file}:\n{error}") from None
    hvcc_core.write_dataset(left, out)
    railed = math.fsum(trip.tonnes for trip in done.finished)
    say(f"Finished   {len(done.finished):,} trips, {railed:,.0f} t")
    say(f"Running    {len(done.running):,} trips")
    say(f"Planned    {len(left.starting_trips):,} trips, from which the next solve starts")
    say(f"Wrote the {left.demand:,.0f} t that are left in {out}")
    for hit in done.hits:
        (say if hit.repair else warn)(str(hit))
    for note in done.notes:
        warn(note)
    warn_of_short_timetables(left, loaded.dataset)


def warn_of_short_timetables(left: Dataset, before: Dataset) -> None:
    for table, last in short_timetables(left, before).items():
        warn(
            f"the {table.replace('_', ' ')} are dated, and none runs after "
            f"{left.clock.text(max(last, left.settings.now or 0))}. Give the next day's with "
            "--add FILE, or run the last 24 hours again with --repeat-paths"
        )


def _trip_on(path: str, trips: list[Roundtrip]) -> Roundtrip:
    for trip in trips:
        if trip.forward_path.casefold() == path.strip().casefold():
            return trip
    raise ValueError(f'--not-run "{path}" is not the forward path of a trip in the schedule')
