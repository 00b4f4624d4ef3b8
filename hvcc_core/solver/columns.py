"""Roundtrips one by one: counted for any dataset, and listed for the methods that need them."""

import numpy as np

from hvcc_core.solver.build import build_model
from hvcc_core.solver.index import Index
from hvcc_core.solver.jit import Ints, inline, kernel
from hvcc_core.solver.model import BACK, COMPONENT, FORWARD, TRAIN, WAY, Model
from hvcc_core.solver.instance import Instance
from hvcc_core.solver.spans import yard_price

_NO_COLUMNS = np.zeros((0, 5), np.int32)


def count_roundtrips(instance: Instance) -> int:
    """How many valid roundtrips the dataset has. Being in a fixed trip's way does not matter."""
    model, dataset = instance.model, instance.index.dataset
    if dataset.fixed_trips:
        model, _ = build_model(Index(dataset.with_fixed(())), model.orders.value, 1.0)
    return count_columns(model, np.arange(len(model.trains.size), dtype=np.int32))


def count_columns(model: Model, trains: Ints) -> int:
    return _walk(model, trains, _closed_before(model), *_space(model), _NO_COLUMNS)


def list_columns(model: Model, trains: Ints) -> Ints:
    """Every trip that `trains` could make. Those that differ only in forward path are adjacent."""
    columns = np.empty((count_columns(model, trains), 5), np.int32)
    _walk(model, trains, _closed_before(model), *_space(model), columns)
    return columns


def _closed_before(model: Model) -> Ints:
    return np.concatenate([[0], np.cumsum(model.rows.capacity == 0)]).astype(np.int32)


def _space(model: Model) -> tuple[Ints, Ints]:
    """For each load point, the forward paths in order of arrival; and room for a list of them."""
    by_arrival = np.argsort(model.out.arrive.T, axis=1, kind="stable").astype(np.int32)
    return np.ascontiguousarray(by_arrival), np.zeros(len(model.out.depart), np.int32)


@kernel
def _walk(
    model: Model,
    trains: Ints,
    closed: Ints,
    by_arrival: Ints,
    legs: Ints,
    columns: Ints,
) -> int:
    """Count the trips, and write them to `columns` unless that is empty."""
    out, count = model.out, 0
    for train in trains:
        s = model.trains.size[train]
        for p in range(len(by_arrival)):
            forwards, start = by_arrival[p], 0
            for b in range(model.first_back[p], model.first_back[p + 1]):
                while start < len(forwards) and out.backs_to[s, forwards[start], p] <= b:
                    start += 1
                found, i = 0, start
                while i < len(forwards) and out.backs_from[s, forwards[i], p] <= b:
                    if _leg_is_open(model, closed, train, forwards[i], p, b):
                        legs[found] = forwards[i]
                        found += 1
                    i += 1
                if found:
                    count = _unload(model, closed, train, p, b, legs[:found], columns, count)
    return count


@inline
def _leg_is_open(model: Model, closed: Ints, train: int, f: int, p: int, b: int) -> bool:
    out, s, day = model.out, model.trains.size[train], model.out.day_row[f, p]
    shut = closed[model.backs.loop_to[b]] - closed[out.loop_from[f, p]]
    shut += closed[out.loader_to[s, f, p]] - closed[out.loader_from[f, p]]
    shut += closed[day + 1] - closed[day] + closed[f + 1] - closed[f]
    shut += closed[model.backs.path_row[b] + 1] - closed[model.backs.path_row[b]]
    return bool(shut == 0 and b < out.backs_to[s, f, p] and model.trains.due[train, f] >= 0)


@inline
def _unload(
    model: Model, closed: Ints, train: int, p: int, b: int, legs: Ints, columns: Ints, count: int
) -> int:
    yard, s, r, due = model.yard, model.trains.size[train], model.backs.path[b], model.trains.due
    soonest_due = due[train, legs[0]]
    for f in legs:
        soonest_due = min(soonest_due, due[train, f])
    for c in range(model.orders.first_of_point[p], model.orders.first_of_point[p + 1]):
        if not model.trains.serves[train, c] or model.trains.tonnes[s] > model.orders.tonnes[c]:
            continue
        pile = model.orders.pile[c]
        for w in range(yard.first_way[pile], yard.first_way[pile + 1]):
            timing = yard.timing[s, w]
            if yard_price(yard, closed, closed, pile, w, r, timing) > 0:
                continue
            if len(columns) == 0 and yard.free[r, timing] <= soonest_due:
                count += len(legs)
                continue
            for f in legs:
                if yard.free[r, timing] <= due[train, f]:
                    if len(columns):
                        trip = columns[count]
                        trip[TRAIN], trip[COMPONENT], trip[FORWARD] = train, c, f
                        trip[BACK], trip[WAY] = b, w
                    count += 1
    return count
