"""Takes delivered coal off its orders, and forgets the past once nothing can depend on it."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from fractions import Fraction

from hvcc_core import rules
from hvcc_core.analysis.phrases import weigh
from hvcc_core.clock import MINUTES_PER_DAY, Minute
from hvcc_core.data.problems import in_brief
from hvcc_core.dataset import Dataset
from hvcc_core.departed import Delivery, DepartedTrip
from hvcc_core.forecast import with_departed
from hvcc_core.objective import exact
from hvcc_core.records import Component
from hvcc_core.schedule import Schedule
from hvcc_core.trips import railed_tonnes, timed_trips

TRIP_DAYS = 7
"""How long the row of a closed trip is kept."""
ORDER_DAYS = 28
"""How long an order's deliveries are remembered after it has left the dataset."""
OrderKey = tuple[str, str, str]


def order_key(order: Component | Delivery) -> OrderKey:
    name = order.name if isinstance(order, Component) else order.component
    return name, order.load_point, order.stockpile


def with_delivered(dataset: Dataset, rows: Collection[DepartedTrip]) -> Dataset:
    """Close these trips. Their tonnes leave their orders and join the table of deliveries."""
    if not rows:
        return dataset
    tonnes: dict[str, Fraction] = defaultdict(Fraction)
    for row in rows:
        tonnes[row.roundtrip.component] += exact(row.tonnes) if row.dump is not None else 0
    orders, deliveries = {**dataset.components}, {order_key(d): d for d in dataset.past_deliveries}
    for order in (order for order in dataset.components.values() if tonnes[order.name]):
        left = rules.short_tonnes(dataset, order, tonnes[order.name])
        orders[order.name] = replace(order, tonnes=float(left))
        earlier = deliveries.get(key := order_key(order))
        in_all = tonnes[order.name] + exact(earlier.tonnes if earlier else 0)
        deliveries[key] = Delivery(*key, float(in_all), dataset.settings.now or 0)
    closed = (
        replace(row, status="delivered") if row in rows else row for row in dataset.departed_trips
    )
    return with_departed(
        dataset.replace(components=orders, past_deliveries=deliveries.values()), closed
    )


def closed_off(dataset: Dataset, now: Minute) -> tuple[Dataset, list[str]]:
    """Close the finished trips and drop what has expired, with a note of what a planner may miss.

    An order that is now filled shows 0 t until the next roll.
    """
    carried = {row.roundtrip.component for row in dataset.departed_trips if row.is_open}
    empty = [
        name for name, order in dataset.components.items() if not (order.tonnes or name in carried)
    ]
    dataset = with_delivered(dataset, {r for r in dataset.departed_trips if r.status == "finished"})
    since = now - TRIP_DAYS * MINUTES_PER_DAY
    dataset = dataset.replace(
        past_deliveries=_remembered(dataset, now),
        components=(order for name, order in dataset.components.items() if name not in empty),
        departed_trips=(
            r for r in dataset.departed_trips if r.is_open or (r.free or r.depart) > since
        ),
        past_arrivals=(
            each for each in dataset.past_arrivals if each.arrive > now - MINUTES_PER_DAY
        ),
    )
    notes = [f"Orders that were already at {weigh(0)} are left out: {in_brief(empty)}"] * bool(
        empty
    )
    if sailed := _sailed(dataset, now):
        why = f"whose ships were due over {ORDER_DAYS} days ago, and that have had no order since,"
        notes.append(f"Stockpiles {why} are left out: {in_brief(sailed)}")
    return _without_stockpiles(dataset, set(sailed)), notes


def _remembered(dataset: Dataset, now: Minute) -> Iterator[Delivery]:
    ordered = set(map(order_key, dataset.components.values()))
    for delivery in dataset.past_deliveries:
        if order_key(delivery) in ordered:
            yield replace(delivery, last_ordered=now)
        elif delivery.last_ordered > now - ORDER_DAYS * MINUTES_PER_DAY:
            yield delivery


def _sailed(dataset: Dataset, now: Minute) -> list[str]:
    """The stockpiles that no order, recent delivery or repeating outage names any more."""
    used = {order.stockpile for order in dataset.components.values()}
    used |= {delivery.stockpile for delivery in dataset.past_deliveries}
    used |= {outage.resource for outage in dataset.patterns.outages}
    long_ago = now - ORDER_DAYS * MINUTES_PER_DAY
    piles = dataset.stockpiles.values()
    return [p.name for p in piles if p.name not in used and (p.ship_eta or now) < long_ago]


def _without_stockpiles(dataset: Dataset, names: set[str]) -> Dataset:
    return dataset.replace(
        stockpiles=(pile for pile in dataset.stockpiles.values() if pile.name not in names),
        clashes=(c for c in dataset.clashes if names.isdisjoint((c.stockpile_a, c.stockpile_b))),
        outages=(o for o in dataset.outages if o.kind != "stockpile" or o.resource not in names),
    )


def delivered_again(plan: Schedule, dataset: Dataset) -> dict[str, float]:
    """By order, the tonnes that a plan rails before a dataset's dates, yet it still asks for.

    This is for a dataset that was made elsewhere. One with a `now` has its own record of the past.
    """
    if dataset.opens is None or dataset.settings.now is not None:
        return {}
    earlier = (trip for trip in plan.trips if trip.depart < dataset.opens)
    fixed = {(trip.train, trip.depart) for trip in timed_trips(dataset, dataset.fixed)}
    railed = railed_tonnes(t for t in earlier if (t.train, t.depart) not in fixed)
    found: dict[str, float] = {}
    left = {order_key(order): order.tonnes for order in plan.dataset.components.values()}
    delivered = {order_key(each): each.tonnes for each in plan.dataset.past_deliveries}
    is_later = dataset.opens > (plan.dataset.opens or 0)
    for name, order in dataset.components.items():
        was = left.get(key := order_key(order))
        tonnes = float(railed[name]) if was is not None and order.tonnes >= was else 0.0
        tonnes += delivered.get(key, 0.0) if is_later and order.tonnes > (was or 0) else 0.0
        found |= {name: tonnes} if tonnes else {}
    return found
