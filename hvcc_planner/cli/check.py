"""The `hvcc check` command."""

import math
from pathlib import Path
from typing import Annotated

import typer

from hvcc_core import Dataset, Schedule
from hvcc_core.io import is_disagreement
from hvcc_core.io.schema import first_violations
from hvcc_planner.cli import options
from hvcc_planner.cli.inputs import load_dataset, load_schedule
from hvcc_planner.cli.terminal import BROKEN_RULE, say

ScheduleArgument = Annotated[
    Path | None,
    typer.Argument(
        metavar="[SCHEDULE]", help="A schedule.csv, a plan workbook or a folder of results."
    ),
]


def check(
    dataset: options.DatasetArgument,
    schedule: ScheduleArgument = None,
    overrides: options.Overrides = None,
) -> None:
    """Validate a dataset, or judge a schedule against it."""
    data = load_dataset(dataset, overrides)
    if schedule is None:
        _describe(data)
    else:
        _judge(data, schedule)


def _describe(dataset: Dataset) -> None:
    paths = [*dataset.forward_paths.values(), *dataset.return_paths.values()]
    say(f"{dataset.settings.name}: the dataset is valid")
    say(f"Components  {len(dataset.components):,}, for {dataset.demand:,.0f} t")
    say(f"Trains      {len(dataset.trains):,}")
    say(f"Paths       {len(dataset.forward_paths):,} forward, {len(dataset.return_paths):,} return")
    if ports := [path.port for path in paths]:
        say(f"Horizon     {dataset.clock.text(min(ports))} to {dataset.clock.text(max(ports))}")
    say(f"Outages     {len(dataset.outages):,}")
    say(f"Fixed trips {len(dataset.fixed):,}")
    if (now := dataset.settings.now) is not None:
        say(f"Departed    {len(dataset.departed):,} of those, by {dataset.clock.text(now)}")


def _judge(dataset: Dataset, path: Path) -> None:
    roundtrips, warnings = load_schedule(path, dataset)
    violations, complete = first_violations(dataset, roundtrips)
    for violation in violations:
        say(f"{violation.rule}: {violation.message}")
    if violations:
        at_least = "" if complete else "at least "
        say(f"The schedule is not valid. Rules broken: {at_least}{len(violations):,}")
        raise typer.Exit(BROKEN_RULE)
    schedule = Schedule.of(dataset, roundtrips)
    if any(map(is_disagreement, warnings)):
        say("The file's times disagree with its paths. Run at its paths' times, it is valid")
    else:
        say("The schedule is valid")
    say(f"Trips      {len(schedule.trips):,}")
    say(f"Tonnes     {schedule.tonnes:,.0f} of {dataset.demand:,.0f}")
    say(f"Objective  {schedule.objective:.6f}")
    for point, short in schedule.below_floors().items():
        say(f"{point} is {math.ceil(short):,} t below its floor")
