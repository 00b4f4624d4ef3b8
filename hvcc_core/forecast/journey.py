"""One departed trip while it is being forecast, and how outages stretch its runs and its work."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from hvcc_core.model.actuals import TIMES
from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.departed import DepartedTrip
from hvcc_core.model.records import Direction, LoadPoint, Outage

Stop = tuple[int, str | None]
"""The minutes into a run at which it passes a junction. None stands for the end of the run."""


@dataclass(frozen=True, eq=False)
class Journey:
    """A departed trip's row with its last forecast, and which of its times are facts.

    Attributes:
        known_until: the row's times before this are facts. Later ones were only assumed, so an
            outage may still change them, unless they were reported.
    """

    dataset: Dataset
    row: DepartedTrip
    now: Minute
    known_until: Minute

    @property
    def point(self) -> LoadPoint:
        return self.dataset.load_points[self.row.load_point or ""]

    @property
    def is_late(self) -> bool:
        """Whether the trip has lost time that it might win back."""
        row = self.row
        return any(row.waits) or row.dump is None or row.dump > (row.planned_dump or row.dump)

    def is_fact(self, name: str) -> bool:
        """Whether this time, or any later one of the trip, is known to have happened."""
        return any(
            (at := self.row.time(each)) is not None
            and (at < self.known_until or self.row.time(f"actual_{each}") == at <= self.now)
            for each in TIMES[TIMES.index(name) :]
        )

    def not_before(self, name: str) -> Minute:
        """The earliest that one of the trip's times may now be.

        Time that has passed is not given back, and an estimate stands.
        """
        last = self.row.time(name)
        passed = self.now if last is None else min(last, self.now)
        return max(passed, self.row.time(f"actual_{name}") or passed)

    def after_run(self, name: str, start: Minute, stops: Sequence[Stop]) -> Minute:
        """When a run ends, if the train stands through its outages and at closed junctions."""
        time, done, own = start, 0, self.outages(("train", self.row.roundtrip.train))
        direction: Direction = "forward" if name == "arrive" else "return"
        for minutes, junction in stops:
            time, done = _after(time, minutes - done, own), minutes
            for closure in self.outages(("junction", junction)) if junction else ():
                if closure.stops(direction) and closure.start <= time < closure.end:
                    time = closure.end
        return self._reconciled(name, start + done, time)

    def after_work(self, name: str, start: Minute, minutes: int, stops: Sequence[Outage]) -> Minute:
        """When loading or dumping ends, if it pauses during these outages and then carries on."""
        begins, last = TIMES[TIMES.index(name) - 1], self.row.time(name)
        if self.is_fact(name) and last is not None:
            return last
        if self.row.time(f"actual_{begins}") == start:  # so an earlier outage did not stop it
            stops = [outage for outage in stops if outage.start >= start]
        end, is_as_it_was = _after(start, minutes, stops), start == self.row.time(begins)
        if is_as_it_was and last is not None and last <= self.now and end == start + minutes:
            return last  # A later change to a rate does not retime work that is over.
        end = self._reconciled(name, start + minutes, end)
        is_under_way = is_as_it_was and last is not None and last > self.now
        return max(end, self.now + 1) if is_under_way else end

    def outages(self, *resources: tuple[str, str]) -> list[Outage]:
        found = (o for resource in resources for o in self.dataset.outages_of(*resource))
        return sorted(found, key=lambda outage: outage.start)

    def _reconciled(self, name: str, undisturbed: Minute, held: Minute) -> Minute:
        """The end of a stage, from its forecast and any estimate in the log.

        An estimate may also bring forward the end of a stage that is under way.
        """
        is_under_way = self.is_fact(TIMES[TIMES.index(name) - 1])
        if is_under_way and held == undisturbed and self.row.time(f"actual_{name}") is not None:
            return self.not_before(name)
        return max(held, self.not_before(name))


def _after(start: Minute, minutes: int, outages: Iterable[Outage]) -> Minute:
    """The time at which work of this length ends, if it pauses during each outage.

    The outages must be in the order of their starts.
    """
    end = start + minutes
    for outage in outages:
        if outage.start < end and start < outage.end:
            end, start = end + outage.end - max(outage.start, start), outage.end
    return end
