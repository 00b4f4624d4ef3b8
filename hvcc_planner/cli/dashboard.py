"""`hvcc` with no command: the dashboard."""

from importlib import metadata
from typing import Annotated

import typer

from hvcc_planner import resources
from hvcc_planner.cli.terminal import say, warn

_LOOPBACK = "127.0.0.1"

Host = Annotated[str, typer.Option(metavar="ADDRESS", help="The address to listen on.")]
Port = Annotated[
    int | None,
    typer.Option(metavar="N", min=1, max=65535, help="The port: 8501 or the next free one."),
]
Browser = Annotated[bool, typer.Option("--browser/--no-browser", help="Open a browser tab.")]
Version = Annotated[bool, typer.Option("--version", help="Show the version and exit.")]


def dashboard(
    context: typer.Context,
    host: Host = _LOOPBACK,
    port: Port = None,
    browser: Browser = True,
    version: Version = False,
) -> None:
    """Schedule coal trains on fixed timetable paths. With no command, open the dashboard."""
    if version:
        say(f"hvcc {_version()}")
        raise typer.Exit
    if context.invoked_subcommand is not None:
        return
    if not host.strip():
        raise typer.BadParameter("give an address, such as 127.0.0.1", param_hint="--host")
    if host not in (_LOOPBACK, "localhost", "::1"):
        warn("there is no sign-in: whoever can reach this address can see and delete saved plans")

    from streamlit.web import cli

    cli.main(streamlit_arguments(host, port, browser), prog_name="streamlit")


def streamlit_arguments(host: str, port: int | None, browser: bool) -> list[str]:
    """As flags, because those win over any Streamlit configuration that the user has."""
    flags = {
        "server.address": host,
        "server.port": port,
        "server.headless": None if browser else "true",
        "server.showEmailPrompt": "false",
        "browser.gatherUsageStats": "false",
    }
    return ["run", str(resources.APP), *(f"--{k}={v}" for k, v in flags.items() if v is not None)]


def _version() -> str:
    try:
        return metadata.version("hvcc-planner")
    except metadata.PackageNotFoundError:
        return "(not installed)"
