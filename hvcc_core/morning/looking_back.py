"""The recent past as a schedule, for charts that show what ran against what was planned."""

from dataclasses import replace
from typing import NamedTuple

from hvcc_core.model.clock import MINUTES_PER_DAY
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.records import Roundtrip
from hvcc_core.morning.departures import with_own_names
from hvcc_core.schedules.schedule import Schedule

LOOK_BACK_MIN = 2 * MINUTES_PER_DAY


class LookBack(NamedTuple):
    """The recent trips, for a chart of what ran against what was planned.

    `schedule` is only for drawing. The `cancelled` trips are in it at their planned times.
    """

    schedule: Schedule
    cancelled: frozenset[Roundtrip]


def look_back(dataset: Dataset) -> LookBack:
    """The trips that are running, and those that ended in the two days before the dataset's now."""
    since = (dataset.settings.now or 0) - LOOK_BACK_MIN
    rows = [row for row in dataset.departed_trips if (row.free or since) > since]
    past = with_own_names(dataset, (replace(row, status="finished") for row in rows))
    pairs = zip(rows, past.departed_trips, strict=True)
    cancelled = frozenset(new.roundtrip for old, new in pairs if old.status == "cancelled")
    return LookBack(Schedule.of(past, past.departed), cancelled)
