"""The times and trips that callers pass to the library, in any of their usual forms."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from hvcc_core.model.clock import Clock, Minute, When, to_datetime
from hvcc_core.model.records import Roundtrip
from hvcc_core.schedules.published import Published, ScheduleRow
from hvcc_core.schedules.result import Result
from hvcc_core.schedules.schedule import Schedule
from hvcc_core.schedules.trips import Trip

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


def roundtrips_of(name: str, given: Trips) -> list[Roundtrip]:
    """The roundtrips of a result, of a schedule, or of any trips or rows of six names."""
    return [_roundtrip(trip) for trip in trips_in(name, given)]


def published_trips(name: str, given: Trips) -> Published:
    """The same roundtrips, each with any times that came with it."""
    return {
        _roundtrip(trip): trip.columns if isinstance(trip, Trip | ScheduleRow) else {}
        for trip in trips_in(name, given)
    }


def _roundtrip(trip: Any) -> Roundtrip:
    return trip.roundtrip if isinstance(trip, Trip) else Roundtrip(*map(str, trip))


def trips_in(name: str, given: Trips) -> list[Any]:
    if isinstance(given, Result | Schedule):
        return list((given.schedule if isinstance(given, Result) else given).trips)
    if hasattr(given, "iloc") and hasattr(given, "columns"):
        raise TypeError(f"{name} is a DataFrame: read it with read_schedule(frame, dataset) first")
    wanted = f"{name} must be a Result, a Schedule or Roundtrips"
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError(f"{wanted}, not {given!r}. To read a file, use read_schedule")
    trips: list[Any] = list(given)
    for trip in trips:
        is_row = isinstance(trip, tuple | list | np.ndarray) and len(trip) == len(Roundtrip._fields)
        if not (is_row or isinstance(trip, Trip)):
            raise TypeError(f"{wanted}, but it holds {trip!r}")
    return trips
