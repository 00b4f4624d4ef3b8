"""One row of the log of what really happened. docs/actuals.md describes the file."""

from dataclasses import dataclass
from typing import Literal, get_args

from hvcc_core.model.clock import Minute
from hvcc_core.model.records import Record

Status = Literal["cancelled", "running", "finished"]
STATUSES: tuple[Status, ...] = get_args(Status)
TIMES = ("depart", "arrive", "loaded", "leave", "dump", "dumped")
"""The times that a log may give, in the order in which they happen."""
EARLIEST_MIN = 6 * 60
"""No train runs more than this long ahead of its plan."""
NAMES = ("train", "component", "dumper", "stacker")
"""The names that a log may give in place of the plan's."""


@dataclass(frozen=True, kw_only=True)
class Actual(Record):
    """What happened to one trip. Times are plan minutes, and None means that nothing was reported.

    Args:
        forward_path: that of the planned or recorded trip, even if the train left on another. None
            is for a trip that was not planned, which needs `train`, `component` and `depart`.
        status: "cancelled", "finished", or "running" if the trip has not got past its last
            reported time.
        depart: when it left the port.
        arrive: when it started loading.
        loaded: when it finished loading.
        leave: when it left the load point.
        dump: when it started dumping.
        dumped: when it finished dumping.
        tonnes: what it carried.
        train, component, dumper, stacker: their names, where they were not as planned.
        reason: the planner's own words.
    """

    forward_path: str | None = None
    status: Status | None = None
    depart: Minute | None = None
    arrive: Minute | None = None
    loaded: Minute | None = None
    leave: Minute | None = None
    dump: Minute | None = None
    dumped: Minute | None = None
    tonnes: float | None = None
    train: str | None = None
    component: str | None = None
    dumper: str | None = None
    stacker: str | None = None
    reason: str | None = None

    @property
    def times(self) -> dict[str, Minute]:
        """The times that were reported, by name, in the order of `TIMES`."""
        return {name: at for name in TIMES if (at := getattr(self, name)) is not None}


def column_of(field: str) -> str:
    """The log's heading for a field of `Actual`."""
    return field if field in ("forward_path", "status", "reason") else f"actual_{field}"


def merged_times(old: dict[str, Minute], new: dict[str, Minute]) -> dict[str, Minute]:
    """The reported times of a trip that an earlier log also covered.

    An earlier log's times stand, unless the new one gives them again or contradicts them.
    """

    def agrees(name: str, at: Minute) -> bool:
        place = TIMES.index(name)
        return all(t <= at if TIMES.index(other) < place else at <= t for other, t in new.items())

    both = {name: at for name, at in old.items() if agrees(name, at)} | new
    return {name: both[name] for name in TIMES if name in both}
