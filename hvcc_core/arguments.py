"""The times and trips that callers pass to the library, in any of their usual forms."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from hvcc_core.clock import Clock, Minute, When, to_datetime
from hvcc_core.records import Roundtrip
from hvcc_core.result import Result
from hvcc_core.schedule import Schedule
from hvcc_core.stated import TripList, stated_by
from hvcc_core.trips import Trip

Trips = Result | Schedule | Iterable[Roundtrip | Trip]


def read_now(now: When, clock: Clock) -> tuple[Minute, list[str]]:
    """The plan minute of `now`, and a note if it has a UTC offset that cannot be applied."""
    try:
        when = to_datetime(now)
    except (TypeError, ValueError) as error:
        raise type(error)(f"now: {error}") from None
    minute = clock.minute(when)
    if when.tzinfo is None or clock.time_zone is not None:
        return minute, []
    return minute, [ignored_offset("now", clock, minute)]


def ignored_offset(name: str, clock: Clock, minute: Minute) -> str:
    return (
        f"The UTC offset of {name} is ignored, so it is read as {clock.text(minute)}. "
        "To apply the offset, set time_zone, for example to Australia/Sydney"
    )


def roundtrips_of(name: str, given: Trips) -> TripList:
    """The roundtrips of a result, of a schedule, or of any trips or rows of six names.

    Any times that came with them are in the list's `stated`.
    """
    if isinstance(given, Result | Schedule):
        given = (given.schedule if isinstance(given, Result) else given).roundtrips
    if hasattr(given, "iloc") and hasattr(given, "columns"):
        raise TypeError(f"{name} is a DataFrame: read it with read_schedule(frame, dataset) first")
    wanted = f"{name} must be a Result, a Schedule or Roundtrips"
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError(f"{wanted}, not {given!r}. To read a file, use read_schedule")

    def roundtrip(trip: Any) -> Roundtrip:
        if isinstance(trip, Roundtrip | Trip):
            return trip.roundtrip if isinstance(trip, Trip) else trip
        if not isinstance(trip, tuple | list | np.ndarray) or len(trip) != len(Roundtrip._fields):
            raise TypeError(f"{wanted}, but it holds {trip!r}")
        return Roundtrip(*map(str, trip))

    trips = list(given)
    timed = {trip.roundtrip: trip.columns for trip in trips if isinstance(trip, Trip)}
    return TripList(map(roundtrip, trips), {**stated_by(given), **timed})
