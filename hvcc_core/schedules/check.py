"""Judges a schedule by the rules, in plain times and names.

It knows nothing of the solver's rows, so it can catch the solver's mistakes. Each rule is one
function, listed in `_TRIP_RULES` if a single trip can break it and in `_PLAN_RULES` otherwise.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import TypeVar

from hvcc_core.model import rules
from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.holds import Hold
from hvcc_core.model.quantities import exact
from hvcc_core.model.records import DIRECTIONS, FixedTrip, Roundtrip
from hvcc_core.schedules.arguments import Trips, roundtrips_of
from hvcc_core.schedules.trips import Trip, time_trip


@dataclass(frozen=True)
class Violation:
    """A broken rule.

    Attributes:
        rule: a short code, such as "capacity" or "outage".
        message: what is wrong, in a sentence.
        trips: those that break it.
        kind, resource: where, if it has a place.
        start, end: when, in plan minutes, if it has a time.
    """

    rule: str
    message: str
    trips: tuple[Roundtrip, ...]
    kind: str | None = None
    resource: str | None = None
    start: Minute | None = None
    end: Minute | None = None


def check_schedule(dataset: Dataset, roundtrips: Trips) -> list[Violation]:
    """Judge trips by every rule. An unknown name is a violation too, and not an error.

    Args:
        dataset: the railway, with any fixed trips.
        roundtrips: the whole schedule, which may also be given as a `Schedule` or a `Result`.

    Returns:
        What is broken. An empty list means that the schedule is valid.
    """
    roundtrips = roundtrips_of("roundtrips", roundtrips)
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
    """The rules that a trip breaks on its own. One that has departed breaks none."""
    if trip.roundtrip in dataset.departed:
        return []
    return [violation for rule in _TRIP_RULES for violation in rule(dataset, trip)]


def check_together(dataset: Dataset, trips: Sequence[Trip]) -> list[Violation]:
    """The rules that trips break by sharing something, unless all of those have departed."""
    violations = (violation for rule in _PLAN_RULES for violation in rule(dataset, trips))
    # A departed trip that is listed twice is still a fault of the schedule.
    facts = {trip for trip, n in Counter(t.roundtrip for t in trips).items() if n == 1}
    facts &= dataset.departed.keys()
    return [violation for violation in violations if not facts.issuperset(violation.trips)]


def split_feasible(
    dataset: Dataset, trips: Sequence[FixedTrip]
) -> tuple[list[FixedTrip], dict[Roundtrip, Violation]]:
    """Split trips into those that can all be fixed, and the rest, each with a rule it breaks.

    Of trips that conflict with each other, the one listed last gives way. Trips that have departed
    are in neither part, and never give way.
    """
    sound = {f.roundtrip: f for f in trips if f.roundtrip not in dataset.departed}
    broken: dict[Roundtrip, Violation] = {}
    while violations := check_schedule(
        dataset.replace(fixed_trips=sound.values()), [*dataset.departed, *sound]
    ):
        # A trip that is broken on its own must not take a sound one with it.
        for violation in [v for v in violations if len(v.trips) == 1] or violations:
            if broken.keys().isdisjoint(violation.trips):
                broken[max(sound.keys() & violation.trips, key=list(sound).index)] = violation
        sound = {trip: fixed for trip, fixed in sound.items() if trip not in broken}
    return list(sound.values()), broken


def describe(trip: Roundtrip | Trip) -> str:
    return f"{trip.train} on {trip.forward_path} for {trip.component}"


def _fault(
    rule: str, trip: Trip, why: str, where: tuple[str, str, int, int] | None = None
) -> Violation:
    place = where or ("train", trip.train, trip.depart, trip.free)
    return Violation(rule, f"{describe(trip)}: {why}", (trip.roundtrip,), *place)


def _train_suits(dataset: Dataset, trip: Trip) -> Iterator[Violation]:
    train, component = dataset.trains[trip.train], dataset.components[trip.component]
    for rule, why in rules.train_faults(dataset, train, component):
        yield _fault(rule, trip, why)
    if trip.depart < rules.earliest_departure(train):
        ready = dataset.clock.text(rules.earliest_departure(train))
        yield _fault("availability", trip, f"the train is not available until {ready}")


def _path_is_open(dataset: Dataset, trip: Trip) -> Iterator[Violation]:
    now = dataset.settings.now
    if trip.forward_path in dataset.open_paths or trip.roundtrip in dataset.fixed:
        return
    if now is not None and trip.depart < now:
        when, text = map(dataset.clock.text, (trip.depart, now))
        yield _fault("now", trip, f"it leaves at {when}, and it is {text} already")
    else:
        yield _fault("path", trip, "that path is a departed or cancelled trip's")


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
    elif (
        trip.leave > rules.latest_leave(dataset, trip.loaded)
        and trip.roundtrip not in dataset.fixed
    ):
        yield _fault("idle", trip, f"it idles for {trip.idle} min and the limit is {limit}")


def _within_window(dataset: Dataset, trip: Trip) -> Iterator[Violation]:
    order, text = dataset.components[trip.component], dataset.clock.text
    if trip.roundtrip in dataset.fixed:
        return
    if trip.arrive < (ready := rules.earliest_arrival(order)):
        why = f"it arrives at {text(trip.arrive)}, and the coal is not ready until {text(ready)}"
        yield _fault("window", trip, why)
    if trip.dumped > (due := rules.latest_dumped(order)):
        why = f"it is dumped at {text(trip.dumped)}, and the coal is needed by {text(due)}"
        yield _fault("window", trip, why)


def _clear_of_outages(dataset: Dataset, trip: Trip) -> Iterator[Violation]:
    for hold in trip.holds:
        for outage in dataset.outages_of(hold.kind, hold.resource):
            waited_out = outage.kind == "train_delay" and trip.roundtrip in dataset.fixed
            if hold.overlaps(outage.start, outage.end) and not waited_out:
                since, until = map(dataset.clock.text, (outage.start, outage.end))
                why = f"{resource_label(hold.kind, hold.resource)} is out from {since} to {until}"
                overlap = max(hold.start, outage.start), min(hold.end, outage.end)
                yield _fault("outage", trip, why, (hold.kind, hold.resource, *overlap))


def _junctions_open(dataset: Dataset, trip: Trip) -> Iterator[Violation]:
    own = dataset.load_points[trip.load_point].junction
    paths = dataset.forward_paths[trip.forward_path], dataset.return_paths[trip.return_path]
    for direction, path in zip(DIRECTIONS, paths, strict=True):
        for junction, at in rules.closed_passings(dataset, direction, path, own):
            why = f"{path.name} passes {junction} at {dataset.clock.text(at)}, when it is closed"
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
        railed, order = sum(exact(t.tonnes) for t in serving), dataset.components[name]
        if railed > rules.most_tonnes(dataset, order):
            left = dataset.to_plan(order)
            wanted = f"for {left:,.12g} t" if left == order.tonnes else f"with {left:,.12g} t left"
            why = f"{name} receives {float(railed):,.12g} t of an order {wanted}"
            if left and (tolerance := dataset.tolerance(order)):
                why += f" with a tolerance of {tolerance:,.12g} t"
            yield _conflict("demand", why, serving, "component", name)


def _quotas_kept(dataset: Dataset, trips: Sequence[Trip]) -> Iterator[Violation]:
    visitors = _group(trips, lambda trip: trip.load_point)
    for quota, name in product(rules.QUOTAS, visitors):
        if (limit := quota.limit(dataset.load_points[name])) is None:
            continue
        periods = defaultdict(list)
        for trip in visitors[name]:
            periods[quota.period(dataset.clock, trip.arrive)].append(trip)
        earlier = Counter(quota.period(dataset.clock, at) for at in dataset.arrivals_before(name))
        for period, arrivals in periods.items():
            count = len(arrivals) + earlier[period]
            if count > limit:
                times = [trip.arrive for trip in arrivals]
                why = f"{name} receives {count} trains {period} and its limit is {limit}"
                where = "load_point", name, min(times), max(times) + 1
                yield _conflict(quota.rule, why, arrivals, *where)


def _capacities_kept(dataset: Dataset, trips: Sequence[Trip]) -> Iterator[Violation]:
    held = [(hold, trip) for trip in trips for hold in trip.holds]
    for (kind, name), users in _group(held, lambda use: (use[0].kind, use[0].resource)).items():
        for crowd, start, end in _crowds(users, rules.capacity(dataset, kind, name)):
            why = f"{resource_label(kind, name)} is double-booked at {dataset.clock.text(start)}"
            yield _conflict("capacity", why, crowd, kind, name, start, end)


def _clashes_avoided(dataset: Dataset, trips: Sequence[Trip]) -> Iterator[Violation]:
    stacking = _group(trips, lambda trip: trip.stockpile)
    for a in sorted(stacking):
        for b in sorted(other for other in dataset.clashing_with(a) if a < other):
            for one, other in product(stacking[a], stacking.get(b, ())):
                start, end = max(one.dump, other.dump), min(one.dumped, other.dumped)
                if start < end:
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


def resource_label(kind: str, resource: str) -> str:
    words = {"load_point": "the loop at", "loader": "the loader at"}
    return f"{words.get(kind, kind.replace('_', ' '))} {resource}"


T = TypeVar("T")
K = TypeVar("K", bound=Hashable)


def _group(items: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups


_TRIP_RULES = (
    _train_suits,
    _path_is_open,
    _route_exists,
    _idle_within_limit,
    _within_window,
    _clear_of_outages,
    _junctions_open,
)
_PLAN_RULES = (
    _paths_used_once,
    _demand_not_exceeded,
    _quotas_kept,
    _capacities_kept,
    _clashes_avoided,
)
