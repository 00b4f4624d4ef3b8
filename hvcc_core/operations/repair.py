"""Settles the trips that have departed: which stand, which can be repaired, and which cannot."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from hvcc_core.analysis.changes import differences
from hvcc_core.analysis.insertions import Insertions, fleets_for
from hvcc_core.check import Violation, check_schedule, describe
from hvcc_core.clock import Minute
from hvcc_core.dataset import Dataset, Roundtrip, Table, TrainPath
from hvcc_core.schedule import Schedule
from hvcc_core.trips import time_trip

_NO_IDLE_LIMIT = 2**40


@dataclass(frozen=True)
class Hit:
    """A departed trip that breaks a rule as published, and its repair if it has one."""

    roundtrip: Roundtrip
    reason: str
    repair: Roundtrip | None = None
    train_held: bool = False

    @property
    def outcome(self) -> str:
        if self.repair:
            return f"repaired ({'; '.join(differences(self.roundtrip, self.repair))})"
        if self.train_held:
            return f"stranded, and {self.roundtrip.train} is held out of the plan"
        return "left out of the plan, as it cannot have run as published"

    def __str__(self) -> str:
        return f"{describe(self.roundtrip)} is {self.outcome}: {self.reason}"


def sift(
    dataset: Dataset, roundtrips: Iterable[Roundtrip]
) -> tuple[list[Roundtrip], dict[Roundtrip, Violation]]:
    """Split trips into those that can all be fixed, and the rest, each with a rule it breaks.

    Of trips that conflict with each other, the one listed last gives way.
    """
    sound = list(dict.fromkeys(roundtrips))
    broken: dict[Roundtrip, Violation] = {}
    while violations := check_schedule(dataset.with_fixed(sound), sound):
        # A trip that is broken on its own must not take a sound one with it.
        for violation in [v for v in violations if len(v.trips) == 1] or violations:
            if broken.keys().isdisjoint(violation.trips):
                broken[max(violation.trips, key=sound.index)] = violation
        sound = [roundtrip for roundtrip in sound if roundtrip not in broken]
    return sound, broken


def settle(
    dataset: Dataset, departed: Sequence[Roundtrip], planned: Sequence[Roundtrip], now: Minute
) -> tuple[list[Roundtrip], list[Hit]]:
    """The departed trips as they will now run, and the ones that were hit.

    Repairs fit around the departed trips, and keep clear of the `planned` ones where they can.
    """
    sound, broken = sift(dataset, departed)
    standing, future = Schedule.of(dataset, sound), Schedule.of(dataset, planned)
    suited = [r for r in departed if r in broken and _train_suits(dataset, r)]
    queue = [r for r in suited if _best_repair(standing, future, r, now)]
    repairs = _repair_together(standing, future, queue, now)
    hits = []
    for roundtrip in filter(broken.__contains__, departed):
        violation, repair = broken[roundtrip], repairs.get(roundtrip)
        held = repair is None and _held(dataset, roundtrip, violation, now)
        reason = violation.message.removeprefix(f"{describe(roundtrip)}: ")
        hits.append(Hit(roundtrip, reason, repair, held))
    return [*sound, *repairs.values()], hits


def _train_suits(dataset: Dataset, roundtrip: Roundtrip) -> bool:
    component = dataset.components.get(roundtrip.component)
    fleets = fleets_for(dataset, component) if component else []
    return any(train.name == roundtrip.train for fleet in fleets for train in fleet)


def _repair_together(
    standing: Schedule, future: Schedule, queue: list[Roundtrip], now: Minute
) -> dict[Roundtrip, Roundtrip]:
    """Repair trips in turn. Those that the others leave no room for go first in the next try."""
    best: dict[Roundtrip, Roundtrip] = {}
    tried: list[list[Roundtrip]] = []
    while len(best) < len(queue) and queue not in tried and len(tried) <= len(queue):
        tried.append(queue)
        schedule, repairs = standing, {}
        for roundtrip in queue:
            if repair := _best_repair(schedule, future, roundtrip, now):
                repairs[roundtrip] = repair
                added = time_trip(schedule.dataset, repair)
                schedule = Schedule(schedule.dataset, (*schedule.trips, added))
        best = max(best, repairs, key=len)
        queue = sorted(queue, key=lambda roundtrip: roundtrip in repairs)
    return best


def _best_repair(
    standing: Schedule, future: Schedule, old: Roundtrip, now: Minute
) -> Roundtrip | None:
    """The repair that waits least beyond the idle limit, then upsets the fewest planned things."""
    dataset = standing.dataset
    component, train = dataset.components[old.component], dataset.trains[old.train]
    choices = dataset.with_settings(max_idle_min=_NO_IDLE_LIMIT).replace(
        forward_paths=Table([dataset.forward_paths[old.forward_path]]),
        return_paths=Table(_paths_home(dataset, old, now)),
    )
    insertions = Insertions(Schedule(choices, standing.trips))
    if insertions.short_tonnes(component) < train.tonnes:
        return None
    grid = insertions.grid(component, [train])
    routes, pairs = np.nonzero(grid.obstacles == 0)
    upsets = Insertions(Schedule(choices, future.trips)).grid(component, [train]).obstacles
    overrun = np.maximum(grid.pairs.idle[pairs] - dataset.settings.max_idle_min, 0)
    keys = (-grid.values[routes, pairs], np.bitwise_count(upsets[routes, pairs]), overrun)
    for place in np.lexsort(keys):
        new = grid.roundtrip(routes[place], pairs[place])
        if new == old or min(_dump(dataset, old, now), _dump(dataset, new, now)) >= now:
            return new
    return None


def _paths_home(dataset: Dataset, old: Roundtrip, now: Minute) -> list[TrainPath]:
    """Its own return path if the train has left the load point, else all still to come."""
    point = dataset.load_points[dataset.components[old.component].load_point]
    leave = {
        name: path.at[point.junction] - point.minutes_out
        for name, path in dataset.return_paths.items()
        if point.junction in path.at
    }
    if leave.get(old.return_path, now) < now:
        return [dataset.return_paths[old.return_path]]
    return [dataset.return_paths[name] for name in leave if leave[name] >= now]


def _dump(dataset: Dataset, roundtrip: Roundtrip, now: Minute) -> Minute:
    """When dumping starts, as nearly as can be told if the path or dumper has been removed."""
    path = dataset.return_paths.get(roundtrip.return_path)
    dumper = dataset.dumpers.get(roundtrip.dumper)
    return now if path is None else path.port + (dumper.minutes_from_port if dumper else 0)


def _held(dataset: Dataset, roundtrip: Roundtrip, violation: Violation, now: Minute) -> bool:
    """Whether nobody can say where the train is: its trip, or the outage that hit it, goes on."""
    if roundtrip.train not in dataset.trains:
        return False
    if violation.rule == "impossible":
        return _dump(dataset, roundtrip, now) >= now
    trip = time_trip(dataset, roundtrip)
    outages = dataset.outages_of(str(violation.kind), str(violation.resource))
    goes_on = any(outage.start < trip.free and outage.end > now for outage in outages)
    return trip.free > now or (violation.rule == "outage" and goes_on)
