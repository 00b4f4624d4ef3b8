"""Writes a log of actuals into the rows of departed trips. docs/actuals.md has the rules.

A time that was not reported is first estimated from the one before it. The forecast then adds any
queueing, and finds another path home for a train that has missed its own.
"""

from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise
from typing import Any

from hvcc_core.forecast import homeward_on
from hvcc_core.model import timing
from hvcc_core.model.actuals import NAMES, TIMES, Actual, merged_times
from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.departed import DepartedTrip
from hvcc_core.model.records import Roundtrip
from hvcc_core.objective.terms import equipment_term
from hvcc_core.schedules.recording import as_departed, usual_run


def as_logged(
    dataset: Dataset, row: DepartedTrip, actual: Actual, now: Minute, taken: Collection[str]
) -> DepartedTrip:
    """A trip's row with its line of the log. `taken` are the return paths of departed trips."""
    logged = _with_names(dataset, row, actual)
    # A time that the forecast overrode while it was an estimate is news once it has passed.
    has_news = any(
        row.reported.get(name) != at or row.time(name) != at <= now
        for name, at in actual.times.items()
    )
    if has_news or (logged.load_point != row.load_point and row.reported):
        logged = _with_times(dataset, logged, merged_times(row.reported, actual.times), taken)
    if actual.status == "cancelled":
        is_known = row.status == "cancelled" and not has_news
        logged = row if is_known else _cancelled(dataset, logged, actual, now)
    elif row.status == "cancelled" and (actual.status or has_news or logged != row):
        logged = replace(logged, status="running", reason=None)  # It has run after all.
    if actual.status == "running":
        logged = _still_running(dataset, logged, now)
    logged = replace(logged, reason=actual.reason or logged.reason)
    return row if logged == row and row.revision else replace(logged, revision=row.revision + 1)


def _cancelled(dataset: Dataset, row: DepartedTrip, actual: Actual, now: Minute) -> DepartedTrip:
    """The row of a cancelled trip. Its reported times stay, but for those that were estimates."""
    passed = {
        name: at
        for name, at in row.reported.items()
        if at <= (now if name in actual.times else dataset.settings.now or 0)
    }
    facts: dict[str, Any] = {f"actual_{name}": passed.get(name) for name in TIMES}
    return replace(in_order(row), status="cancelled", **facts)


def cancelled_because(row: DepartedTrip, reason: str) -> DepartedTrip:
    return replace(row, status="cancelled", reason=reason)


def in_order(row: DepartedTrip) -> DepartedTrip:
    """The row of a trip that is not forecast. If it missed its path home, it left once loaded."""
    if row.leave is None or (late := row.loaded - row.leave) <= 0:
        return row
    later = ("leave", "dump", "dumped", "free")
    times: dict[str, Any] = {name: (row.time(name) or row.leave) + late for name in later}
    return replace(row, **times)


def ended_by(row: DepartedTrip, time: Minute) -> DepartedTrip:
    """The row of a trip that is known to have been dumped by some time."""
    time = max([time, *row.reported.values()])
    times: dict[str, Any] = {name: min(row.time(name) or time, time) for name in TIMES}
    parking = row.free - row.dumped if row.free and row.dumped else 0
    return replace(row, **times, free=times["dumped"] + parking)


def leaving_at(dataset: Dataset, row: DepartedTrip, depart: Minute) -> DepartedTrip:
    """The row of a trip that cannot have left the port before this time."""
    kept = {name: at for name, at in row.reported.items() if at >= depart}
    moved = _with_times(dataset, row, {"depart": depart} | kept, ())
    return replace(moved, actual_depart=kept.get("depart"))


def unplanned_row(dataset: Dataset, actual: Actual) -> DepartedTrip:
    """The row of a trip that was in no plan, before its line of the log is written into it.

    It is named for its train and time, unless an unused forward path leaves at that very minute.
    """
    train, order, depart = (
        actual.train or "",
        dataset.components[actual.component or ""],
        actual.depart or 0,
    )
    point, pile = dataset.load_points[order.load_point], dataset.stockpiles[order.stockpile]
    paths = (p for p in dataset.open_paths.values() if p.port == depart and point.junction in p.at)
    label = f"Unplanned {train} {dataset.clock.text(depart)}"
    route = max(
        dataset.routes_to(pile.name) or [(label, label)],
        key=lambda r: (r[0] == actual.dumper, r[1] == actual.stacker, equipment_term(pile, *r)),
    )
    trip = Roundtrip(order.name, train, next((path.name for path in paths), label), label, *route)
    row = as_departed(dataset, trip, {"depart": depart})
    assert row is not None
    return _with_usual_runs(dataset, replace(row, status="running"))


def _with_names(dataset: Dataset, row: DepartedTrip, actual: Actual) -> DepartedTrip:
    old = row.roundtrip
    trip = old._replace(**{name: getattr(actual, name) or getattr(old, name) for name in NAMES})
    tonnes = row.tonnes if trip.train == old.train else dataset.trains[trip.train].tonnes
    weighed = row.actual_tonnes if actual.tonnes is None else round(float(actual.tonnes), 6)
    tonnes = tonnes if weighed is None else weighed
    row = replace(row, roundtrip=trip, tonnes=tonnes, actual_tonnes=weighed)
    if trip.component == old.component:
        return row
    order, was_at = dataset.components[trip.component], row.load_point
    ship = dataset.stockpiles[order.stockpile].ship
    row = replace(row, load_point=order.load_point, stockpile=order.stockpile, ship=ship)
    return row if was_at == order.load_point else _with_usual_runs(dataset, row)


def _with_usual_runs(dataset: Dataset, row: DepartedTrip) -> DepartedTrip:
    """Time a trip whose paths are not known by the timetable's usual runs to its load point."""
    point, dumper = (
        dataset.load_points[row.load_point or ""],
        dataset.dumpers.get(row.roundtrip.dumper),
    )
    out = timing.arrive_time(point, usual_run(dataset.forward_paths, point))
    home = usual_run(dataset.return_paths, point) - timing.leave_time(point, 0)
    home = timing.dump_time(dumper, home) if dumper else home
    row = replace(row, run_out_min=out, run_home_min=home)
    arrive = row.depart + out
    loaded = timing.loaded_time(point, row.tonnes, arrive)
    dumped = loaded + home + _minutes(dataset, row)["dumped"]
    free = dumped + _minutes(dataset, row)["free"]
    return replace(
        row,
        arrive=arrive,
        loaded=loaded,
        leave=loaded,
        dump=loaded + home,
        dumped=dumped,
        free=free,
    )


def _with_times(
    dataset: Dataset, row: DepartedTrip, reported: dict[str, Minute], taken: Collection[str]
) -> DepartedTrip:
    if "leave" in reported:
        row = _on_path_leaving(dataset, row, reported["leave"], taken)
    minutes, times = _minutes(dataset, row), {"depart": reported.get("depart", row.depart)}
    last = max(map(TIMES.index, reported))
    for place, name in enumerate((*TIMES[1:], "free"), 1):
        before, old = TIMES[place - 1], row.time(name)
        if name in reported:
            times[name] = reported[name]
        elif name == "leave":  # A train waits for its path. The forecast knows of the later ones.
            is_past = place < last or old is None
            times[name] = max(times[before], old or 0) if is_past else old or 0
        elif old is not None and times[before] == row.time(before):
            times[name] = old
        else:
            start = max(times[before], row.planned_depart) if name == "arrive" else times[before]
            times[name] = start + minutes[name]
    for place in reversed(range(last)):  # Nothing is assumed to follow a later, reported time.
        times[TIMES[place]] = min(times[TIMES[place]], times[TIMES[place + 1]])
    if row.leave is None and last < TIMES.index("leave"):  # It is still stranded.
        times = {name: times[name] for name in TIMES[:3]}
    fields: dict[str, Any] = {f"actual_{name}": reported.get(name) for name in TIMES} | times
    return replace(row, **fields)


def _on_path_leaving(
    dataset: Dataset, row: DepartedTrip, leave: Minute, taken: Collection[str]
) -> DepartedTrip:
    """A trip's row with the return path that its logged time of leaving points to.

    If the train left the mine at the very time of an unused path, it took that path.
    """
    point = dataset.load_points.get(row.load_point or "")
    if point is None or leave == row.leave:
        return row
    for path in dataset.return_paths.values():
        is_free = path.name not in taken and point.junction in path.at
        if is_free and timing.leave_time(point, path.at[point.junction]) == leave:
            moved = homeward_on(dataset, replace(row, leave=leave), path)
            return replace(moved, leave=row.leave)
    usual = usual_run(dataset.return_paths, point) - timing.leave_time(point, 0)
    return replace(row, run_home_min=row.run_home_min or usual)


def _minutes(dataset: Dataset, row: DepartedTrip) -> dict[str, int]:
    """The minutes that each stage of a trip takes without delay, keyed by the time that ends it.

    `leave` is absent, because the return path sets that time.
    """
    minutes = {
        "arrive": row.run_out_min,
        "loaded": 0,
        "dump": row.run_home_min,
        "dumped": 0,
        "free": 0,
    }
    if point := dataset.load_points.get(row.load_point or ""):
        minutes["loaded"] = timing.loaded_time(point, row.tonnes, row.arrive) - row.arrive
    dumper, stacker = (
        dataset.dumpers.get(row.roundtrip.dumper),
        dataset.stackers.get(row.roundtrip.stacker),
    )
    if dumper and stacker:
        dump = row.dump or row.loaded
        dumped = timing.dumped_time(dumper, stacker, row.tonnes, dump)
        minutes["dumped"] = dumped - dump
        minutes["free"] = timing.free_time(dataset, dumper, dumped) - dumped
    return minutes


def _still_running(dataset: Dataset, row: DepartedTrip, now: Minute) -> DepartedTrip:
    """The row of a trip that the log says is still running.

    Nothing after its last reported time has happened. With no such time, it has not dumped.
    """
    passed = [TIMES.index(name) for name, at in row.reported.items() if at <= now]
    last = max(passed, default=0 if row.reported else TIMES.index("dump"))
    minutes, names = _minutes(dataset, row), (*TIMES[last:], "free")
    times: dict[str, Any] = {}
    for before, name in pairwise(names if TIMES[last] != "dumped" else ()):
        # Work that cannot have begun before now still takes its full time.
        is_put_off = name in ("loaded", "dumped", "free") and before in times
        least = times[before] + minutes[name] if is_put_off else now
        if name not in row.reported and (row.time(name) or least) < least:
            times[name] = least
    return replace(row, **times)
