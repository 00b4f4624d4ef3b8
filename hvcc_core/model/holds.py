"""A trip's use of one resource for a stretch of time."""

from typing import Literal, NamedTuple

from hvcc_core.model.clock import Minute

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
