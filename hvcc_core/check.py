"""Judges a schedule by the rules, in plain times and names.

It knows nothing of the solver's rows, so it can catch the solver's mistakes. Each rule is one
function, listed in `_TRIP_RULES` if a single trip can break it and in `_PLAN_RULES` otherwise.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from hvcc_core.clock import Minute
from hvcc_core.dataset import Dataset, Roundtrip
from hvcc_core.objective import exact
from hvcc_core.trips import Hold, Trip, passings, time_trip


@dataclass(frozen=True)
class Violation:
    """A broken rule, the trips that break it and, where it has them, its place and time."""

    rule: str
    message: str
    trips: tuple[Roundtrip, ...]
    kind: str | None = None
    resource: str | None = None
    start: Minute | None = None
    end: Minute | None = None


def check_schedule(dataset: Dataset, roundtrips: Iterable[Roundtrip]) -> list[Violation]:
    """Every rule that these trips break. An empty list means that the schedule is valid."""
    roundtrips = list(roundtrips)
    violations, trips = [], []
    for roundtrip in roundtrips:
        try:
            trips.append(time_trip(dataset, roundtrip))
        except ValueError as why:
            violations.append(
                Violation("impossible", f"{describe(roundtrip)}: {why}", (roundtrip,))
            )
    for trip in trips:
        violations += check_trip(dataset, trip)
    violations += check_together(dataset, trips)
    for missing in sorted(dataset.fixed.difference(roundtrips)):
        violations.append(
            Violation("fixed", f"fixed trip {describe(missing)} is missing", (missing,))
        )
    return violations


def check_trip(dataset: Dataset, trip: Trip) -> list[Violation]:
    """The rules that a trip breaks on its own."""
    return [violation for rule in _TRIP_RULES for violation in rule(dataset, trip)]


def check_together(dataset: Dataset, trips: Sequence[Trip]) -> list[Violation]:
    """The rules that trips break by sharing something."""
    return [violation for rule in _PLAN_RULES for violation in rule(dataset, trips)]


def describe(trip: Roundtrip | Trip) -> str:
    return f"{trip.train} on {trip.forward_path} for {trip.component}"


def _fault(
    rule: str, trip: Trip, why: str, where: tuple[str, str, int, int] | None = None
) -> Violation:
    place = where or ("train", trip.train, trip.depart, trip.free)
    return Violation(rule, f"{describe(trip)}: {why}", (trip.roundtrip,), *place)


def _train_suits(dataset: Dataset, trip: Trip) -> Iterator[Violation]:
    train, component = dataset.trains[trip.train], dataset.components[trip.component]
    if not component.allows(train.operator):
        yield _fault("operator", trip, f"the component needs a train of {component.operator}")
    if not dataset.load_points[trip.load_point].accepts(train.tonnes):
        yield _fault(
            "train_size", trip, f"{trip.load_point} cannot take {train.tonnes:,g} t trains"
        )
    if train.available_from is not None and trip.depart < train.available_from:
        ready = dataset.clock.text(train.available_from)
        yield _fault("availability", trip, f"the train is not available until {ready}")


def _route_exists(dataset: Dataset, trip: Trip) -> Iterator[Violation]:
    if (trip.dumper, trip.stacker) not in dataset.routes_to(trip.stockpile):
        yield _fault(
            "route", trip, f"{trip.dumper} with {trip.stacker} cannot reach {trip.stockpile}"
        )


def _idle_within_limit(dataset: Dataset, trip: Trip) -> Iterator[Violation]:
    limit = dataset.settings.max_idle_min
    if trip.idle < 0:
        yield _fault(
            "idle", trip, f"{trip.return_path} leaves {-trip.idle} min before loading ends"
        )
    elif trip.idle > limit and trip.roundtrip not in dataset.fixed:
        yield _fault("idle", trip, f"it idles for {trip.idle} min and the limit is {limit}")


def _clear_of_outages(dataset: Dataset, trip: Trip) -> Iterator[Violation]:
    for hold in trip.holds:
        for outage in dataset.outages_of(hold.kind, hold.resource):
            if hold.overlaps(outage.start, outage.end):
                since, until = map(dataset.clock.text, (outage.start, outage.end))
                why = f"{_label(hold)} is out from {since} to {until}"
                overlap = max(hold.start, outage.start), min(hold.end, outage.end)
                yield _fault("outage", trip, why, (hold.kind, hold.resource, *overlap))


def _junctions_open(dataset: Dataset, trip: Trip) -> Iterator[Violation]:
    own = dataset.load_points[trip.load_point].junction
    for path in (dataset.forward_paths[trip.forward_path], dataset.return_paths[trip.return_path]):
        for junction, at in passings(path, own):
            if any(o.start <= at < o.end for o in dataset.outages_of("junction", junction)):
                why = (
                    f"{path.name} passes {junction} at {dataset.clock.text(at)}, when it is closed"
                )
                yield _fault("outage", trip, why, ("junction", junction, at, at + 1))


def _paths_used_once(dataset: Dataset, trips: Sequence[Trip]) -> Iterator[Violation]:
    for kind, users in (
        ("forward_path", _group(trips, lambda trip: trip.forward_path)),
        ("return_path", _group(trips, lambda trip: trip.return_path)),
    ):
        for path, sharing in users.items():
            if len(sharing) > 1:
                why = f"{kind.replace('_', ' ')} {path} is used {len(sharing)} times"
                yield _conflict("path", why, sharing, kind, path)


def _demand_not_exceeded(dataset: Dataset, trips: Sequence[Trip]) -> Iterator[Violation]:
    for name, serving in _group(trips, lambda trip: trip.component).items():
        railed, ordered = sum(exact(t.tonnes) for t in serving), dataset.components[name].tonnes
        if railed > exact(ordered):
            why = f"{name} receives {float(railed):,.12g} t of an order for {ordered:,.12g} t"
            yield _conflict("demand", why, serving, "component", name)


def _daily_caps_kept(dataset: Dataset, trips: Sequence[Trip]) -> Iterator[Violation]:
    clock = dataset.clock
    for (name, _), arrivals in _group(trips, lambda t: (t.load_point, clock.day(t.arrive))).items():
        cap = dataset.load_points[name].max_trains_per_day
        if cap is not None and len(arrivals) > cap:
            times = [trip.arrive for trip in arrivals]
            day = f"{clock.local(times[0]):%Y-%m-%d}"
            why = f"{name} receives {len(arrivals)} trains on {day} and its limit is {cap}"
            yield _conflict(
                "daily_cap", why, arrivals, "load_point", name, min(times), max(times) + 1
            )


def _capacities_kept(dataset: Dataset, trips: Sequence[Trip]) -> Iterator[Violation]:
    held = [(hold, trip) for trip in trips for hold in trip.holds]
    for (kind, name), users in _group(held, lambda use: (use[0].kind, use[0].resource)).items():
        capacity = dataset.load_points[name].loop_capacity if kind == "load_point" else 1
        for crowd, start, end in _crowds(users, capacity):
            why = f"{_label(users[0][0])} is double-booked at {dataset.clock.text(start)}"
            yield _conflict("capacity", why, crowd, kind, name, start, end)


def _clashes_avoided(dataset: Dataset, trips: Sequence[Trip]) -> Iterator[Violation]:
    stacking = _group(trips, lambda trip: trip.stockpile)
    for a, b in sorted({tuple(sorted((c.stockpile_a, c.stockpile_b))) for c in dataset.clashes}):
        for one in stacking.get(a, ()):
            for other in stacking.get(b, ()):
                start, end = max(one.dump, other.dump), min(one.dumped, other.dumped)
                if a != b and start < end:
                    why = f"{a} and {b} are stacked at once at {dataset.clock.text(start)}"
                    yield _conflict("clash", why, [one, other], "stockpile", a, start, end)


def _crowds(
    users: list[tuple[Hold, Trip]], capacity: int
) -> Iterator[tuple[list[Trip], Minute, Minute]]:
    """Each smallest group that overfills a resource: a newcomer and `capacity` earlier users."""
    present: list[tuple[Hold, Trip]] = []
    for hold, trip in sorted(users, key=lambda use: use[0].start):
        if hold.end <= hold.start:  # only a trip with negative idle, which is reported as that
            continue
        present = [use for use in present if use[0].end > hold.start]
        for first in range(len(present) - capacity + 1):
            crowd = [*present[first : first + capacity], (hold, trip)]
            yield [user for _, user in crowd], hold.start, min(held.end for held, _ in crowd)
        present.append((hold, trip))


def _conflict(
    rule: str,
    why: str,
    trips: Sequence[Trip],
    kind: str,
    resource: str,
    start: Minute | None = None,
    end: Minute | None = None,
) -> Violation:
    message = f"{why}: {' and '.join(map(describe, trips))}"
    return Violation(rule, message, tuple(t.roundtrip for t in trips), kind, resource, start, end)


def _label(hold: Hold) -> str:
    words = {"load_point": "the loop at", "loader": "the loader at"}
    return f"{words.get(hold.kind, hold.kind)} {hold.resource}"


T = TypeVar("T")
K = TypeVar("K", bound=Hashable)


def _group(items: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups


_TRIP_RULES = (_train_suits, _route_exists, _idle_within_limit, _clear_of_outages, _junctions_open)
_PLAN_RULES = (
    _paths_used_once,
    _demand_not_exceeded,
    _daily_caps_kept,
    _capacities_kept,
    _clashes_avoided,
)
