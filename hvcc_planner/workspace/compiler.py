"""Compiles the solver's kernels in the background, while the planner looks at the data."""

import functools
import threading

from hvcc_core import solver


@functools.cache
def _thread() -> threading.Thread:
    thread = threading.Thread(target=solver.warm_up, name="compile", daemon=True)
    thread.start()
    return thread


def is_compiling() -> bool:
    """The first call starts the work. If it fails, the first solve tries again and says why."""
    return _thread().is_alive() and not solver.is_warm()
