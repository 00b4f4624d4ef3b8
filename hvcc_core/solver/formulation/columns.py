"""Roundtrips one by one: counted for any dataset, and listed for the methods that need them."""

from typing import NamedTuple

import numpy as np

from hvcc_core.solver.formulation.build import build_model
from hvcc_core.solver.formulation.index import Index
from hvcc_core.solver.formulation.instance import Instance
from hvcc_core.solver.formulation.model import BACK, COMPONENT, FORWARD, NEVER, TRAIN, WAY, Model
from hvcc_core.solver.formulation.spans import list_all_spans, yard_price
from hvcc_core.solver.jit import Ints, inline, kernel


class _Walk(NamedTuple):
    """Working space for the trains of one size. A *leg* is a forward path that suits a back."""

    trains: Ints
    closed: Ints  # [row] how many rows before it have no capacity
    by_arrival: Ints  # [p] forward paths
    legs: Ints
    open_legs: Ints  # [place in `trains`] how many of them the train can take
    soonest_due: Ints  # [place in `trains`] over those legs
    columns: Ints  # where to write the trips; empty to count them only


def count_roundtrips(instance: Instance) -> int:
    """How many valid roundtrips the dataset has. Being in a fixed trip's way does not matter."""
    model, dataset = instance.model, instance.index.dataset
    if dataset.fixed_trips:
        model, _ = build_model(Index(dataset.with_fixed(())), model.orders.value, 1.0)
    return count_columns(model, np.arange(len(model.trains.size), dtype=np.int32))


def count_columns(model: Model, trains: Ints) -> int:
    return _walk_sizes(model, trains, np.zeros((0, 5), np.int32))


def list_columns(model: Model, trains: Ints) -> Ints:
    """Every trip that `trains` could make."""
    columns = np.empty((count_columns(model, trains), 5), np.int32)
    _walk_sizes(model, trains, columns)
    return columns


def _walk_sizes(model: Model, trains: Ints, columns: Ints) -> int:
    closed = np.zeros(len(model.rows.capacity) + 1, np.int32)
    np.cumsum(model.rows.capacity == 0, out=closed[1:])
    by_arrival = np.argsort(model.out.arrive.T, axis=1, kind="stable").astype(np.int32, order="C")
    legs, count = np.zeros(len(model.out.depart), np.int32), 0
    for s in np.unique(model.trains.size[trains]).tolist():
        alike = trains[model.trains.size[trains] == s]
        walk = _Walk(alike, closed, by_arrival, legs, alike.copy(), alike.copy(), columns)
        count = _walk(model, walk, s, count)
    return count


@kernel
def _walk(model: Model, walk: _Walk, s: int, count: int) -> int:
    out = model.out
    for p in range(len(walk.by_arrival)):
        forwards, start = walk.by_arrival[p], 0
        for b in range(model.first_back[p], model.first_back[p + 1]):
            while start < len(forwards) and out.backs_to[s, forwards[start], p] <= b:
                start += 1
            legs, i = 0, start
            while i < len(forwards) and out.backs_from[s, forwards[i], p] <= b:
                walk.legs[legs] = forwards[i]
                legs += _leg_is_open(model, walk.closed, s, forwards[i], p, b)
                i += 1
            if legs:
                _survey_trains(model, walk, legs)
                count = _unloads(model, walk, s, p, b, legs, count)
    return count


@inline
def _leg_is_open(model: Model, closed: Ints, s: int, f: int, p: int, b: int) -> bool:
    out, day, path_row = model.out, model.out.day_row[f, p], model.backs.path_row[b]
    shut = closed[model.backs.loop_to[b]] - closed[out.loop_from[f, p]]
    shut += closed[out.loader_to[s, f, p]] - closed[out.loader_from[f, p]]
    shut += closed[day + 1] - closed[day] + closed[f + 1] - closed[f]
    return bool(shut + closed[path_row + 1] - closed[path_row] == 0)


@inline
def _survey_trains(model: Model, walk: _Walk, legs: int) -> None:
    for k in range(len(walk.trains)):
        walk.open_legs[k], walk.soonest_due[k] = 0, NEVER
        for i in range(legs):
            due = model.trains.due[walk.trains[k], walk.legs[i]]
            if due >= 0:
                walk.open_legs[k] += 1
                walk.soonest_due[k] = min(walk.soonest_due[k], due)


@inline
def _unloads(model: Model, walk: _Walk, s: int, p: int, b: int, legs: int, count: int) -> int:
    yard, r = model.yard, model.backs.path[b]
    for c in range(model.orders.first_of_point[p], model.orders.first_of_point[p + 1]):
        pile = model.orders.pile[c]
        for w in range(yard.first_way[pile], yard.first_way[pile + 1]):
            free = yard.free[r, yard.timing[s, w]]
            if yard_price(yard, walk.closed, walk.closed, pile, w, r, yard.timing[s, w]) > 0:
                continue
            for k in range(len(walk.trains)):
                if not model.trains.serves[walk.trains[k], c]:
                    continue
                if len(walk.columns) == 0 and free <= walk.soonest_due[k]:
                    count += walk.open_legs[k]
                else:
                    count = _write(model, walk, walk.trains[k], c, b, w, free, legs, count)
    return count


@inline
def _write(
    model: Model, walk: _Walk, train: int, c: int, b: int, w: int, free: int, legs: int, count: int
) -> int:
    for i in range(legs):
        if free <= model.trains.due[train, walk.legs[i]]:
            if len(walk.columns):
                trip = walk.columns[count]
                trip[TRAIN], trip[COMPONENT], trip[FORWARD] = train, c, walk.legs[i]
                trip[BACK], trip[WAY] = b, w
            count += 1
    return count


def list_column_spans(model: Model, columns: Ints) -> Ints:
    """[column, span, (first row, end row)], padded with empty spans. The first is the train's."""
    spans = np.zeros((len(columns), model.most_spans + 1, 2), np.int32)
    _fill_spans(model, columns, spans)
    return spans


@kernel
def _fill_spans(model: Model, columns: Ints, spans: Ints) -> None:
    for i in range(len(columns)):
        list_all_spans(model, columns[i], spans[i])
