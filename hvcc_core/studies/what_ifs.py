"""Changes to the network that a planner might ask for, and which of them are worth trying."""

import dataclasses
import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count, zip_longest

from hvcc_core.analysis.insertions import Obstacle, fleets_for
from hvcc_core.analysis.shortfall import Shortage, shortest_wait
from hvcc_core.io.schema.folding import with_exceptions
from hvcc_core.model.dataset import Dataset, Table
from hvcc_core.model.phrases import describe_outage, listed
from hvcc_core.model.records import Outage, Roundtrip, Train, names_in
from hvcc_core.model.rules import QUOTAS, earliest_departure
from hvcc_core.schedules.result import Result

MORE_IDLE_MIN = 60
FASTER_PERCENT = 25
_MOST_FLEETS, _MOST_OTHERS = 8, 4  # of the remedies for a whole plan


@dataclass(frozen=True)
class WhatIf:
    """A changed dataset. With a `load_point`, that load point has first call on what is gained."""

    label: str
    dataset: Dataset = field(repr=False)
    load_point: str | None = None


def add_train(dataset: Dataset, like: Train) -> WhatIf:
    """One more train of the same operator, size and type, ready when the first of its fleet is."""
    fleet = [train for train in dataset.trains.values() if train.fleet == like.fleet]
    first = min(fleet, key=earliest_departure, default=like)
    train = dataclasses.replace(first, name=_new_name(like.operator, dataset.trains), extra=())
    trains = Table([*dataset.trains.values(), train])
    return WhatIf(f"Add a train: {like.fleet}", dataset.replace(trains=trains))


def lift_outage(dataset: Dataset, outage: Outage) -> WhatIf:
    others = tuple(other for other in dataset.outages if other != outage)
    label = f"Lift an outage: {describe_outage(dataset, outage)}"
    return WhatIf(label, with_exceptions(dataset, dataset.replace(outages=others)))


def raise_rate(dataset: Dataset, kind: str, name: str) -> WhatIf:
    """A faster load point, dumper or stacker. A stacker must have a rate of its own."""
    work = {"load_point": "load", "dumper": "dump", "stacker": "stack"}[kind]
    old = getattr(getattr(dataset, f"{kind}s")[name], f"{work}_rate_tph")
    new = float(math.ceil(old * (100 + FASTER_PERCENT) / 100))
    label = f"Raise the {work} rate: {name} from {old:,g} to {new:,g} t/h"
    dataset = _with_record(dataset, f"{kind}s", name, **{f"{work}_rate_tph": new})
    # Coal is unloaded at the rate of the slower machine, so a faster dumper alone may do nothing.
    fed = {
        route.stacker for route in dataset.yard_routes if (kind, route.dumper) == ("dumper", name)
    }
    slower = sorted(s for s in fed if (dataset.stackers[s].stack_rate_tph or new) < new)
    for stacker in slower:
        dataset = _with_record(dataset, "stackers", stacker, stack_rate_tph=new)
    return WhatIf(label + (f", with {listed(slower, most=4)} to match" if slower else ""), dataset)


def allow_one_more(dataset: Dataset, load_point: str, column: str, what: str) -> WhatIf:
    old = getattr(dataset.load_points[load_point], column)
    changed = _with_record(dataset, "load_points", load_point, **{column: old + 1})
    return WhatIf(f"Raise {what}: {load_point} from {old} to {old + 1} trains", changed)


def add_path(dataset: Dataset, direction: str, like: str) -> WhatIf:
    paths = getattr(dataset, f"{direction}s")
    path = dataclasses.replace(paths[like], name=_new_name(like, paths))
    label = f"Add a {direction.replace('_', ' ')}: beside {like}"
    return WhatIf(label, dataset.replace(**{f"{direction}s": [*paths.values(), path]}))


def lift_clashes(dataset: Dataset, stockpile: str) -> WhatIf:
    others = [c for c in dataset.clashes if stockpile not in (c.stockpile_a, c.stockpile_b)]
    return WhatIf(f"Lift the clashes of {stockpile}", dataset.replace(clashes=others))


def lift_window(dataset: Dataset, component: str) -> WhatIf:
    changed = _with_record(dataset, "components", component, load_from=None, dump_by=None)
    return WhatIf(f"Lift the time window of {component}", changed)


def allow_more_idle(dataset: Dataset, at_least: int = 0) -> WhatIf:
    limit = dataset.settings.max_idle_min
    more = max(limit + MORE_IDLE_MIN, at_least)
    label = f"Allow more idle: from {limit} to {more} min"
    return WhatIf(label, dataset.with_settings(max_idle_min=more))


def _with_record(dataset: Dataset, table: str, name: str, **fields: object) -> Dataset:
    records = getattr(dataset, table)
    return dataset.replace(
        **{table: {**records, name: dataclasses.replace(records[name], **fields)}}
    )


def _new_name(like: str, taken: Collection[str]) -> str:
    return next(name for n in count(1) if (name := f"{like} extra {n}") not in taken)


def remedies(result: Result) -> list[WhatIf]:
    """The what-ifs that may rail more coal or shorten the ships' waits, in a whole plan.

    The bound's prices choose them. They rank fleets poorly, so even a fleet with no price is tried.
    """
    dataset, worth = result.schedule.dataset, Counter[tuple[str, str]]()
    for price in result.prices:
        worth.update({(price.kind, price.resource): price.value})
    fleets = {train.fleet: train for train in dataset.trains.values()}
    dearest_first = sorted(fleets, key=lambda fleet: -worth["fleet", fleet])
    others: dict[str, WhatIf] = {}
    for (kind, name), _ in worth.most_common():
        if len(others) < _MOST_OTHERS and (what_if := _more_of(dataset, kind, name)):
            others.setdefault(what_if.label, what_if)
    trains = [add_train(dataset, fleets[fleet]) for fleet in dearest_first[:_MOST_FLEETS]]
    return [*trains, *others.values()]


def _more_of(dataset: Dataset, kind: str, name: str) -> WhatIf | None:
    """The change that eases a resource that has a price, if there is one besides a new train."""
    match kind:
        case "load_point" | "dumper":
            return raise_rate(dataset, kind, name)
        case "stacker" if dataset.stackers[name].stack_rate_tph:
            return raise_rate(dataset, kind, name)
        case "forward_path" | "return_path" if name in getattr(dataset, f"{kind}s"):
            return add_path(dataset, kind, name)
        case "stockpile":
            # The price of stockpiles that clash is that of their group, which lists their names.
            piles = (pile for pile in name.split(" + ") if dataset.clashing_with(pile))
            return next((lift_clashes(dataset, pile) for pile in piles), None)
    return None


def fixes(dataset: Dataset, shortages: Sequence[Shortage]) -> list[WhatIf]:
    """A what-if for each thing that the diagnoses of some shortages name, the likeliest first."""
    found = {
        (what_if.label, shortage.load_point): dataclasses.replace(
            what_if, load_point=shortage.load_point
        )
        for rank in zip_longest(*(_fixes_for(dataset, shortage) for shortage in shortages))
        for shortage, what_if in zip(shortages, rank, strict=True)
        if what_if
    }
    return list(found.values())


def _fixes_for(dataset: Dataset, shortage: Shortage) -> Iterator[WhatIf]:
    component = dataset.components[shortage.component]
    point = dataset.load_points[shortage.load_point]
    room = shortage.short_tonnes + dataset.tolerance(component)
    fleets = [fleet for fleet in fleets_for(dataset, component) if fleet[0].tonnes <= room]
    if shortage.cause == "no_train":
        limit = point.max_train_tonnes or point.min_train_tonnes or dataset.largest_train
        size = min(limit, dataset.to_plan(component))
        if size and point.accepts(size):
            kind = next(iter(names_in(point.train_types)), None)
            yield add_train(dataset, Train("", component.operator or "Any", size, train_type=kind))
    if shortage.cause == "window":
        yield lift_window(dataset, component.name)
    wait = shortest_wait(dataset, point, fleets) if shortage.cause == "no_path" else None
    if wait is not None and wait < math.inf:
        yield allow_more_idle(dataset, at_least=int(wait))
    for obstacle, trip in shortage.lacks:
        yield from _relief(dataset, obstacle, trip)
    yield from (lift_outage(dataset, outage) for outage in shortage.outages[:2])


def _relief(dataset: Dataset, obstacle: Obstacle, trip: Roundtrip) -> Iterator[WhatIf]:
    order = dataset.components[trip.component]
    point = dataset.load_points[order.load_point]
    match obstacle:
        case Obstacle.TRAIN:
            yield add_train(dataset, dataset.trains[trip.train])
        case Obstacle.LOADER:
            yield raise_rate(dataset, "load_point", point.name)
        case Obstacle.LOOP:
            yield allow_one_more(dataset, point.name, "loop_capacity", "the room in the loop")
        case Obstacle.QUOTA:
            for quota in (quota for quota in QUOTAS if quota.limit(point) is not None):
                yield allow_one_more(dataset, point.name, quota.column, quota.label)
        case Obstacle.FORWARD_PATH:
            yield add_path(dataset, "forward_path", trip.forward_path)
        case Obstacle.RETURN_PATH:
            yield add_path(dataset, "return_path", trip.return_path)
            yield allow_more_idle(dataset)
        case Obstacle.STOCKPILE if dataset.clashing_with(order.stockpile):
            yield lift_clashes(dataset, order.stockpile)
        case _:
            yield raise_rate(dataset, "dumper", trip.dumper)
