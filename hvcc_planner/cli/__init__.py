"""The `hvcc` command. To start quickly, a subcommand imports pandas or Streamlit when it runs."""

import os
import sys
from collections.abc import Sequence

import typer

from hvcc_planner.cli import (
    check,
    dashboard,
    generate,
    replan,
    review,
    roll,
    simulate,
    solve,
    sweep,
    update,
)
from hvcc_planner.cli.terminal import BAD_INPUT, INTERRUPTED, complain

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
app.callback(invoke_without_command=True)(dashboard.dashboard)
app.command()(solve.solve)
app.command()(check.check)
app.command()(update.update)
app.command()(replan.replan)
app.command()(roll.roll)
app.command()(review.review)
app.command()(simulate.simulate)
app.command()(sweep.sweep)
app.command()(generate.generate)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command and exit. A failure is a message, unless HVCC_DEBUG asks for the traceback."""
    try:
        app(arguments, prog_name="hvcc")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except Exception as error:
        if os.environ.get("HVCC_DEBUG"):
            raise
        complain(_explain(error))
        sys.exit(BAD_INPUT)


def _explain(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.strerror}: {error.filename}" if error.filename else error.strerror
    if isinstance(error, ValueError | OSError):
        return str(error)
    if isinstance(error, MemoryError):
        return "this computer ran out of memory; plan a shorter period"
    return (
        f"hvcc has a fault of its own ({type(error).__name__}: {error}); "
        "run it again with HVCC_DEBUG=1 for the details to report"
    )
