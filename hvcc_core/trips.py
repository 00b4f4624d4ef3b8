"""From a roundtrip's six names to its times, its value and what it holds."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from hvcc_core import timing
from hvcc_core.clock import Minute
from hvcc_core.dataset import Dataset, Roundtrip
from hvcc_core.objective import Terms, cargo_terms, equipment_term, idle_term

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
    """A roundtrip with everything that follows from it. Times are plan minutes."""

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

    @property
    def roundtrip(self) -> Roundtrip:
        return Roundtrip(*(getattr(self, name) for name in Roundtrip._fields))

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


def time_trip(dataset: Dataset, roundtrip: Roundtrip) -> Trip:
    """Work out a roundtrip, whether or not it obeys the rules: `check_schedule` judges that.

    Raises ValueError if it names something unknown or a path that misses its junction.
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

    arrive = timing.arrive_time(point, forward.at[point.junction])
    loaded = timing.loaded_time(point, tonnes, arrive)
    leave = timing.leave_time(point, back.at[point.junction])
    dump = timing.dump_time(dumper, back.port)
    dumped = timing.dumped_time(dumper, stacker, tonnes, dump)
    terms = cargo_terms(dataset, component, tonnes)._replace(
        equipment=equipment_term(
            dataset.stockpiles[component.stockpile], dumper.name, stacker.name
        ),
        idle=idle_term(leave - loaded),
    )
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
        value=terms.value(dataset.settings.weights),
    )


def _require_known(dataset: Dataset, roundtrip: Roundtrip) -> None:
    for column, name in roundtrip._asdict().items():
        if name not in getattr(dataset, f"{column}s"):
            raise ValueError(f"the dataset has no {column.replace('_', ' ')} called {name}")
