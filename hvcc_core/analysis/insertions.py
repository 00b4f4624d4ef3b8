"""Every way to add one more trip to a schedule, and what stands in the way of each.

A large dataset has hundreds of millions of roundtrips, so they are never listed. For one component
and one fleet they form a grid: a row for each dumper and stacker (a route) and a column for each
pair of paths. An obstacle belongs to a pair, to a return path and route, or to the fleet,
and is found for the whole grid at once.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntFlag, auto
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hvcc_core.model import rules, timing
from hvcc_core.model.clock import FAR_FUTURE
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.quantities import exact
from hvcc_core.model.records import Component, Direction, LoadPoint, Roundtrip, Train
from hvcc_core.objective.risk import LONGEST_SLACK, risk_model
from hvcc_core.objective.ships import ships_term
from hvcc_core.objective.stakes import floor_scale, lost_trip_cost
from hvcc_core.objective.terms import Terms, cargo_terms, coverage_term, equipment_term, idle_term
from hvcc_core.schedules.schedule import Schedule
from hvcc_core.schedules.trips import railed_tonnes

Minutes = NDArray[np.int64]
Flags = NDArray[np.uint16]


class Obstacle(IntFlag):
    """Why a roundtrip cannot be added. All but the last two are the doing of other trips."""

    TRAIN = auto()
    LOOP = auto()
    LOADER = auto()
    QUOTA = auto()
    FORWARD_PATH = auto()
    RETURN_PATH = auto()
    DUMPER = auto()
    STACKER = auto()
    STOCKPILE = auto()
    OUTAGE = auto()
    WINDOW = auto()

    def where(self, applies: NDArray[np.bool_]) -> Flags:
        return applies * np.uint16(self)


class _Spans:
    """The times at which a resource cannot be had."""

    def __init__(self, spans: Iterable[tuple[int, int]]) -> None:
        by_end = np.array([*sorted(spans, key=lambda span: span[1]), (FAR_FUTURE, FAR_FUTURE)])
        self._ends = by_end[:, 1].copy()
        self._first_start = np.minimum.accumulate(by_end[::-1, 0])[::-1]

    def clear_until(self, start: Minutes) -> Minutes:
        """How long a hold that begins at `start` may last."""
        until: Minutes = self._first_start[np.searchsorted(self._ends, start, side="right")]
        return until


class _Paths(NamedTuple):
    """The paths of one direction that pass one junction, in order of passing."""

    names: list[str]
    port: Minutes
    passing: Minutes
    obstacles: Flags


class _Pairs(NamedTuple):
    """Each pair of paths that suits one load point and train size, as places in two `_Paths`."""

    forward: NDArray[np.intp]
    back: NDArray[np.intp]
    arrive: Minutes
    idle: Minutes
    obstacles: Flags


@dataclass(frozen=True)
class RoundtripGrid:
    """The roundtrips of one component and fleet. `obstacles` and `values` are [route, pair]."""

    component: str
    trains: Sequence[Train]
    routes: Sequence[tuple[str, str]]
    outward: _Paths
    homeward: _Paths
    pairs: _Pairs
    obstacles: Flags
    values: NDArray[np.float64]

    def roundtrip(self, route: int, pair: int) -> Roundtrip:
        return Roundtrip(
            self.component,
            self.trains[0].name,
            self.outward.names[self.pairs.forward[pair]],
            self.homeward.names[self.pairs.back[pair]],
            *self.routes[route],
        )


class Insertions:
    """Finds the roundtrips that could be added to a schedule, and what is in the others' way."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.dataset = schedule, schedule.dataset
        self._held: dict[tuple[str, str], list[tuple[int, int]]] = defaultdict(list)
        self._railed = railed_tonnes(schedule.trips)
        for trip in schedule.trips:
            for hold in trip.holds:
                self._held[hold.kind, hold.resource].append((hold.start, hold.end))
        self._below_floors = schedule.below_floors()
        self._spans: dict[tuple[str, str], tuple[_Spans, _Spans]] = {}
        self._paths: dict[str, tuple[_Paths, _Paths]] = {}
        self._pairs: dict[tuple[str, tuple[Train, ...]], tuple[_Pairs, Minutes, Minutes]] = {}

    def short_tonnes(self, component: Component) -> float:
        """What an order lacks, which is 0 once it is filled."""
        return float(rules.short_tonnes(self.dataset, component, self._railed[component.name]))

    def room_tonnes(self, component: Component) -> float:
        """What an order may still receive."""
        return float(rules.most_tonnes(self.dataset, component) - self._railed[component.name])

    def has_paths(self, component: Component, trains: Sequence[Train]) -> bool:
        point = self.dataset.load_points[component.load_point]
        return len(self._pairs_for(point, tuple(trains))[0].idle) > 0

    def grid(self, component: Component, trains: Sequence[Train]) -> RoundtripGrid:
        """The grid for trains of one size. A roundtrip is clear if any one of them can run it.

        It holds what the timetable, the idle limit and the trains' availability allow. Whether
        the trains suit the component and fit its order is for the caller to settle.
        """
        dataset, tonnes = self.dataset, trains[0].tonnes
        point = dataset.load_points[component.load_point]
        pile = dataset.stockpiles[component.stockpile]
        routes = dataset.routes_to(pile.name)
        outward, homeward = self._paths_at(point.junction)
        pairs, in_service_until, spare_until = self._pairs_for(point, tuple(trains))

        unloading = np.zeros((len(routes), len(homeward.names)), np.uint16)
        dumped, free = np.zeros((2, *unloading.shape), np.int64)
        for row, route in enumerate(routes):
            unloading[row], dumped[row], free[row] = self._unload(
                homeward, component, route, tonnes
            )
        free = free.take(pairs.back, axis=1)
        obstacles = unloading.take(pairs.back, axis=1) | pairs.obstacles
        obstacles |= Obstacle.OUTAGE.where(free > in_service_until)
        obstacles |= Obstacle.TRAIN.where(free > spare_until)
        obstacles |= Obstacle.WINDOW.where(pairs.arrive < rules.earliest_arrival(component))

        weights, cargo = dataset.settings.weights, cargo_terms(dataset, component, tonnes)
        by_route = [
            cargo._replace(equipment=equipment_term(pile, *route)).value(weights)
            for route in routes
        ]
        by_pair = pairs.idle * Terms(idle=idle_term(1)).value(weights)
        by_pair += self._floor_relief(point, tonnes) - self._risk_at_mine(point, tonnes, pairs)
        values = np.add.outer(by_route, by_pair)
        if weights.ships:
            values += weights.ships * self._for_ships(component, tonnes, dumped)[:, pairs.back]
        return RoundtripGrid(
            component.name, trains, routes, outward, homeward, pairs, obstacles, values
        )

    def _for_ships(self, order: Component, tonnes: float, dumped: Minutes) -> NDArray[np.float64]:
        """What one more load adds to the ships term, with the remainder that it leaves."""
        term, railed = ships_term(self.dataset), self._railed[order.name]
        before, after = (term.of_remainder(order.name, t) for t in (railed, railed + exact(tonnes)))
        return term.of_load(order.name, tonnes, dumped) + after - before

    def _floor_relief(self, point: LoadPoint, tonnes: float) -> float:
        if (short := self._below_floors.get(point.name)) is None:
            return 0.0
        left = [short - exact(tonnes)] if short > exact(tonnes) else []
        gain = coverage_term(self.dataset, left) - coverage_term(self.dataset, [short])
        settings = self.dataset.settings
        return settings.weights.coverage * floor_scale(self.dataset, settings) * gain

    def _risk_at_mine(
        self, point: LoadPoint, tonnes: float, pairs: _Pairs
    ) -> float | NDArray[np.float64]:
        """The cost of missing the return path, the only risk that other trips do not affect."""
        weights = self.dataset.settings.weights
        if not weights.reliability:
            return 0.0
        risk, homeward = risk_model(self.dataset), self._paths_at(point.junction)[1]
        cost = risk.miss_cost(point, tonnes, timing.leave_time(point, homeward.passing))
        chance = risk.miss_chance(point)[np.minimum(pairs.idle, LONGEST_SLACK)]
        weight = weights.reliability * lost_trip_cost(weights)
        return np.asarray(weight * chance * cost[pairs.back])

    def _unload(
        self, homeward: _Paths, order: Component, route: tuple[str, str], tonnes: float
    ) -> tuple[Flags, Minutes, Minutes]:
        """For each return path, the obstacles at the port and the times `dumped` and `free`."""
        dumper, stacker = self.dataset.dumpers[route[0]], self.dataset.stackers[route[1]]
        dump = timing.dump_time(dumper, homeward.port)
        dumped = timing.dumped_time(dumper, stacker, tonnes, dump)
        obstacles = (
            self._hold(Obstacle.DUMPER, "dumper", dumper.name, dump, dumped)
            | self._hold(Obstacle.STACKER, "stacker", stacker.name, dump, dumped)
            | self._hold(Obstacle.STOCKPILE, "stockpile", order.stockpile, dump, dumped)
            | Obstacle.WINDOW.where(dumped > rules.latest_dumped(order))
        )
        return obstacles, dumped, timing.free_time(self.dataset, dumper, dumped)

    def _pairs_for(
        self, point: LoadPoint, trains: tuple[Train, ...]
    ) -> tuple[_Pairs, Minutes, Minutes]:
        """The pairs of paths that these trains can take to a load point, and two times for each.

        Until the first time, some train that leaves on the pair stays clear of its outages. Until
        the second, some train stays clear of its trips in the schedule as well.
        """
        if (point.name, trains) not in self._pairs:
            # Callers go one load point at a time, so the others' pairs need not fill memory.
            self._pairs = {key: pairs for key, pairs in self._pairs.items() if key[0] == point.name}
            depart = self._paths_at(point.junction)[0].port
            available = np.zeros(len(depart), bool)
            in_service, spare = depart.copy(), depart.copy()
            for train in trains:
                ready = depart >= rules.earliest_departure(train)
                out, busy = (s.clear_until(depart) for s in self._spans_of("train", train.name))
                available |= ready
                np.maximum(in_service, out, out=in_service, where=ready)
                np.maximum(spare, np.minimum(out, busy), out=spare, where=ready)
            pairs = self._pair_paths(point, trains[0].tonnes, available)
            self._pairs[point.name, trains] = pairs, in_service[pairs.forward], spare[pairs.forward]
        return self._pairs[point.name, trains]

    def _pair_paths(self, point: LoadPoint, tonnes: float, available: NDArray[np.bool_]) -> _Pairs:
        outward, homeward = self._paths_at(point.junction)
        arrive = timing.arrive_time(point, outward.passing)
        loaded = timing.loaded_time(point, tonnes, arrive)
        recharged = timing.recharged_time(point, loaded)
        leave = timing.leave_time(point, homeward.passing)
        first = np.searchsorted(leave, loaded)
        last = np.searchsorted(leave, rules.latest_leave(self.dataset, loaded), side="right")
        counts = (last - first) * available
        forward = np.repeat(np.arange(len(counts)), counts)
        back = np.arange(len(forward)) + np.repeat(first + counts - np.cumsum(counts), counts)
        on_arrival = (
            outward.obstacles
            | self._hold(Obstacle.LOADER, "loader", point.name, arrive, recharged)
            | self._quotas(point, arrive)
        )
        loop = self._hold(Obstacle.LOOP, "load_point", point.name, arrive[forward], leave[back])
        obstacles = on_arrival[forward] | loop | homeward.obstacles[back]
        return _Pairs(forward, back, arrive[forward], leave[back] - loaded[forward], obstacles)

    def _quotas(self, point: LoadPoint, arrive: Minutes) -> Flags:
        taken = [start for start, _ in self._held["load_point", point.name]]
        used_up = rules.quota_used_up(self.dataset, point, taken, arrive.tolist())
        return Obstacle.QUOTA.where(np.array(used_up, bool))

    def _hold(self, taken: Obstacle, kind: str, name: str, start: Minutes, end: Minutes) -> Flags:
        out, busy = (spans.clear_until(start) < end for spans in self._spans_of(kind, name))
        return Obstacle.OUTAGE.where(out) | taken.where(busy)

    def _spans_of(self, kind: str, name: str) -> tuple[_Spans, _Spans]:
        """When a resource is out, and when the schedule fills it."""
        if (kind, name) not in self._spans:
            rivals = self.dataset.clashing_with(name) if kind == "stockpile" else ()
            held = [span for each in (name, *rivals) for span in self._held[kind, each]]
            if (capacity := rules.capacity(self.dataset, kind, name)) > 1:
                held = _when_full(held, capacity)
            outages = [(outage.start, outage.end) for outage in self.dataset.outages_of(kind, name)]
            self._spans[kind, name] = _Spans(outages), _Spans(held)
        return self._spans[kind, name]

    def _paths_at(self, junction: str) -> tuple[_Paths, _Paths]:
        if junction not in self._paths:
            self._paths[junction] = (
                self._passing(junction, "forward", Obstacle.FORWARD_PATH),
                self._passing(junction, "return", Obstacle.RETURN_PATH),
            )
        return self._paths[junction]

    def _passing(self, junction: str, direction: Direction, taken: Obstacle) -> _Paths:
        paths = [p for p in self.dataset.usable_paths(direction).values() if junction in p.at]
        paths.sort(key=lambda path: (path.at[junction], path.name))
        used = {getattr(trip, f"{direction}_path") for trip in self.schedule.trips}
        closed = [not rules.reaches(self.dataset, direction, path, junction) for path in paths]
        return _Paths(
            [path.name for path in paths],
            np.array([path.port for path in paths], np.int64),
            np.array([path.at[junction] for path in paths], np.int64),
            taken.where(np.array([path.name in used for path in paths], bool))
            | Obstacle.OUTAGE.where(np.array(closed, bool)),
        )


def fleets_for(dataset: Dataset, component: Component) -> list[list[Train]]:
    """The trains that may carry a component, by fleet, with the largest trains first."""
    fleets = defaultdict(list)
    for train in sorted(dataset.trains.values(), key=lambda t: (-t.tonnes, t.operator, t.name)):
        if rules.can_carry(dataset, train, component):
            fleets[train.fleet].append(train)
    return list(fleets.values())


def _when_full(held: list[tuple[int, int]], capacity: int) -> list[tuple[int, int]]:
    """The times at which a resource with room for several trips is full.

    Each runs from a start until the end that comes `capacity` - 1 places sooner in order, if that
    end is later.
    """
    starts, ends = sorted(start for start, _ in held), sorted(end for _, end in held)
    return [span for span in zip(starts[capacity - 1 :], ends, strict=False) if span[0] < span[1]]
