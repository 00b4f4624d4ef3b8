"""What is wrong with a dataset, said so that a planner can find the cell and mend it."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

_MOST_LISTED = 100
_LONGEST_VALUE = 80


@dataclass(frozen=True)
class Problem:
    """One error or warning. `str` gives it as a sentence.

    Attributes:
        message: what is wrong.
        table, row, column: where. `row` is the number that a spreadsheet shows beside it.
        value: what the cell holds.
        suggestion: how to mend it.
    """

    message: str
    table: str | None = None
    row: int | None = None
    column: str | None = None
    value: str | None = None
    suggestion: str | None = None

    def __str__(self) -> str:
        row, column = self.row and f"row {self.row}", self.column and f"column {self.column}"
        place = ", ".join(part for part in (self.table, row, column) if part)
        what = f"{quoted(self.value)} {self.message}" if self.value else self.message
        advice = f"; {self.suggestion}" if self.suggestion else ""
        return f"{place}: {what}{advice}" if place else what + advice


class DatasetError(ValueError):
    """A dataset or schedule that cannot be used.

    Attributes:
        problems: everything that was found.
    """

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(listing(self.problems))


def listing(problems: Sequence[Problem]) -> list[str]:
    """A line for each problem. In a flood, every column's first problems come before any repeat."""
    if len(problems) <= _MOST_LISTED:
        return [str(problem) for problem in problems]
    seen: dict[tuple[str | None, str | None], int] = {}
    ranked = []
    for position, problem in enumerate(problems):
        place = problem.table, problem.column
        seen[place] = seen.get(place, 0) + 1
        ranked.append((seen[place], position))
    shown = sorted(position for _, position in sorted(ranked)[:_MOST_LISTED])
    return [*(str(problems[i]) for i in shown), f"and {len(problems) - len(shown):,} more"]


def refusal(message: str, table: str | None = None, suggestion: str | None = None) -> DatasetError:
    """The error for a fault of a whole file or table."""
    return DatasetError([Problem(message, table, suggestion=suggestion)])


def quoted(value: str) -> str:
    text = value if len(value) <= _LONGEST_VALUE else value[:_LONGEST_VALUE] + "…"
    return '"' + "".join(c if c.isprintable() else " " for c in text) + '"'


def closest(word: str, known: Collection[str], cutoff: float = 0.6) -> str | None:
    by_folded = {name.casefold(): name for name in known}
    matches = difflib.get_close_matches(word.casefold()[:_LONGEST_VALUE], by_folded, 1, cutoff)
    return by_folded[matches[0]] if matches else None


class Speller:
    """Suggests the name that was meant, within a budget: each search reads every known name."""

    def __init__(self, known: Collection[str]) -> None:
        self._known = known
        self._searches_left = 1 + 50_000 // (len(known) + 1)
        self._found: dict[str, str | None] = {}

    def suggest(self, word: str) -> str | None:
        if word not in self._found and self._searches_left > 0:
            self._searches_left -= 1
            self._found[word] = closest(word, self._known)
        if match := self._found.get(word):
            return f"did you mean {match}?"
        if 0 < len(self._known) <= 8:
            return f"use one of {', '.join(sorted(self._known))}"
        return None
