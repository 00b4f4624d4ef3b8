"""The queue at the mines, which decides when a train loads and which path it takes home."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from hvcc_core.forecast.journey import Journey, Stop
from hvcc_core.forecast.queue import UPSET_MIN, Queue, Turn
from hvcc_core.model import rules, timing
from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.departed import DepartedTrip
from hvcc_core.model.holds import Hold
from hvcc_core.model.patterns import is_same_run
from hvcc_core.model.records import TrainPath
from hvcc_core.schedules.trips import Trip


class MineQueue(Queue):
    begins = "arrive"

    def __init__(
        self, dataset: Dataset, now: Minute, journeys: Sequence[Journey], planned: Sequence[Trip]
    ) -> None:
        super().__init__(dataset, now)
        self._journeys, self._wanted = journeys, {trip.return_path for trip in planned}

    def unchanged(self, journey: Journey) -> Turn | None:
        turn = self._on_own_path(journey, max(journey.row.arrive, self.ready(journey)))
        return turn if turn and turn.start == journey.row.arrive else None

    def options(self, journey: Journey) -> Iterator[Turn]:
        ready, point, least = self.ready(journey), journey.point, math.inf
        if own := self._on_own_path(journey, ready):
            yield own
            if (own.row.leave or 0) < self.now or journey.is_fact("leave"):
                return
            least = own.cost
        for path in self._spare_paths(journey, max(ready, journey.not_before("leave"))):
            leave = timing.leave_time(point, path.at[point.junction])
            if leave < least and (turn := self._leaving(journey, ready, leave)):
                upsets = UPSET_MIN * (1 + (path.name in self._wanted))
                yield (turn := _by_path(journey, turn, path)._replace(cost=path.port + upsets))
                least = min(least, turn.cost)
        if least == math.inf:
            yield self._with_no_path(journey, ready)

    def ready(self, journey: Journey) -> Minute:
        row, junction = journey.row, journey.point.junction
        if journey.is_fact("arrive"):
            return row.arrive
        path = self.dataset.forward_paths.get(row.roundtrip.forward_path)
        stops: list[Stop] = [(0, "port"), (row.run_out_min - journey.point.minutes_in, junction)]
        if path and path.port == row.planned_depart and junction in path.at:
            stops = [(at - path.port, name) for name, at in timing.passings(path, junction)]
        stops = [stop for stop in stops if 0 <= stop[0] <= row.run_out_min]
        start = max(row.depart, row.planned_depart)
        return journey.after_run("arrive", start, [*stops, (row.run_out_min, None)])

    def _on_own_path(self, journey: Journey, ready: Minute) -> Turn | None:
        row, point = journey.row, journey.point
        path = self.dataset.return_paths.get(row.roundtrip.return_path)
        if row.leave is None:
            return None
        if journey.is_fact("leave"):
            return self._loading(journey, row.leave, row.arrive)
        if row.leave < self.now:  # It has gone, whatever has become of the path since.
            return self._leaving(journey, ready, row.leave)
        if path is None or not rules.reaches(self.dataset, "return", path, point.junction):
            return None
        leave = timing.leave_time(point, path.at[point.junction])
        if leave < journey.not_before("leave") or not is_same_run(leave, row.leave):
            return None
        if turn := self._leaving(journey, ready, leave):
            turn = turn if leave == row.leave else _by_path(journey, turn, path)
            return turn._replace(cost=path.port)
        return None

    def _spare_paths(self, journey: Journey, since: Minute) -> list[TrainPath]:
        """The return paths that a trip could take, in the order of leaving.

        A trip that has had its turn gives up the path that it had before.
        """
        point = journey.point
        rows = (self.turns[each].row if each in self.turns else each.row for each in self._journeys)
        own = journey.row.roundtrip.forward_path
        taken = {
            r.roundtrip.return_path for r in rows if r.leave and r.roundtrip.forward_path != own
        }
        spare = (
            path
            for path in self.dataset.return_paths.values()
            if point.junction in path.at
            and timing.leave_time(point, path.at[point.junction]) >= since
            and path.name not in taken
            and rules.reaches(self.dataset, "return", path, point.junction)
        )
        return sorted(spare, key=lambda path: (path.at[point.junction], path.name))

    def _leaving(self, journey: Journey, ready: Minute, leave: Minute) -> Turn | None:
        """The train's first turn at the loader from `ready`, or None if it would miss `leave`."""
        at = partial(self._loading, journey, leave)
        turn = self.earliest(journey, ready, at)
        while turn.start < leave and self._is_over_quota(journey, turn.start):
            turn = self.earliest(journey, turn.start + 1, at)
        own = self.dataset.outages_of("train", journey.row.roundtrip.train)
        is_held = any(outage.start <= leave < outage.end for outage in own)
        return None if turn.row.loaded > leave or is_held else turn

    def _loading(self, journey: Journey, leave: Minute | None, arrive: Minute) -> Turn:
        row, point = journey.row, journey.point
        stops = journey.outages(("train", row.roundtrip.train), ("load_point", point.name))
        minutes = timing.loaded_time(point, row.tonnes, arrive) - arrive
        loaded = journey.after_work("loaded", arrive, minutes, stops)
        holds = (
            Hold("load_point", point.name, arrive, leave or loaded),
            Hold("loader", point.name, arrive, timing.recharged_time(point, loaded)),
        )
        return Turn(replace(row, arrive=arrive, loaded=loaded, leave=leave), arrive, holds)

    def _with_no_path(self, journey: Journey, ready: Minute) -> Turn:
        """The turn of a train for which no return path is left.

        The train is stranded in the loop, unless its log shows that it has been running late.

        Such a train was not reported as still being there, so it found a way that is not listed.
        """
        turn = self.earliest(journey, ready, partial(self._loading, journey, None))
        last, loaded = journey.row.leave, turn.row.loaded
        if journey.row.reported and last is not None and max(last, loaded) < self.now:
            return self._loading(journey, max(last, loaded), turn.start)
        loop, loader = turn.holds
        return turn._replace(holds=(loop._replace(end=self.dataset.ends), loader), cost=math.inf)

    def _is_over_quota(self, journey: Journey, arrive: Minute) -> bool:
        """Whether an arrival would exceed a quota.

        A train that has already arrived cannot be turned away.
        """
        if arrive < self.now or journey.is_fact("arrive"):
            return False
        earlier = [hold.start for hold in self.occupancy.of("loader", journey.point.name)]
        return rules.quota_used_up(self.dataset, journey.point, earlier, [arrive])[0]


def _by_path(journey: Journey, turn: Turn, path: TrainPath) -> Turn:
    return turn._replace(row=homeward_on(journey.dataset, turn.row, path))


def homeward_on(dataset: Dataset, row: DepartedTrip, path: TrainPath) -> DepartedTrip:
    """The row of a train that leaves the mine on this return path."""
    dumper = dataset.dumpers.get(row.roundtrip.dumper)
    due = timing.dump_time(dumper, path.port) if dumper else path.port
    roundtrip = row.roundtrip._replace(return_path=path.name)
    return replace(row, roundtrip=roundtrip, run_home_min=max(due - (row.leave or due), 0))
