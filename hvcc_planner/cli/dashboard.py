"""`hvcc` with no command: the dashboard."""

import os
import signal
import sys
from contextlib import ExitStack
from importlib import metadata
from pathlib import Path
from typing import Annotated

import typer

from hvcc_planner import resources
from hvcc_planner.cli.terminal import say, warn
from hvcc_planner.server import access

_LOOPBACK = "127.0.0.1"

Host = Annotated[str, typer.Option(metavar="ADDRESS", help="The address to listen on.")]
Port = Annotated[
    int | None,
    typer.Option(metavar="N", min=1, max=65535, help="The port: 8501 or the next free one."),
]
PasswordFile = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Ask every visitor for the password on its first line."),
]
Browser = Annotated[bool, typer.Option("--browser/--no-browser", help="Open a browser tab.")]
Version = Annotated[bool, typer.Option("--version", help="Show the version and exit.")]


def dashboard(
    context: typer.Context,
    host: Host = _LOOPBACK,
    port: Port = None,
    password_file: PasswordFile = None,
    browser: Browser = True,
    version: Version = False,
) -> None:
    """Schedule coal trains on fixed timetable paths. With no command, open the dashboard."""
    if version:
        say(f"hvcc {_version()}")
        raise typer.Exit
    if context.invoked_subcommand is not None:
        return
    if not (host := host.strip(" []")):
        raise typer.BadParameter("give an address, such as 127.0.0.1", param_hint="--host")
    if password_file is not None:
        os.environ[access.PASSWORD_FILE] = str(password_file)
    _warn_if_shared(host, has_password=access.read_password() is not None)
    _serve(streamlit_arguments(host, port, browser))


def _warn_if_shared(host: str, *, has_password: bool) -> None:
    if access.is_loopback(host):
        return
    if has_password:
        warn("without HTTPS, the password and the plans cross the network unencrypted")
    else:
        warn(
            "there is no sign-in: whoever can reach this address can see and delete saved plans. "
            f"To ask for a password, set {access.PASSWORD} or pass --password-file"
        )


def _serve(arguments: list[str]) -> None:
    from streamlit.web import cli

    with ExitStack() as restore:
        # Once it has shut down, the server passes on the signal that stopped it: not a failure.
        for number in (signal.SIGINT, signal.SIGTERM):
            restore.callback(signal.signal, number, signal.signal(number, lambda *_: sys.exit(0)))
        cli.main(arguments, prog_name="streamlit")


def streamlit_arguments(host: str, port: int | None, browser: bool) -> list[str]:
    """Streamlit's settings as flags, because those win over any configuration that the user has."""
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
