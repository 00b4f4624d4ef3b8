"""The `hvcc simulate` command."""

import json
from pathlib import Path
from typing import Annotated

import typer

import hvcc_core
from hvcc_core import Dataset, Schedule, Simulation
from hvcc_core.io import delays_and_warnings, frame_csv, write_together
from hvcc_core.io.schema import first_violations, listing
from hvcc_core.simulation import DEFAULT_DAYS, MOST_DAYS
from hvcc_planner.cli import options
from hvcc_planner.cli.inputs import load_dataset, load_schedule
from hvcc_planner.cli.out_folder import require_writable
from hvcc_planner.cli.terminal import BROKEN_RULE, complain, say, warn

SUMMARY, RISK, OUTCOME = "simulation.json", "risk.csv", "outcome.csv"


def simulate(
    dataset: options.DatasetArgument,
    schedule: Annotated[Path, typer.Argument(metavar="SCHEDULE", help="Any valid schedule.")],
    out: options.Out,
    days: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=1, max=MOST_DAYS, help=f"Days to draw: {DEFAULT_DAYS:,} by default."
        ),
    ] = None,
    seed: options.Seed = 0,
    delays: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Play one day, with the delays in this table."),
    ] = None,
    overrides: options.Overrides = None,
) -> None:
    """Play a schedule through days on which things run late, and see what arrives."""
    if delays and days:
        raise ValueError("--delays plays one day, so it cannot be used with --days")
    require_writable(out, (SUMMARY, RISK, OUTCOME))
    plan = _valid(load_dataset(dataset, overrides), schedule)
    given, warnings = delays_and_warnings(delays, plan) if delays else (None, [])
    for line in listing(warnings):
        warn(line)
    played = hvcc_core.simulate(plan, days=days or DEFAULT_DAYS, seed=seed, delays=given)
    files = {
        SUMMARY: (json.dumps(played.summary(), indent=2) + "\n").encode(),
        RISK: frame_csv(played.risks()),
        OUTCOME: frame_csv(played.outcomes()) if delays else None,  # which removes an earlier one
    }
    write_together({out / name: content for name, content in files.items()})
    _report(played)
    say(f"Wrote {', '.join(name for name in files if files[name])} in {out}")


def _valid(dataset: Dataset, path: Path) -> Schedule:
    trips, _ = load_schedule(path, dataset)
    if broken := first_violations(dataset, trips)[0]:
        complain(f"the schedule is not valid, so it cannot be played: {broken[0].message}")
        raise typer.Exit(BROKEN_RULE)
    return Schedule.of(dataset, trips)


def _report(played: Simulation) -> None:
    from hvcc_core.analysis import UNITS
    from hvcc_planner.vocabulary import delays_in_words

    figures = played.summary()
    if played.seed is not None:
        delays = delays_in_words(played.schedule.dataset)
        say(f"The mean of {figures['days']:,} days, with {delays}.")
    say(f"Planned    {figures['planned_tonnes']:,.0f} t")
    mean = UNITS["expected_tonnes"].rounded(played.delivered_tonnes)
    say(f"Delivered  {played.delivered_tonnes if played.seed is None else mean:,.0f} t")
    say(f"On time    {played.on_time_percent:.0f}% of trips")
    say(f"Cancelled  {figures['cancelled_trips']:.1f} trips")
