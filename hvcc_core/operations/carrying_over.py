"""What the trips that have left mean for the orders, trains and load points that go on."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import filterfalse

from hvcc_core import rules
from hvcc_core.clock import Minute
from hvcc_core.dataset import Dataset
from hvcc_core.objective import exact
from hvcc_core.operations.amendments import amended, committed, noted, restored
from hvcc_core.operations.off_plan import remembered_trips
from hvcc_core.records import Component, FixedTrip, Outage, PastArrival, Roundtrip, Train, stated
from hvcc_core.schedule import Schedule
from hvcc_core.trips import Trip, railed_tonnes, timed_trips

RECHARGING = "The loader is recharging"


def finished_and_running(plan: Schedule, now: Minute) -> tuple[list[Trip], list[Trip]]:
    """The trips that have left, by whether they can go from the dataset."""
    gone = [trip for trip in plan.trips if trip.depart < now]

    def is_finished(trip: Trip) -> bool:
        # An outage stands in for a recharge. But it would also shut out a train that is in the
        # loop already, so then the trip has to stay and hold the loader itself.
        in_loop = (t for t in gone if t.arrive < trip.recharged and t.leave > now)
        is_needed = trip.recharged > now and any(t.load_point == trip.load_point for t in in_loop)
        return trip.free <= now and not is_needed

    return [*filter(is_finished, gone)], [*filterfalse(is_finished, gone)]


def carried_over(
    dataset: Dataset, finished: Sequence[Trip], running: Sequence[Trip], now: Minute
) -> Dataset:
    """The dataset, in which all these trips are fixed, without the finished ones."""
    recharges = [
        Outage("load_point", trip.load_point, now, trip.recharged, RECHARGING)
        for trip in finished
        if trip.recharged > now
    ]
    # While a replan holds a train out, the next replan must be able to undo what that changed.
    held = [*remembered_trips(dataset.replace(outages=[o for o in dataset.outages if o.end > now]))]
    return dataset.replace(
        components=_orders(dataset, finished, running, {trip.component for trip in held}),
        trains=_trains(dataset, running, held, now),
        load_points=(point if held else restored(point) for point in dataset.load_points.values()),
        outages=(*dataset.outages, *recharges),
        fixed_trips=_fixed(dataset, finished, running, now),
        past_arrivals=_arrivals(dataset, finished, now),
    )


def _orders(
    dataset: Dataset, finished: Iterable[Trip], running: Iterable[Trip], off_plan: set[str]
) -> Iterator[Component]:
    """An order that is now filled, within its tolerance, shows 0 t for a day and then goes."""
    delivered, on_the_way = railed_tonnes(finished), railed_tonnes(running)
    for name, order in dataset.components.items():
        entered = restored(order)
        # A replan raises an order to fit the coal that has left, and lowers it for a trip off plan.
        wanted = replace(order, tonnes=min(order.tonnes, entered.tonnes))
        left = replace(order, tonnes=float(rules.short_tonnes(dataset, wanted, delivered[name])))
        fits = on_the_way[name] <= rules.most_tonnes(dataset, left)
        tonnes = left.tonnes if fits else float(on_the_way[name])
        if name in off_plan:
            whole = float(max(exact(entered.tonnes) - delivered[name], Fraction()))
            yield amended(replace(entered, tonnes=whole), tonnes=tonnes)
        elif order.tonnes:
            yield replace(entered, tonnes=tonnes)


def _trains(
    dataset: Dataset, running: Iterable[Trip], held: Iterable[Roundtrip], now: Minute
) -> Iterator[Train]:
    """A train that is out is available for the trip that it is on, which then holds it."""
    departures = [(trip.depart, trip.train) for trip in running]
    departures += [(stated(trip).get("depart", now), trip.train) for trip in held]
    left_at = {train: depart for depart, train in sorted(departures, reverse=True)}
    for name, train in dataset.trains.items():
        ready = max(rules.earliest_departure(train), left_at.get(name, now))
        yield replace(train, available_from=ready)


def _fixed(
    dataset: Dataset, finished: Iterable[Trip], running: Iterable[Trip], now: Minute
) -> Iterator[FixedTrip]:
    """Waits become facts, since the outages that explain them may now be dropped."""
    over, out = ({trip.roundtrip for trip in trips} for trips in (finished, running))
    for fixed in map(committed, dataset.fixed_trips):
        if fixed.roundtrip not in over:
            yield noted(fixed, departed=True, now=now) if fixed.roundtrip in out else fixed


def _arrivals(dataset: Dataset, finished: Iterable[Trip], now: Minute) -> Iterator[PastArrival]:
    """Those that share a limit with a train that is yet to arrive."""
    new = (PastArrival(trip.load_point, trip.arrive) for trip in finished)
    for arrival in (*dataset.past_arrivals, *new):
        point = dataset.load_points[arrival.load_point]
        if any(
            quota.limit(point) is not None
            and quota.period(dataset.clock, arrival.arrive) == quota.period(dataset.clock, now)
            for quota in rules.QUOTAS
        ):
            yield arrival


def delivered_again(plan: Schedule, dataset: Dataset) -> dict[str, float]:
    """By order, the tonnes that a plan rails before a dataset's dates, yet it still asks for."""
    if dataset.opens is None:
        return {}
    earlier = (trip for trip in plan.trips if trip.depart < dataset.opens)
    fixed = {(trip.train, trip.depart) for trip in timed_trips(dataset, dataset.fixed)}
    railed, found = railed_tonnes(t for t in earlier if (t.train, t.depart) not in fixed), {}
    for name, tonnes in railed.items():
        old, new = plan.dataset.components[name], dataset.components.get(name)
        is_same = new and (new.load_point, new.stockpile) == (old.load_point, old.stockpile)
        if new and is_same and new.tonnes >= old.tonnes:
            found[name] = float(tonnes)
    return found
