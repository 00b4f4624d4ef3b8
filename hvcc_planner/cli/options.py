"""The arguments and options that several commands share."""

import math
from pathlib import Path
from typing import Annotated, Literal

import typer

DEFAULT_SECONDS = 10.0


def _finite(value: float | None) -> float | None:
    if value is not None and not math.isfinite(value):
        raise typer.BadParameter(f"{value} is not a number")
    return value


def seconds_allowed(
    time_limit: float | None, iterations: int | None, default: float = DEFAULT_SECONDS
) -> float | None:
    """An iteration limit alone lifts the time limit, or the run would not be reproducible."""
    return default if time_limit is None and iterations is None else time_limit


DatasetArgument = Annotated[
    str,
    typer.Argument(
        metavar="DATASET",
        help="A folder of CSV files, a zip, an .xlsx workbook, or a sample: small, a, b or c.",
    ),
]
Out = Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder for the results.")]
TimeLimit = Annotated[
    float | None,
    typer.Option(
        "--time-limit",
        metavar="SECONDS",
        min=0,
        callback=_finite,
        show_default=False,
        help=f"Stop after this long: {DEFAULT_SECONDS:g} s unless --iterations is given.",
    ),
]
Gap = Annotated[
    float,
    typer.Option(
        "--gap",
        metavar="PERCENT",
        min=0,
        max=100,
        callback=_finite,
        help="Stop once the schedule is proven to be this close to the best possible.",
    ),
]
Iterations = Annotated[
    int | None,
    typer.Option(
        "--iterations",
        metavar="N",
        min=1,
        help="Stop after this many rounds of search, which makes a run repeatable.",
    ),
]
Seed = Annotated[
    int, typer.Option("--seed", metavar="N", min=0, max=2**32 - 1, help="The random seed.")
]
Threads = Annotated[
    int | None,
    typer.Option("--threads", metavar="N", min=1, help="Cores to use: all of them by default."),
]
MethodOption = Annotated[
    Literal["auto", "paper", "exact"],
    typer.Option(
        "--method", help="auto is the fastest; paper is as published; exact is for small datasets."
    ),
]
Overrides = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="SETTING=VALUE",
        help="Override a setting, such as max_idle_min=300. May be repeated.",
    ),
]
Workbook = Annotated[bool, typer.Option("--workbook", help="Also write the plan as plan.xlsx.")]
Report = Annotated[bool, typer.Option("--report", help="Also write report.html, with the charts.")]
Save = Annotated[
    bool, typer.Option("--save/--no-save", help="Keep the run among the dashboard's saved plans.")
]
