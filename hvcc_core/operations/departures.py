"""Which published trips have left the port, even if the dataset has since forgotten them."""

import dataclasses
from collections.abc import Iterable, Mapping
from statistics import median_low
from typing import Any, NamedTuple

from hvcc_core import rules, timing
from hvcc_core.clock import MINUTES_PER_DAY, Minute
from hvcc_core.dataset import Dataset
from hvcc_core.operations.amendments import note_of, restored
from hvcc_core.records import Component, FixedTrip, LoadPoint, Roundtrip, TrainPath, stated

_ANOTHER_DAY = MINUTES_PER_DAY // 2  # a path that is this much later is another of the same name


class Departure(NamedTuple):
    """A trip that has left, with its times as last planned. A time that cannot be told is None."""

    published: Roundtrip
    roundtrip: Roundtrip  # the same, unless one of its names has come to mean something else
    depart: Minute | None
    arrive: Minute | None
    leave: Minute | None
    dump: Minute | None
    entered_waits: tuple[int, int]  # the planner's own, which are never given back
    was_delayed: bool
    stayed: bool  # at the mine, because the last replan found it no path home

    def has_left_mine(self, now: Minute) -> bool:
        return self.leave is not None and self.leave < now


def find_departures(
    dataset: Dataset, published: Iterable[Roundtrip], now: Minute
) -> tuple[Dataset, list[Departure]]:
    """The departures in order, and the dataset with the orders and paths that they still need."""
    departures = []
    fixed = {each.roundtrip: each for each in dataset.fixed_trips}
    for trip in published:
        if _has_left(dataset, trip, now):
            dataset, known = _reinstate(dataset, trip, now)
            departures.append(_departure(dataset, trip, known, fixed.get(trip)))
    return dataset, sorted(departures, key=lambda each: each.depart or now)


def _has_left(dataset: Dataset, trip: Roundtrip, now: Minute) -> bool:
    said = stated(trip)
    if path := _same_path(dataset.forward_paths, trip.forward_path, said.get("depart")):
        return path.port < now
    if "depart" in said or "has_left" in said:
        return bool(said.get("depart", rules.ALWAYS) < now)
    # Nothing says when it was to leave, so it is taken to have left if it could have.
    back, point = dataset.return_paths.get(trip.return_path), _point(dataset, trip)
    if not (back and point and point.junction in back.at and trip.train in dataset.trains):
        return False
    run = max(_runs(dataset.forward_paths, point), default=MINUTES_PER_DAY)
    loaded = timing.loaded_time(point, dataset.trains[trip.train].tonnes, 0)
    longest = timing.arrive_time(point, run) + rules.latest_leave(dataset, loaded)
    return timing.leave_time(point, back.at[point.junction]) - longest < now


def _same_path(paths: Mapping[str, TrainPath], name: str, near: Minute | None) -> TrainPath | None:
    path = paths.get(name)
    return path if path and (near is None or path.port - near < _ANOTHER_DAY) else None


def _point(dataset: Dataset, trip: Roundtrip) -> LoadPoint | None:
    order = dataset.components.get(trip.component)
    return dataset.load_points[order.load_point] if order else None


def _runs(paths: Mapping[str, TrainPath], point: LoadPoint) -> list[int]:
    return [abs(p.at[point.junction] - p.port) for p in paths.values() if point.junction in p.at]


def _reinstate(dataset: Dataset, trip: Roundtrip, now: Minute) -> tuple[Dataset, Roundtrip]:
    """Put back what the dataset has lost of a trip, from what its schedule said."""
    said, known = stated(trip), Roundtrip(*trip)
    dataset, order = reinstate_order(dataset, trip)
    known = known._replace(component=order)
    if (point := _point(dataset, known)) is None:
        return dataset, known
    for column, path in (
        ("forward_path", _lost_forward_path(dataset, known, point, said)),
        ("return_path", _lost_return_path(dataset, known, point, said, now)),
    ):
        if path:
            table = getattr(dataset, f"{column}s")
            if path.name in table:
                path = dataclasses.replace(
                    path, name=f"{path.name} {dataset.clock.text(path.port)}"
                )
            dataset = dataset.replace(**{f"{column}s": {**table, path.name: path}})
            known = known._replace(**{column: path.name})
    return dataset, known


def reinstate_order(dataset: Dataset, trip: Roundtrip) -> tuple[Dataset, str]:
    """The order that a trip is carrying. One that is gone comes back, with no tonnes to send."""
    said, order = stated(trip), dataset.components.get(trip.component)
    point, pile = said.get("load_point", ""), said.get("stockpile", "")
    if (order and order.load_point == point) or point not in dataset.load_points:
        return dataset, trip.component
    if pile not in dataset.stockpiles:
        return dataset, trip.component
    name = f"{trip.component} from {point}" if order else trip.component
    orders = {**dataset.components}
    orders.setdefault(name, Component(name, point, pile, 0.0))
    return dataset.replace(components=orders), name


def _lost_forward_path(
    dataset: Dataset, trip: Roundtrip, point: LoadPoint, said: Mapping[str, Any]
) -> TrainPath | None:
    path = _same_path(dataset.forward_paths, trip.forward_path, said.get("depart"))
    if "depart" not in said or (path and point.junction in path.at):
        return None
    if "arrive" in said:
        passing = said["arrive"] - said.get("mine_wait_min", 0) - timing.arrive_time(point, 0)
    else:
        passing = said["depart"] + median_low(_runs(dataset.forward_paths, point) or [0])
    passes = ((point.junction, max(passing, said["depart"])),)
    return TrainPath(trip.forward_path, said["depart"], passes)


def _lost_return_path(
    dataset: Dataset, trip: Roundtrip, point: LoadPoint, said: Mapping[str, Any], now: Minute
) -> TrainPath | None:
    """Only if the train has taken it. One that is still at the mine can take another."""
    dumper = dataset.dumpers.get(trip.dumper)
    if not (dumper and "dump" in said and said.get("leave", now) < now):
        return None
    port = said["dump"] - said.get("port_wait_min", 0) - timing.dump_time(dumper, 0)
    path = _same_path(dataset.return_paths, trip.return_path, port)
    if path and point.junction in path.at:
        return None
    passing = min(said["leave"] - timing.leave_time(point, 0), port)
    return TrainPath(trip.return_path, port, ((point.junction, passing),))


def _departure(
    dataset: Dataset, published: Roundtrip, trip: Roundtrip, fixed: FixedTrip | None
) -> Departure:
    """The dataset's times where it can tell them, since a path may have been retimed."""
    said, point = stated(published), _point(dataset, trip)
    last = FixedTrip.of(published) if "mine_wait_min" in said or not fixed else fixed
    times: dict[str, Any] = {name: said.get(name) for name in ("depart", "arrive", "leave", "dump")}
    if out := dataset.forward_paths.get(trip.forward_path):
        times["depart"] = out.port
        if point and point.junction in out.at:
            times["arrive"] = timing.arrive_time(point, out.at[point.junction]) + last.mine_wait_min
    if back := dataset.return_paths.get(trip.return_path):
        if point and point.junction in back.at:
            times["leave"] = timing.leave_time(point, back.at[point.junction])
        if dumper := dataset.dumpers.get(trip.dumper):
            times["dump"] = timing.dump_time(dumper, back.port) + last.port_wait_min
    for time, wait in zip(("arrive", "dump"), last.waits, strict=True):
        if wait and time in said:  # it counts from a path that a closure may have retimed
            times[time] = max(times[time], said[time])
    if said.get("stayed"):
        times["leave"] = times["dump"] = None
    # Without the state of play, only the schedule shows that a replan has delayed the trip.
    overstays = said.get("idle", 0) > rules.latest_leave(dataset, 0)
    is_retimed = any(said.get(name, times[name]) != times[name] for name in ("arrive", "leave"))
    is_marked = note_of(fixed).get("delayed", False) if fixed else overstays or is_retimed
    return Departure(
        published=published,
        roundtrip=trip,
        **times,
        entered_waits=restored(fixed).waits if fixed else (0, 0),
        was_delayed=any(last.waits) or bool(is_marked),
        stayed=bool(said.get("stayed")),
    )
