"""Roundtrips one by one: counted for any dataset, and listed for the methods that need them."""

import numpy as np

from hvcc_core.compiled.bundle import Bundle
from hvcc_core.compiled.jit import Ints, inline, kernel
from hvcc_core.model.records import Weights
from hvcc_core.solver.formulation.build import build_model
from hvcc_core.solver.formulation.index import Checkpoint, Index, carry_on
from hvcc_core.solver.formulation.instance import Instance
from hvcc_core.solver.formulation.model import (
    COMPONENT,
    FORWARD,
    NEVER,
    RETURN_LEG,
    TRAIN,
    YARD_ROUTE,
    Model,
)
from hvcc_core.solver.formulation.spans import arrival_price, yard_price


class _Walk(Bundle):
    """The working space for listing the roundtrips of the trains of one size.

    `arrivals` are the visits that suit the return leg in hand.
    """

    trains: Ints
    closed: Ints  # [row] how many rows before it have no capacity
    by_arrival: Ints  # [p] forward paths
    arrivals: Ints
    open_arrivals: Ints  # [place in `trains`] how many of them the train can take
    soonest_deadline: Ints  # [place in `trains`] over those arrivals
    columns: Ints  # where to write the trips; empty to count them only


def count_roundtrips(instance: Instance) -> int:
    """How many valid roundtrips the dataset has. Being in a fixed trip's way does not matter."""
    model, dataset, checkpoint = instance.model, instance.index.dataset, instance.index.checkpoint
    if dataset.fixed or dataset.departed_trips or model.risk.is_on:
        plain = dataset.replace(
            fixed_trips=(), departed_trips=dataset.closed_trips, forward_paths=dataset.open_paths
        )
        plain = plain.with_settings(weights=Weights())
        model, _ = build_model(Index(plain, checkpoint), model.orders.value, 1.0)
    trains = np.arange(len(model.trains.size), dtype=np.int32)
    return count_columns(model, trains, checkpoint)


def count_columns(model: Model, trains: Ints, checkpoint: Checkpoint = carry_on) -> int:
    return _walk_sizes(model, trains, np.zeros((0, 5), np.int32), checkpoint)


def list_columns(model: Model, trains: Ints) -> Ints:
    """Every trip that `trains` could make."""
    columns = np.empty((count_columns(model, trains), 5), np.int32)
    _walk_sizes(model, trains, columns, carry_on)
    return columns


def _walk_sizes(model: Model, trains: Ints, columns: Ints, checkpoint: Checkpoint) -> int:
    closed = np.zeros(len(model.rows.capacity) + 1, np.int32)
    np.cumsum(model.rows.capacity == 0, out=closed[1:])
    by_arrival = np.argsort(model.out.arrive, axis=1, kind="stable").astype(np.int32)
    arrivals, count = np.zeros(len(model.out.depart), np.int32), 0
    for s in np.unique(model.trains.size[trains]).tolist():
        checkpoint()
        alike = trains[model.trains.size[trains] == s]
        walk = _Walk(alike, closed, by_arrival, arrivals, alike.copy(), alike.copy(), columns)
        count = _walk(model, walk, s, count)
    return count


@kernel
def _walk(model: Model, walk: _Walk, s: int, count: int) -> int:
    out = model.out
    for p in range(len(walk.by_arrival)):
        forwards, start = walk.by_arrival[p], 0
        for leg in range(model.first_leg[p], model.first_leg[p + 1]):
            while start < len(forwards) and out.legs_to[s, p, forwards[start]] <= leg:
                start += 1
            arrivals, i = 0, start
            while i < len(forwards) and out.legs_from[s, p, forwards[i]] <= leg:
                walk.arrivals[arrivals] = forwards[i]
                arrivals += _pair_is_open(model, walk.closed, s, forwards[i], p, leg)
                i += 1
            if arrivals:
                _survey_trains(model, walk, arrivals)
                count = _unloads(model, walk, s, p, leg, arrivals, count)
    return count


@inline
def _pair_is_open(model: Model, closed: Ints, s: int, f: int, p: int, leg: int) -> bool:
    path_row = model.legs.path_row[leg]
    shut = arrival_price(model.out, closed, closed, s, f, p) + closed[model.legs.loop_to[leg]]
    return bool(shut + closed[path_row + 1] - closed[path_row] == 0)


@inline
def _survey_trains(model: Model, walk: _Walk, arrivals: int) -> None:
    for k in range(len(walk.trains)):
        walk.open_arrivals[k], walk.soonest_deadline[k] = 0, NEVER
        for i in range(arrivals):
            deadline = model.trains.deadline[walk.trains[k], walk.arrivals[i]]
            if deadline >= 0:
                walk.open_arrivals[k] += 1
                walk.soonest_deadline[k] = min(walk.soonest_deadline[k], deadline)


@inline
def _unloads(model: Model, walk: _Walk, s: int, p: int, leg: int, arrivals: int, count: int) -> int:
    yard, r, closed = model.yard, model.legs.path[leg], walk.closed
    for c in range(model.orders.first_of_point[p], model.orders.first_of_point[p + 1]):
        pile = model.orders.pile[c]
        is_ready = model.orders.load_from[c] <= model.out.arrive[p, walk.arrivals[0]]
        for route in range(yard.first_route[pile], yard.first_route[pile + 1]):
            timing = yard.timing[s, route]
            free, is_late = yard.free[timing, r], yard.dumped[timing, r] > model.orders.dump_by[c]
            if is_late or yard_price(yard, closed, closed, pile, route, r, timing) > 0:
                continue
            for k in range(len(walk.trains)):
                train = walk.trains[k]
                if not model.trains.serves[train, c]:
                    continue
                if len(walk.columns) == 0 and is_ready and free <= walk.soonest_deadline[k]:
                    count += walk.open_arrivals[k]
                else:
                    count = _write(model, walk, train, c, leg, route, free, arrivals, count)
    return count


@inline
def _write(
    model: Model,
    walk: _Walk,
    train: int,
    c: int,
    leg: int,
    route: int,
    free: int,
    arrivals: int,
    count: int,
) -> int:
    for i in range(arrivals):
        f = walk.arrivals[i]
        is_ready = model.orders.load_from[c] <= model.out.arrive[model.orders.point[c], f]
        if is_ready and free <= model.trains.deadline[train, f]:
            if len(walk.columns):
                trip = walk.columns[count]
                trip[TRAIN], trip[COMPONENT], trip[FORWARD] = train, c, f
                trip[RETURN_LEG], trip[YARD_ROUTE] = leg, route
            count += 1
    return count
