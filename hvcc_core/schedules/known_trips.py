"""The trips that a log can be about: those of the published plan, and those on record."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from hvcc_core.model.actuals import Actual
from hvcc_core.model.caching import cache_on_instance
from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.departed import DepartedTrip
from hvcc_core.model.patterns import is_same_run, undated
from hvcc_core.model.records import Roundtrip
from hvcc_core.schedules.published import Columns, Published
from hvcc_core.schedules.recording import as_departed

KnownTrips = Mapping[str, DepartedTrip | None]
"""Each trip's row, by the name of its forward path. It is None if nothing tells the times."""
_NEAR_MIN = 120  # a logged departure this near to a train's known one is that very departure


def known_trips(dataset: Dataset, published: Published) -> KnownTrips:
    """The recorded rows, and the row that each other published trip would have."""
    dataset = with_dated_runs(dataset)
    planned = {
        trip.forward_path: recorded_row(dataset, trip, stated) or as_departed(dataset, trip, stated)
        for trip, stated in published.items()
    }
    in_plan = set(planned.values())
    others = (row for row in dataset.departed_trips if row not in in_plan)
    return {row.roundtrip.forward_path: row for row in others} | planned


def recorded_row(dataset: Dataset, trip: Roundtrip, stated: Columns) -> DepartedTrip | None:
    """The row that the dataset already has for a published trip."""
    path = dataset.forward_paths.get(trip.forward_path)
    depart = stated.get("depart", path.port if path and trip not in dataset.departed else None)
    for row in reversed(_rows_by_path(dataset).get(undated(trip.forward_path), ())):
        is_named = row.roundtrip.forward_path == trip.forward_path
        if depart in (row.depart, row.planned_depart):
            return row
        if is_named and (depart is None or is_same_run(depart, row.planned_depart)):
            return row
    return None


@cache_on_instance
def _rows_by_path(dataset: Dataset) -> Mapping[str, list[DepartedTrip]]:
    rows = defaultdict(list)
    for row in dataset.departed_trips:
        rows[undated(row.roundtrip.forward_path)].append(row)
    return rows


def with_dated_runs(dataset: Dataset) -> Dataset:
    """The dataset in which each recorded trip's forward path has a name of its own.

    Each day's timetable may use the same names. A run whose name has passed on to a later one
    takes its date and time.
    """
    rows = dataset.departed_trips
    latest = {row.roundtrip.forward_path: row for row in rows}

    def named(row: DepartedTrip) -> DepartedTrip:
        name = row.roundtrip.forward_path
        path = dataset.forward_paths.get(name)
        if latest[name] is row and (path is None or row.left_on(path)):
            return row
        dated = dated_name(dataset, name, row.planned_depart)
        return replace(row, roundtrip=row.roundtrip._replace(forward_path=dated))

    renamed = tuple(map(named, rows))
    return dataset if renamed == rows else dataset.replace(departed_trips=renamed)


def dated_name(dataset: Dataset, path: str, at_port: Minute) -> str:
    return f"{undated(path)} {dataset.clock.text(at_port)}"


def identified(known: KnownTrips, actuals: Sequence[Actual]) -> Iterator[Actual]:
    """The log, in which a line that names no trip has the one that its train was making, if any."""
    taken = {actual.forward_path for actual in actuals}
    for actual in actuals:
        if actual.forward_path is None and isinstance(actual.depart, int):
            near = [
                (abs(row.depart - actual.depart), name)
                for name, row in known.items()
                if name not in taken and row and _may_be(row, actual.train, actual.depart)
            ]
            actual = replace(actual, forward_path=min(near, default=(0, None))[1])
            taken.add(actual.forward_path)
        yield actual


def _may_be(row: DepartedTrip, train: str | None, depart: Minute) -> bool:
    """Whether a train's departure is this trip's: it could not have made both."""
    if row.roundtrip.train != train:
        return False
    if row.actual_depart is not None:
        return abs(depart - row.actual_depart) <= _NEAR_MIN
    return row.status != "cancelled" and row.depart - _NEAR_MIN <= depart < (
        row.leave or row.loaded
    )
