"""Hand edits that the timetable has to interpret: moving a trip, swapping two, and adding one."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hvcc_core.analysis.contention import conflicts_of
from hvcc_core.analysis.insertions import Insertions, Obstacle, RoundtripGrid, fleets_for
from hvcc_core.model.clock import Minute
from hvcc_core.model.records import Roundtrip
from hvcc_core.schedules.check import Violation, check_trip
from hvcc_core.schedules.schedule import Schedule
from hvcc_core.schedules.trips import Trip, time_trip

NEAR_MIN = 45  # how much further than the nearest path a move may go to find a clear one
_TRIES_PER_TRAIN = 10
_MOST_DISPLACED = 2


class Blocked(ValueError):
    """A trip cannot be moved to the place that was asked for.

    `trip` is the nearest trip that was tried, and `broken` lists the rules that it would break.
    """

    def __init__(
        self, why: str, trip: Trip | None = None, broken: Sequence[Violation] = ()
    ) -> None:
        super().__init__(why)
        self.trip, self.broken = trip, broken


class Addition(NamedTuple):
    trip: Trip
    displaced: tuple[Trip, ...]
    gain: float  # in the objective


def move_trip(schedule: Schedule, trip: Trip, depart: Minute, train: str) -> Trip:
    """The same load with this train, on the clear paths nearest to that time. Raises Blocked."""
    return _place(_without(schedule, trip), trip, depart, train)


def landings(schedule: Schedule, trip: Trip) -> dict[str, list[Minute]]:
    """For each train that can take a trip's load, the departures at which nothing is in its way."""
    if trip.roundtrip in schedule.dataset.departed:
        return {}
    room, order = Insertions(_without(schedule, trip)), schedule.dataset.components[trip.component]
    found = {}
    for fleet in fleets_for(schedule.dataset, order):
        for train in fleet if fleet[0].tonnes <= room.room_tonnes(order) else ():
            grid = room.grid(order, [train])
            is_clear = (grid.obstacles == 0).any(axis=0)
            found[train.name] = np.unique(grid.outward.port[grid.pairs.forward[is_clear]]).tolist()
    return {train: departs for train, departs in found.items() if departs}


def swap_trips(schedule: Schedule, one: Trip, other: Trip) -> tuple[Trip, Trip]:
    """Two trips with their trains exchanged, or their turns if they have the same train.

    Raises Blocked if either cannot go there.
    """
    rest, departs = _without(schedule, one, other), [one.depart, other.depart]
    if one.train == other.train:
        start, end = min(departs), max(one.free, other.free)
        departs = [end - (t.free - t.depart) if t.depart == start else start for t in (one, other)]
    first = _place(rest, one, departs[0], other.train)
    rest = Schedule(rest.dataset, (*rest.trips, first))
    return first, _place(rest, other, departs[1], one.train)


def additions(schedule: Schedule, component: str, limit: int = 10) -> list[Addition]:
    """Ways to run one more trip for an order, if need be in place of others. The best first."""
    dataset, room = schedule.dataset, Insertions(schedule)
    order = dataset.components[component]
    best: dict[object, Addition] = {}  # of those that are much alike
    for fleet in fleets_for(dataset, order):
        for train in fleet if fleet[0].tonnes <= room.room_tonnes(order) else ():
            for roundtrip in _least_hindered(room.grid(order, [train])):
                trip = time_trip(dataset, roundtrip)
                if (displaced := _displaced_by(schedule, trip)) is not None:
                    gain = trip.value - sum(each.value for each in displaced)
                    kind = displaced or (trip.train, trip.depart // 360)
                    if kind not in best or gain > best[kind].gain:
                        best[kind] = Addition(trip, displaced, gain)
    likeliest = sorted(best.values(), key=lambda found: -found.gain)[:limit]
    return sorted((_scored(schedule, found) for found in likeliest), key=lambda found: -found.gain)


def _without(schedule: Schedule, *trips: Trip) -> Schedule:
    if gone := schedule.dataset.departed.keys() & {trip.roundtrip for trip in trips}:
        raise Blocked(f"{min(gone).train} has already left on that trip")
    return Schedule(schedule.dataset, tuple(trip for trip in schedule.trips if trip not in trips))


def _place(rest: Schedule, old: Trip, depart: Minute, train: str) -> Trip:
    dataset = rest.dataset
    grid = Insertions(rest).grid(dataset.components[old.component], [dataset.trains[train]])
    if not grid.obstacles.size:
        raise Blocked(f"no pair of paths to {old.load_point} suits {train}")
    distance = np.abs(grid.outward.port[grid.pairs.forward] - depart)
    is_near = distance <= distance.min() + NEAR_MIN
    routes, pairs = np.nonzero(np.broadcast_to(is_near, grid.obstacles.shape))
    hindrances = np.bitwise_count(grid.obstacles[routes, pairs])
    best = np.lexsort((-grid.values[routes, pairs], distance[pairs], hindrances))[0]
    trip = time_trip(dataset, grid.roundtrip(routes[best], pairs[best]))
    if broken := _broken_by(rest, trip):
        raise Blocked(broken[0].message, trip, broken)
    return trip


def _broken_by(schedule: Schedule, trip: Trip) -> list[Violation]:
    return check_trip(schedule.dataset, trip) + conflicts_of(schedule, trip)


def _least_hindered(grid: RoundtripGrid) -> Iterator[Roundtrip]:
    """Yield the roundtrip with the fewest obstacles in each of a few parts of the timetable.

    Only roundtrips that would be valid in an empty schedule count, and value breaks ties.
    """
    routes, pairs = np.nonzero(grid.obstacles < Obstacle.OUTAGE.value)
    order = np.lexsort(
        (-grid.values[routes, pairs], np.bitwise_count(grid.obstacles[routes, pairs]))
    )
    stretch = _TRIES_PER_TRAIN * grid.pairs.forward[pairs[order]] // len(grid.outward.names)
    for place in order[np.unique(stretch, return_index=True)[1]]:
        yield grid.roundtrip(routes[place], pairs[place])


def _displaced_by(schedule: Schedule, trip: Trip) -> tuple[Trip, ...] | None:
    """The trips that a new one would have to replace.

    It is None if there are too many, or if one is fixed or is for the same order.
    """
    broken = _broken_by(schedule, trip)
    names = {other for violation in broken for other in violation.trips} - {trip.roundtrip}
    in_the_way = tuple(other for other in schedule.trips if other.roundtrip in names)
    if len(names) > _MOST_DISPLACED or any(len(violation.trips) == 1 for violation in broken):
        return None
    stays = names & schedule.dataset.fixed or any(t.component == trip.component for t in in_the_way)
    return None if stays or trip in schedule.trips else in_the_way


def _scored(schedule: Schedule, found: Addition) -> Addition:
    after = Schedule(schedule.dataset, (*_without(schedule, *found.displaced).trips, found.trip))
    return found._replace(gain=after.objective - schedule.objective)
