"""From a roundtrip's six names to its times, its value and what it holds."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

from hvcc_core import timing
from hvcc_core.clock import Minute
from hvcc_core.dataset import Dataset
from hvcc_core.objective import Terms, cargo_terms, equipment_term, exact, idle_term
from hvcc_core.records import Roundtrip
from hvcc_core.ships.term import ships_term

# "load_point" is the load point's loop, which is also what its outages close.
HoldKind = Literal["train", "load_point", "loader", "dumper", "stacker", "stockpile"]


class Hold(NamedTuple):
    """A resource in use from `start` until just before `end`."""

    kind: HoldKind
    resource: str
    start: Minute
    end: Minute

    def overlaps(self, start: Minute, end: Minute) -> bool:
        return self.start < end and start < self.end


@dataclass(frozen=True, kw_only=True)
class Trip:
    """A roundtrip with everything that follows from it. Times are plan minutes.

    Attributes:
        component, train, forward_path, return_path, dumper, stacker: as in `Roundtrip`.
        load_point, stockpile: the component's.
        tonnes: the train's.
        depart, arrive, loaded, recharged, leave, dump, dumped, free: see docs/glossary.md.
        terms: the objective's terms, unweighted.
        value: what it adds to the objective: `terms`, and what it earns of the ships term.
        mine_wait_min, port_wait_min: as in `FixedTrip`. `arrive` and `dump` include them.
    """

    component: str
    train: str
    forward_path: str
    return_path: str
    dumper: str
    stacker: str
    load_point: str
    stockpile: str
    tonnes: float
    depart: Minute
    arrive: Minute
    loaded: Minute
    recharged: Minute
    leave: Minute
    dump: Minute
    dumped: Minute
    free: Minute
    terms: Terms
    value: float
    mine_wait_min: int = 0
    port_wait_min: int = 0

    @property
    def roundtrip(self) -> Roundtrip:
        return Roundtrip(*(getattr(self, name) for name in Roundtrip._fields))

    @property
    def waits(self) -> tuple[int, int]:
        return self.mine_wait_min, self.port_wait_min

    @property
    def idle(self) -> int:
        return self.leave - self.loaded

    @property
    def holds(self) -> tuple[Hold, ...]:
        return (
            Hold("train", self.train, self.depart, self.free),
            Hold("load_point", self.load_point, self.arrive, self.leave),
            Hold("loader", self.load_point, self.arrive, self.recharged),
            Hold("dumper", self.dumper, self.dump, self.dumped),
            Hold("stacker", self.stacker, self.dump, self.dumped),
            Hold("stockpile", self.stockpile, self.dump, self.dumped),
        )


def time_trip(dataset: Dataset, roundtrip: Roundtrip, waits: tuple[int, int] | None = None) -> Trip:
    """Work out a roundtrip, whether or not it obeys the rules: `check_schedule` judges that.

    `waits` replace the dataset's. Raises ValueError if it names something unknown, or a path that
    misses its junction.
    """
    _require_known(dataset, roundtrip)
    component = dataset.components[roundtrip.component]
    point = dataset.load_points[component.load_point]
    forward = dataset.forward_paths[roundtrip.forward_path]
    back = dataset.return_paths[roundtrip.return_path]
    for path in (forward, back):
        if point.junction not in path.at:
            raise ValueError(f"path {path.name} does not pass {point.junction}, for {point.name}")
    tonnes = dataset.trains[roundtrip.train].tonnes
    dumper, stacker = dataset.dumpers[roundtrip.dumper], dataset.stackers[roundtrip.stacker]

    mine_wait, port_wait = waits or dataset.waits(roundtrip)
    arrive = timing.arrive_time(point, forward.at[point.junction]) + mine_wait
    loaded = timing.loaded_time(point, tonnes, arrive)
    leave = timing.leave_time(point, back.at[point.junction])
    dump = timing.dump_time(dumper, back.port) + port_wait
    dumped = timing.dumped_time(dumper, stacker, tonnes, dump)
    terms = cargo_terms(dataset, component, tonnes)._replace(
        equipment=equipment_term(
            dataset.stockpiles[component.stockpile], dumper.name, stacker.name
        ),
        idle=idle_term(leave - loaded),
    )
    weights = dataset.settings.weights
    value = terms.value(weights)
    if weights.ships:
        value += weights.ships * float(ships_term(dataset).of_load(component.name, tonnes, dumped))
    return Trip(
        **roundtrip._asdict(),
        load_point=point.name,
        stockpile=component.stockpile,
        tonnes=tonnes,
        depart=forward.port,
        arrive=arrive,
        loaded=loaded,
        recharged=timing.recharged_time(point, loaded),
        leave=leave,
        dump=dump,
        dumped=dumped,
        free=timing.free_time(dataset, dumper, dumped),
        terms=terms,
        value=value,
        mine_wait_min=mine_wait,
        port_wait_min=port_wait,
    )


def timed_trips(dataset: Dataset, roundtrips: Iterable[Roundtrip]) -> list[Trip]:
    """Those that `time_trip` can work out."""
    trips = []
    for roundtrip in roundtrips:
        with suppress(ValueError):
            trips.append(time_trip(dataset, roundtrip))
    return trips


def railed_tonnes(trips: Iterable[Trip]) -> dict[str, Fraction]:
    """The tonnes that the trips bring to each component. Any other component gives 0."""
    tonnes: dict[str, Fraction] = defaultdict(Fraction)
    for trip in trips:
        tonnes[trip.component] += exact(trip.tonnes)
    return tonnes


def _require_known(dataset: Dataset, roundtrip: Roundtrip) -> None:
    for column, name in roundtrip._asdict().items():
        if name not in getattr(dataset, f"{column}s"):
            raise ValueError(f"the dataset has no {column.replace('_', ' ')} called {name}")
