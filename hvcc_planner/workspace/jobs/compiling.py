"""Compiles the kernels in the background, while the planner looks at the data."""

import functools
import threading

from hvcc_core import Schedule, generate_dataset, simulate, solver


def _compile() -> None:
    """Compile the simulation and the solver.

    The solver comes last, so that no solve has to share the computer with the compiler.
    """
    simulate(Schedule.of(generate_dataset(days=1, trains=3), ()), days=1)
    try:
        solver.warm_up()
    except RuntimeError:
        if threading.main_thread().is_alive():  # A process that is ending refuses new threads.
            raise


@functools.cache
def _thread() -> threading.Thread:
    thread = threading.Thread(target=_compile, name="compile", daemon=True)
    thread.start()
    return thread


def is_compiling() -> bool:
    """Whether the kernels are still being compiled.

    The first call starts the work. If it fails, the first solve tries again and says why.
    """
    return _thread().is_alive() and not solver.is_warm()
