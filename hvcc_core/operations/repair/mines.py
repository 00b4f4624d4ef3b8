"""The queue at the mines."""

from collections.abc import Iterator, Sequence

from hvcc_core import rules, timing
from hvcc_core.clock import Minute
from hvcc_core.dataset import Dataset
from hvcc_core.operations.departures import Departure
from hvcc_core.operations.repair.queue import FOR_EVER, UPSET_MIN, Queue, Slot
from hvcc_core.records import LoadPoint
from hvcc_core.trips import Hold, Trip


class MineQueue(Queue):
    """Chooses when loading starts, and the path home."""

    def __init__(
        self,
        dataset: Dataset,
        departures: Sequence[Departure],
        planned: Sequence[Trip],
        now: Minute,
    ) -> None:
        super().__init__(dataset, now)
        self._departures = departures
        self._wanted = {trip.return_path for trip in planned}

    def due(self, departure: Departure) -> Minute:
        return departure.arrive or self.now

    def ready(self, departure: Departure) -> Minute:
        """The soonest that it can have arrived. Time that has passed is not given back."""
        trip, on_path = departure.roundtrip, self._on_path(departure)
        ran = self._after_running(
            trip.train, self.dataset.forward_paths[trip.forward_path].port, on_path
        )
        return max(ran, on_path + departure.entered_waits[0], min(self.due(departure), self.now))

    def is_there(self, departure: Departure) -> bool:
        return self.ready(departure) < self.now

    def unchanged(self, departure: Departure) -> Slot | None:
        due, own = self.due(departure), departure.roundtrip.return_path
        slot = self._slot(departure, own, max(due, self.ready(departure)))
        return slot if slot and slot.start == due else None

    def options(self, departure: Departure) -> Iterator[Slot]:
        ready, own = self.ready(departure), departure.roundtrip.return_path
        left = departure.leave if departure.has_left_mine(self.now) else None
        slot = self._slot(departure, own, ready)
        if slot:
            yield slot
        if slot and left is not None:
            return
        for name, path in self.dataset.return_paths.items():
            at = path.at.get(self._point(departure).junction)
            leave = rules.ALWAYS if at is None else timing.leave_time(self._point(departure), at)
            if (
                name != own
                and leave >= (left or self.now)
                and (other := self._slot(departure, name, ready))
            ):
                yield other

    def give_up(self, departure: Departure) -> None:
        loop = Hold("load_point", self._point(departure).name, self.ready(departure), FOR_EVER)
        self.occupancy.book([loop])

    def _slot(self, departure: Departure, path_name: str, start: Minute) -> Slot | None:
        """The earliest loading from `start` that catches this path. Loading is never paused."""
        trip, point = departure.roundtrip._replace(return_path=path_name), self._point(departure)
        path, tonnes = (
            self.dataset.return_paths.get(path_name),
            self.dataset.trains[trip.train].tonnes,
        )
        if path is None or point.junction not in path.at or self._is_taken(departure, path_name):
            return None
        leave = timing.leave_time(point, path.at[point.junction])
        if departure.stayed and leave < self.now:
            return None

        def needs(arrive: Minute) -> tuple[Hold, ...]:
            loaded = timing.loaded_time(point, tonnes, arrive)
            return (
                Hold("train", trip.train, arrive, loaded),
                Hold("load_point", point.name, arrive, leave),
                Hold("loader", point.name, arrive, timing.recharged_time(point, loaded)),
            )

        arrive = self.occupancy.earliest(start, needs)
        while arrive < leave and self._is_over_quota(point, arrive):
            arrive = self.occupancy.earliest(arrive + 1, needs)
        cannot_move = self.occupancy.obstacles(Hold("train", trip.train, leave, leave + 1))
        if timing.loaded_time(point, tonnes, arrive) > leave or cannot_move:
            return None
        if rules.closed_passings(self.dataset, path, point.junction):
            return None
        is_new = path_name != departure.roundtrip.return_path
        cost = path.port + UPSET_MIN * (is_new + (path_name in self._wanted))
        return Slot(trip, arrive, arrive - self._on_path(departure), needs(arrive)[1:], cost)

    def _is_taken(self, departure: Departure, path: str) -> bool:
        others = (self.slots.get(each, each) for each in self._departures if each is not departure)
        return any(other.roundtrip.return_path == path for other in others)

    def _is_over_quota(self, point: LoadPoint, arrive: Minute) -> bool:
        """A train that has already arrived cannot be turned away."""
        earlier = [hold.start for hold in self.occupancy.of("loader", point.name)]
        return arrive >= self.now and rules.quota_used_up(self.dataset, point, earlier, [arrive])[0]

    def _point(self, departure: Departure) -> LoadPoint:
        order = self.dataset.components[departure.roundtrip.component]
        return self.dataset.load_points[order.load_point]

    def _on_path(self, departure: Departure) -> Minute:
        point, path = self._point(departure), departure.roundtrip.forward_path
        return timing.arrive_time(point, self.dataset.forward_paths[path].at[point.junction])
