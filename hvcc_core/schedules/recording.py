"""Turns a trip of a published schedule into the row that records its departure."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from statistics import median_low
from typing import Any

from hvcc_core.model import rules, timing
from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.departed import DepartedTrip
from hvcc_core.model.records import WAITS, LoadPoint, Roundtrip, TrainPath
from hvcc_core.schedules.published import Columns
from hvcc_core.schedules.trips import FACTS, TIME_COLUMNS, time_trip


def as_departed(dataset: Dataset, trip: Roundtrip, stated: Columns) -> DepartedTrip | None:
    """The trip's row if it runs as published, or None if nothing tells when it leaves.

    What the schedule states comes first, because the dataset may have changed since. The dataset
    supplies the rest, and the usual running times stand in for any path that it has lost.
    """
    pin = dataset.pins.get(trip)
    waits = [stated.get(name, getattr(pin, name, 0)) for name in WAITS]
    try:
        known = time_trip(dataset, trip, (waits[0], waits[1])).columns | dict(stated)
    except ValueError:
        known = _pieced_together(dataset, trip, dict(stated))
    if "depart" not in known:
        return None
    times = dict(
        zip(TIME_COLUMNS, _in_order(known.get(name) for name in TIME_COLUMNS), strict=True)
    )
    # A wait that the planner typed is an estimate, so no later forecast gives it back.
    typed = zip(("arrive", "dump"), pin.waits if pin else (0, 0), strict=True)
    has_way_home = times["leave"] is not None and times["dump"] is not None
    pile = dataset.stockpiles.get(known.get("stockpile", ""))
    return DepartedTrip(
        roundtrip=trip,
        ship=pile.ship if pile else None,
        status="running" if has_way_home else "stranded",
        load_point=known.get("load_point"),
        stockpile=known.get("stockpile"),
        tonnes=known.get("tonnes", 0.0),
        **times,
        planned_depart=times["depart"],
        planned_dump=times["dump"] - waits[1] if has_way_home else None,
        run_out_min=max(times["arrive"] - waits[0] - times["depart"], 0),
        run_home_min=max(times["dump"] - waits[1] - times["leave"], 0) if has_way_home else 0,
        **{f"actual_{name}": times[name] for name, wait in typed if wait},
        extra=pin.extra if pin else (),
    )


def as_published(row: DepartedTrip, stated: Columns) -> DepartedTrip:
    """A trip's row with the times and tonnes that a schedule states, which may be older."""
    return replace(row, **{name: stated[name] for name in FACTS if name in stated})


def usual_run(paths: Mapping[str, TrainPath], point: LoadPoint) -> int:
    """The median minutes between the port and a load point's junction."""
    runs = [abs(p.at[point.junction] - p.port) for p in paths.values() if point.junction in p.at]
    return median_low(runs or [0])


def _in_order(times: Iterable[Minute | None]) -> list[Any]:
    """Make the times non-decreasing, and stop at the first missing one."""
    ordered: list[Any] = []
    for time in times:
        last = ordered[-1] if ordered else time
        ordered.append(None if time is None or last is None else max(time, last))
    return ordered


def _pieced_together(dataset: Dataset, trip: Roundtrip, known: dict[str, Any]) -> dict[str, Any]:
    """As much as can be told of a trip that names something that the dataset lacks."""
    if order := dataset.components.get(trip.component):
        known = {"load_point": order.load_point, "stockpile": order.stockpile} | known
    if train := dataset.trains.get(trip.train):
        known.setdefault("tonnes", train.tonnes)
    if out := dataset.forward_paths.get(trip.forward_path):
        known.setdefault("depart", out.port)
    point = dataset.load_points.get(known.get("load_point", ""))
    _add_times_at_the_port(dataset, trip, known)
    if point:
        _add_times_at_the_mine(dataset, trip, point, known)
    elif "depart" in known:
        for name in ("arrive", "loaded", "leave"):
            known.setdefault(name, known["depart"])
    return known


def _add_times_at_the_port(dataset: Dataset, trip: Roundtrip, known: dict[str, Any]) -> None:
    with suppress(KeyError):
        dumper, stacker = dataset.dumpers[trip.dumper], dataset.stackers[trip.stacker]
        if "dump" not in known:
            known["dump"] = timing.dump_time(dumper, dataset.return_paths[trip.return_path].port)
        tonnes = known["tonnes"]
        known.setdefault("dumped", timing.dumped_time(dumper, stacker, tonnes, known["dump"]))
        known.setdefault("free", timing.free_time(dataset, dumper, known["dumped"]))
    if "dump" in known:
        known.setdefault("free", known.setdefault("dumped", known["dump"]))


def _add_times_at_the_mine(
    dataset: Dataset, trip: Roundtrip, point: LoadPoint, known: dict[str, Any]
) -> None:
    out = dataset.forward_paths.get(trip.forward_path)
    run_out = usual_run(dataset.forward_paths, point)
    if out and point.junction in out.at:
        run_out = out.at[point.junction] - out.port
    tonnes = known.get("tonnes", 0.0)
    if (back := dataset.return_paths.get(trip.return_path)) and point.junction in back.at:
        known.setdefault("leave", timing.leave_time(point, back.at[point.junction]))
    if "leave" in known:  # The earliest that it can have left, so its train is not sent out twice.
        usually_loaded = timing.loaded_time(point, tonnes, timing.arrive_time(point, run_out))
        known.setdefault("depart", known["leave"] - rules.latest_leave(dataset, usually_loaded))
    if "depart" in known:
        known.setdefault("arrive", timing.arrive_time(point, known["depart"] + run_out))
        known.setdefault("loaded", timing.loaded_time(point, tonnes, known["arrive"]))
