"""The queue at the port, which decides when a train dumps and with which dumper and stacker."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from hvcc_core.forecast.journey import Journey, Stop
from hvcc_core.forecast.occupancy import Occupancy
from hvcc_core.forecast.queue import UPSET_MIN, Queue, Turn
from hvcc_core.model import timing
from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.holds import Hold
from hvcc_core.objective.terms import equipment_term
from hvcc_core.schedules.trips import Trip

PREFERRED_MIN = 20  # a train waits this much longer for the preferred dumper and stacker
Route = tuple[str, str]  # a dumper and a stacker


class PortQueue(Queue):
    begins = "dump"

    def __init__(self, dataset: Dataset, now: Minute, planned: Sequence[Trip]) -> None:
        super().__init__(dataset, now)
        self._wanted = Occupancy(dataset, (hold for trip in planned for hold in trip.holds))

    def ready(self, journey: Journey) -> Minute:
        return self._ready_after(journey, journey.row.run_home_min)

    def unchanged(self, journey: Journey) -> Turn | None:
        row = journey.row
        if row.dump is None or not self._may_keep_route(journey):
            return None
        turn = self._turn(journey, _route(journey), row.dump)
        return turn if turn.start == row.dump else None

    def options(self, journey: Journey) -> Iterator[Turn]:
        own, since = _route(journey), journey.not_before("dump")
        if self._may_keep_route(journey):
            yield (turn := self._turn(journey, own, since))
            if turn.start < self.now or journey.is_fact("dump"):
                return
        for route in self.dataset.routes_to(journey.row.stockpile or ""):
            if route != own:
                yield self._turn(journey, route, max(since, self.now))

    def _may_keep_route(self, journey: Journey) -> bool:
        (dumper, stacker), row = _route(journey), journey.row
        if dumper not in self.dataset.dumpers or stacker not in self.dataset.stackers:
            return False
        routes = self.dataset.routes_to(row.stockpile or "")
        has_begun = journey.is_fact("dump") or (row.dump or self.now) < self.now
        return (dumper, stacker) in routes or not routes or has_begun

    def _turn(self, journey: Journey, route: Route, since: Minute) -> Turn:
        """The trip's earliest turn on a yard route from `since`, with its cost."""
        row, dumpers = journey.row, self.dataset.dumpers
        old = dumpers.get(row.roundtrip.dumper)
        further = dumpers[route[0]].minutes_from_port - (old.minutes_from_port if old else 0)
        minutes = max(row.run_home_min + further, 0)
        ready = self._ready_after(journey, minutes)
        at = partial(self._dumping, journey, route, minutes)
        turn = self.earliest(journey, max(ready, since), at)
        free = turn.row.free or 0
        away = Hold("train", row.roundtrip.train, row.depart, free)
        upsets = any(map(self._wanted.crowds, turn.holds)) + len(self._wanted.crowds(away))
        preference = equipment_term(self.dataset.stockpiles[row.stockpile or ""], *route)
        return turn._replace(cost=free + UPSET_MIN * upsets - PREFERRED_MIN * preference)

    def _ready_after(self, journey: Journey, run_home: int) -> Minute:
        return journey.after_run("dump", journey.row.leave or 0, self._stops(journey, run_home))

    def _stops(self, journey: Journey, minutes: int) -> list[Stop]:
        """The junctions on the way home, if the timetable still has the train's path."""
        row, point = journey.row, journey.point
        path, stops = self.dataset.return_paths.get(row.roundtrip.return_path), []
        if path and point.junction in path.at:
            leave = timing.leave_time(point, path.at[point.junction])
            stops = sorted((at - leave, name) for name, at in timing.passings(path, point.junction))
        return [*(stop for stop in stops if stop[0] <= minutes), (minutes, None)]

    def _dumping(self, journey: Journey, route: Route, run_home: int, dump: Minute) -> Turn:
        dataset, row = self.dataset, journey.row
        dumper, stacker = dataset.dumpers[route[0]], dataset.stackers[route[1]]
        yard = (
            ("dumper", dumper.name),
            ("stacker", stacker.name),
            ("stockpile", row.stockpile or ""),
        )
        stops = journey.outages(("train", row.roundtrip.train), *yard)
        minutes = timing.dumped_time(dumper, stacker, row.tonnes, dump) - dump
        dumped = journey.after_work("dumped", dump, minutes, stops)
        is_over = dumped == row.dumped and row.free is not None and row.free <= self.now
        row = replace(
            row,
            roundtrip=row.roundtrip._replace(dumper=dumper.name, stacker=stacker.name),
            run_home_min=run_home,
            dump=dump,
            dumped=dumped,
            free=row.free if is_over else timing.free_time(dataset, dumper, dumped),
        )
        holds = (
            Hold("dumper", dumper.name, dump, dumped),
            Hold("stacker", stacker.name, dump, dumped),
            Hold("stockpile", row.stockpile or "", dump, dumped),
        )
        return Turn(row, dump, holds)


def _route(journey: Journey) -> Route:
    return journey.row.roundtrip.dumper, journey.row.roundtrip.stacker
