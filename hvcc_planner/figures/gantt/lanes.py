"""The lanes of a Gantt chart: who occupies each resource, and for what share of the time."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from hvcc_core import Trip
from hvcc_core.analysis import Hold
from hvcc_core.model import Minute
from hvcc_planner.figures.view import View


@dataclass(frozen=True)
class Slot:
    """A trip's stay in a lane. Stays that overlap get different rows, so that none is hidden."""

    trip: Trip
    hold: Hold
    row: int


@dataclass(frozen=True)
class Lane:
    name: str
    slots: tuple[Slot, ...]
    percent_used: float

    @property
    def rows(self) -> int:
        return 1 + max((slot.row for slot in self.slots), default=0)


def lanes(view: View, kind: str) -> list[Lane]:
    """A lane for each resource of a kind or, under a filter, for those that its trips use.

    Utilisation counts every trip that runs, filtered out or not, over the time on show.
    """
    stays = defaultdict(list)
    for trip in view.schedule.trips:
        hold = next(hold for hold in trip.holds if hold.kind == kind)
        stays[hold.resource].append((trip, hold))
    wanted = {getattr(trip, kind) for trip in view.trips}
    start, end = view.axis.start, view.axis.end
    found = []
    for name, resource in getattr(view.dataset, f"{kind}s").items():
        if name in wanted or not view.filtered:
            held = (hold for trip, hold in stays[name] if trip.roundtrip not in view.lost)
            minutes = _minutes_within(held, start, end)
            available = (end - start) * getattr(resource, "loop_capacity", 1)
            found.append(Lane(name, _stack(stays[name]), 100 * minutes / available))
    return found


def _minutes_within(holds: Iterable[Hold], start: Minute, end: Minute) -> int:
    return sum(max(0, min(hold.end, end) - max(hold.start, start)) for hold in holds)


def _stack(stays: Sequence[tuple[Trip, Hold]]) -> tuple[Slot, ...]:
    busy_until: dict[int, Minute] = {}
    slots = []
    for trip, hold in sorted(stays, key=lambda stay: stay[1].start):
        row = next((r for r, end in busy_until.items() if end <= hold.start), len(busy_until))
        busy_until[row] = hold.end
        slots.append(Slot(trip, hold, row))
    return tuple(slots)
