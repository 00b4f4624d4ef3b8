"""Gives each published trip that has left the port its row in the table of departed trips."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from hvcc_core.io.schema.problems import DatasetError
from hvcc_core.io.tables.spelling import Names
from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.departed import DepartedTrip
from hvcc_core.model.patterns import is_same_run, undated
from hvcc_core.model.records import Component, Roundtrip
from hvcc_core.morning.account import is_expired, reused_names
from hvcc_core.schedules.arguments import Trips
from hvcc_core.schedules.known_trips import dated_name, recorded_row
from hvcc_core.schedules.published import Columns, Published
from hvcc_core.schedules.recording import as_departed
from hvcc_core.schedules.result import Result
from hvcc_core.schedules.schedule import Schedule


def with_past_of(dataset: Dataset, plan: Trips | Dataset) -> Dataset:
    """A dataset with the record of its published plan's dataset, if that is at hand and is newer.

    So a planner may go on from their own tables, which have no record of the past. Raises
    DatasetError if those use a filled order's name for another ship.
    """
    schedule = plan.schedule if isinstance(plan, Result) else plan
    plans = schedule.dataset if isinstance(schedule, Schedule) else schedule
    if not isinstance(plans, Dataset) or _recency(plans) <= _recency(dataset):
        return dataset
    if problems := reused_names(plans, dataset, dict.fromkeys(dataset.components)):
        raise DatasetError(problems)
    now = plans.settings.now or 0
    rows = {_run(row): row for row in dataset.departed_trips if not is_expired(row, now)}
    rows |= {_run(row): row for row in plans.departed_trips}
    earlier = plans.earlier_deliveries or dataset.earlier_deliveries
    merged = dataset.replace(departed_trips=rows.values(), earlier_deliveries=earlier)
    return merged.with_settings(now=now)


def _recency(dataset: Dataset) -> tuple[Minute, int]:
    """Of two records for the same time, the newer is the one that has taken in more logs."""
    return dataset.settings.now or 0, sum(row.revision for row in dataset.departed_trips)


def _run(row: DepartedTrip) -> tuple[str, Minute]:
    return undated(row.roundtrip.forward_path), row.planned_depart


def departures(
    dataset: Dataset, published: Published, now: Minute, reported: Collection[str | None]
) -> dict[Roundtrip, DepartedTrip]:
    """The row, old or new, of each published or pinned trip that was due to leave before `now`.

    A later trip also gets one if its forward path is among those `reported`.
    """
    rows: dict[Roundtrip, DepartedTrip] = {}
    paths: set[str] = set()
    for trip in (*published, *dataset.pins):
        if trip.forward_path in paths:  # Only one train can have left on a path.
            continue
        stated = published.get(trip, {})
        if not (row := recorded_row(dataset, trip, stated)):
            row = as_departed(dataset, _with_own_paths(dataset, trip, stated), stated)
            if row is None or (row.depart >= now and trip.forward_path not in reported):
                continue
        rows[trip] = row
        paths.add(trip.forward_path)
    return rows


def is_forgotten(dataset: Dataset, row: DepartedTrip) -> bool:
    """Whether a roll has dealt with a trip, although the dataset has no row for it.

    The row may have expired. A dataset with no `now` shows that it was rolled by having its idle
    trains available from the start of the plan.
    """
    start, train = dataset.patterns.plan_start, dataset.trains.get(row.roundtrip.train)
    if start is None or row.depart >= start or row.roundtrip in dataset.pins:
        return False
    return dataset.settings.now is not None or (train is not None and train.available_from == start)


def with_own_names(dataset: Dataset, rows: Iterable[DepartedTrip]) -> Dataset:
    """The dataset with these rows, which spell their orders as it does.

    An order that has gone, but that a running trip is still carrying, comes back with a total of 0.
    """
    orders, spelling, named = {**dataset.components}, Names(dataset.components), []
    for row in rows:
        if row.component not in orders and (name := spelling.match(row.component)) in orders:
            row = replace(row, roundtrip=row.roundtrip._replace(component=name))
        named.append(_with_its_order(dataset, row, orders) if row.is_open else row)
    earlier = (
        replace(d, component=spelling.match(d.component)) for d in dataset.earlier_deliveries
    )
    return dataset.replace(components=orders, departed_trips=named, earlier_deliveries=earlier)


def _with_its_order(
    dataset: Dataset, row: DepartedTrip, orders: dict[str, Component]
) -> DepartedTrip:
    """A running trip's row, which follows its order to another stockpile until it has dumped."""
    times = {"depart": row.planned_depart}
    if row.leave:
        times["dump"] = row.leave + row.run_home_min
    row = replace(row, roundtrip=_with_own_paths(dataset, row.roundtrip, times))
    point, pile = row.load_point or "", row.stockpile or ""
    if point in dataset.load_points and pile in dataset.stockpiles:
        orders.setdefault(row.component, Component(row.component, point, pile, 0.0))
    has_dumped = row.dump is not None and row.dump <= (dataset.settings.now or 0)
    if has_dumped or (order := orders.get(row.component)) is None:
        return row
    return replace(row, stockpile=order.stockpile, ship=dataset.stockpiles[order.stockpile].ship)


def _with_own_paths(dataset: Dataset, trip: Roundtrip, stated: Columns) -> Roundtrip:
    """A trip whose paths cannot be mistaken for another day's.

    Each day's timetable may use the same names, so another day's path is told by its date.
    """
    at_port = {"forward_path": stated.get("depart")}
    if "dump" in stated:
        at_port["return_path"] = stated["dump"] - stated.get("port_wait_min", 0)
    for column, time in at_port.items():
        path = getattr(dataset, f"{column}s").get(getattr(trip, column))
        if path and time is not None and not is_same_run(path.port, time):
            trip = trip._replace(**{column: dated_name(dataset, path.name, time)})
    return trip
