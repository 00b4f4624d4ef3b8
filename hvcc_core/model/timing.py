"""The timing rules, each stated once. docs/glossary.md draws them on one trip's timeline.

Each takes one minute or an array of them, so a single trip, the solver's builder and the analyses
all work out their times here.
"""

import math
from typing import Protocol, Self, TypeVar

from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.quantities import exact
from hvcc_core.model.records import Dumper, LoadPoint, Stacker, TrainPath


class _Minutes(Protocol):
    def __add__(self, minutes: int, /) -> Self: ...
    def __sub__(self, minutes: int, /) -> Self: ...


Time = TypeVar("Time", bound=_Minutes)


def arrive_time(point: LoadPoint, at_junction: Time) -> Time:
    return at_junction + point.minutes_in


def loaded_time(point: LoadPoint, tonnes: float, arrive: Time) -> Time:
    return arrive + point.setup_min + loading_minutes(point, tonnes)


def recharged_time(point: LoadPoint, loaded: Time) -> Time:
    return loaded + point.recharge_min


def leave_time(point: LoadPoint, at_junction: Time) -> Time:
    return at_junction - point.minutes_out


def dump_time(dumper: Dumper, at_port: Time) -> Time:
    return at_port + dumper.minutes_from_port


def dumped_time(dumper: Dumper, stacker: Stacker, tonnes: float, dump: Time) -> Time:
    return dump + dumper.setup_min + dumping_minutes(dumper, stacker, tonnes)


def free_time(dataset: Dataset, dumper: Dumper, dumped: Time) -> Time:
    return dumped + dumper.minutes_to_parking + dataset.settings.changeover_min


def loading_minutes(point: LoadPoint, tonnes: float) -> int:
    """How long loading takes, without setup."""
    return _minutes_to_move(tonnes, point.load_rate_tph)


def dumping_minutes(dumper: Dumper, stacker: Stacker, tonnes: float) -> int:
    """How long dumping takes without setup, at the rate of the slower machine."""
    return _minutes_to_move(tonnes, min(dumper.dump_rate_tph, stacker.stack_rate_tph or math.inf))


def _minutes_to_move(tonnes: float, tonnes_per_hour: float) -> int:
    return math.ceil(60 * exact(tonnes) / exact(tonnes_per_hour))


def passings(path: TrainPath, junction: str) -> list[tuple[str, Minute]]:
    """Where and when a train on this path runs between the port and `junction`, both included."""
    first, last = sorted((path.port, path.at[junction]))
    return [(name, at) for name, at in [("port", path.port), *path.passes] if first <= at <= last]
