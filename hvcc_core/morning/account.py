"""The account of orders. An order's tonnes are its total, and its trips say what has come.

`Dataset.tonnes_left` does the sum. This module closes trips, folds old ones into sums, and says
what a changed order means for the coal that it has received.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from hvcc_core.io.schema.problems import Problem
from hvcc_core.model.clock import MINUTES_PER_DAY, Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.departed import Delivery, DepartedTrip
from hvcc_core.model.phrases import listed, weigh
from hvcc_core.model.quantities import exact
from hvcc_core.model.records import Component, name_key
from hvcc_core.schedules.schedule import Schedule
from hvcc_core.schedules.trips import railed_tonnes, timed_trips

TRIP_DAYS = 35
"""For how long a trip keeps its own row, and so can be corrected."""
ORDER_DAYS = 28
"""For how long the sum of an order's older trips is kept after the order has left the dataset."""


def with_trips_closed(dataset: Dataset, now: Minute) -> tuple[Dataset, list[str]]:
    """Close the finished trips and drop what has expired, with notes on what may be missed."""
    rows = [
        replace(row, status="delivered") if row.status == "finished" else row
        for row in dataset.departed_trips
    ]
    old = [row for row in rows if not row.is_open and is_expired(row, now)]
    dataset = dataset.replace(
        departed_trips=(row for row in rows if row.is_open or not is_expired(row, now)),
        earlier_deliveries=_remembered(dataset, _with_trips(dataset.earlier_deliveries, old), now),
    )
    notes, done, sailed = [], _done_with(dataset), _sailed(dataset, now)
    if done:
        why = f"have nothing left, and have had no trip for {TRIP_DAYS} days,"
        notes.append(f"Orders that {why} are left out: {listed(done)}")
    if sailed:
        why = f"whose ships were due over {ORDER_DAYS} days ago, and that have had no order since,"
        notes.append(f"Stockpiles {why} are left out: {listed(sailed)}")
    return _without(dataset, set(done), set(sailed)), notes


def is_expired(row: DepartedTrip, now: Minute) -> bool:
    return (row.free or row.depart) <= now - TRIP_DAYS * MINUTES_PER_DAY


def _with_trips(sums: Iterable[Delivery], rows: Iterable[DepartedTrip]) -> Iterable[Delivery]:
    added = (
        Delivery(row.roundtrip.component, row.tonnes, row.depart, row.stockpile, row.ship)
        for row in rows
        if row.has_delivered
    )
    by_order: dict[str, Delivery] = {}
    for one in (*sums, *added):
        if earlier := by_order.get(key := name_key(one.component)):
            tonnes = float(exact(earlier.tonnes) + exact(one.tonnes))
            one = replace(one, tonnes=tonnes)
        by_order[key] = one
    return by_order.values()


def _remembered(dataset: Dataset, sums: Iterable[Delivery], now: Minute) -> Iterator[Delivery]:
    in_use = (*dataset.components, *(row.roundtrip.component for row in dataset.departed_trips))
    keys = set(map(name_key, in_use))
    for one in sums:
        if name_key(one.component) in keys:
            yield replace(one, last_ordered=now)
        elif one.last_ordered > now - ORDER_DAYS * MINUTES_PER_DAY:
            yield one


def _done_with(dataset: Dataset) -> list[str]:
    """The orders that have nothing left to plan, and no trip that could still be corrected."""
    recent = {name_key(row.roundtrip.component) for row in dataset.departed_trips}
    orders = dataset.components.values()
    return [o.name for o in orders if not dataset.to_plan(o) and name_key(o.name) not in recent]


def _sailed(dataset: Dataset, now: Minute) -> list[str]:
    """The stockpiles that no order, recent delivery or repeating outage names any more."""
    users: list[Component | DepartedTrip | Delivery] = [*dataset.components.values()]
    users += [*dataset.departed_trips, *dataset.earlier_deliveries]
    used = {user.stockpile for user in users} | {o.resource for o in dataset.patterns.outages}
    long_ago = now - ORDER_DAYS * MINUTES_PER_DAY
    piles = dataset.stockpiles.values()
    return [p.name for p in piles if p.name not in used and (p.ship_eta or now) < long_ago]


def _without(dataset: Dataset, orders: set[str], piles: set[str]) -> Dataset:
    return dataset.replace(
        components=(order for order in dataset.components.values() if order.name not in orders),
        stockpiles=(pile for pile in dataset.stockpiles.values() if pile.name not in piles),
        clashes=(c for c in dataset.clashes if piles.isdisjoint((c.stockpile_a, c.stockpile_b))),
        outages=(o for o in dataset.outages if o.kind != "stockpile" or o.resource not in piles),
    )


def reused_names(before: Dataset, after: Dataset, given: Mapping[str, int | None]) -> list[Problem]:
    """The filled orders whose names come back for other ships. `given` has each order's row.

    The coal that such a name has received would count against what is really a new order.
    """
    past: list[Delivery | DepartedTrip] = [*before.earlier_deliveries]
    past += [row for row in before.departed_trips if row.has_delivered]
    latest = {name_key(one.component): one for one in past}
    olds, problems = _by_key(before), []
    for name, row in given.items():
        last, old = latest.get(name_key(name)), olds.get(name_key(name))
        if last is None or (old and before.tonnes_left(old.name) > before.tolerance(old)):
            continue
        pile = after.stockpiles[after.components[name].stockpile]
        if last.ship and pile.ship:
            was, now = last.ship, pile.ship
        else:
            was, now = old.stockpile if old else last.stockpile or pile.name, pile.name
        if name_key(was) != name_key(now):
            why = f"has already been delivered for {was}, and is now given for {now}"
            advice = "give the new order a name of its own, or leave the old one out"
            problems.append(Problem(why, "components", row, "component", name, advice))
    return problems


def order_remarks(before: Dataset, after: Dataset) -> Iterator[Problem]:
    """Warn of the changed orders that have had deliveries, where the outcome may surprise."""
    olds, moved, exceeded = _by_key(before), [], []
    running: dict[str, float] = defaultdict(float)
    for row in (row for row in after.departed_trips if row.status == "running"):
        running[row.component] += row.tonnes
    for name, order in after.components.items():
        old, delivered = olds.get(name_key(name)), after.delivered_tonnes(name)
        if old and _place(old) != _place(order) and (sent := delivered + running[name]):
            moved.append(f"{name} ({weigh(sent)})")
        is_new_total = old is None or old.tonnes != order.tonnes
        if is_new_total and 0 < order.tonnes < delivered - after.tolerance(order):
            exceeded.append(f"{name} ({weigh(delivered)} of {weigh(order.tonnes)})")
    if moved:
        why = "these orders have moved, and the coal that was sent for them still counts"
        advice = "if one is a new order, give it a name of its own"
        yield Problem(f"{why}: {listed(moved)}", "components", suggestion=advice)
    if exceeded:
        why = "these orders have already received more than their totals, so nothing is left"
        advice = "for more coal, raise the total or add a new order"
        yield Problem(f"{why}: {listed(exceeded)}", "components", suggestion=advice)


def _by_key(dataset: Dataset) -> dict[str, Component]:
    return {name_key(name): order for name, order in dataset.components.items()}


def _place(order: Component) -> tuple[str, str]:
    return name_key(order.load_point), name_key(order.stockpile)


def delivered_again(plan: Schedule, dataset: Dataset) -> dict[str, float]:
    """By order, the tonnes that a plan rails before a dataset's dates, yet it still asks for.

    This is for a dataset that was made elsewhere. One with a `now` has its own record of the past.
    """
    if dataset.opens is None or dataset.settings.now is not None:
        return {}
    earlier = (trip for trip in plan.trips if trip.depart < dataset.opens)
    fixed = {(trip.train, trip.depart) for trip in timed_trips(dataset, dataset.fixed)}
    railed = railed_tonnes(t for t in earlier if (t.train, t.depart) not in fixed)
    olds, found = _by_key(plan.dataset), {}
    is_later = dataset.opens > (plan.dataset.opens or 0)
    for name, order in dataset.components.items():
        if (old := olds.get(name_key(name))) and _place(old) == _place(order):
            left = plan.dataset.to_plan(old)
            tonnes = float(railed[old.name]) if order.tonnes >= left else 0.0
            if is_later and order.tonnes > left:
                tonnes += old.tonnes - left
            if tonnes:
                found[name] = tonnes
    return found
