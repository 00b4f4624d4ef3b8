"""Gives each published trip that has left the port its row in the table of departed trips."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from hvcc_core.arguments import Trips
from hvcc_core.clock import Minute
from hvcc_core.dataset import Dataset
from hvcc_core.departed import ANOTHER_DAY, DepartedTrip
from hvcc_core.patterns import undated
from hvcc_core.recording import as_departed
from hvcc_core.records import Component, Roundtrip
from hvcc_core.result import Result
from hvcc_core.schedule import Schedule
from hvcc_core.stated import Columns, TripList


def with_past_of(dataset: Dataset, plan: Trips | Dataset) -> Dataset:
    """A dataset with what its published plan's dataset knows of later events, if that is at hand.

    So a planner may replan again from their own tables, which have no record of the past.
    """
    schedule = plan.schedule if isinstance(plan, Result) else plan
    plans = schedule.dataset if isinstance(schedule, Schedule) else schedule
    if not isinstance(plans, Dataset):
        return dataset
    known, later = dataset.settings.now, plans.settings.now
    if later is None or (known is not None and known >= later):
        return dataset
    closed = {_key(row) for row in dataset.departed_trips if row.status == "delivered"}
    theirs = {_key(row): row for row in plans.departed_trips}
    # A trip that a roll has closed is off that plan's orders, but may not be off these.
    news = {k: row for k, row in theirs.items() if row.status != "delivered" and k not in closed}
    rows = {_key(row): row for row in dataset.departed_trips} | news
    return dataset.replace(departed_trips=rows.values()).with_settings(now=later)


def _key(row: DepartedTrip) -> tuple[str, Minute]:
    return undated(row.roundtrip.forward_path), row.planned_depart


def recorded_row(dataset: Dataset, trip: Roundtrip, stated: Columns) -> DepartedTrip | None:
    """The row that the dataset already has for a published trip."""
    path = dataset.forward_paths.get(trip.forward_path)
    depart = stated.get("depart", path.port if path and trip not in dataset.departed else None)
    for row in reversed(dataset.departed_trips):
        is_named = row.roundtrip.forward_path == trip.forward_path
        if is_named and (depart is None or abs(depart - row.planned_depart) < ANOTHER_DAY):
            return row
        is_renamed = undated(row.roundtrip.forward_path) == trip.forward_path
        if (is_named or is_renamed) and depart in (row.depart, row.planned_depart):
            return row
    return None


def departures(
    dataset: Dataset, published: TripList, now: Minute, reported: Collection[str | None]
) -> dict[Roundtrip, DepartedTrip]:
    """The row, old or new, of each published or pinned trip that was due to leave before `now`.

    A later trip also gets one if its forward path is among those `reported`.
    """
    rows: dict[Roundtrip, DepartedTrip] = {}
    paths: set[str] = set()
    for trip in (*published, *dataset.pins):
        if trip.forward_path in paths:  # Only one train can have left on a path.
            continue
        stated = published.stated.get(trip, {})
        if not (row := recorded_row(dataset, trip, stated)):
            row = as_departed(dataset, _with_own_paths(dataset, trip, stated), stated)
            if row is None or (row.depart >= now and trip.forward_path not in reported):
                continue
        rows[trip] = row
        paths.add(trip.forward_path)
    return rows


def is_forgotten(dataset: Dataset, row: DepartedTrip) -> bool:
    """Whether a roll has dealt with a trip, although the dataset has no row for it.

    The row may have expired. Release 58e92ef kept none, but made its idle trains available from
    the start of the plan.
    """
    start, train = dataset.patterns.plan_start, dataset.trains.get(row.roundtrip.train)
    if start is None or row.depart >= start or row.roundtrip in dataset.pins:
        return False
    return dataset.settings.now is not None or (train is not None and train.available_from == start)


def with_own_names(dataset: Dataset, rows: Iterable[DepartedTrip]) -> Dataset:
    """The dataset with these rows, and with any order that a running trip is still carrying.

    An order that has gone comes back with no tonnes to send. A row whose order or path name has
    come to mean something else is given a name of its own.
    """
    orders, named = {**dataset.components}, []
    for row in rows:
        if row.is_open:
            times = {"depart": row.planned_depart, "dump": (row.leave or 0) + row.run_home_min}
            trip = _with_own_paths(
                dataset, row.roundtrip, times if row.leave else {"depart": row.planned_depart}
            )
            row = replace(row, roundtrip=trip)
            for order in _its_order(dataset, row):
                order = orders.setdefault(order.name, order)
                has_dumped = row.dump is not None and row.dump <= (dataset.settings.now or 0)
                pile = row.stockpile if has_dumped else order.stockpile
                row = replace(row, roundtrip=trip._replace(component=order.name), stockpile=pile)
        named.append(row)
    return dataset.replace(components=orders, departed_trips=named)


def _its_order(dataset: Dataset, row: DepartedTrip) -> Iterator[Component]:
    name, point, pile = row.roundtrip.component, row.load_point, row.stockpile
    order = dataset.components.get(name)
    if order and order.load_point == point:
        yield order
    elif point in dataset.load_points and pile in dataset.stockpiles:
        yield Component(f"{name} from {point}" if order else name, str(point), str(pile), 0.0)


def _with_own_paths(dataset: Dataset, trip: Roundtrip, stated: Columns) -> Roundtrip:
    """A trip whose paths cannot be mistaken for another day's.

    Each day's timetable may use the same names, so another day's path is told by its date.
    """
    at_port = {"forward_path": stated.get("depart")}
    if "dump" in stated:
        at_port["return_path"] = stated["dump"] - stated.get("port_wait_min", 0)
    for column, time in at_port.items():
        path = getattr(dataset, f"{column}s").get(getattr(trip, column))
        if path and time is not None and abs(path.port - time) >= ANOTHER_DAY:
            dated = f"{undated(path.name)} {dataset.clock.text(time)}"
            trip = trip._replace(**{column: dated})
    return trip
