"""The queue at the port."""

from collections.abc import Iterator, Sequence

from hvcc_core import timing
from hvcc_core.clock import MINUTES_PER_DAY, Minute
from hvcc_core.dataset import Dataset
from hvcc_core.objective import equipment_term
from hvcc_core.operations.departures import Departure
from hvcc_core.operations.repair.occupancy import Occupancy
from hvcc_core.operations.repair.queue import UPSET_MIN, Queue, Slot
from hvcc_core.records import Roundtrip
from hvcc_core.trips import Hold, Trip

PREFERRED_MIN = 20  # a repair waits this much longer for the preferred dumper and stacker
LONGEST_RESTART_MIN = MINUTES_PER_DAY  # after that, a part-dumped train moves to another dumper


class PortQueue(Queue):
    """Chooses when dumping starts, and the dumper and stacker."""

    def __init__(
        self, dataset: Dataset, loaded: dict[Departure, Slot], planned: Sequence[Trip], now: Minute
    ) -> None:
        super().__init__(dataset, now)
        self._trips = {each: slot.roundtrip for each, slot in loaded.items()}
        holds = (hold for trip in planned for hold in trip.holds)
        self._wanted = Occupancy(dataset.replace(outages=()), holds)

    def due(self, departure: Departure) -> Minute:
        trip = self._trips[departure]
        if departure.dump is not None and trip == departure.roundtrip:
            return departure.dump
        return self.dataset.return_paths[trip.return_path].port

    def unchanged(self, departure: Departure) -> Slot | None:
        trip, due = self._trips[departure], self.due(departure)
        if trip != departure.roundtrip or not self._may_keep_route(departure):
            return None
        slot = self._slot(departure, trip, due)
        return slot if slot.start == due else None

    def options(self, departure: Departure) -> Iterator[Slot]:
        trip, floor = self._trips[departure], min(self.due(departure), self.now)
        if self._may_keep_route(departure):
            yield (slot := self._slot(departure, trip, floor))
            if self._has_begun(departure) and slot.start < self.now + LONGEST_RESTART_MIN:
                return
            floor = self.now
        for dumper, stacker in self.dataset.routes_to(self._pile(trip)):
            if (other := trip._replace(dumper=dumper, stacker=stacker)) != trip:
                yield self._slot(departure, other, floor)

    def _may_keep_route(self, departure: Departure) -> bool:
        trip = self._trips[departure]
        if trip.dumper not in self.dataset.dumpers or trip.stacker not in self.dataset.stackers:
            return False
        routes = self.dataset.routes_to(self._pile(trip))
        return (trip.dumper, trip.stacker) in routes or not routes or self._has_begun(departure)

    def _has_begun(self, departure: Departure) -> bool:
        """Whether it was due to, or is waiting since an outage cut its dumping short."""
        trip = self._trips[departure]
        needs = self._needs(trip, self._on_path(trip))
        return self.due(departure) < self.now or any(
            hold.start < outage.start < hold.end and hold.start < self.now
            for hold in needs
            for outage in self.dataset.outages_of(hold.kind, hold.resource)
        )

    def _slot(self, departure: Departure, trip: Roundtrip, floor: Minute) -> Slot:
        dataset, on_path = self.dataset, self._on_path(trip)
        point = dataset.load_points[dataset.components[trip.component].load_point]
        leave = timing.leave_time(point, dataset.return_paths[trip.return_path].at[point.junction])
        ready = max(
            self._after_running(trip.train, leave, on_path),
            on_path + departure.entered_waits[1],
            floor,
        )
        dump = self.occupancy.earliest(ready, lambda start: self._needs(trip, start))
        train, *yard = self._needs(trip, dump)
        free = timing.free_time(dataset, dataset.dumpers[trip.dumper], train.end)
        upsets = any(map(self._wanted.obstacles, yard)) + len(
            self._wanted.obstacles(train._replace(start=leave, end=free))
        )
        pile = dataset.stockpiles[self._pile(trip)]
        cost = (
            free
            + UPSET_MIN * upsets
            - PREFERRED_MIN * equipment_term(pile, trip.dumper, trip.stacker)
        )
        return Slot(trip, dump, dump - on_path, tuple(yard), cost)

    def _needs(self, trip: Roundtrip, dump: Minute) -> tuple[Hold, ...]:
        dataset = self.dataset
        machines = dataset.dumpers[trip.dumper], dataset.stackers[trip.stacker]
        dumped = timing.dumped_time(*machines, dataset.trains[trip.train].tonnes, dump)
        return (
            Hold("train", trip.train, dump, dumped),
            Hold("dumper", trip.dumper, dump, dumped),
            Hold("stacker", trip.stacker, dump, dumped),
            Hold("stockpile", self._pile(trip), dump, dumped),
        )

    def _on_path(self, trip: Roundtrip) -> Minute:
        port = self.dataset.return_paths[trip.return_path].port
        return timing.dump_time(self.dataset.dumpers[trip.dumper], port)

    def _pile(self, trip: Roundtrip) -> str:
        return self.dataset.components[trip.component].stockpile
