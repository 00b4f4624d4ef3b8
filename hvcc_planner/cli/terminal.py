"""Printing. Text goes out as it is: never as Rich markup, and never as terminal control codes."""

import sys
from typing import TextIO

from rich.console import Console

BROKEN_RULE, BAD_INPUT, INTERRUPTED = 1, 2, 130


def say(text: str) -> None:
    _print(text, sys.stdout)


def note(text: str) -> None:
    """A remark that is no part of a command's output."""
    _print(text, sys.stderr)


def warn(text: str) -> None:
    _print(text, sys.stderr, "Warning: ", "yellow")


def complain(text: str) -> None:
    _print(text, sys.stderr, "Error: ", "red")


def _print(text: str, stream: TextIO, label: str = "", style: str | None = None) -> None:
    console = Console(file=stream)
    for line in text.split("\n"):
        shown = "".join(c if c.isprintable() else " " for c in line)
        # A Windows pipe may not be able to encode a name.
        shown = shown.encode(console.encoding, "replace").decode(console.encoding)
        console.out(label + shown, style=style, highlight=False)
