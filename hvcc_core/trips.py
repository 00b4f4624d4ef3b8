"""The timing rules: from a roundtrip's six names to its times, its value and what it holds."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from hvcc_core.clock import Minute
from hvcc_core.dataset import Dataset, Dumper, LoadPoint, Roundtrip, Stacker, TrainPath
from hvcc_core.objective import Terms, cargo_terms, equipment_term, exact, idle_term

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


def loading_minutes(point: LoadPoint, tonnes: float) -> int:
    return point.setup_min + _minutes_to_move(tonnes, point.load_rate_tph)


def dumping_minutes(dumper: Dumper, stacker: Stacker, tonnes: float) -> int:
    rate = min(dumper.dump_rate_tph, stacker.stack_rate_tph or math.inf)
    return dumper.setup_min + _minutes_to_move(tonnes, rate)


def _minutes_to_move(tonnes: float, tonnes_per_hour: float) -> int:
    return math.ceil(60 * exact(tonnes) / exact(tonnes_per_hour))


def passings(path: TrainPath, junction: str) -> list[tuple[str, Minute]]:
    """Where and when a train on this path runs between the port and `junction`, both included."""
    first, last = sorted((path.port, path.at[junction]))
    return [(name, at) for name, at in [("port", path.port), *path.passes] if first <= at <= last]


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

    arrive = forward.at[point.junction] + point.minutes_in
    loaded = arrive + loading_minutes(point, tonnes)
    leave = back.at[point.junction] - point.minutes_out
    dump = back.port + dumper.minutes_from_port
    dumped = dump + dumping_minutes(dumper, stacker, tonnes)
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
        recharged=loaded + point.recharge_min,
        leave=leave,
        dump=dump,
        dumped=dumped,
        free=dumped + dumper.minutes_to_parking + dataset.settings.changeover_min,
        terms=terms,
        value=terms.value(dataset.settings.weights),
    )


def _require_known(dataset: Dataset, roundtrip: Roundtrip) -> None:
    for column, name in roundtrip._asdict().items():
        if name not in getattr(dataset, f"{column}s"):
            raise ValueError(f"the dataset has no {column.replace('_', ' ')} called {name}")
