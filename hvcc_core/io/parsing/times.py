"""Dates and clock times in their common spellings.

A general date parser fills in what is missing and swaps day and month cell by cell. Here a
spelling either has one meaning, or has one for each date order, or is refused.
"""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta, timezone
from functools import lru_cache
from typing import Literal, NamedTuple
from zoneinfo import ZoneInfo

from hvcc_core.io.schema import size_limits
from hvcc_core.io.sheet import CellError, Joined, tidy
from hvcc_core.model.clock import MINUTES_PER_DAY, Clock, Minute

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
# +1, +1d, (+1), D+1 or "next day". An offset has two digits, or follows UTC or GMT.
_DAY_MARK = re.compile(
    r"(?P<time>.*?[\dms.]) ?(?:(?P<bare>[+-][0-7]|[+-]0[12])|[(\[]?"
    r"(?:(?:d|day ?)?(?P<count>[+-] ?[0-7])(?: ?d(?:ays?)?)?"
    r"|(?P<word>next|prev(?:ious)?) day)[)\]]?)"
)
_RANGE = re.compile(
    r"(?:\d:\d\d|\d ?[ap]m) ?(?:[-–—−]|to|until|till) ?\d\d?(?:[:.h]?\d\d)?(?::\d\d)?(?: ?[ap]m)?$"
)
_RANGE_ADVICE = "give one time in each cell, and write any UTC offset like UTC-05:00"
_WESTERN_OFFSETS = (*range(-12 * 60, 0, 60), -570, -210, -150)
_SIGNS = str.maketrans("−–⁺⁻¹²", "--+-12")
# Not 0, which is also a formula's blank, nor 0.30, which is also half past midnight.
_DAY_COUNT = re.compile(r"\d{5}([.,]\d+)?|[01][.,]\d{3,}", re.ASCII)


class Stamp(NamedTuple):
    """A cell split into its date, still as text, and its minutes past that date's midnight.

    `days` is a day mark, as in 01:30+1. After a date that could be an `offset`, so both are set.
    The offset of 05:00-11:00 `may_be_range`, from 05:00 to 11:00. `date_offset` is that of a date
    that had a cell of its own. It `is_rounded` if the cell was not a whole minute.
    """

    date: str
    minutes: int | None
    offset: int | None = None
    days: int | None = None
    may_be_range: bool = False
    date_offset: int | None = None
    is_rounded: bool = False

    @property
    def marked_minutes(self) -> int:
        return (self.minutes or 0) + (self.days or 0) * MINUTES_PER_DAY


def split_stamp(text: str, from_1904: bool = False) -> Stamp:
    if (stamp := nearest_stamp(text, from_1904)).is_rounded:
        raise CellError("is not a whole minute", "round it to the minute")
    return stamp


@lru_cache(maxsize=1 << 16, typed=True)
def nearest_stamp(text: str, from_1904: bool = False) -> Stamp:
    """A cell as a stamp, to the nearest minute."""
    if standard := _STANDARD.fullmatch(text):  # nearly every cell, so it takes a short cut
        return Stamp(standard[1], 60 * int(standard[2]) + int(standard[3]))
    if isinstance(text, Joined):
        day, clock = split_stamp(text.date, from_1904), nearest_stamp(text.clock, from_1904)
        if day.minutes:
            raise CellError("has two times of day", "leave only the date in the date's column")
        return clock._replace(
            date=day.date, minutes=clock.marked_minutes, days=None, date_offset=day.offset
        )
    text = tidy(text[:100]).lower().removeprefix("'")
    return _marked(text) or _ranged(text) or _unmarked(text, from_1904)


def stamp_or_text(text: str) -> Stamp:
    """A cell as a stamp, even if it is no time. Its error is reported where it is read."""
    try:
        return nearest_stamp(text)
    except CellError:
        return Stamp(text, None)


def is_clock_time(text: str) -> bool:
    stamp = stamp_or_text(text)
    return stamp.minutes is not None and not stamp.date


def is_date(text: str) -> bool:
    return any(read_date(text[:100]).values())


def _marked(text: str) -> Stamp | None:
    mark = _DAY_MARK.fullmatch(text if text.isascii() else text.translate(_SIGNS))
    if not mark:
        return None
    stamp, bare = _unmarked(mark["time"], False), mark["bare"]
    if stamp.minutes is None or (bare and len(bare) > 2 and (stamp.date or text.count(":") > 1)):
        return None
    if bare:
        return stamp._replace(days=int(bare), offset=60 * int(bare) if stamp.date else stamp.offset)
    count = mark["count"] or ("+1" if mark["word"] == "next" else "-1")
    return stamp._replace(days=int(count.replace(" ", "")))


def _ranged(text: str) -> Stamp | None:
    """Read a cell that seems to hold two times.

    Two times in one cell are refused, unless the second could be a UTC offset.
    """
    if not _RANGE.search(text):
        return None
    with suppress(CellError):
        if (stamp := _unmarked(text, False)).offset in (0, *_WESTERN_OFFSETS):
            # Programs write ISO's T or the seconds, and people who type a range write neither.
            by_program = re.search(r"\dt\d|:\d\d:\d\d([.,]\d+)?-\d\d(:?\d\d)?$", text)
            return stamp._replace(may_be_range=not by_program)
    raise CellError("is a range of times", _RANGE_ADVICE)


def _unmarked(text: str, from_1904: bool) -> Stamp:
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
    stamp = _to_the_minute(3600 * hour + 60 * minute + seconds)
    stamp = stamp._replace(date=parts["date"] or "", offset=_offset(parts.get("zone")))
    return _without_false_date(stamp)


def duration_minutes(text: str) -> int:
    stamp = split_stamp(text)
    if stamp.date or stamp.minutes is None or stamp.offset is not None or stamp.days:
        raise CellError("is not a number of minutes", "write whole minutes, such as 90")
    return stamp.minutes


def _from_day_count(days: float, from_1904: bool) -> Stamp:
    """A spreadsheet's date or time that has lost its format."""
    stamp = _to_the_minute(days * 86400)
    if days < 2:
        return stamp
    whole, minutes = divmod(stamp.minutes or 0, MINUTES_PER_DAY)
    epoch = date(1904, 1, 1) if from_1904 else date(1899, 12, 30)
    return stamp._replace(date=(epoch + timedelta(whole)).isoformat(), minutes=minutes)


def _without_false_date(stamp: Stamp) -> Stamp:
    """A clock time without the date that Excel gave it.

    Excel shows 25:30 as half past one on the first day of its calendar.
    """
    if re.search("1899|190[04]", stamp.date):
        for day in filter(None, read_date(stamp.date).values()):
            for zero in (date(1899, 12, 31), date(1904, 1, 1)):
                if -1 <= (days := (day - zero).days) <= size_limits.RUN_DAYS:
                    minutes = max(days, 0) * MINUTES_PER_DAY + (stamp.minutes or 0)
                    return Stamp("", minutes, is_rounded=stamp.is_rounded)
    return stamp


def _to_the_minute(seconds: float) -> Stamp:
    minutes = round(seconds / 60)
    return Stamp("", minutes, is_rounded=abs(seconds - 60 * minutes) > _DRIFT_SECONDS)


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


@lru_cache
def _offsets_used(time_zone: str | None) -> frozenset[float]:
    """A time zone's offsets in minutes, in summer and in winter, over recent years."""
    zones = [ZoneInfo(time_zone)] if time_zone else []
    days = (datetime(y, m, 1, tzinfo=z) for z in zones for y in range(2000, 2040) for m in (1, 7))
    return frozenset((day.utcoffset() or timedelta()) / timedelta(minutes=1) for day in days)


class Calendar:
    """Turns stamps into plan minutes, with one dataset's date order and time zone."""

    def __init__(self, clock: Clock, order: DateOrder) -> None:
        self.clock, self.order = clock, order
        self._minutes: dict[tuple[date, int, int | None], Minute] = {}
        self._days: dict[str, date] = {}
        self.offsets: set[int] = set()

    def day(self, stamp: Stamp) -> date:
        if stamp.date not in self._days:
            self._days[stamp.date] = self._read_day(stamp)
        return self._days[stamp.date]

    def _read_day(self, stamp: Stamp) -> date:
        if not stamp.date:
            raise CellError("has no date", _EXAMPLE)
        if stamp.minutes is None and len(stamp.date) < 4 and stamp.date.isdigit():
            raise CellError("could be hours, minutes or a time", "write a time like 05:00 or 00:30")
        readings = read_date(stamp.date)
        if (day := readings[self.order]) is None:
            if any(readings.values()):
                order = self.order.replace("_", " ")
                advice = f"{_EXAMPLE}, or change the date_order setting"
                raise CellError(f"is not a date when read {order}, as the others are", advice)
            raise CellError("is not a date and time", _EXAMPLE)
        if not size_limits.FIRST_YEAR < day.year < size_limits.LAST_YEAR:
            years = f"{size_limits.FIRST_YEAR} and {size_limits.LAST_YEAR}"
            raise CellError(f"is not between {years}", "is the year mistyped?")
        return day

    def require_one_time(self, stamp: Stamp) -> None:
        """Refuse a range of times in one cell.

        The -05:00 of 22:00-05:00 is a UTC offset only in a time zone that uses that offset.
        """
        if stamp.may_be_range and stamp.offset not in _offsets_used(self.clock.time_zone):
            raise CellError("looks like a range of times", _RANGE_ADVICE)

    def dated(self, stamp: Stamp) -> Minute:
        """The plan minute of a stamp that has a date. A date alone means its first minute."""
        self.require_one_time(stamp)
        day = self.day(stamp)
        if stamp.offset is None and stamp.date_offset is not None:
            # The zone's own offset is left to the zone, since it may change during that day.
            is_own = self.has_own_offset(Stamp(stamp.date, 0, stamp.date_offset))
            stamp = stamp._replace(offset=None if is_own else stamp.date_offset)
        if stamp.days is not None and not self.has_own_offset(stamp):
            advice = "write the date that is meant, with no mark, or a UTC offset in full: +01:00"
            raise CellError("has both a date and a day mark", advice)
        if (stamp.minutes or 0) >= 2 * MINUTES_PER_DAY:
            raise CellError("is not a time of day", _EXAMPLE)
        return self.minute(day, stamp.minutes or 0, stamp.offset)

    def has_own_offset(self, stamp: Stamp) -> bool:
        """Whether a suffix such as +1 is the time zone's UTC offset, and not a day mark."""
        if stamp.offset is None or self.clock.time_zone is None:
            return False
        at = self.minute(self.day(stamp), stamp.minutes or 0, stamp.offset)
        return self.clock.local(at).utcoffset() == timedelta(minutes=stamp.offset)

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
