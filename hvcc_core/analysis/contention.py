"""Names the resources and trips that stand between a component and one more trip.

The grids find the roundtrips worth mentioning. The schedule check then says what each one breaks.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hvcc_core.analysis.insertions import Obstacle, RoundtripGrid
from hvcc_core.model import rules
from hvcc_core.model.phrases import listed
from hvcc_core.model.records import Outage, Roundtrip
from hvcc_core.schedules.check import (
    Violation,
    check_together,
    check_trip,
    describe,
    resource_label,
)
from hvcc_core.schedules.schedule import Schedule
from hvcc_core.schedules.trips import Trip, time_trip

_RANKS = ("The nearest to running", "The next")
_QUOTA_LABELS = {quota.rule: quota.label for quota in rules.QUOTAS}
LACKS = {
    Obstacle.TRAIN: "a spare train",
    Obstacle.LOOP: "room in the loop",
    Obstacle.LOADER: "the loader",
    Obstacle.QUOTA: f"room under {' or '.join(_QUOTA_LABELS.values())}",
    Obstacle.FORWARD_PATH: "the forward path",
    Obstacle.RETURN_PATH: "the return path",
    Obstacle.DUMPER: "the dumper",
    Obstacle.STACKER: "the stacker",
    Obstacle.STOCKPILE: "the stockpile",
}


class _Cell(NamedTuple):
    grid: RoundtripGrid
    route: int
    pair: int

    @property
    def obstacles(self) -> Obstacle:
        return Obstacle(int(self.grid.obstacles[self.route, self.pair]))

    @property
    def roundtrip(self) -> Roundtrip:
        return self.grid.roundtrip(self.route, self.pair)

    @property
    def value(self) -> float:
        return float(self.grid.values[self.route, self.pair])


class Contention(NamedTuple):
    """Why an order is crowded out: each thing that is lacking, with a trip that lacks it."""

    text: str
    lacks: tuple[tuple[Obstacle, Roundtrip], ...] = ()
    outages: tuple[Outage, ...] = ()


def explain_contention(schedule: Schedule, grids: list[RoundtripGrid]) -> Contention:
    """Explain a component that still has roundtrips which are valid on their own."""
    cells = [cell for grid in grids for cell in _nearest(grid)]
    if not cells and schedule.dataset.settings.weights.ships:
        return Contention(
            "Every train that could still carry it would leave a remainder that no train fits. "
            "The ships weight keeps it for a train of the right size in a later plan."
        )
    if not cells:
        return Contention(
            "Under these weights none of its remaining roundtrips adds anything to the objective, "
            "so the solver has no reason to run one. Raise the throughput weight."
        )
    cells.sort(key=lambda cell: (len(cell.obstacles), -cell.value))
    if not cells[0].obstacles:
        trip = _with_best_train(schedule, cells[0])
        why = "The search stopped before adding it, or it was left out by hand; solve again."
        if Schedule(schedule.dataset, (*schedule.trips, trip)).objective <= schedule.objective:
            why = "It would add more risk of delay than it is worth at this reliability weight."
        return Contention(
            f"Nothing blocks another trip: {trip.train} could run {_itinerary(schedule, trip)}. "
            + why
        )
    by_departure: dict[str, _Cell] = {}
    for cell in cells:
        by_departure.setdefault(cell.roundtrip.forward_path, cell)
    nearest = list(by_departure.values())[: len(_RANKS)]
    examples = [
        f"{rank}, {_blocked(schedule, c)}" for rank, c in zip(_RANKS, nearest, strict=False)
    ]
    overview, commonest = _overview(grids)
    only_outage, outages = _outage_alone(schedule, grids)
    lacks = [(obstacle, cell.roundtrip) for cell in nearest for obstacle in cell.obstacles]
    named = {obstacle for obstacle, _ in lacks}
    lacks += [(obstacle, cells[0].roundtrip) for obstacle in commonest if obstacle not in named]
    return Contention(" ".join([overview, *examples]) + only_outage, tuple(lacks), outages)


def _nearest(grid: RoundtripGrid) -> Iterator[_Cell]:
    """The worthwhile roundtrips with the fewest obstacles, the most valuable first."""
    worthwhile = (grid.obstacles < Obstacle.OUTAGE.value) & (grid.values > 0)
    counts = np.where(worthwhile, np.bitwise_count(grid.obstacles), np.uint8(len(Obstacle)))
    values = np.where(worthwhile & (counts == counts.min()), grid.values, 0.0)
    for _ in _RANKS:
        route, pair = divmod(int(values.argmax()), values.shape[1])
        if values[route, pair] > 0:
            yield _Cell(grid, route, pair)
            values[:, grid.pairs.forward == grid.pairs.forward[pair]] = 0.0


def _overview(grids: list[RoundtripGrid]) -> tuple[str, list[Obstacle]]:
    """How often each resource is the one missing, over the roundtrips that are valid alone."""
    combinations = np.arange(Obstacle.OUTAGE)
    counts = np.zeros(len(combinations), np.int64)
    for grid in grids:
        counts += np.bincount(grid.obstacles.ravel(), minlength=len(counts))[: len(counts)]
    total = int(counts.sum())
    lacking = {o: int(counts[(combinations & o.value) > 0].sum()) for o in LACKS}
    fleets = listed([grid.trains[0].fleet for grid in grids], most=4)
    commonest = [
        o for o in sorted(lacking, key=lambda o: -lacking[o])[:3] if 100 * lacking[o] >= total
    ]
    shares = [
        f"{'all' if lacking[o] == total else f'{100 * lacking[o] // total}%'} lack {LACKS[o]}"
        + (f" ({fleets})" if o is Obstacle.TRAIN else "")
        for o in commonest
    ]
    if counts[0]:
        shares.append(f"the {counts[0]:,} with nothing in the way add nothing under these weights")
    ways = f"{total:,} way{'s' * (total > 1)}"
    return f"Of the {ways} to run another trip, {listed(shares)}.", commonest


def _blocked(schedule: Schedule, cell: _Cell) -> str:
    trip = _with_best_train(schedule, cell)
    blockers: dict[str, dict[str, None]] = defaultdict(dict)
    for violation in conflicts_of(schedule, trip):
        others = list(violation.trips)
        others.remove(trip.roundtrip)
        names = (describe(other) for other in others)
        if violation.kind == "train":
            names = (f"{other.forward_path} for {other.component}" for other in others)
        blockers[_resource(violation)].update(dict.fromkeys(names))
    needs = [
        f"{resource} (taken by {listed(list(trips), most=4)})"
        if trips
        else f"{resource} (which is 0)"
        for resource, trips in blockers.items()
    ]
    only = "only " if len(needs) == 1 else ""
    needed = listed(needs, most=len(needs))
    return f"{_itinerary(schedule, trip)}, lacks {only}{needed}."


def _outage_alone(schedule: Schedule, grids: list[RoundtripGrid]) -> tuple[str, tuple[Outage, ...]]:
    for grid in grids:
        for route, pair in np.argwhere(grid.obstacles == Obstacle.OUTAGE.value)[:1]:
            trip = _with_best_train(schedule, _Cell(grid, route, pair))
            hit = check_trip(schedule.dataset, trip)[0]
            outages = schedule.dataset.outages_of(str(hit.kind), str(hit.resource))
            blamed = tuple(o for o in outages if o.start <= (hit.start or 0) < o.end)
            return f" Only an outage stops {hit.message}.", blamed
    return "", ()


def _with_best_train(schedule: Schedule, cell: _Cell) -> Trip:
    """A cell's trip, given to the train of its fleet that is least busy at that time."""
    dataset = schedule.dataset
    trip = time_trip(dataset, cell.roundtrip)
    busy: dict[str, int] = defaultdict(int)
    for other in schedule.trips:
        if other.depart < trip.free and trip.depart < other.free:
            busy[other.train] += min(other.free, trip.free) - max(other.depart, trip.depart)
    for train in cell.grid.trains:
        outages = dataset.outages_of("train", train.name)
        late = trip.depart < rules.earliest_departure(train)
        if late or any(o.start < trip.free and trip.depart < o.end for o in outages):
            busy[train.name] += trip.free - trip.depart + 1
    train = min(cell.grid.trains, key=lambda train: busy[train.name])
    return time_trip(dataset, trip.roundtrip._replace(train=train.name))


def conflicts_of(schedule: Schedule, trip: Trip) -> list[Violation]:
    """The rules that one more trip would break by sharing something with the schedule's."""
    together = check_together(schedule.dataset, [*_around(schedule, trip), trip])
    return [violation for violation in together if trip.roundtrip in violation.trips]


def _around(schedule: Schedule, trip: Trip) -> list[Trip]:
    """The trips that could be in this one's way: those at the same time or the same load point."""
    return [
        other
        for other in schedule.trips
        if (other.depart < trip.free and trip.depart < other.free)
        or other.load_point == trip.load_point
    ]


def _resource(violation: Violation) -> str:
    if violation.rule in _QUOTA_LABELS:
        return f"room under {_QUOTA_LABELS[violation.rule]} at {violation.resource}"
    if violation.rule == "clash":
        return f"a gap between stockpiles that clash, {violation.resource} being one"
    return resource_label(str(violation.kind), str(violation.resource))


def _itinerary(schedule: Schedule, trip: Trip) -> str:
    return (
        f"out on {trip.forward_path} at {schedule.dataset.clock.text(trip.depart)} and back on "
        f"{trip.return_path} to {trip.dumper} with {trip.stacker}"
    )
