"""The load points' part of the model: arrivals, return legs, and the rows that they hold."""

from collections import Counter
from functools import cache, partial

import numpy as np

from hvcc_core.compiled.jit import Ints, Longs
from hvcc_core.model import rules, timing
from hvcc_core.model.records import DIRECTIONS, LoadPoint
from hvcc_core.solver.formulation.capacity_rows import (
    EVERYTHING,
    Block,
    Rows,
    Timeline,
    clique_times,
)
from hvcc_core.solver.formulation.index import Index
from hvcc_core.solver.formulation.model import (
    NEVER,
    Outbound,
    ReturnLegs,
    ints,
    offsets,
)

_Passings = tuple[Ints, Longs]  # paths, and the plan minutes at which they pass a junction


def build_mines(index: Index, rows: Rows) -> tuple[Outbound, ReturnLegs, Ints]:
    by_path = (len(index.points), len(index.forwards))
    by_size = (len(index.sizes), *by_path)
    out = Outbound(
        depart=index.departs,
        loaded=np.full(by_size, NEVER, np.int32),
        arrive=np.full(by_path, NEVER, np.int32),
        orders_ready=np.zeros(by_path, np.int32),
        loop_from=np.zeros(by_path, np.int32),
        loader_from=np.zeros(by_path, np.int32),
        loader_to=np.zeros(by_size, np.int32),
        quota_row=np.zeros((*by_path, len(rules.QUOTAS)), np.int32),
        legs_from=np.full(by_size, NEVER, np.int32),
        legs_to=np.full(by_size, NEVER, np.int32),
        spans=4 + len(rules.QUOTAS),
    )
    parts: list[ReturnLegs] = []
    passings = cache(partial(_open_passings, index))  # load points share junctions
    for p, point in enumerate(index.points):
        index.checkpoint()
        first_leg = sum(len(part.path) for part in parts)
        parts.append(_mine(index, rows, out, p, first_leg, *passings(point.junction)))
    columns = ([getattr(part, name) for part in parts] for name in ReturnLegs.__annotations__)
    return out, ReturnLegs(*map(np.concatenate, columns)), offsets(part.path for part in parts)


def _mine(
    index: Index,
    rows: Rows,
    out: Outbound,
    p: int,
    first_leg: int,
    going: _Passings,
    back: _Passings,
) -> ReturnLegs:
    """Fill in load point `p`'s part of `out`, and return its legs."""
    point = index.points[p]
    f, passes = going
    arrive, loaded, recharged, last_leave = _times_of_visits(index, point, passes)
    r, passes = back
    leave = index.in_model(timing.leave_time(point, passes))
    order = np.argsort(leave, kind="stable")
    r, leave = r[order], leave[order]

    def timeline(kind: str, ends: np.ndarray) -> Timeline:
        blocks = index.blocks(kind, point.name)
        capacity = rules.capacity(index.dataset, kind, point.name)
        typical = int(np.median(loaded - arrive)) if len(arrive) else 0
        return rows.add(
            kind, point.name, clique_times(arrive, ends, blocks), capacity, blocks, typical
        )

    loop = timeline("load_point", leave)
    loader = timeline("loader", recharged)
    out.arrive[p, f], out.loaded[:, p, f] = arrive, loaded
    orders = [order for order in index.components if order.load_point == point.name]
    ready = np.sort(index.in_model([*map(rules.earliest_arrival, orders)]))
    out.orders_ready[p, f] = np.searchsorted(ready, arrive, side="right")
    last_visit = np.maximum.accumulate(np.where(out.arrive[p] < NEVER, range(len(out.depart)), 0))
    out.orders_ready[p] = out.orders_ready[p, last_visit]
    out.loop_from[p, f] = loop.row(arrive)
    out.loader_from[p, f] = loader.row(arrive)
    out.loader_to[:, p, f] = loader.row(recharged)
    for k, quota in enumerate(rules.QUOTAS):
        out.quota_row[p, f, k] = _quota_rows(index, rows, quota, point, arrive)
    out.legs_from[:, p, f] = first_leg + np.searchsorted(leave, loaded, side="left")
    out.legs_to[:, p, f] = first_leg + np.searchsorted(leave, last_leave, side="right")

    return ReturnLegs(
        path=r,
        path_row=r + np.int32(len(index.forwards)),
        leave=leave,
        loop_to=loop.row(leave),
    )


def _times_of_visits(index: Index, point: LoadPoint, passes: Longs) -> list[Ints]:
    """When a visit arrives and, for each size, is loaded, frees the loader and must have left."""
    arrive = timing.arrive_time(point, passes)
    loaded = np.array([timing.loaded_time(point, tonnes, arrive) for tonnes in index.sizes])
    recharged = timing.recharged_time(point, loaded)
    last_leave = rules.latest_leave(index.dataset, loaded)
    return [index.in_model(times) for times in (arrive, loaded, recharged, last_leave)]


def _quota_rows(
    index: Index, rows: Rows, quota: rules.Quota, point: LoadPoint, arrive: Ints
) -> Ints:
    """The row that counts each arrival: one for each period, or one in all if there is no limit."""
    if (limit := quota.limit(point)) is None:
        return rows.add("quota", point.name, [0], EVERYTHING).row(np.zeros_like(arrive))
    period = partial(quota.period, index.dataset.clock)
    periods = [period(index.origin + minute) for minute in arrive.tolist()]
    fixed = Counter(period(trip.arrive) for trip in index.fixed if trip.load_point == point.name)
    fixed.update(map(period, index.dataset.arrivals_before(point.name)))
    first_arrival = dict(reversed(list(zip(periods, arrive.tolist(), strict=True))))
    taken = [Block(time, time + 1, fixed[name]) for name, time in first_arrival.items()]
    timeline = rows.add("quota", point.name, sorted(first_arrival.values()), limit, taken)
    return timeline.row([first_arrival[name] for name in periods])


def _open_passings(index: Index, junction: str) -> list[_Passings]:
    """The forward and the return paths that reach a junction without meeting a closed one."""
    found = []
    for direction, paths in zip(DIRECTIONS, (index.forwards, index.returns), strict=True):
        is_open = partial(rules.reaches, index.dataset, direction, junction=junction)
        usable = [i for i, path in enumerate(paths) if is_open(path)]
        found.append((ints(usable), np.array([paths[i].at[junction] for i in usable], np.int64)))
    return found
