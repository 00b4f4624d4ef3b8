"""How to solve: the one definition of the options that every command, page and study shares."""

import math
from dataclasses import dataclass
from typing import get_args

from hvcc_core.result import Method


@dataclass(frozen=True, kw_only=True)
class SolveOptions:
    """The method, and when it stops. Whichever limit is reached first ends the solve.

    Args:
        method: "auto", "paper" (the published heuristic) or "exact" (small datasets only).
        time_limit: seconds for building the model and searching, or None for no limit. With 0
            the model is built and its roundtrips are counted, but there is no search.
        gap_limit: stop once the objective is within this percentage of the bound.
        iteration_limit: stop after this many rounds. With no time limit, the same seed and
            threads then give the same result.
        seed: another number searches in another order.
        threads: how many cores to use at most; by default all of them.

    Raises:
        ValueError: an option is out of range. The message names it.
    """

    method: Method = "auto"
    time_limit: float | None = 10.0
    gap_limit: float = 0.0
    iteration_limit: int | None = None
    seed: int = 0
    threads: int | None = None

    def __post_init__(self) -> None:
        if self.method not in get_args(Method):
            methods = ", ".join(get_args(Method))
            raise ValueError(f"method must be one of {methods}, not {self.method!r}")
        require_at_least(0, time_limit=self.time_limit, gap_limit=self.gap_limit)
        require_at_least(1, iteration_limit=self.iteration_limit, threads=self.threads)


def require_at_least(least: int, **options: float | None) -> None:
    for name, value in options.items():
        if value is not None and not (math.isfinite(value) and value >= least):
            raise ValueError(f"{name} must be a number, {least} or more, not {value}")


DEFAULT_OPTIONS = SolveOptions()
