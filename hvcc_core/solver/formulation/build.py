"""From a dataset to the factored model. Each rule becomes a span of rows or a filter."""

from collections import defaultdict
from collections.abc import Iterable, Sequence, Sized
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from hvcc_core.dataset import Dataset, LoadPoint, Train, TrainPath
from hvcc_core.objective import equipment_term, idle_term
from hvcc_core.solver.formulation.capacity_rows import (
    EVERYTHING,
    Block,
    Rows,
    Timeline,
    clique_times,
)
from hvcc_core.solver.formulation.index import Index, grams
from hvcc_core.solver.formulation.model import NEVER, Backs, Model, Orders, Outbound, Trains, Yard
from hvcc_core.solver.jit import Floats, Ints, Longs
from hvcc_core.solver.model_size import require_at_most
from hvcc_core.trips import dumping_minutes, loading_minutes, passings

MOST_ROWS = 15_000_000
MOST_CELLS = 40_000_000


def build_model(index: Index, values: Floats, unit: float) -> tuple[Model, list[Timeline]]:
    """`values` are those of `cargo_values`; they and all others are divided by `unit`."""
    widest = max(len(index.sizes) * len(index.points), len(index.trains))
    paths = len(index.forwards) + len(index.returns)
    require_at_most(MOST_CELLS, widest * paths, "combinations of path, load point and train size")
    rows = Rows()
    for kind, timetable in (("forward_path", index.forwards), ("return_path", index.returns)):
        used = {getattr(trip, kind) for trip in index.fixed}
        for path in timetable:
            rows.add(kind, path.name, [path.port - index.origin], int(path.name not in used))
    yard = _yard(index, rows, unit)
    out, backs, first_back = _mines(index, rows, yard)
    orders = _orders(index, values / unit)
    model = Model(
        rows=rows.arrays(),
        trains=_trains(index, orders),
        orders=orders,
        out=out,
        backs=backs,
        first_back=first_back,
        yard=yard,
        idle_cost=-idle_term(1) * index.dataset.settings.weights.idle / unit,
        most_spans=7 + int(np.diff(yard.first_pad).max()),
    )
    return model, rows.timelines


def _ints(values: Iterable[object]) -> Ints:
    return np.array(list(values), np.int32)


def _offsets(groups: Iterable[Sized]) -> Ints:
    return _ints(accumulate(map(len, groups), initial=0))


def _orders(index: Index, values: Floats) -> Orders:
    left = {component.name: grams(component.tonnes) for component in index.components}
    for trip in index.fixed:
        left[trip.component] -= grams(trip.tonnes)
    point_of = {point.name: p for p, point in enumerate(index.points)}
    pile_of = {pile.name: i for i, pile in enumerate(index.piles)}
    point = _ints(point_of[component.load_point] for component in index.components)
    return Orders(
        tonnes=np.array(list(left.values()), np.int64),
        value=values,
        point=point,
        pile=_ints(pile_of[component.stockpile] for component in index.components),
        first_of_point=_ints(np.searchsorted(point, np.arange(len(index.points) + 1))),
    )


def _trains(index: Index, orders: Orders) -> Trains:
    due = np.array([_due_times(index, train) for train in index.trains])
    first = _ints(np.argmax(np.append(times >= 0, True)) for times in due)
    # Trains of a fleet are interchangeable if they differ only in when they become available.
    leader = np.arange(len(index.trains), dtype=np.int32)
    leaders: dict[tuple[str, float], list[int]] = defaultdict(list)
    for t in np.argsort(first, kind="stable").tolist():
        fleet = leaders[index.trains[t].operator, index.trains[t].tonnes]
        alike = (k for k in fleet if np.array_equal(due[k, first[t] :], due[t, first[t] :]))
        leader[t] = next(alike, t)
        if leader[t] == t:
            fleet.append(t)
    load_points = index.dataset.load_points
    serves = [
        [
            component.allows(train.operator)
            and load_points[component.load_point].accepts(train.tonnes)
            and grams(train.tonnes) <= left
            for component, left in zip(index.components, orders.tonnes.tolist(), strict=True)
        ]
        for train in index.trains
    ]
    return Trains(
        size=_ints(index.sizes.index(train.tonnes) for train in index.trains),
        tonnes=np.array([grams(tonnes) for tonnes in index.sizes], np.int64),
        serves=np.array(serves),
        due=due,
        leader=leader,
        first=first,
    )


def _due_times(index: Index, train: Train) -> Ints:
    """For each forward path, when the train is next needed elsewhere; -1 if it is at that time."""
    due = np.full(len(index.departs), NEVER, np.int32)
    for start, end, _ in index.blocks("train", train.name):
        before = index.departs < end
        due[before] = np.minimum(due[before], start)
    due[due <= index.departs] = -1
    if train.available_from is not None:
        due[index.departs < train.available_from - index.origin] = -1
    return due


class _Timing(NamedTuple):
    """Minutes after the return path reaches the port."""

    dump: int
    dumped: int
    free: int


def _timings(index: Index) -> tuple[Longs, Ints]:
    """The distinct timings, and which of them each size has on each way."""
    dataset = index.dataset
    numbers: dict[_Timing, int] = {}
    of_route = {}
    for names in sorted({(way.dumper, way.stacker) for way in index.ways}):
        dumper, stacker = dataset.dumpers[names[0]], dataset.stackers[names[1]]
        for tonnes in index.sizes:
            dumped = dumper.minutes_from_port + min(dumping_minutes(dumper, stacker, tonnes), NEVER)
            free = dumped + dumper.minutes_to_parking + dataset.settings.changeover_min
            timing = _Timing(dumper.minutes_from_port, dumped, free)
            of_route[tonnes, *names] = numbers.setdefault(timing, len(numbers))
    which = _ints([of_route[t, w.dumper, w.stacker] for w in index.ways] for t in index.sizes)
    return np.array(list(numbers), np.int64), which


def _yard(index: Index, rows: Rows, unit: float) -> Yard:
    timings, timing_of = _timings(index)
    require_at_most(MOST_CELLS, len(timings) * len(index.returns), "unloading times")
    ports = np.array([path.port - index.origin for path in index.returns])
    dump, dumped, free = (ports[:, None] + timings[:, column] for column in range(3))

    blocks = {("dumper", w.dumper): index.blocks("dumper", w.dumper) for w in index.ways}
    blocks |= {("stacker", w.stacker): index.blocks("stacker", w.stacker) for w in index.ways}
    blocks |= {("stockpile", p.name): index.blocks("stockpile", p.name) for p in index.piles}
    pads = {pile.name: [("stockpile", pile.name)] for pile in index.piles}
    for group in _clash_groups(index.dataset, set(pads)):
        key = "clash", " + ".join(group)
        # An outage of one stockpile does not close its neighbours, but a fixed trip does.
        stacking = (b for name in group for b in index.blocks("stockpile", name))
        blocks[key] = [block for block in stacking if block.amount == 1]
        for name in group:
            pads[name].append(key)

    times = clique_times(dump, dumped, (block for found in blocks.values() for block in found))
    require_at_most(MOST_ROWS, len(times) * len(blocks), "yard capacity limits")
    typical = int(np.median(timings[:, 1] - timings[:, 0]))
    row = {key: rows.add(*key, times, 1, found, typical).first_row for key, found in blocks.items()}
    piles, weight = index.dataset.stockpiles, index.dataset.settings.weights.equipment / unit
    return Yard(
        first_way=_offsets(index.dataset.routes_to(pile.name) for pile in index.piles),
        bonus=np.array([weight * equipment_term(piles[pile], *way) for pile, *way in index.ways]),
        dumper_row=_ints(row["dumper", way.dumper] for way in index.ways),
        stacker_row=_ints(row["stacker", way.stacker] for way in index.ways),
        first_pad=_offsets(pads.values()),
        pad_row=_ints(row[key] for keys in pads.values() for key in keys),
        timing=timing_of,
        dump_from=np.searchsorted(times, dump).astype(np.int32),
        dump_to=np.searchsorted(times, dumped).astype(np.int32),
        free=np.minimum(free, NEVER + 1).astype(np.int32),
        next_forward=np.searchsorted(index.departs, free).astype(np.int32),
    )


def _clash_groups(dataset: Dataset, piles: set[str]) -> list[list[str]]:
    """Cover the clashes with groups that all clash with each other: fewer rows, a tighter bound."""
    neighbours = defaultdict(set)
    for clash in dataset.clashes:
        a, b = clash.stockpile_a, clash.stockpile_b
        if a != b and {a, b} <= piles:
            neighbours[a].add(b)
            neighbours[b].add(a)
    groups = []
    covered: set[tuple[str, str]] = set()
    for a, b in sorted((x, y) for x in neighbours for y in neighbours[x]):
        if (a, b) not in covered:
            group = [a, b]
            for other in sorted(neighbours[a] & neighbours[b]):
                if neighbours[other].issuperset(group):
                    group.append(other)
            groups.append(group)
            covered.update((x, y) for x in group for y in group)
    return groups


def _open_passings(index: Index, paths: Sequence[TrainPath], junction: str) -> tuple[Ints, Ints]:
    """The paths that reach a junction without meeting a closed one, and when they pass it."""
    dataset = index.dataset
    closures = [outage for outage in dataset.outages if outage.kind == "junction"]

    def is_open(path: TrainPath) -> bool:
        met = [o for o in closures if o.start <= path.at.get(o.resource, path.port) < o.end]
        return not any(o.resource in dict(passings(path, junction)) for o in met)

    serving = [i for i, path in enumerate(paths) if junction in path.at]
    usable = [i for i in serving if is_open(paths[i])] if closures else serving
    return _ints(usable), _ints(paths[i].at[junction] - index.origin for i in usable)


def _mines(index: Index, rows: Rows, yard: Yard) -> tuple[Outbound, Backs, Ints]:
    by_path = (len(index.forwards), len(index.points))
    by_size = (len(index.sizes), *by_path)
    out = Outbound(
        depart=index.departs,
        loading=_ints(
            [min(loading_minutes(p, t), NEVER) for p in index.points] for t in index.sizes
        ),
        arrive=np.full(by_path, NEVER, np.int32),
        loop_from=np.zeros(by_path, np.int32),
        loader_from=np.zeros(by_path, np.int32),
        loader_to=np.zeros(by_size, np.int32),
        day_row=np.zeros(by_path, np.int32),
        backs_from=np.full(by_size, NEVER, np.int32),
        backs_to=np.full(by_size, NEVER, np.int32),
    )
    parts: list[Backs] = []
    for p in range(len(index.points)):
        parts.append(_mine(index, rows, yard, out, p, sum(len(part.path) for part in parts)))
    backs = Backs(
        *(
            np.ascontiguousarray(np.concatenate(arrays, axis=-1))
            for arrays in zip(*parts, strict=True)
        )
    )
    return out, backs, _offsets(part.path for part in parts)


def _mine(index: Index, rows: Rows, yard: Yard, out: Outbound, p: int, first_back: int) -> Backs:
    """Fill in load point `p`'s part of `out`, and return its backs."""
    point = index.points[p]
    f, passes = _open_passings(index, index.forwards, point.junction)
    arrive = passes + point.minutes_in
    loaded = arrive + out.loading[:, p, None].astype(np.int64)
    r, passes = _open_passings(index, index.returns, point.junction)
    order = np.argsort(passes, kind="stable")
    r, leave = r[order], passes[order] - point.minutes_out

    def timeline(kind: str, ends: np.ndarray, capacity: int) -> Timeline:
        blocks = index.blocks(kind, point.name)
        typical = int(np.median(out.loading[:, p]))
        return rows.add(
            kind, point.name, clique_times(arrive, ends, blocks), capacity, blocks, typical
        )

    loop = timeline("load_point", leave, point.loop_capacity)
    loader = timeline("loader", loaded + point.recharge_min, 1)
    out.arrive[f, p] = arrive
    out.loop_from[f, p] = loop.row(arrive)
    out.loader_from[f, p] = loader.row(arrive)
    out.loader_to[:, f, p] = loader.row(loaded + point.recharge_min)
    out.day_row[f, p] = _day_rows(index, rows, point, arrive)
    last_leave = loaded + min(index.dataset.settings.max_idle_min, NEVER)
    out.backs_from[:, f, p] = first_back + np.searchsorted(leave, loaded, side="left")
    out.backs_to[:, f, p] = first_back + np.searchsorted(leave, last_leave, side="right")

    piles = {c.stockpile for c in index.components if c.load_point == point.name}
    ways = [w for w, way in enumerate(index.ways) if way.stockpile in piles]
    free = np.array([yard.free[r][:, np.unique(t)].min(axis=1) for t in yard.timing[:, ways]])
    soonest = np.minimum.accumulate(free[:, ::-1], axis=1)[:, ::-1]
    return Backs(
        path=r,
        path_row=r + np.int32(len(index.forwards)),
        leave=leave,
        loop_to=loop.row(leave),
        soonest_free=soonest,
        soonest_next=np.searchsorted(index.departs, soonest).astype(np.int32),
    )


def _day_rows(index: Index, rows: Rows, point: LoadPoint, arrive: Ints) -> Ints:
    """The row that counts each arrival towards the daily cap."""
    if point.max_trains_per_day is None:
        return rows.add("daily_cap", point.name, [0], EVERYTHING).row(np.zeros_like(arrive))
    clock = index.dataset.clock
    days = [clock.day(index.origin + int(minute)) for minute in arrive]
    fixed = [clock.day(trip.arrive) for trip in index.fixed if trip.load_point == point.name]
    distinct, first_arrival, which = np.unique(days, return_index=True, return_inverse=True)
    times = arrive[first_arrival]
    taken = [Block(t, t + 1, fixed.count(day)) for day, t in zip(distinct, times, strict=True)]
    return rows.add("daily_cap", point.name, times, point.max_trains_per_day, taken).row(
        times[which]
    )
