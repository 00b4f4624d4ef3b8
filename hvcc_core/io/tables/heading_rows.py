"""A table's headings, which may take more than one row."""

import re
from itertools import zip_longest

from hvcc_core.io.parsing.times import WEEKDAYS
from hvcc_core.io.schema.columns import TableSpec
from hvcc_core.io.schema.headings import heading_key
from hvcc_core.io.sheet import UNIT, column_named, tidy

_MOST_ROWS = 3
_HALVES = ("date", "time")


def read_headings(rows: list[list[str]], top: int, spec: TableSpec) -> tuple[list[str], int]:
    """One heading for each column, and the last row that they take. `top` names most columns."""
    headings, bottom = rows[top], top
    if top > 0 and _continues(rows[top - 1], headings, spec):
        headings = _stacked(rows[top - 1], headings, spec)
    elif top > 0:
        headings = _completed(rows[top - 1], headings, spec)
    for below in rows[top + 1 : top + _MOST_ROWS]:
        if not _continues(headings, below, spec):
            break
        headings, bottom = _stacked(headings, below, spec), bottom + 1
    return _with_whole_week(_with_dates_named(headings, spec)), bottom


def _columns(upper: list[str], lower: list[str]) -> list[tuple[str, str, str]]:
    """For each column, its upper cell, the heading of its group and its lower cell.

    The heading of its group is the nearest upper cell at or to the left of it that is not blank.
    """
    columns, group = [], ""
    for above, below in zip_longest(map(tidy, upper), map(tidy, lower), fillvalue=""):
        group = above or group
        columns.append((above, group, below))
    return columns


def _named(group: str, below: str, spec: TableSpec) -> str | None:
    texts = (below, f"{group} {below}", f"{below} {group}") if below else ()
    return next(filter(None, (column_named(text, spec) for text in texts)), None)


def _continues(upper: list[str], lower: list[str], spec: TableSpec) -> bool:
    """Whether the lower row is a second row of headings.

    A row of data would have a name in the name column, where a row of headings has none.
    """
    columns = _columns(upper, lower)
    under_name = [(a, b) for a, _, b in columns if column_named(a, spec) == spec.columns[0].name]
    if not under_name or under_name[0][1] not in ("", under_name[0][0]):
        return False
    fresh = [(above, group, below) for above, group, below in columns if below not in ("", above)]
    if any(re.fullmatch(r"[\d\W]+", below) for *_, below in fresh):
        return False
    merged_down = sum(bool(below) and below == above for above, _, below in columns) > 1
    if not merged_down and all(UNIT.fullmatch(below) for *_, below in fresh):
        return False  # a row of units, which is left out with a warning
    return merged_down or any(
        (not above and spec.is_timetable) or below.lower() in _HALVES or _named(group, below, spec)
        for above, group, below in fresh
    )


def _stacked(upper: list[str], lower: list[str], spec: TableSpec) -> list[str]:
    columns = _columns(upper, lower)
    halved = [group for _, group, below in columns if below.lower() in _HALVES]

    def heading(above: str, group: str, below: str) -> str:
        if below.lower() in _HALVES:
            if halved.count(group) == 1:
                return above or below
            return group if below.lower() == "date" else f"{group} {below}"
        is_unit = len(below) > 1 and UNIT.fullmatch(below)  # a lone T may be Tuesday
        stands = not below or is_unit or column_named(above, spec)
        return _named(group, below, spec) or (above if stands else below)

    return [heading(*column) for column in columns]


def _completed(upper: list[str], lower: list[str], spec: TableSpec) -> list[str]:
    """The headings with the row above them added.

    The row above may be a title, so it counts only where it completes a missing column.
    """
    present = {column_named(cell, spec) for cell in lower}
    stacked = _stacked(upper, lower, spec)
    groups = [group for _, group, _ in _columns(upper, lower)]

    def heading(own: str, both: str, group: str) -> str:
        is_half = own.strip().lower() in _HALVES
        completes = column_named(group if is_half else both, spec) not in present | {None}
        return both if completes and not column_named(own, spec) else own

    return [heading(*column) for column in zip(lower, stacked, groups, strict=False)]


def _with_dates_named(headings: list[str], spec: TableSpec) -> list[str]:
    """The headings with start_date renamed, where it and start_time stand for start."""
    keys = [heading_key(heading) for heading in headings]
    headings = list(headings)
    for name in (column.name for column in spec.columns if column.kind == "time"):
        key = heading_key(name)
        if key not in keys and f"{key}date" in keys and f"{key}time" in keys:
            headings[keys.index(f"{key}date")] = name
    return headings


def _with_whole_week(headings: list[str]) -> list[str]:
    """The headings with M T W T F S S spelt out, or they would count as repeats."""
    letters = [tidy(heading).lower() for heading in headings]
    for week in (WEEKDAYS, WEEKDAYS[-1:] + WEEKDAYS[:-1]):
        for start in range(len(letters) - 6):
            if letters[start : start + 7] == [day[0] for day in week]:
                return [*headings[:start], *week, *headings[start + 7 :]]
    return headings
