"""Gives a dataset from an earlier release today's form. This happens once, when it is read.

Release 58e92ef had no table of departed trips. It kept JSON in a column called `replan`: on each
fixed trip that had departed, on the outages that stood in for a train that no schedule could hold,
and on each record that a replan had changed. The changed values stand, so a plan keeps its score.

Release fcdaf18 wrote what was left of each order into its tonnes, and the rest into
`past_deliveries`. It also repeated the departed trips in `fixed_trips`.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeVar

from hvcc_core.io.schema.problems import DatasetError, Problem
from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.departed import Delivery, DepartedTrip
from hvcc_core.model.quantities import exact
from hvcc_core.model.records import WAITS, Component, LoadPoint, Outage, Record, Roundtrip, name_key
from hvcc_core.schedules.recording import as_departed
from hvcc_core.schedules.trips import TIME_COLUMNS

REPLAN_COLUMN = "replan"
_TABLES = ("fixed_trips", "outages", "components", "load_points", "forward_paths", "return_paths")
Lines = Sequence[Mapping[str, Any]]
R = TypeVar("R", bound=Record)


def upgraded(dataset: Dataset, past_deliveries: Lines, past_arrivals: Lines) -> Dataset:
    """A dataset from an earlier release in today's form, and any other as it is.

    Raises DatasetError if a note has been damaged.
    """
    if dataset.settings.now is None and (dataset.starting_trips or past_arrivals):
        dataset = dataset.with_settings(now=dataset.patterns.plan_start)
    if past_arrivals:
        arrivals = (_arrival(dataset, line["load_point"], line["arrive"]) for line in past_arrivals)
        dataset = dataset.replace(departed_trips=(*arrivals, *dataset.departed_trips))
    if has_notes := any(_note(record) for t in _TABLES for record in _records(dataset, t)):
        try:
            dataset = _without_notes(dataset)
        except (ValueError, TypeError, LookupError, AttributeError):
            why = f"a cell in a {REPLAN_COLUMN} column has been edited, and can no longer be read"
            raise DatasetError([Problem(why, suggestion="restore the cell, or clear it")]) from None
    if has_notes or past_deliveries:
        dataset = _with_totals(dataset, past_deliveries)
    own = [fixed for fixed in dataset.fixed_trips if fixed.roundtrip not in dataset.departed]
    return dataset if len(own) == len(dataset.fixed_trips) else dataset.replace(fixed_trips=own)


def _arrival(dataset: Dataset, load_point: str, arrive: Minute) -> DepartedTrip:
    """The row of a trip of which only the arrival is known, which counts towards a daily limit."""
    name = f"Arrival at {load_point} {dataset.clock.text(arrive)}"
    times: dict[str, Any] = dict.fromkeys((*TIME_COLUMNS, "planned_depart"), arrive)
    trip = Roundtrip._make([name] * len(Roundtrip._fields))
    return DepartedTrip(
        roundtrip=trip, status="delivered", load_point=load_point, tonnes=0, **times
    )


def _with_totals(dataset: Dataset, past_deliveries: Lines) -> Dataset:
    """The dataset in which each order has its total, so that the same tonnes are left."""
    ships = {name: pile.ship for name, pile in dataset.stockpiles.items()}
    rows = [replace(row, ship=ships.get(row.stockpile or "")) for row in dataset.departed_trips]
    in_rows: dict[str, Fraction] = defaultdict(Fraction)
    for row in (row for row in rows if row.status == "delivered" and row.has_delivered):
        in_rows[name_key(row.component)] += exact(row.tonnes)
    in_all: dict[str, Fraction] = defaultdict(Fraction)
    for line in past_deliveries:
        in_all[name_key(line["component"])] += exact(line["tonnes"])
    latest = {name_key(line["component"]): line for line in past_deliveries}
    earlier = (
        Delivery(
            line["component"],
            float(in_all[key] - in_rows[key]),
            line["last_ordered"],
            line["stockpile"],
            ships.get(line["stockpile"]),
        )
        for key, line in latest.items()
        if in_all[key] > in_rows[key]
    )

    def with_total(order: Component) -> Component:
        delivered = max(in_all[name_key(order.name)], in_rows[name_key(order.name)])
        return replace(order, tonnes=float(exact(order.tonnes) + delivered))

    orders = map(with_total, dataset.components.values())
    return dataset.replace(components=orders, departed_trips=rows, earlier_deliveries=earlier)


def _without_notes(dataset: Dataset) -> Dataset:
    away = [_held_train(dataset, outage) for outage in dataset.outages if "trip" in _note(outage)]
    known = {row.roundtrip.forward_path for row in dataset.departed_trips if row.is_open}
    rows = [r for r in (*_departed(dataset), *away) if r.roundtrip.forward_path not in known]
    times = [_note(fixed).get("now") for fixed in dataset.fixed_trips]
    times += [dataset.settings.now, *(row.depart + 1 for row in rows)]
    now = max((int(time) for time in times if time is not None), default=None)
    tables: dict[str, Any] = {t: [*map(_plain, _records(dataset, t))] for t in _TABLES}
    tables["load_points"] = map(_with_its_whole_loop, dataset.load_points.values())
    tables["outages"] = [_plain(o) for o in dataset.outages if not _stands_in(o, away)]
    rows = [
        replace(row, status="finished")
        if row.status == "running" and (row.free or 0) <= (now or 0)
        else row
        for row in rows
    ]
    upgraded = dataset.replace(**tables, departed_trips=(*dataset.departed_trips, *rows))
    return upgraded.with_settings(now=now)


def _departed(dataset: Dataset) -> Iterator[DepartedTrip]:
    for fixed in dataset.fixed_trips:
        if (note := _note(fixed)).get("departed"):
            # The waits that a replan worked out may be given back, unlike those that were typed.
            typed = {name: was for name, (was, _) in note.get("changed", {}).items()}
            entered = dataset.replace(fixed_trips=[replace(_plain(fixed), **typed)])
            stated = dict(zip(WAITS, fixed.waits, strict=True))
            if row := as_departed(entered, fixed.roundtrip, stated):
                yield row


def _held_train(dataset: Dataset, outage: Outage) -> DepartedTrip:
    """The row of a train that an outage stood in for.

    It was stranded, or it was off the plan with its coal taken off its order.
    """
    note = _note(outage)
    trip, stated = Roundtrip(*map(str, note["trip"])), {"depart": outage.start} | note["stated"]
    row = as_departed(dataset, trip, stated)
    assert row is not None
    order = dataset.components.get(trip.component)
    was, left = _note(order).get("changed", {}).get("tonnes", (0, 0)) if order else (1, 0)
    if left < was and not stated.get("stayed"):
        return replace(row, status="delivered", free=max(outage.end, row.dumped or 0))
    return replace(row, status="stranded", leave=None, dump=None, dumped=None, free=None)


def _stands_in(outage: Outage, away: list[DepartedTrip]) -> bool:
    """Whether an outage only held a train, or a stranded train's loop, which its row now holds."""
    loops = {("load_point", row.load_point) for row in away if row.status == "stranded"}
    is_held = bool(_note(outage).get("held"))
    return is_held and (outage.kind == "train" or (outage.kind, outage.resource) in loops)


def _with_its_whole_loop(point: LoadPoint) -> LoadPoint:
    """A load point with the place back that a stranded train had taken off its loop."""
    was, left = _note(point).get("changed", {}).get("loop_capacity", (None, None))
    return _plain(replace(point, loop_capacity=int(was)) if left == point.loop_capacity else point)


def _records(dataset: Dataset, table: str) -> list[Any]:
    records = getattr(dataset, table)
    return list(records.values() if isinstance(records, Mapping) else records)


def _note(record: Record) -> dict[str, Any]:
    """The JSON in a record's `replan` cell. It is empty if that cell is blank or the user's own."""
    text = dict(record.extra).get(REPLAN_COLUMN, "") if record.extra else ""
    try:
        note = json.loads(text) if text else None
    except (ValueError, RecursionError):
        return {}
    return note if isinstance(note, dict) else {}


def _plain(record: R) -> R:
    if not _note(record):
        return record
    return replace(record, extra=tuple(pair for pair in record.extra if pair[0] != REPLAN_COLUMN))
