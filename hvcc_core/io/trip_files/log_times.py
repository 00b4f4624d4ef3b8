"""The times in a log, as train control and day sheets write them.

They may have seconds, and may lack a date. So they are read in two steps: as stamps, which help to
tell which trip a row is about, and then as minutes of that trip.
"""

from collections.abc import Iterator, Mapping
from datetime import timedelta
from typing import NamedTuple

from hvcc_core.io.parsing.times import Calendar, nearest_stamp
from hvcc_core.io.sheet import CellError, Joined
from hvcc_core.io.tables.cells import require_value
from hvcc_core.model.actuals import EARLIEST_MIN
from hvcc_core.model.clock import MINUTES_PER_DAY, Minute
from hvcc_core.model.departed import DepartedTrip


class LoggedTime(NamedTuple):
    """One cell's time.

    Attributes:
        minute: None if the cell has no date.
        time_of_day: in minutes.
        is_loose: whether its day is still open. A row's `date` is the day on which its trip left,
            so a later time in that row may be past midnight.
    """

    minute: Minute | None
    time_of_day: int
    is_loose: bool


def read_logged(text: str, calendar: Calendar, from_1904: bool) -> LoggedTime:
    """Read a cell to the nearest minute. Raises CellError if it is no time, or an ambiguous one."""
    require_value(text)
    stamp = nearest_stamp(text, from_1904)
    calendar.require_one_time(stamp)
    if stamp.offset is not None and calendar.clock.time_zone is None:
        advice = "set time_zone, for example to Australia/Sydney, or write the local time alone"
        raise CellError("has a UTC offset, but the dataset has no time zone", advice)
    if stamp.date or stamp.minutes is None or stamp.offset is not None:
        return LoggedTime(calendar.dated(stamp), stamp.minutes or 0, isinstance(text, Joined))
    return LoggedTime(None, stamp.marked_minutes % MINUTES_PER_DAY, True)


def on_trip(
    times: Mapping[str, LoggedTime], trip: DepartedTrip | None, calendar: Calendar
) -> Iterator[tuple[str, Minute | CellError]]:
    """Each time of a row as a minute of its trip, or else why it cannot be one.

    Trains run late more than early. So a time whose day is open is put from 6 hours before the
    expected one, which moves with any lateness that the row has shown so far.
    """
    late, last = 0, None
    for name, time in times.items():
        expected = trip.time(name) if trip else None
        near = last if expected is None else expected + late
        try:
            last = _minute(time, near, calendar)
        except CellError as error:
            yield name, error
            continue
        late = late if expected is None else max(last - expected, 0)
        yield name, last


def _minute(time: LoggedTime, near: Minute | None, calendar: Calendar) -> Minute:
    if time.minute is not None and not (
        time.is_loose and near and time.minute < near - EARLIEST_MIN
    ):
        return time.minute
    if near is None:
        raise CellError("has no date", "write it like 2027-03-01 14:35")
    earliest = calendar.clock.shown(near - EARLIEST_MIN)
    is_past_midnight = time.time_of_day < 60 * earliest.hour + earliest.minute
    return calendar.minute(earliest.date() + timedelta(is_past_midnight), time.time_of_day)
