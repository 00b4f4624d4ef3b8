"""The arguments and options that several commands share."""

import dataclasses
import functools
import inspect
import math
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from hvcc_core import SolveOptions
from hvcc_core.solver import Method

Command = Callable[..., None]


def _finite(value: float | None) -> float | None:
    if value is not None and not math.isfinite(value):
        raise typer.BadParameter(f"{value} is not a number")
    return value


DatasetArgument = Annotated[
    str,
    typer.Argument(
        metavar="DATASET",
        help="A folder of CSV files, a zip, a workbook, or a sample: ships, small, a, b or c.",
    ),
]
Out = Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder for the results.")]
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
    Method,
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
Add = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="Tables to add, such as the next day's paths or orders."),
]
Actuals = Annotated[
    Path | None,
    typer.Option("--actuals", metavar="FILE", help="A log of what really happened to the trips."),
]
Workbook = Annotated[bool, typer.Option("--workbook", help="Also write the plan as plan.xlsx.")]
Report = Annotated[bool, typer.Option("--report", help="Also write report.html, with the charts.")]
Save = Annotated[
    bool, typer.Option("--save/--no-save", help="Keep the run among the dashboard's saved plans.")
]


def with_solve_options(usual: SolveOptions, each: str = "") -> Callable[[Command], Command]:
    """Show a command's `solving` parameter to Typer as one flag for each field of SolveOptions."""
    seconds = typer.Option(
        "--time-limit",
        metavar="SECONDS",
        min=0,
        callback=_finite,
        show_default=False,
        help=f"Stop {each}after this long: {usual.time_limit:g} s unless --iterations is given.",
    )
    flags = {
        "time_limit": Annotated[float | None, seconds],
        "gap_limit": Gap,
        "iteration_limit": Iterations,
        "seed": Seed,
        "threads": Threads,
        "method": MethodOption,
    }
    unset = dataclasses.asdict(usual) | {"time_limit": None}

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(**arguments: Any) -> None:
            given = {name: arguments.pop(name) for name in flags}
            # An iteration limit alone lifts the time limit, or the run would not be reproducible.
            if given["time_limit"] is None and given["iteration_limit"] is None:
                given["time_limit"] = usual.time_limit
            command(**arguments, solving=SolveOptions(**given))

        parameters = list(inspect.signature(command, eval_str=True).parameters.values())
        place = [parameter.name for parameter in parameters].index("solving")
        parameters[place : place + 1] = [
            parameters[place].replace(name=name, annotation=flag, default=unset[name])
            for name, flag in flags.items()
        ]
        vars(run)["__signature__"] = inspect.Signature(parameters)
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return run

    return decorate
