"""Other ways to run one trip, and trips that fit into a schedule as it stands."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from hvcc_core.analysis.changes import differences
from hvcc_core.analysis.insertions import Insertions, RoundtripGrid, fleets_for
from hvcc_core.model.records import Component, Roundtrip
from hvcc_core.schedules.schedule import Schedule
from hvcc_core.schedules.trips import Trip, time_trip


@dataclass(frozen=True)
class Alternative:
    """A trip that could take another's place, and what the swap would add to the objective."""

    trip: Trip
    gain: float
    detail: str


def alternatives(schedule: Schedule, roundtrip: Roundtrip, *, limit: int = 20) -> list[Alternative]:
    """Valid replacements for one trip that leave every other trip alone, best first.

    The very best are often near copies of each other, so the list keeps room for the best of
    each kind of change: only the train, only the dumper, both paths, and so on.

    Args:
        schedule: a valid schedule.
        roundtrip: the trip to replace.
        limit: the most to return.

    Returns:
        Each with its `trip`, its `gain` in the objective and a `detail` of what differs.

    Raises:
        ValueError: the schedule has no such trip.
    """
    if roundtrip not in schedule.roundtrips:
        raise ValueError(f"the schedule has no trip {', '.join(roundtrip)}")
    dataset = schedule.dataset
    old = schedule.trips[schedule.roundtrips.index(roundtrip)]
    rest = Insertions(Schedule(dataset, tuple(trip for trip in schedule.trips if trip is not old)))
    found = [
        Alternative(time_trip(dataset, new), estimate, "; ".join(differences(roundtrip, new)))
        for grid in _grids_by_train(rest, dataset.components[old.component])
        for new, estimate in _shortlist(grid, old, limit)
    ]

    def scored(option: Alternative) -> Alternative:
        """The alternative that a trip makes, valued by scoring the whole schedule with it.

        Floors and risk belong to the whole schedule, so only that gives the true gain.
        """
        swapped = Schedule(dataset, (*rest.schedule.trips, option.trip))
        return replace(option, gain=round(swapped.objective - schedule.objective, 12) + 0.0)

    def kind(option: Alternative) -> tuple[bool, ...]:
        return tuple(a != b for a, b in zip(roundtrip, option.trip.roundtrip, strict=True))

    def rank(option: Alternative) -> tuple[float, int, int]:
        return -round(option.gain, 12), sum(kind(option)), abs(option.trip.depart - old.depart)

    found.sort(key=rank)
    best_of_kind = {kind(option): option for option in reversed(found)}
    simplest_first = sorted(best_of_kind.values(), key=lambda o: (sum(kind(o)), rank(o)))
    chosen = list(dict.fromkeys([*found[:1], *simplest_first, *found]))[:limit]
    return sorted(map(scored, chosen), key=rank)


def fill(schedule: Schedule, components: Iterable[str]) -> Schedule:
    """The schedule with trips added for these components, greedily, while any fits and pays."""
    dataset, insertions = schedule.dataset, Insertions(schedule)
    for component in sorted(
        (dataset.components[c] for c in components), key=lambda c: c.load_point
    ):
        while roundtrip := _first_home(insertions, component):
            trips = (*insertions.schedule.trips, time_trip(dataset, roundtrip))
            insertions = Insertions(Schedule(dataset, trips))
    return Schedule.of(dataset, insertions.schedule.roundtrips)


def _first_home(insertions: Insertions, component: Component) -> Roundtrip | None:
    """The largest train's earliest clear roundtrip, which leaves the most room for another."""
    for grid in _grids_by_train(insertions, component):
        routes, pairs = np.nonzero((grid.obstacles == 0) & (grid.values > 0))
        if len(pairs):
            home = grid.homeward.port[grid.pairs.back[pairs]]
            best = np.lexsort((-grid.values[routes, pairs], home))[0]
            return grid.roundtrip(routes[best], pairs[best])
    return None


def _grids_by_train(insertions: Insertions, component: Component) -> Iterator[RoundtripGrid]:
    room = insertions.room_tonnes(component)
    for fleet in fleets_for(insertions.dataset, component):
        if fleet[0].tonnes <= room and not insertions.grid(component, fleet).obstacles.all():
            yield from (insertions.grid(component, [train]) for train in fleet)


def _shortlist(grid: RoundtripGrid, old: Trip, limit: int) -> Iterator[tuple[Roundtrip, float]]:
    """Yield one train's most promising roundtrips that have no obstacle, with their values.

    These are the `limit` most valuable ones, and the most valuable for each kind of change to the
    old trip.
    """
    routes, pairs = np.nonzero(grid.obstacles == 0)
    if not len(pairs):
        return
    forward, back = grid.pairs.forward[pairs], grid.pairs.back[pairs]
    dumpers, stackers = np.array(grid.routes).T
    differs = np.array(
        [
            (np.array(grid.outward.names) != old.forward_path)[forward],
            (np.array(grid.homeward.names) != old.return_path)[back],
            (dumpers != old.dumper)[routes],
            (stackers != old.stacker)[routes],
        ]
    )
    shift = np.abs(grid.outward.port[forward] - old.depart)
    order = np.lexsort((shift, differs.sum(axis=0), -grid.values[routes, pairs]))
    _, first_of_kind = np.unique(np.packbits(differs, axis=0)[0][order], return_index=True)
    for place in np.union1d(order[: limit + 1], order[first_of_kind]):
        if (roundtrip := grid.roundtrip(routes[place], pairs[place])) != old.roundtrip:
            yield roundtrip, float(grid.values[routes[place], pairs[place]])
