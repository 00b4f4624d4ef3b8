"""A dataset's paths and outages as they are written: patterns first, then the other, dated rows.

The dated tables are the truth, and any code may replace them. So an occurrence that is missing or
changed becomes an exception to its pattern, and a pattern that has lost every one is dropped.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from hvcc_core.io.schema.columns import TIMETABLES
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.patterns import Span

REPEATING = (*TIMETABLES, "outages")
"""The tables that may have patterns."""


class Folded(NamedTuple):
    patterns: tuple[Any, ...]
    dated: tuple[Any, ...]
    lines: dict[Any, int]  # for each of the table's records, the place of the row that gives it


def fold(dataset: Dataset, table: str) -> Folded:
    patterns: list[Any] = []
    lines: dict[Any, int] = {}
    for pattern, occurrences in _excepted(dataset, table):
        if occurrences is not None:
            lines |= dict.fromkeys(occurrences, len(patterns))
            patterns.append(pattern)
    dated = tuple(record for record in _records(dataset, table) if record not in lines)
    lines |= {record: place for place, record in enumerate(dated, len(patterns))}
    return Folded(tuple(patterns), dated, lines)


def with_exceptions(before: Dataset, after: Dataset) -> Dataset:
    """Give the patterns of `after` an exception for each occurrence changed since `before`.

    The change was meant for that date only, so no pattern is dropped.
    """
    tables: dict[str, Any] = {}
    for table in (table for table in REPEATING if getattr(before.patterns, table)):
        both = zip(_excepted(before, table), _excepted(after, table), strict=True)
        tables[table] = tuple(new for (_, had), (new, _) in both if had is not None)
    return after.replace(patterns=replace(after.patterns, **tables)) if tables else after


def _excepted(dataset: Dataset, table: str) -> Iterator[tuple[Any, list[Any] | None]]:
    """Yield each pattern with its missing dates as exceptions, and its remaining occurrences.

    If all of a pattern's occurrences have been removed, None stands in place of the list.
    """
    present, span = set(_records(dataset, table)), _span(dataset, table)
    for pattern in getattr(dataset.patterns, table):
        expected = pattern.within(dataset.clock, span) if span else {}
        missing = {day for day, occurrence in expected.items() if occurrence not in present}
        left = [occurrence for occurrence in expected.values() if occurrence in present]
        is_gone = missing and not left
        yield replace(pattern, except_on=pattern.except_on | missing), None if is_gone else left


def _records(dataset: Dataset, table: str) -> tuple[Any, ...]:
    return dataset.outages if table == "outages" else tuple(getattr(dataset, table).values())


def _span(dataset: Dataset, table: str) -> Span | None:
    return dataset.patterns.covered if table == "outages" else dataset.patterns.period
