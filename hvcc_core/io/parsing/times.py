"""Dates and clock times in their common spellings.

A general date parser fills in what is missing and swaps day and month cell by cell. Here a
spelling either has one meaning, or has one for each date order, or is refused.
"""

import re
from datetime import date, datetime, timedelta, timezone
from functools import lru_cache
from typing import Literal, NamedTuple

from hvcc_core.clock import MINUTES_PER_DAY, Clock, Minute
from hvcc_core.data import size_limits
from hvcc_core.io.sheet import CellError, tidy

DateOrder = Literal["day_first", "month_first"]
DATE_ORDERS: tuple[DateOrder, ...] = ("day_first", "month_first")
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_EXAMPLE = "write it like 2027-03-01 14:35"
_DRIFT_SECONDS = 5  # a day count saved with four decimals is up to 4.3 s out

_STANDARD = re.compile(r"(2\d{3}-\d\d-\d\d) (\d\d):([0-5]\d)", re.ASCII)
_ZONE = r"(?: ?(?P<zone>z|utc|gmt|(?:utc|gmt)?[+-]\d\d?(?::?\d\d)?))?"
_HALF = r"(?: ?(?P<half>[ap])\.? ?m\.?)"
_CLOCKS = tuple(
    re.compile(pattern, re.ASCII)
    for pattern in (
        r"(?:(?P<date>.*?)(?:[ ,t_]+| at | - ))??(?P<h>\d{1,3})[:h](?P<m>\d\d)"
        rf"(?::(?P<s>\d\d(?:[.,]\d+)?))?{_HALF}?(?: ?hrs)?{_ZONE}",
        rf"(?:(?P<date>.*?)(?:[ ,]+| at ))??(?P<h>\d\d?)(?:\.(?P<m>\d\d))?{_HALF}",
        r"(?P<date>\S*\d{4}\S*|.*\d{4}),? (?P<h>\d\d?)\.(?P<m>\d\d)(?:\.(?P<s>\d\d))?",
        rf"(?P<date>\d{{8}})[t ]?(?P<h>\d\d)(?P<m>\d\d)(?P<s>\d\d)?{_ZONE}",
        r"(?:(?P<date>\d+[-/.]\w+[-/.]\d+|.* \d{4}) )?(?P<h>[0-3]\d)(?P<m>[0-5]\d)(?: ?hrs)?",
    )
)
# Not 0, which is also a formula's blank, nor 0.30, which is also half past midnight.
_DAY_COUNT = re.compile(r"\d{5}([.,]\d+)?|[01][.,]\d{3,}", re.ASCII)


class Stamp(NamedTuple):
    """A cell split into its date, still as text, and its minutes past that date's midnight."""

    date: str
    minutes: int | None
    offset: int | None = None


@lru_cache(maxsize=1 << 16)
def split_stamp(text: str, from_1904: bool = False) -> Stamp:
    if standard := _STANDARD.fullmatch(text):  # nearly every cell, so it takes a short cut
        return Stamp(standard[1], 60 * int(standard[2]) + int(standard[3]))
    text = tidy(text[:100]).lower().removeprefix("'")
    if _DAY_COUNT.fullmatch(text):
        return _from_day_count(float(text.replace(",", ".")), from_1904)
    match = next(filter(None, (clock.fullmatch(text) for clock in _CLOCKS)), None)
    if not match:
        return _without_false_date(Stamp(text, None))
    parts = match.groupdict()
    hour, minute = int(parts["h"]), int(parts["m"] or 0)
    seconds = float((parts.get("s") or "0").replace(",", "."))
    if minute > 59 or seconds > 60 or (parts.get("half") and hour > 12):
        raise CellError("is not a time of day", _EXAMPLE)
    if parts.get("half"):
        hour = hour % 12 + 12 * (parts["half"] == "p")
    minutes = _whole_minutes(3600 * hour + 60 * minute + seconds)
    return _without_false_date(Stamp(parts["date"] or "", minutes, _offset(parts.get("zone"))))


def duration_minutes(text: str) -> int:
    stamp = split_stamp(text)
    if stamp.date or stamp.minutes is None or stamp.offset is not None:
        raise CellError("is not a number of minutes", "write whole minutes, such as 90")
    return stamp.minutes


def _from_day_count(days: float, from_1904: bool) -> Stamp:
    """A spreadsheet's date or time that has lost its format."""
    minutes = _whole_minutes(days * 86400)
    if days < 2:
        return Stamp("", minutes)
    whole, minutes = divmod(minutes, MINUTES_PER_DAY)
    epoch = date(1904, 1, 1) if from_1904 else date(1899, 12, 30)
    return Stamp((epoch + timedelta(whole)).isoformat(), minutes)


def _without_false_date(stamp: Stamp) -> Stamp:
    """Excel shows 25:30 as half past one on the first day of its calendar."""
    if re.search("1899|190[04]", stamp.date):
        for day in filter(None, read_date(stamp.date).values()):
            for zero in (date(1899, 12, 31), date(1904, 1, 1)):
                if -1 <= (days := (day - zero).days) <= size_limits.RUN_DAYS:
                    return Stamp("", max(days, 0) * MINUTES_PER_DAY + (stamp.minutes or 0))
    return stamp


def _whole_minutes(seconds: float) -> int:
    minutes = round(seconds / 60)
    if abs(seconds - 60 * minutes) > _DRIFT_SECONDS:
        raise CellError("is not a whole minute", "round it to the minute")
    return minutes


def _offset(zone: str | None) -> int | None:
    if zone is None:
        return None
    if not (match := re.search(r"([+-])(\d\d??):?(\d\d)?$", zone)):
        return 0
    minutes = 60 * int(match[2]) + int(match[3] or 0)
    if minutes > 14 * 60:
        raise CellError("has an impossible UTC offset", _EXAMPLE)
    return -minutes if match[1] == "-" else minutes


@lru_cache(maxsize=4096)
def read_date(text: str) -> dict[DateOrder, date | None]:
    """The date under each order; None where that order gives no such day."""
    words = re.findall(r"[^\W\d_]+|[0-9]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b|\bof\b", "", text))
    weekdays = {day for word in words if (day := index_of(word, WEEKDAYS)) is not None}
    words = [word for word in words if index_of(word, WEEKDAYS) is None]
    if len(words) == 1 and len(words[0]) == 8:
        words = [words[0][:4], words[0][4:6], words[0][6:]]
    days = {order: _date(words, order) for order in DATE_ORDERS}
    return {o: day if day and weekdays <= {day.weekday()} else None for o, day in days.items()}


def index_of(word: str, names: tuple[str, ...], shortest: int = 3) -> int | None:
    """Which of the names this word is, in full or cut short."""
    found = [i for i, name in enumerate(names) if len(word) >= shortest and name.startswith(word)]
    return found[0] if len(found) == 1 else None


def _date(words: list[str], order: DateOrder) -> date | None:
    if len(words) != 3:
        return None
    if len(words[0]) == 4 and words[0].isdigit():
        year, month, day = words
    elif not words[0].isdigit() or (order == "month_first" and words[1].isdigit()):
        month, day, year = words
    else:
        day, month, year = words
    try:
        named = index_of(month, _MONTHS)
        full_year = int(year) + 2000 * (len(year) == 2)
        found = date(full_year, int(month) if named is None else named + 1, int(day))
    except (ValueError, OverflowError):
        return None
    return found if len(year) in (2, 4) else None


class Calendar:
    """Turns stamps into plan minutes, with one dataset's date order and time zone."""

    def __init__(self, clock: Clock, order: DateOrder) -> None:
        self.clock, self.order = clock, order
        self._minutes: dict[tuple[date, int, int | None], Minute] = {}
        self.offsets: set[int] = set()

    def day(self, stamp: Stamp) -> date:
        if not stamp.date:
            raise CellError("has no date", _EXAMPLE)
        readings = read_date(stamp.date)
        if (day := readings[self.order]) is None:
            if any(readings.values()):
                order = self.order.replace("_", " ")
                raise CellError(f"is not a date when read {order}, as the others are", _EXAMPLE)
            raise CellError("is not a date and time", _EXAMPLE)
        if not size_limits.FIRST_YEAR < day.year < size_limits.LAST_YEAR:
            years = f"{size_limits.FIRST_YEAR} and {size_limits.LAST_YEAR}"
            raise CellError(f"is not between {years}", "is the year mistyped?")
        return day

    def dated(self, stamp: Stamp) -> Minute:
        """A date alone means its first minute."""
        day = self.day(stamp)
        if (stamp.minutes or 0) >= 2 * MINUTES_PER_DAY:
            raise CellError("is not a time of day", _EXAMPLE)
        return self.minute(day, stamp.minutes or 0, stamp.offset)

    def minute(self, day: date, minutes: int, offset: int | None = None) -> Minute:
        key = day, minutes, offset
        if key not in self._minutes:
            self._minutes[key] = self._convert(*key)
        return self._minutes[key]

    def _convert(self, day: date, minutes: int, offset: int | None) -> Minute:
        when = datetime(day.year, day.month, day.day) + timedelta(minutes=minutes)
        if offset is not None:
            when = when.replace(tzinfo=timezone(timedelta(minutes=offset)))
            self.offsets.add(offset)
        try:
            return self.clock.minute(when)
        except ValueError as why:
            reason, _, advice = str(why).partition(": write ")
            advice = f"write {advice}" if advice else "use a time before or after the change"
            raise CellError(f"is in a daylight-saving change: {reason}", advice) from None
