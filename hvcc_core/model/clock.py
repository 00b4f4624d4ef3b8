"""Plan time: whole minutes on one line, and the clock times that people read."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np

Minute = int
"""Minutes since 1970-01-01 00:00: in UTC if the dataset has a time zone, else on the plain clock.

Either way the difference of two is a true duration.
"""

When = datetime | date | np.datetime64 | str
"""A clock time. A pandas Timestamp is a datetime, text is ISO, and a date alone means 00:00."""

LONG_AGO, FAR_FUTURE = -(2**40), 2**40
"""Minutes before and after every plan, which stand for no limit."""
MINUTES_PER_DAY = 1440
_EPOCH = datetime(1970, 1, 1)
_ONE_MINUTE = timedelta(minutes=1)


def to_datetime(when: When) -> datetime:
    """A clock time as a datetime.

    Anything else raises a TypeError or a ValueError, which says what to give.
    """
    if type(when) is datetime:
        return when
    advice = 'give a datetime, a date or text like "2027-03-01 14:35"'
    if not isinstance(when, When):
        raise TypeError(f"{when!r} is not a time: {advice}")
    try:
        if when != when:  # NaT
            raise ValueError
        if isinstance(when, datetime):
            return datetime.combine(when.date(), when.timetz())
        if isinstance(when, date):
            return datetime.combine(when, time())
        text = when.strip() if isinstance(when, str) else str(when.astype("datetime64[s]"))
        return datetime.fromisoformat(text)
    except ValueError:
        raise ValueError(f'"{when}" is not a time: {advice}') from None


@dataclass(frozen=True)
class Clock:
    """Converts between clock times and plan minutes, which are what records and trips hold.

    Args:
        time_zone: the dataset's, or None for plain clock times.
    """

    time_zone: str | None = None

    def minute(self, when: When) -> Minute:
        """The plan minute of a clock time, given as a datetime, a date, a datetime64 or ISO text.

        Raises ValueError for a time that daylight saving skips, or repeats with no UTC offset to
        tell which is meant.
        """
        when = to_datetime(when)
        if self.time_zone is None:
            return (when.replace(tzinfo=None) - _EPOCH) // _ONE_MINUTE
        if when.tzinfo is None:
            when = when.replace(tzinfo=ZoneInfo(self.time_zone))
            self._require_unique(when)
        return (when - _EPOCH.replace(tzinfo=UTC)) // _ONE_MINUTE

    def local(self, minute: Minute) -> datetime:
        """The clock time at a plan minute; it carries the time zone if there is one."""
        when = _EPOCH + minute * _ONE_MINUTE
        if self.time_zone is None:
            return when
        return when.replace(tzinfo=UTC).astimezone(ZoneInfo(self.time_zone))

    def shown(self, minute: Minute) -> datetime:
        """What a clock on the wall shows at a plan minute: `local`, without the time zone."""
        return self.local(minute).replace(tzinfo=None)

    def text(self, minute: Minute) -> str:
        """A plan minute as text, such as `2027-03-01 14:35`.

        It has a UTC offset only where that clock time occurs twice.
        """
        when = self.local(minute)
        if when.replace(fold=0).utcoffset() == when.replace(fold=1).utcoffset():
            when = when.replace(tzinfo=None)
        return when.isoformat(sep=" ", timespec="minutes")

    def day(self, minute: Minute) -> int:
        """The calendar day of a plan minute, as a date's ordinal."""
        return self.local(minute).toordinal()

    def _require_unique(self, when: datetime) -> None:
        before, after = when.replace(fold=0), when.replace(fold=1)
        if before.utcoffset() == after.utcoffset():
            return
        shown = f"{when:%Y-%m-%d %H:%M}"
        if before.timestamp() > after.timestamp():
            raise ValueError(f"{shown} does not exist in {self.time_zone}: the clocks go forward")
        first, second = (t.isoformat(sep=" ", timespec="minutes") for t in (before, after))
        raise ValueError(
            f"{shown} occurs twice in {self.time_zone}: "
            f"write {first} for the first or {second} for the second"
        )
