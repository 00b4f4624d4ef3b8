"""The live display of a solve, and Ctrl-C as a request to stop with the best so far."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from rich import progress as bars
from rich.console import Console
from rich.status import Status

from hvcc_core import Progress, SolveOptions, solver
from hvcc_core.solver import Method
from hvcc_planner.cli.terminal import note

_LOG_SECONDS = 5.0
_COMPILE_POLL_SECONDS = 1.0


class Live(NamedTuple):
    on_progress: Callable[[Progress], None]
    stop: threading.Event


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """An event that the first Ctrl-C sets. A second one ends the command at once."""
    stop = threading.Event()

    def ask_to_stop(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, ask_to_stop)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, before)


def compile_solver(method: Method) -> None:
    """Load the compiled solver, and show its progress if this is the slow first time."""
    is_done = threading.Event()

    def report(status: Status) -> None:
        has_explained = False
        while not is_done.wait(_COMPILE_POLL_SECONDS):
            if percent := solver.warm_up_percent():
                if not has_explained:
                    note("Compiling the solver. This happens once and takes about a minute.")
                    has_explained = True
                status.update(f"Compiling the solver: {percent}%")

    with Console(stderr=True).status("Starting the solver") as status:
        threading.Thread(target=report, args=(status,), daemon=True).start()
        try:
            solver.warm_up(method)
        finally:
            is_done.set()


@contextmanager
def live_solve(options: SolveOptions) -> Iterator[Live]:
    """Show a solve's progress: as a bar in a terminal, or as a line every few seconds in a log."""
    compile_solver(options.method)
    console = Console(stderr=True)
    columns = (
        bars.SpinnerColumn(),
        bars.BarColumn(bar_width=16),
        bars.TextColumn("{task.description}", markup=False),
    )
    display = bars.Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    )
    task = display.add_task("Building the model", total=options.time_limit or None)
    next_line = 0.0

    def show(now: Progress) -> None:
        nonlocal next_line
        line = (
            f"{now.seconds:5.1f} s  best {now.objective:,.2f}  bound {now.bound:,.2f}  "
            f"gap {now.gap_percent:.1f}%"
        )
        display.update(task, completed=now.seconds, description=line)
        if not console.is_terminal and now.seconds >= next_line:
            next_line = now.seconds + _LOG_SECONDS
            note(line)

    with stop_on_interrupt() as stop:
        note("Solving. Ctrl-C stops and keeps the best schedule so far.")
        with display:
            yield Live(show, stop)
