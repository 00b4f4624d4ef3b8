"""A dataset as typed, immutable tables. docs/format.md says what each field means."""

from __future__ import annotations

import dataclasses
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from hvcc_core.clock import Clock, Minute

OutageKind = Literal["train", "load_point", "dumper", "stacker", "stockpile", "junction"]


class Roundtrip(NamedTuple):
    """The six choices that make a trip. Its times and its value follow from them."""

    component: str
    train: str
    forward_path: str
    return_path: str
    dumper: str
    stacker: str


@dataclass(frozen=True)
class Weights:
    """What one unit of each objective term is worth (the paper's W1 to W4, and urgency)."""

    throughput: float = 1.0
    equipment: float = 0.5
    idle: float = 0.5
    train_size: float = 0.2
    urgency: float = 0.0

    def __post_init__(self) -> None:
        for name, weight in dataclasses.asdict(self).items():
            if not (math.isfinite(weight) and weight >= 0):
                raise ValueError(f"weight_{name} must be a number, zero or more, not {weight}")


@dataclass(frozen=True)
class Record:
    """One line of a table. `extra` keeps the (heading, text) of columns that no rule reads."""

    extra: tuple[tuple[str, str], ...] = field(default=(), kw_only=True, repr=False)


@dataclass(frozen=True)
class Named(Record):
    name: str


@dataclass(frozen=True)
class Settings(Record):
    name: str = ""
    max_idle_min: int = 120
    changeover_min: int = 0
    weights: Weights = field(default_factory=Weights)
    time_zone: str | None = None


@dataclass(frozen=True)
class Train(Named):
    operator: str
    tonnes: float
    available_from: Minute | None = None

    @property
    def fleet(self) -> str:
        """The label shared by the trains of one operator and size."""
        return f"{self.operator} {self.tonnes:,.12g} t"


@dataclass(frozen=True)
class LoadPoint(Named):
    junction: str
    load_rate_tph: float
    region: str | None = None
    minutes_in: int = 0
    minutes_out: int = 0
    setup_min: int = 0
    recharge_min: int = 0
    min_train_tonnes: float | None = None
    max_train_tonnes: float | None = None
    loop_capacity: int = 1
    max_trains_per_day: int | None = None

    def accepts(self, tonnes: float) -> bool:
        most = math.inf if self.max_train_tonnes is None else self.max_train_tonnes
        return (self.min_train_tonnes or 0) <= tonnes <= most


@dataclass(frozen=True)
class Dumper(Named):
    dump_rate_tph: float
    terminal: str | None = None
    setup_min: int = 0
    minutes_from_port: int = 0
    minutes_to_parking: int = 0


@dataclass(frozen=True)
class Stacker(Named):
    terminal: str | None = None
    stack_rate_tph: float | None = None


@dataclass(frozen=True)
class YardRoute(Record):
    row: str
    dumper: str
    stacker: str


@dataclass(frozen=True)
class Stockpile(Named):
    row: str
    preferred_dumper: str | None = None
    preferred_stacker: str | None = None
    ship: str | None = None
    ship_eta: Minute | None = None


@dataclass(frozen=True)
class Component(Named):
    load_point: str
    stockpile: str
    tonnes: float
    operator: str | None = None

    def allows(self, operator: str) -> bool:
        return self.operator in (None, operator)


@dataclass(frozen=True)
class TrainPath(Named):
    """A timetable slot: when it is at the port, and the (junction, minute) of each passing."""

    port: Minute
    passes: tuple[tuple[str, Minute], ...]

    def __post_init__(self) -> None:
        # Travel order, so that the order of a file's columns makes no difference.
        in_order = sorted(self.passes, key=lambda passing: (passing[1], passing[0]))
        object.__setattr__(self, "passes", tuple(in_order))

    @cached_property
    def at(self) -> Mapping[str, Minute]:
        return dict(self.passes)


@dataclass(frozen=True)
class Outage(Record):
    kind: OutageKind
    resource: str
    start: Minute
    end: Minute
    reason: str | None = None


@dataclass(frozen=True)
class Clash(Record):
    stockpile_a: str
    stockpile_b: str


@dataclass(frozen=True)
class FixedTrip(Record):
    roundtrip: Roundtrip


R = TypeVar("R", bound=Named, covariant=True)


class Table(Mapping[str, R], Generic[R]):
    """Records by name, in the order given. Immutable and hashable."""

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
    """Everything a solve needs. To change one, make another with `replace` or `with_settings`."""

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

    def replace(self, **tables: Any) -> Dataset:
        return dataclasses.replace(self, **tables)

    def with_settings(self, **settings: Any) -> Dataset:
        return self.replace(settings=dataclasses.replace(self.settings, **settings))

    def with_fixed(self, roundtrips: Iterable[Roundtrip]) -> Dataset:
        """The dataset with exactly these trips fixed. Those already fixed keep their notes."""
        known = {fixed.roundtrip: fixed for fixed in self.fixed_trips}
        wanted = dict.fromkeys(roundtrips)
        return self.replace(fixed_trips=tuple(known.get(r, FixedTrip(r)) for r in wanted))

    @property
    def clock(self) -> Clock:
        return Clock(self.settings.time_zone)

    @cached_property
    def fixed(self) -> frozenset[Roundtrip]:
        return frozenset(fixed.roundtrip for fixed in self.fixed_trips)

    @cached_property
    def demand(self) -> float:
        return math.fsum(component.tonnes for component in self.components.values())

    @cached_property
    def largest_train(self) -> float:
        return max((train.tonnes for train in self.trains.values()), default=0.0)

    def routes_to(self, stockpile: str) -> tuple[tuple[str, str], ...]:
        """The (dumper, stacker) pairs that reach a stockpile."""
        return self._routes_by_row.get(self.stockpiles[stockpile].row, ())

    def outages_of(self, kind: str, resource: str) -> tuple[Outage, ...]:
        return self._outages_by_resource.get((kind, resource), ())

    def clashing_with(self, stockpile: str) -> frozenset[str]:
        """The other stockpiles that cannot be stacked at the same time as this one."""
        return self._clashing.get(stockpile, frozenset())

    @cached_property
    def junction_outages(self) -> tuple[Outage, ...]:
        return tuple(outage for outage in self.outages if outage.kind == "junction")

    def urgency(self, stockpile: str) -> float:
        """1 for the first ship due, 0 for the last or for a stockpile with no ship_eta."""
        eta = self.stockpiles[stockpile].ship_eta
        if eta is None:
            return 0.0
        first, last = self._etas[0], self._etas[-1]
        return 1.0 if first == last else (last - eta) / (last - first)

    @cached_property
    def _etas(self) -> list[Minute]:
        return sorted(p.ship_eta for p in self.stockpiles.values() if p.ship_eta is not None)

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
            found[outage.kind, outage.resource].append(outage)
        return {key: tuple(outages) for key, outages in found.items()}
