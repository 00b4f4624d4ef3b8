"""How to solve: the one definition of the options that every command, page and study shares."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from datetime import timedelta
from typing import Any, SupportsFloat, SupportsInt, TypedDict, get_args

from hvcc_core.io.schema.problems import Speller
from hvcc_core.model.quantities import non_negative, seconds, whole_number
from hvcc_core.schedules.result import Method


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
        plain = {
            "method": str(self.method),
            "gap_limit": non_negative("gap_limit", self.gap_limit),
            "seed": whole_number("seed", self.seed),
        }
        if self.time_limit is not None:
            plain["time_limit"] = seconds("time_limit", self.time_limit)
        for name in ("iteration_limit", "threads"):
            if (count := getattr(self, name)) is not None:
                plain[name] = whole_number(name, count, least=1)
        for name, value in plain.items():
            object.__setattr__(self, name, value)


class OptionKeywords(TypedDict, total=False):
    """The fields of `SolveOptions`, as the keywords that override them."""

    method: Method
    time_limit: SupportsFloat | timedelta | None
    gap_limit: SupportsFloat
    iteration_limit: SupportsInt | None
    seed: SupportsInt
    threads: SupportsInt | None


def overridden(options: SolveOptions, keywords: Mapping[str, Any]) -> SolveOptions:
    """A copy with these fields changed. Raises TypeError for a keyword that is not a field."""
    known = [field.name for field in fields(SolveOptions)]
    for name in keywords:
        if name not in known:
            raise TypeError(f"{name} is not an option; {Speller(known).suggest(name)}")
    return replace(options, **keywords)


DEFAULT_OPTIONS = SolveOptions()
