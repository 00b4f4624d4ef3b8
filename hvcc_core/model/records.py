"""The lines of a dataset's tables. docs/format.md has the rules that read each field.

Times are plan minutes: see `Clock`. A record is checked with its dataset, by `solve`.
"""

from __future__ import annotations

import dataclasses
import math
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple, get_args

from hvcc_core.model.clock import Minute
from hvcc_core.model.quantities import from_numpy, non_negative

OutageKind = Literal[
    "train", "load_point", "dumper", "stacker", "stockpile", "junction", "train_delay"
]
RESOURCE_KINDS: dict[str, str] = {
    kind: kind.removesuffix("_delay") for kind in get_args(OutageKind)
}
Direction = Literal["forward", "return"]
DIRECTIONS: tuple[Direction, ...] = get_args(Direction)


class Roundtrip(NamedTuple):
    """The six choices that make a trip, by name. Its times and its value follow from them.

    Args:
        component: the order that it carries.
        train: the train.
        forward_path: the path from the port.
        return_path: the path back.
        dumper: where it unloads.
        stacker: what stacks its coal.
    """

    component: str
    train: str
    forward_path: str
    return_path: str
    dumper: str
    stacker: str


WAITS = ("mine_wait_min", "port_wait_min")


@dataclass(frozen=True)
class Weights:
    """What one unit of each objective term is worth. The first four are the paper's W1 to W4.

    Args:
        throughput: for a full load of the largest train.
        equipment: for using both the preferred dumper and the preferred stacker.
        idle: lost for each day that a loaded train waits at the mine.
        train_size: for a train whose size divides the order exactly.
        urgency: for a full load for the first ship due.
        reliability: how many times over `Schedule.risk` counts. 1 is the recommended level,
            whatever the other weights are.
        coverage: lost for each load point below its floor, and again for each trainload short.
        ships: how many times over the ships term counts. It rewards finishing each cargo by its
            ship's ETA, and leaving only remainders that trains can fill. 1 is recommended.

    Raises:
        ValueError: a weight is negative or not a number.
    """

    throughput: float = 1.0
    equipment: float = 0.5
    idle: float = 0.5
    train_size: float = 0.2
    urgency: float = 0.0
    reliability: float = 0.0
    coverage: float = 5.0
    ships: float = 0.0

    def __post_init__(self) -> None:
        for name, weight in dataclasses.asdict(self).items():
            object.__setattr__(self, name, non_negative(f"weight_{name}", weight))

    @property
    def per_trip(self) -> float:
        """What a perfect trip earns, apart from the ships term."""
        return self.throughput + self.equipment + self.train_size + self.urgency


@dataclass(frozen=True)
class Record:
    """One line of a table. `extra` keeps the (heading, text) of columns that no rule reads."""

    extra: tuple[tuple[str, str], ...] = field(default=(), kw_only=True, repr=False)

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if (plain := from_numpy(value)) is not value:
                object.__setattr__(self, name, plain)


@dataclass(frozen=True)
class Named(Record):
    name: str


@dataclass(frozen=True)
class Settings(Record):
    """What applies to a whole dataset.

    Args:
        name: shown on charts and saved plans.
        max_idle_min: the longest that a loaded train may wait at the mine.
        changeover_min: a train's rest between trips.
        weights: the objective's.
        time_zone: an IANA name, or None for plain clock times.
        date_order: "day_first" or "month_first", for reading dates in tables that are added or
            edited later. It is no part of equality.
        delay_spread_percent: how much loading and dumping times vary, either way.
        delay_running_percent: the mean delay on a path, as a share of its running time.
        delay_stoppage_percent: the chance of a stoppage in each loading and each dumping.
        delay_stoppage_min: its mean length.
        cancel_after_min: how late a trip may leave before it is cancelled.
        on_time_min: how late it may start dumping and still count as on time.
        min_coverage_percent: the floor of each load point that has none of its own.
        tolerance_tonnes: the tolerance of each order that has none of its own.
        delay_cancel_percent: the chance that a trip is called off for a cause outside the plan,
            such as no crew or no coal.
        now: only a trip that is fixed or has left departs before this. `replan` and `roll` set it.
        keep_min: for this long after `now`, the departures that operators hold are kept if at all
            possible. See docs/morning.md.
    """

    name: str = ""
    max_idle_min: int = 120
    changeover_min: int = 0
    weights: Weights = field(default_factory=Weights)
    time_zone: str | None = None
    date_order: str | None = field(default=None, kw_only=True, compare=False)
    # These defaults are assumptions, not measurements.
    delay_spread_percent: float = 10.0
    delay_running_percent: float = 3.0
    delay_stoppage_percent: float = 5.0
    delay_stoppage_min: float = 45.0
    cancel_after_min: int = 120
    on_time_min: int = 15
    min_coverage_percent: float = 0.0
    tolerance_tonnes: float = 0.0
    delay_cancel_percent: float = 0.0
    now: Minute | None = None
    keep_min: int = 720


@dataclass(frozen=True)
class Train(Named):
    """A train, which always runs full.

    Args:
        name: unique among trains.
        operator: who runs it.
        tonnes: what it carries.
        available_from: its earliest departure, or None for any.
        train_type: a name that load points may list in their `train_types`.
    """

    operator: str
    tonnes: float
    available_from: Minute | None = None
    train_type: str | None = None

    @property
    def fleet(self) -> str:
        """The label shared by the trains of one operator, size and type."""
        return f"{self.operator} {self.tonnes:,.12g} t {self.train_type or ''}".rstrip()


@dataclass(frozen=True)
class LoadPoint(Named):
    """A mine's loop and loader. A limit of None does not limit.

    Args:
        name: unique among load points.
        junction: where it joins the timetabled line.
        load_rate_tph: tonnes loaded in an hour.
        region: for filtering charts.
        minutes_in: from the junction to the loop.
        minutes_out: from the loop to the junction.
        setup_min: before loading starts.
        recharge_min: the loader's pause after each train.
        min_train_tonnes: the smallest train that it takes.
        max_train_tonnes: the largest.
        loop_capacity: trains in the loop at once.
        max_trains_per_day: arrivals in a calendar day.
        delay_spread_percent, delay_running_percent, delay_stoppage_percent, delay_stoppage_min:
            for trips to this load point, in place of the dataset's `Settings`.
        min_coverage_percent: its floor, as a share of its orders, or None for the dataset's.
        delay_cancel_percent: the chance that a trip to it is called off, or None for the dataset's.
        train_types: the types of train that it takes, separated by commas, or None for any.
    """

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
    delay_spread_percent: float | None = None
    delay_running_percent: float | None = None
    delay_stoppage_percent: float | None = None
    delay_stoppage_min: float | None = None
    min_coverage_percent: float | None = None
    delay_cancel_percent: float | None = None
    train_types: str | None = None

    def accepts(self, tonnes: float) -> bool:
        """Whether a train of this size is within the load point's limits."""
        most = math.inf if self.max_train_tonnes is None else self.max_train_tonnes
        return (self.min_train_tonnes or 0) <= tonnes <= most

    def accepts_type(self, train_type: str | None) -> bool:
        """Whether the load point takes this type. If it lists types, a train must have one."""
        listed = names_in(self.train_types)
        return not listed or train_type in listed


def name_key(name: str) -> str:
    """The form in which names are compared. Those that differ only in case and spacing are one."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def names_in(listing: str | None) -> list[str]:
    """The names in a cell that separates them by commas."""
    return [name for part in (listing or "").split(",") if (name := part.strip())]


@dataclass(frozen=True)
class Dumper(Named):
    """Where trains unload.

    Args:
        name: unique among dumpers.
        dump_rate_tph: tonnes unloaded in an hour.
        terminal: for filtering charts.
        setup_min: before unloading starts.
        minutes_from_port: from a return path's end to the dumper.
        minutes_to_parking: from the dumper until the changeover starts.
        delay_spread_percent, delay_stoppage_percent, delay_stoppage_min: for dumping here, in
            place of the dataset's `Settings`.
    """

    dump_rate_tph: float
    terminal: str | None = None
    setup_min: int = 0
    minutes_from_port: int = 0
    minutes_to_parking: int = 0
    delay_spread_percent: float | None = None
    delay_stoppage_percent: float | None = None
    delay_stoppage_min: float | None = None


@dataclass(frozen=True)
class Stacker(Named):
    """A machine that builds stockpiles.

    Args:
        name: unique among stackers.
        terminal: for filtering charts.
        stack_rate_tph: tonnes stacked in an hour, or None if it keeps up with any dumper.
    """

    terminal: str | None = None
    stack_rate_tph: float | None = None


@dataclass(frozen=True)
class YardRoute(Record):
    """One way into a row of the stockyard.

    Args:
        row: the row's name.
        dumper: a dumper's name.
        stacker: a stacker that takes coal from that dumper to the row.
    """

    row: str
    dumper: str
    stacker: str


@dataclass(frozen=True)
class Stockpile(Named):
    """A cargo being built in the stockyard.

    Args:
        name: unique among stockpiles.
        row: where it stands.
        preferred_dumper: earns half of the equipment term.
        preferred_stacker: earns the other half.
        ship: what it is for.
        ship_eta: when that is due. The urgency and ships terms read it.
    """

    row: str
    preferred_dumper: str | None = None
    preferred_stacker: str | None = None
    ship: str | None = None
    ship_eta: Minute | None = None


@dataclass(frozen=True)
class Component(Named):
    """An order: coal wanted from one load point for one stockpile.

    Args:
        name: unique among components.
        load_point: a load point's name.
        stockpile: a stockpile's name.
        tonnes: its total, with any coal that has been delivered: see `Dataset.tonnes_left`.
        operator: whose trains must carry it, or None for anyone's.
        priority_factor: multiplies the throughput term of its loads.
        load_from: the earliest that a train may arrive for it, or None for any time.
        dump_by: the latest that its dumping may end, or None for any time.
        tolerance_tonnes: how far over its tonnes it may go, and how far short it may be and still
            count as filled. None stands for the dataset's setting.
    """

    load_point: str
    stockpile: str
    tonnes: float
    operator: str | None = None
    priority_factor: float = 1.0
    load_from: Minute | None = None
    dump_by: Minute | None = None
    tolerance_tonnes: float | None = None

    def allows(self, operator: str) -> bool:
        return self.operator in (None, operator)


@dataclass(frozen=True)
class TrainPath(Named):
    """A timetable slot, from the port or to it.

    Args:
        name: unique among the paths of its direction.
        port: when it is at the port.
        passes: when it passes each junction, as (junction, minute) pairs or as a mapping.
    """

    port: Minute
    passes: tuple[tuple[str, Minute], ...]

    def __post_init__(self) -> None:
        super().__post_init__()
        # Travel order, so that the order of a file's columns makes no difference.
        pairs = self.passes.items() if isinstance(self.passes, Mapping) else self.passes
        plain = ((from_numpy(junction), from_numpy(at)) for junction, at in pairs)
        in_order = sorted(plain, key=lambda passing: (passing[1], passing[0]))
        object.__setattr__(self, "passes", tuple(in_order))

    @cached_property
    def at(self) -> Mapping[str, Minute]:
        return dict(self.passes)


@dataclass(frozen=True)
class Outage(Record):
    """A time during which something cannot be used.

    Args:
        kind: what sort of thing is out. A "train_delay" is a train's outage through which a fixed
            trip may wait.
        resource: its name.
        start: the first minute.
        end: the minute after the last.
        reason: shown on charts.
        closed_to: for a junction, the only direction of paths that it stops. None stops both.
    """

    kind: OutageKind
    resource: str
    start: Minute
    end: Minute
    reason: str | None = None
    closed_to: Direction | None = None

    @property
    def resource_kind(self) -> str:
        return RESOURCE_KINDS[self.kind]

    def stops(self, direction: Direction) -> bool:
        """Whether this outage of a junction applies to the paths of a direction."""
        return self.closed_to in (None, direction)


@dataclass(frozen=True)
class Clash(Record):
    """Two stockpiles that cannot be stacked at once.

    Args:
        stockpile_a: one's name.
        stockpile_b: the other's.
    """

    stockpile_a: str
    stockpile_b: str


@dataclass(frozen=True)
class FixedTrip(Record):
    """A trip that every schedule includes. Waits record a train that is late or held.

    Args:
        roundtrip: the trip.
        mine_wait_min: how much later than its forward path it arrives.
        port_wait_min: how much later than its return path it starts dumping.
    """

    roundtrip: Roundtrip
    mine_wait_min: int = 0
    port_wait_min: int = 0

    @property
    def waits(self) -> tuple[int, int]:
        return self.mine_wait_min, self.port_wait_min


@dataclass(frozen=True)
class StartingTrip(Record):
    """A trip of an earlier plan, from which a solve starts if it is still valid."""

    roundtrip: Roundtrip
