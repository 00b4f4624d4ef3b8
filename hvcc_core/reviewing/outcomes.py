"""What became of each trip: what its log reports, and what is assumed where the log is silent."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from hvcc_core.model import rules, timing
from hvcc_core.model.actuals import Actual
from hvcc_core.model.clock import Minute
from hvcc_core.model.departed import DepartedTrip
from hvcc_core.morning.one_place import INFERRED
from hvcc_core.morning.state_of_play import advance
from hvcc_core.schedules.arguments import published_trips
from hvcc_core.schedules.known_trips import known_trips
from hvcc_core.schedules.schedule import Schedule
from hvcc_core.schedules.trips import Trip

State = Literal["finished", "running", "cancelled", "stranded"]


@dataclass(frozen=True, kw_only=True)
class TripOutcome:
    """One planned or unplanned trip.

    Attributes:
        plan: None for a trip that was not planned.
        actual: its row of the log, which is empty if the log has none.
        state: a trip is stranded if it is still at the mine and no path can bring it home.
        tonnes: what it delivered, or will deliver.
        late_min: how late it started dumping, or None if it has no plan or delivers nothing.
    """

    plan: Trip | None
    actual: Actual
    state: State
    tonnes: float
    late_min: int | None

    @property
    def delivers(self) -> bool:
        return self.state in ("finished", "running")

    @property
    def is_reported(self) -> bool:
        """Whether the log says anything that bears on the figures."""
        actual = self.actual
        is_inferred = actual.reason in INFERRED
        return not is_inferred and bool(actual.status or actual.times or actual.tonnes is not None)


def as_recorded(schedule: Schedule, log: Sequence[Actual]) -> list[Actual]:
    """A line for each trip as an update would record it, so that the review and the plan agree.

    That adds what earlier logs said, and cancels the trips that cannot have run. Lines about the
    trips of earlier plans are left out.
    """
    published = published_trips("schedule", schedule)
    times = [at for actual in log for at in actual.times.values()]
    end = 1 + max([schedule.dataset.ends, *times, *(trip.free for trip in schedule.trips)])
    # The review has no `now`, so it follows each running trip to its end.
    ended = [replace(a, status=None) if a.status == "running" else a for a in log]
    record = known_trips(advance(schedule.dataset, published, end, ended).dataset, published)
    logged = {actual.forward_path: actual for actual in log}
    lines = (_line(t, record[t.forward_path], logged.get(t.forward_path)) for t in schedule.trips)
    return [*lines, *(actual for actual in log if actual.forward_path is None)]


def _line(plan: Trip, row: DepartedTrip | None, logged: Actual | None) -> Actual:
    line = logged or Actual(forward_path=plan.forward_path)
    if row is None or not (row.is_reported or row.status == "cancelled"):
        return line
    known = {name: getattr(row.roundtrip, name) for name in ("train", "component")}
    fields: dict[str, Any] = {n: v for n, v in known.items() if v != getattr(plan, n)}
    status = "cancelled" if row.status == "cancelled" else line.status
    fields |= row.reported | {"tonnes": row.actual_tonnes, "reason": row.reason, "status": status}
    return replace(line, **fields)


def outcomes_of(schedule: Schedule, actuals: Sequence[Actual]) -> tuple[TripOutcome, ...]:
    """The planned trips in the schedule's order, and then the unplanned ones."""
    logged = {actual.forward_path: actual for actual in actuals}
    pairs: list[tuple[Trip | None, Actual]] = [
        (trip, logged.get(trip.forward_path) or Actual(forward_path=trip.forward_path))
        for trip in schedule.trips
    ]
    pairs += [(None, actual) for actual in actuals if actual.forward_path is None]
    home = _PathsHome(schedule, logged)
    return tuple(_outcome(schedule, plan, actual, home) for plan, actual in pairs)


class _PathsHome:
    """The return paths that no trip has booked, and on which the log shows no other train."""

    def __init__(self, schedule: Schedule, logged: Mapping[str | None, Actual]) -> None:
        self._dataset, booked = schedule.dataset, {trip.return_path for trip in schedule.trips}
        paths = self._dataset.return_paths
        self._spare = {name: path for name, path in paths.items() if name not in booked}
        for trip in schedule.trips:
            actual = logged.get(trip.forward_path)
            if actual and actual.leave is not None and actual.leave > trip.leave:
                first = self._first(trip, actual.leave)
                if first and first[0] == actual.leave:
                    del self._spare[first[1]]

    def take(self, trip: Trip, loaded: Minute) -> int | None:
        """Take the first spare path, and say how much later than its own it reaches the port."""
        if not (first := self._first(trip, loaded)):
            return None
        return self._spare.pop(first[1]).port - self._dataset.return_paths[trip.return_path].port

    def _first(self, trip: Trip, earliest: Minute) -> tuple[Minute, str] | None:
        point = self._dataset.load_points[trip.load_point]
        leaving = (
            (leave, name)
            for name, path in self._spare.items()
            if point.junction in path.at
            and (leave := timing.leave_time(point, path.at[point.junction])) >= earliest
            and rules.reaches(self._dataset, "return", path, point.junction)
        )
        return min(leaving, default=None)


def _outcome(
    schedule: Schedule, plan: Trip | None, actual: Actual, home: _PathsHome
) -> TripOutcome:
    state: State = actual.status or "finished"
    late = _late_at_dumper(plan, actual, home) if plan and state != "cancelled" else None
    if plan and state == "running" and late is None:
        state = "stranded"
    if state in ("cancelled", "stranded"):
        tonnes = 0.0
    elif actual.tonnes is not None:
        tonnes = float(actual.tonnes)
    else:
        tonnes = schedule.dataset.trains[actual.train or (plan.train if plan else "")].tonnes
    return TripOutcome(plan=plan, actual=actual, state=state, tonnes=tonnes, late_min=late)


def _late_at_dumper(plan: Trip, actual: Actual, home: _PathsHome) -> int | None:
    """How late a trip starts dumping, worked out from its last logged time with no queue.

    It is None if a running trip has no path home.
    """
    late = {name: at - getattr(plan, name) for name, at in actual.times.items()}
    for name in ("dump", "dumped"):
        if name in late:
            return int(late[name])
    if not late:
        return 0
    last, minutes = [*late.items()][-1]
    if last == "leave":
        return int(max(minutes, 0))
    if minutes <= plan.idle:
        return 0
    on_spare_path = home.take(plan, plan.loaded + minutes)
    if on_spare_path is None and actual.status != "running":
        return int(minutes - plan.idle)  # it has finished, so it found a way that is not timetabled
    return on_spare_path
