"""The order in which departed trips are served, at the mines and at the port alike."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hvcc_core import rules
from hvcc_core.clock import Minute
from hvcc_core.dataset import Dataset
from hvcc_core.operations.departures import Departure
from hvcc_core.operations.repair.occupancy import Occupancy
from hvcc_core.records import Roundtrip
from hvcc_core.trips import Hold

UPSET_MIN = 30  # a repair waits this much longer to leave a planned trip undisturbed
FOR_EVER = -rules.ALWAYS


class Slot(NamedTuple):
    """A trip's turn in a queue: its names as they then stand, and what it holds from `start`."""

    roundtrip: Roundtrip
    start: Minute
    wait: int
    holds: tuple[Hold, ...]
    cost: float  # in minutes


class Queue(ABC):
    def __init__(self, dataset: Dataset, now: Minute) -> None:
        self.dataset, self.now = dataset, now
        self.occupancy = Occupancy(dataset)
        self.slots: dict[Departure, Slot] = {}

    @abstractmethod
    def due(self, departure: Departure) -> Minute:
        """When its turn was to start."""

    @abstractmethod
    def unchanged(self, departure: Departure) -> Slot | None:
        """Its turn as last planned, if that still works."""

    @abstractmethod
    def options(self, departure: Departure) -> Iterator[Slot]:
        """The earliest turn for each choice that the trip still has."""

    def is_there(self, departure: Departure) -> bool:
        return self.due(departure) < self.now

    def give_up(self, departure: Departure) -> None:  # noqa: B027 (only the mines have to)
        """Called for a trip with no option."""

    def serve(self, departures: Sequence[Departure]) -> dict[Departure, Slot]:
        """Trains that are already there come first. Last, any that were delayed move up."""
        queue = sorted(departures, key=self.due)
        for is_there in (True, False):
            group = [each for each in queue if self.is_there(each) == is_there]
            hit = [each for each in group if not self._take(each, self.unchanged(each))]
            for each in sorted(hit, key=lambda each: not self._has_one_option(each)):
                if not self._take(each, self._best(each)):
                    self.give_up(each)
        for each in queue:
            if each.was_delayed and each in self.slots:
                self._move_up(each)
        return self.slots

    def _has_one_option(self, departure: Departure) -> bool:
        options = self.options(departure)
        return next(options, None) is not None and next(options, None) is None

    def _best(self, departure: Departure) -> Slot | None:
        return min(self.options(departure), key=lambda slot: slot.cost, default=None)

    def _take(self, departure: Departure, slot: Slot | None) -> bool:
        if slot:
            self.slots[departure] = slot
            self.occupancy.book(slot.holds)
        return slot is not None

    def _move_up(self, departure: Departure) -> None:
        old = self.slots.pop(departure)
        self.occupancy.release(old.holds)
        new = self._best(departure) or old
        self._take(departure, new if (new.cost, new.start) < (old.cost, old.start) else old)

    def _after_running(self, train: str, start: Minute, end: Minute) -> Minute:
        """When a run really ends, if the train stands still through its own outages."""
        for outage in sorted(self.dataset.outages_of("train", train), key=lambda o: o.start):
            if outage.start < end and start < outage.end:
                end, start = end + outage.end - max(outage.start, start), outage.end
        return end
