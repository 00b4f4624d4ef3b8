"""The `hvcc roll` command."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

import hvcc_core
from hvcc_core import Dataset, DatasetError, Roundtrip
from hvcc_core.data import listing
from hvcc_core.io import DateOrder, find_tables
from hvcc_core.operations import short_timetables, with_tables
from hvcc_planner.cli import options
from hvcc_planner.cli.inputs import load, load_actuals, load_schedule, with_past_beside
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
    add: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Tables to add, such as the next day's paths or orders."),
    ] = None,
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
    done = hvcc_core.roll(
        data,
        trips,
        now=loaded.time("--now", now),
        not_run=[_trip_on(path, trips) for path in not_run or ()],
        repeat_paths=repeat_paths,
        actuals=load_actuals(actuals, data, trips),
    )
    left = _with_added(done.dataset, add or [], loaded.date_order)
    hvcc_core.write_dataset(left, out)
    railed = math.fsum(trip.tonnes for trip in done.finished)
    say(f"Finished   {len(done.finished):,} trips, {railed:,.0f} t")
    say(f"Running    {len(done.running):,} trips, now fixed")
    say(f"Planned    {len(left.starting_trips):,} trips, from which the next solve starts")
    say(f"Wrote the {left.demand:,.0f} t that are left in {out}")
    for hit in done.hits:
        (say if hit.repair else warn)(str(hit))
    for note in done.notes:
        warn(note)
    for table, last in short_timetables(left, loaded.dataset).items():
        warn(
            f"the {table.replace('_', ' ')} are dated, and none runs after "
            f"{left.clock.text(max(last, done.now))}. Give the next day's with --add FILE, "
            "or run the last 24 hours again with --repeat-paths"
        )


def _trip_on(path: str, trips: list[Roundtrip]) -> Roundtrip:
    for trip in trips:
        if trip.forward_path.casefold() == path.strip().casefold():
            return trip
    raise ValueError(f'--not-run "{path}" is not the forward path of a trip in the schedule')


def _with_added(dataset: Dataset, files: list[Path], order: DateOrder | None) -> Dataset:
    for file in files:
        found = replace(find_tables(file), date_order=order)
        reading = with_tables(dataset, found, add=True)
        for line in listing([w for w in reading.warnings if w.table in (None, *found.sheets)]):
            warn(line)
        if reading.dataset is None:
            raise ValueError(f"--add {file}:\n{DatasetError(reading.problems)}")
        dataset = reading.dataset
    return dataset
