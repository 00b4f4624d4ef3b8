"""The `hvcc generate` command."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from hvcc_core import generate_dataset, write_dataset
from hvcc_planner.cli import options
from hvcc_planner.cli.terminal import say


def generate(
    out: Annotated[
        Path, typer.Option(metavar="DATASET", help="A new folder, .zip or .xlsx to write.")
    ],
    days: Annotated[int, typer.Option(help="Days of forward paths.")] = 2,
    trains: Annotated[int, typer.Option(help="Trains; the mines and the port grow with it.")] = 30,
    components: Annotated[int | None, typer.Option(help="Orders to split demand into.")] = None,
    paths_per_day: Annotated[int | None, typer.Option(help="Paths in each direction.")] = None,
    tightness: Annotated[
        float | None,
        typer.Option(
            help="Demand, as a multiple of about what the trains could carry. "
            "It is 1.1 by default, or 0.9 with --ships."
        ),
    ] = None,
    bottleneck: Annotated[
        Literal["trains", "dumpers", "paths", "clashes", "load_points"],
        typer.Option(help="What to make scarce."),
    ] = "trains",
    levers: Annotated[
        bool, typer.Option("--levers", help="Add priorities, time windows and floors.")
    ] = False,
    ships: Annotated[
        bool,
        typer.Option("--ships", help="Make ships fall due over the days, with five more of paths."),
    ] = False,
    seed: options.Seed = 0,
) -> None:
    """Write a synthetic dataset. The same options always give the same one."""
    if out.is_file() or (out.is_dir() and any(out.iterdir())):
        raise ValueError(f"{out} already holds something: choose a new name for --out")
    dataset = generate_dataset(
        days=days,
        trains=trains,
        components=components,
        paths_per_day=paths_per_day,
        tightness=tightness,
        bottleneck=bottleneck,
        levers=levers,
        ships=ships,
        seed=seed,
    )
    write_dataset(dataset, out)
    say(
        f"Wrote {len(dataset.components):,} synthetic components, {dataset.demand:,.0f} t, to {out}"
    )
