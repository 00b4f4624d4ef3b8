"""Why each short component is short."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from hvcc_core.analysis.contention import LACKS, explain_contention
from hvcc_core.analysis.insertions import Insertions, Obstacle, RoundtripGrid, fleets_for
from hvcc_core.model import rules, timing
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.frames import Frame, frame
from hvcc_core.model.phrases import describe_outage, describe_window, listed, weigh
from hvcc_core.model.records import Component, LoadPoint, Outage, Roundtrip, Train
from hvcc_core.objective.terms import loads_that_fill
from hvcc_core.schedules.schedule import Schedule

Cause = Literal["no_train", "no_route", "no_path", "window", "outage", "remainder", "contention"]
CAUSES: dict[str, str] = {
    "no_train": "No suitable train",
    "no_route": "No route through the yard",
    "no_path": "No path in the timetable",
    "window": "No trip fits its time window",
    "outage": "Ruled out by outages",
    "remainder": "Less than a trainload left",
    "contention": "Crowded out by other trips",
}
_RULED_OUT = Obstacle.OUTAGE | Obstacle.WINDOW
_COLUMNS = ["component", "load_point", "short_tonnes", "cause", "detail"]


@dataclass(frozen=True)
class Shortage:
    """An order that is not filled, and why.

    `outages` and `lacks` hold the outages and the missing resources that `detail` names in words.
    """

    component: str
    load_point: str
    short_tonnes: float
    cause: Cause
    detail: str
    outages: tuple[Outage, ...] = ()
    lacks: tuple[tuple[Obstacle, Roundtrip], ...] = ()

    @property
    def lacking(self) -> list[str]:
        """The names of the resources that the order's least obstructed roundtrips are missing."""
        return list(dict.fromkeys(LACKS[obstacle] for obstacle, _ in self.lacks))


def shortfall(schedule: Schedule) -> Frame:
    """Say why each short component is short.

    Args:
        schedule: a valid schedule.

    Returns:
        A DataFrame in the layout of shortfall.csv, most tonnes first.
    """
    lines = [[getattr(found, column) for column in _COLUMNS] for found in shortages(schedule)]
    return frame(lines, _COLUMNS)


def shortages(schedule: Schedule, load_point: str | None = None) -> list[Shortage]:
    insertions = Insertions(schedule)
    found = [
        _diagnose(insertions, component, short)
        for component in sorted(schedule.dataset.components.values(), key=lambda c: c.load_point)
        if load_point in (None, component.load_point)
        and (short := insertions.short_tonnes(component)) > 0
    ]
    return sorted(found, key=lambda shortage: (-shortage.short_tonnes, shortage.component))


def _diagnose(insertions: Insertions, component: Component, short: float) -> Shortage:
    """Apply the rules one family at a time. The one that leaves no roundtrip is the cause."""
    dataset = insertions.dataset

    def because(cause: Cause, detail: str, outages: tuple[Outage, ...] = ()) -> Shortage:
        return Shortage(component.name, component.load_point, short, cause, detail, outages)

    fleets = fleets_for(dataset, component)
    if not fleets:
        return because("no_train", _no_train(dataset, component))
    if not dataset.routes_to(component.stockpile):
        pile = dataset.stockpiles[component.stockpile]
        return because(
            "no_route", f"No dumper and stacker reach row {pile.row}, where {pile.name} stands."
        )
    usable = [fleet for fleet in fleets if insertions.has_paths(component, fleet)]
    if not usable:
        return because("no_path", _no_path(dataset, component, fleets))
    room = insertions.room_tonnes(component)
    grids = [insertions.grid(component, fleet) for fleet in usable if fleet[0].tonnes <= room]
    if not grids:
        return because("remainder", _remainder(insertions, component, fleets, usable))
    if _all_meet(grids, Obstacle.WINDOW):
        return because("window", f"No roundtrip {describe_window(dataset, component)}.")
    if _all_meet(grids, _RULED_OUT):
        outages = _outages_to_blame(dataset, component, grids)
        named = listed([describe_outage(dataset, outage) for outage in outages], "; ", 4)
        return because("outage", f"Every roundtrip that could carry it is hit: {named}.", outages)
    found = explain_contention(insertions.schedule, grids)
    is_clear = any(((grid.obstacles == 0) & (grid.values > 0)).any() for grid in grids)
    if not is_clear and any((grid.obstacles == Obstacle.WINDOW.value).any() for grid in grids):
        window = describe_window(dataset, component)
        said = f"There is room for another trip, but not for one that {window}. {found.text}"
        return replace(because("window", said, found.outages), lacks=found.lacks)
    return replace(because("contention", found.text, found.outages), lacks=found.lacks)


def _all_meet(grids: Iterable[RoundtripGrid], obstacles: Obstacle) -> bool:
    return all((grid.obstacles & obstacles.value).all() for grid in grids)


def _no_train(dataset: Dataset, component: Component) -> str:
    trains = [train for train in dataset.trains.values() if component.allows(train.operator)]
    if not trains:
        return f"{component.operator or 'The dataset'} has no trains."
    point = dataset.load_points[component.load_point]
    whose = f"{component.operator}'s trains" if component.operator else "the trains"
    if fitting := [train for train in trains if point.accepts(train.tonnes)]:
        why = (why for t in fitting for _, why in rules.train_faults(dataset, t, component))
        return f"Of {whose}, none that is of a suitable size may carry it: {next(why)}."
    bounds = (("at least", point.min_train_tonnes), ("at most", point.max_train_tonnes))
    limits = " and ".join(f"{words} {weigh(t)}" for words, t in bounds if t is not None)
    carried = listed([weigh(size) for size in sorted({train.tonnes for train in trains})])
    return f"{point.name} takes trains of {limits}, and {whose} carry {carried}."


def _no_path(dataset: Dataset, component: Component, fleets: list[list[Train]]) -> str:
    point = dataset.load_points[component.load_point]
    for direction, paths in (("forward", dataset.open_paths), ("return", dataset.return_paths)):
        if not any(point.junction in path.at for path in paths.values()):
            return f"No {direction} path passes {point.junction}, the junction for {point.name}."
    wait = shortest_wait(dataset, point, fleets)
    if wait is None:
        return f"Every forward path to {point.junction} leaves before a suitable train is ready."
    if wait == np.inf:
        return f"Every return path has passed {point.junction} before a train could be loaded."
    return (
        f"The shortest wait for a return path at {point.name} is {wait:.0f} min, "
        f"and the idle limit is {dataset.settings.max_idle_min} min."
    )


def shortest_wait(dataset: Dataset, point: LoadPoint, fleets: list[list[Train]]) -> float | None:
    """The least idle time of any trip: infinite with no way home, and None with no way out."""
    outward = [path for path in dataset.open_paths.values() if point.junction in path.at]
    homeward = [path for path in dataset.return_paths.values() if point.junction in path.at]
    leaves = sorted(timing.leave_time(point, path.at[point.junction]) for path in homeward)
    waits: list[float] = []
    for fleet in fleets:
        ready = min(map(rules.earliest_departure, fleet))
        passing = np.array([path.at[point.junction] for path in outward if path.port >= ready])
        loaded = timing.loaded_time(point, fleet[0].tonnes, timing.arrive_time(point, passing))
        waits += (np.array([*leaves, np.inf])[np.searchsorted(leaves, loaded)] - loaded).tolist()
    return min(waits, default=None)


def _remainder(
    insertions: Insertions, order: Component, fleets: list[list[Train]], usable: list[list[Train]]
) -> str:
    dataset, smallest = insertions.dataset, usable[-1][0].tonnes
    short, tolerance = insertions.short_tonnes(order), dataset.tolerance(order)
    said = f"The {weigh(short)} left is less than the smallest usable train, {weigh(smallest)}"
    said += f", by more than the tolerance of {weigh(tolerance)}." if tolerance else "."
    if fleets[-1][0].tonnes <= insertions.room_tonnes(order):
        said += f" {fleets[-1][0].fleet} trains are small enough but have no pair of paths."
    for size in (fleet[0].tonnes for fleet in usable):
        if loads := loads_that_fill(dataset, order, size):
            how = "within its tolerance" if tolerance else "exactly"
            return f"{said} {loads} × {weigh(size)} would fill the whole order {how}."
    return said


def _outages_to_blame(
    dataset: Dataset, component: Component, grids: list[RoundtripGrid]
) -> tuple[Outage, ...]:
    """Outages that between them hit every roundtrip, with none that the others make needless."""
    point = dataset.load_points[component.load_point]
    used = {("load_point", point.name), ("stockpile", component.stockpile)}
    used |= {("train", train.name) for grid in grids for train in grid.trains}
    for dumper, stacker in grids[0].routes:
        used |= {("dumper", dumper), ("stacker", stacker)}

    def all_hit(outages: list[Outage]) -> bool:
        insertions = Insertions(Schedule(dataset.replace(outages=tuple(outages)), ()))
        return _all_meet((insertions.grid(component, grid.trains) for grid in grids), _RULED_OUT)

    suspects = [
        o for o in dataset.outages if o.kind == "junction" or (o.resource_kind, o.resource) in used
    ]
    suspects.sort(key=lambda outage: outage.end - outage.start)
    blamed: list[Outage] = []
    # Bisect for the shortest outage that cannot be spared; those before it are innocent.
    while suspects and not all_hit(blamed):
        spared = bisect_left(
            range(len(suspects)), True, key=lambda n: not all_hit(blamed + suspects[n + 1 :])
        )
        blamed.append(suspects[spared])
        suspects = suspects[spared + 1 :]
    return tuple(reversed(blamed))
