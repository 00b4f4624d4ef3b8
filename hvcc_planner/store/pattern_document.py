"""A dataset's weekly paths and repeating outages as JSON. docs/saved-plans.md has the layout."""

from datetime import date
from typing import Any

from hvcc_core.io.schema import ALL_TABLES, size_limits
from hvcc_core.model import (
    MINUTES_PER_DAY,
    ClockTime,
    Pattern,
    Patterns,
    RepeatingOutage,
    WeeklyPath,
)
from hvcc_planner.store.json_values import notes_from, typed

_LONGEST = 2 * size_limits.HORIZON_DAYS * MINUTES_PER_DAY


def patterns_document(patterns: Patterns) -> dict[str, Any]:
    def line(pattern: Pattern) -> dict[str, Any]:
        dates = sorted(map(str, pattern.except_on))
        return vars(pattern) | {"days": sorted(pattern.days), "except_on": dates}

    tables = ("forward_paths", "return_paths", "outages")
    return vars(patterns) | {table: [*map(line, getattr(patterns, table))] for table in tables}


def patterns_from(document: dict[str, Any]) -> Patterns:
    """Read the patterns of a stored dataset.

    Raises one of MALFORMED unless the patterns can be dated, and in a reasonable time.
    """
    covered = document["covered"] and _span(*document["covered"])
    start, end = (document[key] and typed(document[key], int) for key in ("plan_start", "plan_end"))
    if start is not None and end is not None:
        _span(start, end)
    return Patterns(
        plan_start=start,
        plan_end=end,
        forward_paths=tuple(map(_path, document["forward_paths"])),
        return_paths=tuple(map(_path, document["return_paths"])),
        outages=tuple(map(_outage, document["outages"])),
        covered=covered,
    )


def _span(start: Any, end: Any) -> tuple[int, int]:
    if abs(typed(end, int) - typed(start, int)) > _LONGEST:
        raise ValueError("longer than any plan")
    return start, end


def _path(line: dict[str, Any]) -> WeeklyPath:
    return WeeklyPath(
        name=typed(line["name"], str),
        port=_time(*line["port"]),
        passes=tuple((typed(junction, str), _time(*at)) for junction, at in line["passes"]),
        **_shared(line, "forward_paths"),
    )


def _outage(line: dict[str, Any]) -> RepeatingOutage:
    return RepeatingOutage(
        kind=typed(line["kind"], str),
        resource=typed(line["resource"], str),
        start=_time(*line["start"]),
        end=_time(*line["end"]),
        reason=line["reason"] and typed(line["reason"], str),
        closed_to=line.get("closed_to") and typed(line["closed_to"], str),
        **_shared(line, "outages"),
    )


def _shared(line: dict[str, Any], table: str) -> dict[str, Any]:
    return {
        "days": frozenset(range(7)).intersection(line["days"]),
        "except_on": frozenset(map(date.fromisoformat, line["except_on"])),
        "extra": notes_from(line["extra"], ALL_TABLES[table].column),
    }


def _time(minutes: Any, utc_offset: Any) -> ClockTime:
    return ClockTime(_span(0, minutes)[1], utc_offset and typed(utc_offset, int))
