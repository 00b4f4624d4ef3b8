"""Counts the functions that Numba compiles, so that a first start can show its progress."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event


class _Counter(event.Listener):
    def __init__(self, on_compiled: Callable[[], None]) -> None:
        self._on_compiled = on_compiled

    def on_start(self, _: Any) -> None:
        """Only the end of a compilation counts."""

    def on_end(self, _: Any) -> None:
        self._on_compiled()


@contextmanager
def watching(on_compiled: Callable[[], None]) -> Iterator[None]:
    """Call `on_compiled` after each function that is compiled, but not for one that is loaded."""
    with event.install_listener("numba:compile", _Counter(on_compiled)):
        yield
