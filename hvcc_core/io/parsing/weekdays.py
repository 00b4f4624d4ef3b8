"""The days on which a weekly path runs."""

import re

from hvcc_core.io.cells import require_value
from hvcc_core.io.parsing.times import WEEKDAYS, index_of
from hvcc_core.io.sheet import CellError, tidy

EVERY_DAY = frozenset(range(7))
_GROUPS = {
    **dict.fromkeys(("daily", "all", "everyday"), EVERY_DAY),
    **dict.fromkeys(("weekday", "weekdays"), frozenset(range(5))),
    **dict.fromkeys(("weekend", "weekends"), frozenset((5, 6))),
}


def read_days(text: str) -> frozenset[int]:
    """The weekdays in `Mon-Fri`, `Sat, Sun`, `Fri to Mon` or `daily`, with Monday as 0."""
    require_value(text)
    if not (days := _days(text)):
        raise CellError("is not a list of days", "write it like Mon-Fri, or Sat, Sun, or daily")
    return days


def is_days(text: str) -> bool:
    return bool(_days(text))


def _days(text: str) -> frozenset[int]:
    spans = re.sub(r" ?(?:[-–—]|\bto\b) ?", "-", tidy(text).lower().replace(".", ""))
    days: set[int] = set()
    for part in re.findall(r"[^\s,;/&+]+", spans.replace("every day", "daily")):
        ends = [index_of(word.removesuffix("s"), WEEKDAYS, shortest=1) for word in part.split("-")]
        first, last = ends[0], ends[-1]
        if part in _GROUPS:
            days |= _GROUPS[part]
        elif first is not None and last is not None and len(ends) <= 2:
            days |= {(first + step) % 7 for step in range((last - first) % 7 + 1)}
        elif part != "and":
            return frozenset()
    return frozenset(days)
