"""Who holds each resource when, for trips that are placed one at a time and may wait."""

from collections import defaultdict
from collections.abc import Iterable

from hvcc_core.model import rules
from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.holds import Hold


class Occupancy:
    def __init__(self, dataset: Dataset, holds: Iterable[Hold] = ()) -> None:
        self._dataset = dataset
        self._holds: dict[tuple[str, str], list[Hold]] = defaultdict(list)
        self.book(holds)

    def of(self, kind: str, resource: str) -> list[Hold]:
        return self._holds[kind, resource]

    def book(self, holds: Iterable[Hold]) -> None:
        for hold in holds:
            self.of(hold.kind, hold.resource).append(hold)

    def release(self, holds: Iterable[Hold]) -> None:
        for hold in holds:
            self.of(hold.kind, hold.resource).remove(hold)

    def crowds(self, hold: Hold) -> list[Minute]:
        """The end of each period in which other holds leave no room for this one."""
        if hold.end <= hold.start:
            return []
        dataset, kind, name, ends = self._dataset, hold.kind, hold.resource, []
        rivals = dataset.clashing_with(name) if kind == "stockpile" else ()
        others = [other for each in (name, *rivals) for other in self.of(kind, each)]
        others = [other for other in others if hold.overlaps(other.start, other.end)]
        for moment in (max(other.start, hold.start) for other in others):
            present = [other.end for other in others if other.start <= moment < other.end]
            if len(present) >= rules.capacity(dataset, kind, name):
                ends.append(min(present))
        return ends
