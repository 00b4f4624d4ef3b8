"""The days on which something weekly runs, in words, letter codes, digits or a mask."""

import re

from hvcc_core.io.parsing.times import WEEKDAYS, index_of
from hvcc_core.io.sheet import CellError, tidy
from hvcc_core.io.tables.cells import require_value

Days = frozenset[int]
"""Monday is 0."""

EVERY_DAY = frozenset(range(7))
_NONE: Days = frozenset()
_SUNDAY = 6
_GROUPS = {
    **dict.fromkeys(("daily", "all", "everyday"), EVERY_DAY),
    **dict.fromkeys(("weekday", "weekdays"), frozenset(range(5))),
    **dict.fromkeys(("weekend", "weekends"), frozenset((5, 6))),
}
_ADVICE = "write it like Mon-Fri, or Sat, Sun, or MWF, or daily"
_EXCEPT = re.compile(r"\b(?:except|excluding|excl?|ex|(?:but )?not)\b")
_EXCEPTED = re.compile(r"(.+?) ?(?:x|excepted)")
# A mask has a place for each day from Monday, which holds a mark or a gap.
_MASK = re.compile("".join(f"([1yx{a}{n}])?(?({n})|[-0n._·])" for n, a in enumerate("mtwtfss", 1)))
# A code gives its days in order, so a T or an S is the first such day that is still to come.
_SHORT = ("m(?:on?)?", "t(?:ue?)?", "w(?:ed?)?", "t(?:hu?)?", "f(?:ri?)?", "s(?:at?)?", "s(?:un?)?")
_CODES = {
    first: re.compile("".join(f"({_SHORT[(first + n) % 7]})?" for n in range(7)) + "o?")
    for first in (0, _SUNDAY)
}


def read_days(text: str) -> Days:
    """The days in `Mon-Fri`, `Sat, Sun`, `daily except Sun`, `MWF`, `135` or `1010100`."""
    require_value(text)
    days = _days(tidy(text[:200]).lower())
    if days is None:
        raise CellError("is not a list of days", _ADVICE)
    return days


def days_in(text: str) -> Days:
    """The days that a text gives, like `read_days`, or none if it is not a list of days."""
    try:
        return read_days(text)
    except CellError:
        return _NONE


def day_names(days: Days) -> str:
    return ", ".join(WEEKDAYS[day][:3].title() for day in sorted(days))


def _days(text: str) -> Days | None:
    if mask := _MASK.fullmatch(text):
        return frozenset(day for day, mark in enumerate(mask.groups()) if mark)
    text = re.sub(r"[.()]|\bonly\b", "", text).strip()
    if len(sides := _EXCEPT.split(text)) == 2:
        running, resting = _listed(sides[0].strip() or "daily"), _listed(sides[1])
        return running - resting if running and resting else None
    if (excepted := _EXCEPTED.fullmatch(text)) and (resting := _listed(excepted[1])):
        # In a working timetable SX is Monday to Friday, because Sundays have pages of their own.
        if _SUNDAY not in resting:
            others = day_names(EVERY_DAY - resting - {_SUNDAY})
            raise CellError("may or may not include Sunday", f"write {others}, and Sun if it does")
        return EVERY_DAY - resting
    return _listed(text) or None


def _listed(text: str) -> Days:
    spans = re.sub(r" ?[-–—] ?| (?:to|thru|through) ", "-", text)
    parts = re.findall(r"[^\s,;/&+]+", re.sub(r"\band\b", "", spans.replace("every day", "daily")))
    if re.fullmatch("[1-7]", "".join(parts)):  # 5 may be Friday, or five days a week
        return _NONE
    each = [_GROUPS.get(part) or _span(part) or _digits(part) or _code(part) for part in parts]
    if all(each):
        return _NONE.union(*each)
    return _code("".join(parts)) if all(len(part) <= 2 for part in parts) else _NONE


def _span(part: str) -> Days:
    ends = [_day(word) for word in part.split("-")]
    first, last = ends[0], ends[-1]
    if first is None or last is None or len(ends) > 2:
        return _NONE
    return frozenset((first + step) % 7 for step in range((last - first) % 7 + 1))


def _day(word: str) -> int | None:
    if re.fullmatch("[1-7]", word):
        return int(word) - 1
    # Weds is a plural, but the S of FS or ThS is Saturday.
    return index_of(word.removesuffix("s") if len(word) > 3 else word, WEEKDAYS, shortest=1)


def _digits(part: str) -> Days:
    in_order = re.fullmatch("1?2?3?4?5?6?7?", part)
    return frozenset(int(digit) - 1 for digit in part) if in_order else _NONE


def _code(part: str) -> Days:
    """The days in a code such as `MWF`, `MTWThF`, `SSu`, or `SO` for Saturdays only."""
    for first in (0, _SUNDAY) if part.startswith(("su", "smt")) else (0,):
        if len(part) > 1 and (code := _CODES[first].fullmatch(part)):
            return frozenset((first + n) % 7 for n, found in enumerate(code.groups()) if found)
    return _NONE
