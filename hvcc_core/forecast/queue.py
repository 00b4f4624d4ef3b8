"""The order in which departed trips are served, at the mines and at the port alike."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from hvcc_core.forecast.journey import Journey
from hvcc_core.forecast.occupancy import Occupancy
from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.departed import DepartedTrip
from hvcc_core.model.holds import Hold

UPSET_MIN = 30  # a train waits this much longer to leave a planned trip undisturbed


class Turn(NamedTuple):
    """A trip's turn in a queue: its row with the new times, and what it holds from `start`."""

    row: DepartedTrip
    start: Minute
    holds: tuple[Hold, ...]
    cost: float = 0.0  # in minutes


class Queue(ABC):
    begins: str
    """The time of a trip at which its turn starts."""

    def __init__(self, dataset: Dataset, now: Minute) -> None:
        self.dataset, self.now = dataset, now
        self.occupancy = Occupancy(dataset)
        self.turns: dict[Journey, Turn] = {}

    @abstractmethod
    def ready(self, journey: Journey) -> Minute:
        """The soonest that the train can be there."""

    @abstractmethod
    def unchanged(self, journey: Journey) -> Turn | None:
        """The trip's turn at the time and place last forecast, if that still works."""

    @abstractmethod
    def options(self, journey: Journey) -> Iterator[Turn]:
        """The earliest turn for each choice that the trip still has. There is at least one."""

    def serve(self, journeys: Sequence[Journey], give_back: bool) -> list[DepartedTrip]:
        """Give every trip its turn.

        Trains that have begun come first, then those that are there, then those on the way.
        """
        queue = sorted(journeys, key=lambda each: each.row.time(self.begins) or self.now)
        for rank in range(3):
            group = [each for each in queue if self._rank(each) == rank]
            for each in [each for each in group if not self._take(each, self.unchanged(each))]:
                self._take(each, self._best(each))
        for each in queue if give_back else ():
            if each.is_late:
                self._move_up(each)
        return [self.turns[each].row for each in journeys]

    def earliest(self, journey: Journey, start: Minute, at: Callable[[Minute], Turn]) -> Turn:
        """The first turn from `start` with nothing in its way. One that has begun cannot move."""
        if journey.is_fact(self.begins):
            return at(journey.row.time(self.begins) or start)
        while ends := self._obstacles(journey, turn := at(start)):
            start = max(ends)
        return turn

    def _obstacles(self, journey: Journey, turn: Turn) -> list[Minute]:
        """When each thing that is in a turn's way ends.

        Work that had begun when an outage came pauses for it, and so does any work when its train
        is held. Other work waits until it fits. A turn that is over was not queued for.
        """
        first_minute = [hold._replace(end=turn.start + 1) for hold in turn.holds]
        train = Hold("train", turn.row.roundtrip.train, turn.start, turn.start + 1)
        ends = [
            outage.end
            for hold in (train, *(first_minute if turn.start < self.now else turn.holds))
            for outage in self.dataset.outages_of(hold.kind, hold.resource)
            if hold.overlaps(outage.start, outage.end)
        ]
        if turn.start == journey.row.time(self.begins) and turn.holds[0].end <= self.now:
            return ends
        return ends + [end for hold in turn.holds for end in self.occupancy.crowds(hold)]

    def _rank(self, journey: Journey) -> int:
        if journey.is_fact(self.begins):
            return 0
        was_due = (journey.row.time(self.begins) or self.now) < self.now
        return 1 if was_due and self.ready(journey) <= self.now else 2

    def _best(self, journey: Journey) -> Turn:
        return min(self.options(journey), key=lambda turn: turn.cost)

    def _take(self, journey: Journey, turn: Turn | None) -> bool:
        if turn:
            self.turns[journey] = turn
            self.occupancy.book(turn.holds)
        return turn is not None

    def _move_up(self, journey: Journey) -> None:
        """Move turns earlier where they can, as when an outage has been shortened."""
        old = self.turns.pop(journey)
        self.occupancy.release(old.holds)
        new = self._best(journey)
        self._take(journey, new if (new.cost, new.start) < (old.cost, old.start) else old)
