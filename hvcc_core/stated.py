"""A schedule's roundtrips together with its other columns, such as the times that it states.

A roundtrip is only six names. When a trip has left, the times that its schedule states are what
happened, even if the dataset has since changed or dropped its paths.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from hvcc_core.records import Roundtrip

Columns = Mapping[str, Any]
"""One trip's cells, by the headings of schedule.csv. Any of them may be missing."""
Stated = Mapping[Roundtrip, Columns]


class TripList(list[Roundtrip]):
    """What `read_schedule` returns: a list of roundtrips, with each one's columns in `stated`."""

    def __init__(self, trips: Iterable[Roundtrip] = (), stated: Stated | None = None) -> None:
        super().__init__(trips)
        self.stated: Stated = stated or {}


class TripTuple(tuple[Roundtrip, ...]):
    """`Schedule.roundtrips`: a tuple of roundtrips, with each one's columns in `stated`."""

    stated: Stated


def stated_by(trips: object) -> Stated:
    """The columns that came with some roundtrips. A plain list or tuple has none."""
    return trips.stated if isinstance(trips, TripList | TripTuple) else {}
