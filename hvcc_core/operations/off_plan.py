"""Trains that are away on a trip which no schedule can hold. Outages keep their places.

The train's outage also remembers the trip, so that the next replan can try it again.
"""

from collections.abc import Iterable, Iterator

from hvcc_core import rules, timing
from hvcc_core.clock import Minute
from hvcc_core.dataset import Dataset
from hvcc_core.operations.amendments import amended, damaged_note, note_of, noted
from hvcc_core.operations.departures import Departure
from hvcc_core.operations.repair.occupancy import Occupancy
from hvcc_core.records import Outage, Roundtrip, StatedTrip, stated
from hvcc_core.trips import Hold, Trip

HELD_OUT = "Held out by a replan"
_HOMEWARD = ("leave", "idle", "dump", "dumped", "free")


def remembered_trips(dataset: Dataset) -> Iterator[Roundtrip]:
    for outage in dataset.outages:
        if "trip" in (note := note_of(outage)):
            try:
                yield StatedTrip.of(map(str, note["trip"]), dict(note["stated"]))
            except (ValueError, TypeError, KeyError):
                raise damaged_note(outage) from None


def hold_out(dataset: Dataset, departure: Departure, holds: Iterable[Hold]) -> Dataset:
    """Close what a trip holds. A loop with room for more stays open to the others."""
    known = {name: getattr(departure, name) for name in ("depart", "arrive", "leave", "dump")}
    said = {**stated(departure.published), "has_left": True}
    said |= {name: time for name, time in known.items() if time is not None}
    if departure.stayed:  # or the next replan would take it to have left when it was due to
        said = {name: said[name] for name in said if name not in _HOMEWARD} | {"stayed": True}
    outages = []
    for kind, resource, start, end in holds:
        if kind != "loader" and start < end and rules.capacity(dataset, kind, resource) == 1:
            memory = {"trip": departure.roundtrip, "stated": said} if kind == "train" else {}
            outages.append(noted(Outage(kind, resource, start, end, HELD_OUT), held=True, **memory))
    return dataset.replace(outages=(*dataset.outages, *outages))


def unloading(dataset: Dataset, departure: Departure, now: Minute) -> list[Hold]:
    """What a trip holds, as nearly as can be told, if the dataset cannot time all of it."""
    trip = departure.roundtrip
    free = stated(departure.published).get("free", now)
    dumper, stacker = dataset.dumpers.get(trip.dumper), dataset.stackers.get(trip.stacker)
    yard: list[Hold] = []
    if dumper and stacker and departure.dump is not None:

        def needs(dump: Minute) -> list[Hold]:
            end = timing.dumped_time(dumper, stacker, dataset.trains[trip.train].tonnes, dump)
            return [
                Hold("dumper", dumper.name, dump, end),
                Hold("stacker", stacker.name, dump, end),
            ]

        yard = needs(Occupancy(dataset).earliest(departure.dump, needs))
        free = timing.free_time(dataset, dumper, yard[0].end)
    elif "free" not in stated(departure.published):
        free = end_of_plan(dataset, now)
    start = min(now, free - 1) if departure.depart is None else departure.depart
    return [Hold("train", trip.train, start, max(free, start + 1)), *yard]


def strand(
    dataset: Dataset, departure: Departure, since: Minute, running: list[Trip], now: Minute
) -> Dataset:
    """Hold a train out to the end of the plan, with the place in the loop where it stands."""
    trip, end = departure.roundtrip, end_of_plan(dataset, now)
    point = dataset.load_points[dataset.components[trip.component].load_point]
    holds = [Hold("train", trip.train, departure.depart or now, end)]
    stays = [
        Hold("load_point", point.name, t.arrive, t.leave)
        for t in running
        if t.load_point == point.name
    ]
    if point.loop_capacity > 1 and _most_at_once(stays) < point.loop_capacity:
        smaller = amended(point, loop_capacity=point.loop_capacity - 1)
        dataset = dataset.replace(load_points={**dataset.load_points, point.name: smaller})
    elif (start := max([since, *(stay.end for stay in stays)])) < end:
        loop = noted(Outage("load_point", point.name, start, end, HELD_OUT), held=True)
        dataset = dataset.replace(outages=(*dataset.outages, loop))
    return hold_out(dataset, departure._replace(stayed=not departure.has_left_mine(now)), holds)


def end_of_plan(dataset: Dataset, now: Minute) -> Minute:
    return max([now, *(path.port for path in dataset.return_paths.values())]) + 1


def _most_at_once(holds: list[Hold]) -> int:
    return max((sum(o.start <= hold.start < o.end for o in holds) for hold in holds), default=0)
