"""A dataset as typed, immutable tables."""

from __future__ import annotations

import dataclasses
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, Generic, TypeVar

from hvcc_core.model.clock import MINUTES_PER_DAY, Clock, Minute
from hvcc_core.model.departed import Delivery, DepartedTrip
from hvcc_core.model.holds import Hold
from hvcc_core.model.patterns import Patterns, Span, undated
from hvcc_core.model.quantities import exact
from hvcc_core.model.records import (
    WAITS,
    Clash,
    Component,
    Direction,
    Dumper,
    FixedTrip,
    LoadPoint,
    Named,
    Outage,
    Record,
    Roundtrip,
    Settings,
    Stacker,
    StartingTrip,
    Stockpile,
    Train,
    TrainPath,
    YardRoute,
    name_key,
)

RECORDS: dict[str, type[Record]] = {
    "trains": Train,
    "load_points": LoadPoint,
    "dumpers": Dumper,
    "stackers": Stacker,
    "yard_routes": YardRoute,
    "stockpiles": Stockpile,
    "components": Component,
    "forward_paths": TrainPath,
    "return_paths": TrainPath,
    "outages": Outage,
    "clashes": Clash,
    "fixed_trips": FixedTrip,
    "starting_trips": StartingTrip,
    "departed_trips": DepartedTrip,
    "earlier_deliveries": Delivery,
}
_LONGEST_SPAN = 200 * MINUTES_PER_DAY  # far beyond any valid plan
_RECENT = 8 * MINUTES_PER_DAY  # no quota or hold of a trip reaches further
R = TypeVar("R", bound=Named, covariant=True)


class Table(Mapping[str, R], Generic[R]):
    """Records by name, in the order given. Immutable and hashable.

    Args:
        records: trains, load points or any other records that have a name.

    Raises:
        ValueError: a name is used twice.
    """

    def __init__(self, records: Iterable[R] = ()) -> None:
        self._records: dict[str, R] = {}
        for record in records:
            if self._records.setdefault(record.name, record) is not record:
                raise ValueError(f"the name {record.name!r} is used twice")

    def __getitem__(self, name: str) -> R:
        return self._records[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._records)

    def __len__(self) -> int:
        return len(self._records)

    def __hash__(self) -> int:
        return hash(frozenset(self._records.values()))

    def __repr__(self) -> str:
        return f"<Table of {len(self)}>"


@dataclass(frozen=True, kw_only=True)
class Dataset:
    """Everything a solve needs. To change one, make another with `replace` or `with_settings`.

    Each table may be given as any iterable of records. Those with names are kept as a `Table`.

    Args:
        settings: a `Settings`.
        trains: `Train`s.
        load_points: `LoadPoint`s.
        dumpers: `Dumper`s.
        stackers: `Stacker`s.
        yard_routes: `YardRoute`s.
        stockpiles: `Stockpile`s.
        components: `Component`s, which are the orders.
        forward_paths: `TrainPath`s from the port.
        return_paths: `TrainPath`s to the port.
        outages: `Outage`s.
        clashes: `Clash`es.
        fixed_trips: `FixedTrip`s.
        starting_trips, departed_trips, earlier_deliveries: what an update keeps of the plan before
            and of the past. docs/format.md describes them.
        patterns: the weekly paths and repeating outages that were read, if any. The tables above
            hold their dated occurrences, and win where they disagree. Not part of equality.

    Raises:
        TypeError: a table holds something other than its records.
        ValueError: a name is used twice.
    """

    settings: Settings = field(default_factory=Settings)
    trains: Table[Train]
    load_points: Table[LoadPoint]
    dumpers: Table[Dumper]
    stackers: Table[Stacker]
    yard_routes: tuple[YardRoute, ...] = field(repr=False)
    stockpiles: Table[Stockpile]
    components: Table[Component]
    forward_paths: Table[TrainPath]
    return_paths: Table[TrainPath]
    outages: tuple[Outage, ...] = ()
    clashes: tuple[Clash, ...] = ()
    fixed_trips: tuple[FixedTrip, ...] = ()
    starting_trips: tuple[StartingTrip, ...] = field(default=(), repr=False)
    patterns: Patterns = field(default_factory=Patterns, repr=False, compare=False)
    departed_trips: tuple[DepartedTrip, ...] = field(default=(), repr=False)
    earlier_deliveries: tuple[Delivery, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        for name, kind in RECORDS.items():
            given = getattr(self, name)
            if isinstance(given, Table):
                continue
            records: tuple[Any, ...] = tuple(
                given.values() if isinstance(given, Mapping) else given
            )
            if strays := [record for record in records if not isinstance(record, kind)]:
                raise TypeError(f"{name} must hold {kind.__name__} records, not {strays[0]!r}")
            object.__setattr__(self, name, Table(records) if issubclass(kind, Named) else records)
        if self.patterns.outages and (span := self._running_span()):
            patterns, outages = self.patterns.covering(self.clock, span, self.outages)
            object.__setattr__(self, "patterns", patterns)
            object.__setattr__(self, "outages", outages)

    def _running_span(self) -> Span | None:
        """The time in which an outage matters: until the last train could be free."""
        if self.opens is None or not self.return_paths:
            return None
        dumpers = self.dumpers.values()
        rates = [d.dump_rate_tph for d in dumpers]
        rates += [stacker.stack_rate_tph or 0 for stacker in self.stackers.values()]
        at_port = (
            max(
                (d.minutes_from_port + d.setup_min + d.minutes_to_parking for d in dumpers),
                default=0,
            )
            + max((60 * self.largest_train / rate for rate in rates if rate), default=0)
            + max((fixed.port_wait_min for fixed in self.fixed_trips), default=0)
            + self.settings.changeover_min
        )
        last = max(path.port for path in self.return_paths.values()) + at_port + 1
        first = min(self.opens, self.away_since or self.opens)
        return first, math.ceil(min(last, first + _LONGEST_SPAN))

    def replace(self, **tables: Any) -> Dataset:
        """A copy with these tables, or `settings`, in place of its own."""
        return dataclasses.replace(self, **tables)

    def with_settings(self, **settings: Any) -> Dataset:
        """A copy with these fields of `Settings` changed."""
        return self.replace(settings=dataclasses.replace(self.settings, **settings))

    def with_fixed(self, roundtrips: Iterable[Roundtrip]) -> Dataset:
        """The dataset with exactly these trips fixed, besides any that have departed.

        Those that are fixed already stay as they are. Others take any waits that their schedule
        states.
        """
        known, fixed = {f.roundtrip: f for f in self.fixed_trips}, {}
        for given in roundtrips:
            trip, waits = Roundtrip._make(given), (getattr(given, w, None) or 0 for w in WAITS)
            fixed[trip] = known.get(trip) or FixedTrip(trip, *waits)
        return self.replace(fixed_trips=fixed.values())

    @property
    def clock(self) -> Clock:
        return Clock(self.settings.time_zone)

    @cached_property
    def fixed(self) -> frozenset[Roundtrip]:
        """The trips that every schedule includes: the pins, and the trips that have departed."""
        return frozenset([*self.pins, *self.departed])

    @cached_property
    def pins(self) -> Mapping[Roundtrip, FixedTrip]:
        """The fixed trips that have not departed, which the planner may release."""
        away = {row.roundtrip.forward_path for row in self.departed_trips if row.is_open}
        gone = away | self._paths_left_on
        return {f.roundtrip: f for f in self.fixed_trips if f.roundtrip.forward_path not in gone}

    @cached_property
    def departed(self) -> Mapping[Roundtrip, DepartedTrip]:
        """The departed trips that are in every schedule."""
        return {
            row.roundtrip: row
            for row in self.departed_trips
            if row.status in ("running", "finished") and not self.unknown_name(row)
        }

    @cached_property
    def closed_trips(self) -> tuple[DepartedTrip, ...]:
        """The departed trips that a roll has closed, which are in no schedule."""
        return tuple(row for row in self.departed_trips if row.status == "delivered")

    @cached_property
    def delivered_paths(self) -> frozenset[tuple[str, Minute]]:
        """The undated forward path and planned departure of each trip that has been closed."""
        closed = self.closed_trips
        return frozenset((undated(r.roundtrip.forward_path), r.planned_depart) for r in closed)

    def unknown_name(self, row: DepartedTrip) -> str | None:
        """Say which of a departed trip's names, other than its paths, is not in the dataset."""
        names = row.roundtrip._asdict() | {"load_point": row.load_point, "stockpile": row.stockpile}
        for column in ("train", "component", "load_point", "stockpile", "dumper", "stacker"):
            if names[column] not in getattr(self, f"{column}s"):
                return f"the dataset has no {column.replace('_', ' ')} called {names[column]}"
        return None

    @cached_property
    def away_since(self) -> Minute | None:
        """When the first of the trains that are still away left the port."""
        away = (row for row in self.departed_trips if row.status in ("running", "stranded"))
        return min((row.depart for row in away), default=None)

    @cached_property
    def open_paths(self) -> Mapping[str, TrainPath]:
        """The forward paths that are still to leave, and that no departed trip has taken."""
        now, rows = self.settings.now, self.departed_trips
        # A train that leaves late takes the path of that time, though it keeps its own path's name.
        taken = {row.depart for row in rows if row.depart != row.planned_depart}
        return {
            name: path
            for name, path in self.forward_paths.items()
            if (now is None or path.port >= now)
            and path.port not in taken
            and name not in self._paths_left_on
        }

    @cached_property
    def _paths_left_on(self) -> frozenset[str]:
        paths = ((r, self.forward_paths.get(r.roundtrip.forward_path)) for r in self.departed_trips)
        return frozenset(path.name for row, path in paths if path and row.left_on(path))

    @cached_property
    def opens(self) -> Minute | None:
        """The time of the first departure.

        A fixed trip that was running at plan_start counts from then.
        """
        start, running = self.patterns.plan_start, {trip.forward_path for trip in self.fixed}
        departures = (
            max(path.port, start) if start is not None and name in running else path.port
            for name, path in self.forward_paths.items()
        )
        return min(departures, default=None)

    @cached_property
    def ends(self) -> Minute:
        """The minute after the last path home reaches the port, or after `now` if that is later."""
        return 1 + max([self.settings.now or 0, *(p.port for p in self.return_paths.values())])

    @cached_property
    def closes(self) -> Minute | None:
        """The time of the last departure."""
        return max((path.port for path in self.forward_paths.values()), default=None)

    def waits(self, roundtrip: Roundtrip) -> tuple[int, int]:
        """A trip's minutes of waiting at the mine and at the port. Only a fixed trip has any."""
        return self._waits.get(roundtrip, (0, 0))

    @cached_property
    def demand(self) -> float:
        """The tonnes that are left for this plan's trips to bring."""
        return math.fsum(map(self.to_plan, self.components.values()))

    def delivered_tonnes(self, order: str) -> float:
        """What the recorded trips that have finished brought for the order of this name."""
        return float(self._delivered.get(name_key(order), 0))

    def tonnes_left(self, order: str) -> float:
        """An order's total less its delivered tonnes, and at least 0."""
        totals = {name_key(name): exact(own.tonnes) for name, own in self.components.items()}
        if (key := name_key(order)) not in totals:
            raise KeyError(f"the dataset has no order called {order}")
        return max(float(totals[key] - self._delivered.get(key, 0)), 0.0)

    def to_plan(self, order: Component) -> float:
        """What is left for a schedule's trips to bring, counting those that have departed.

        It is the total less the closed trips, or 0 if those have filled it within its tolerance.
        """
        if not (closed := self._closed and self._closed.get(name_key(order.name))):
            return order.tonnes
        left = exact(order.tonnes) - closed
        return float(left) if left > exact(self.tolerance(order)) else 0.0

    @cached_property
    def _delivered(self) -> dict[str, Fraction]:
        return self._by_order(row for row in self.departed_trips if row.has_delivered)

    @cached_property
    def _closed(self) -> dict[str, Fraction]:
        return self._by_order(row for row in self.closed_trips if row.has_delivered)

    def _by_order(self, rows: Iterable[DepartedTrip]) -> dict[str, Fraction]:
        """The tonnes of these trips and of the earlier deliveries, by the keys of their orders."""
        tonnes: dict[str, Fraction] = defaultdict(Fraction)
        loads: list[DepartedTrip | Delivery] = [*rows, *self.earlier_deliveries]
        for load in loads:
            tonnes[name_key(load.component)] += exact(load.tonnes)
        return dict(tonnes)

    @cached_property
    def largest_train(self) -> float:
        return max((train.tonnes for train in self.trains.values()), default=0.0)

    def routes_to(self, stockpile: str) -> tuple[tuple[str, str], ...]:
        """The (dumper, stacker) pairs that reach a stockpile."""
        return self._routes_by_row.get(self.stockpiles[stockpile].row, ())

    def usable_paths(self, direction: Direction) -> Mapping[str, TrainPath]:
        """The paths of one direction that a new trip could take."""
        return self.open_paths if direction == "forward" else self.return_paths

    def outages_of(self, kind: str, resource: str) -> tuple[Outage, ...]:
        """A resource's outages, and its use by departed trips that are in no schedule."""
        return self._outages_by_resource.get((kind, resource), ())

    def places_in_loop(self, load_point: str) -> int:
        """A load point's loop_capacity, less its stranded trains.

        If those fill the loop, that counts as an outage instead.
        """
        return max(self.load_points[load_point].loop_capacity - self._stranded[load_point], 1)

    def arrivals_before(self, load_point: str) -> list[Minute]:
        """When trips that are in no schedule arrived at a load point."""
        there = (row for row in self._unscheduled if row.load_point == load_point)
        return [row.arrive for row in there if row.status != "cancelled" or row.actual_arrive]

    def clashing_with(self, stockpile: str) -> frozenset[str]:
        """The other stockpiles that cannot be stacked at the same time as this one."""
        return self._clashing.get(stockpile, frozenset())

    @cached_property
    def junction_outages(self) -> tuple[Outage, ...]:
        return tuple(outage for outage in self.outages if outage.kind == "junction")

    def floor_percent(self, load_point: str) -> float:
        """The least share of its orders that a load point should get."""
        own = self.load_points[load_point].min_coverage_percent
        return self.settings.min_coverage_percent if own is None else own

    def tolerance(self, order: Component) -> float:
        """How many tonnes over or short an order may be."""
        own = order.tolerance_tonnes
        return self.settings.tolerance_tonnes if own is None else own

    def eta(self, stockpile: str) -> Minute | None:
        """When a stockpile's ship is due. If its stockpiles disagree, the earliest time counts."""
        pile = self.stockpiles[stockpile]
        return self._ship_etas.get(pile.ship) if pile.ship else pile.ship_eta

    def urgency(self, stockpile: str) -> float:
        """A stockpile's urgency, from 1 for the first ship due to 0 for the last.

        It is 0 for a stockpile with no ship_eta.
        """
        eta = self.stockpiles[stockpile].ship_eta
        if eta is None:
            return 0.0
        first, last = self._etas[0], self._etas[-1]
        return 1.0 if first == last else (last - eta) / (last - first)

    @cached_property
    def _waits(self) -> dict[Roundtrip, tuple[int, int]]:
        pinned = {trip: pin.waits for trip, pin in self.pins.items()}
        return pinned | {trip: row.waits for trip, row in self.departed.items()}

    @cached_property
    def _unscheduled(self) -> list[DepartedTrip]:
        """The trips that have left, and are in no schedule."""
        since = min(self.away_since or math.inf, self.settings.now or 0) - _RECENT
        left = (r for r in self.departed_trips if r.status != "cancelled" or r.turned_back_until)
        recent = (row for row in left if (row.free or math.inf) > since)
        return [row for row in recent if self.departed.get(row.roundtrip) is not row]

    @cached_property
    def _stranded(self) -> Counter[str | None]:
        stranded = (row for row in self._unscheduled if row.status == "stranded")
        return Counter(row.load_point for row in stranded if row.arrive < self.ends)

    def _still_held(self, row: DepartedTrip) -> Iterator[Hold]:
        """The resources that a trip still holds, although it is in no schedule."""
        holds = row.holds(self.ends)
        if row.status != "cancelled" and (point := self.load_points.get(row.load_point or "")):
            holds.append(Hold("loader", point.name, row.arrive, row.loaded + point.recharge_min))
            if point.loop_capacity > max(self._stranded[point.name], 1):
                holds = [hold for hold in holds if hold.kind != "load_point"]
        return (hold for hold in holds if hold.end > max(hold.start, self.settings.now or 0))

    @cached_property
    def _etas(self) -> list[Minute]:
        return sorted(p.ship_eta for p in self.stockpiles.values() if p.ship_eta is not None)

    @cached_property
    def _ship_etas(self) -> dict[str, Minute]:
        piles = self.stockpiles.values()
        due = ((p.ship_eta, p.ship) for p in piles if p.ship and p.ship_eta is not None)
        return {ship: eta for eta, ship in sorted(due, reverse=True)}

    @cached_property
    def _clashing(self) -> dict[str, frozenset[str]]:
        found = defaultdict(set)
        for clash in self.clashes:
            found[clash.stockpile_a].add(clash.stockpile_b)
            found[clash.stockpile_b].add(clash.stockpile_a)
        return {name: frozenset(others - {name}) for name, others in found.items()}

    @cached_property
    def _routes_by_row(self) -> dict[str, tuple[tuple[str, str], ...]]:
        pairs = defaultdict(set)
        for route in self.yard_routes:
            pairs[route.row].add((route.dumper, route.stacker))
        return {row: tuple(sorted(found)) for row, found in pairs.items()}

    @cached_property
    def _outages_by_resource(self) -> dict[tuple[str, str], tuple[Outage, ...]]:
        found = defaultdict(list)
        for outage in self.outages:
            found[outage.resource_kind, outage.resource].append(outage)
        for row in self._unscheduled:
            for kind, name, start, end in self._still_held(row):
                why = f"{row.roundtrip.train} is {'stranded' if row.leave is None else 'using it'}"
                shown_as = "load_point" if kind == "loader" else kind
                found[kind, name].append(Outage(shown_as, name, start, end, why))
        return {key: tuple(outages) for key, outages in found.items()}
