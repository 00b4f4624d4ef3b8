"""From a dataset to the factored model. Each rule becomes a span of rows or a filter."""

import math
from collections import defaultdict

import numpy as np

from hvcc_core.compiled.jit import Floats, Ints
from hvcc_core.model import rules
from hvcc_core.model.quantities import grams
from hvcc_core.model.records import Train
from hvcc_core.objective.terms import idle_term
from hvcc_core.solver.formulation.capacity_rows import (
    Rows,
    Timeline,
)
from hvcc_core.solver.formulation.floors import build_floors
from hvcc_core.solver.formulation.index import Index
from hvcc_core.solver.formulation.mines import build_mines
from hvcc_core.solver.formulation.model import (
    FORBIDDEN,
    NEVER,
    Model,
    Orders,
    Trains,
    ints,
)
from hvcc_core.solver.formulation.risk_tables import after_fixed, build_risk
from hvcc_core.solver.formulation.ships import build_ships
from hvcc_core.solver.formulation.yard import build_yard
from hvcc_core.solver.model_size import MOST_CELLS, require_at_most


def build_model(index: Index, values: Floats, unit: float) -> tuple[Model, list[Timeline]]:
    """The model of a dataset, and the timelines that its rows lie on.

    `values` are those of `cargo_values`; they and all others are divided by `unit`.
    """
    widest = max(len(index.sizes) * len(index.points), len(index.trains))
    paths = len(index.forwards) + len(index.returns)
    require_at_most(MOST_CELLS, widest * paths, "combinations of path, load point and train size")
    rows = Rows()
    for kind, timetable in (("forward_path", index.forwards), ("return_path", index.returns)):
        used = {getattr(trip, kind) for trip in index.fixed}
        names, ports = (
            [path.name for path in timetable],
            np.array([path.port for path in timetable]),
        )
        rows.add_paths(kind, names, ports - index.origin, np.array([n not in used for n in names]))
    out, legs, first_leg = build_mines(index, rows)
    yard = build_yard(index, rows, unit)
    orders = _orders(index, values / unit)
    trains = _trains(index, orders)
    floors = build_floors(index, orders, trains, unit)
    most_per_trip = orders.value.max() + yard.bonus.max() + floors.for_meeting.max(initial=0)
    most_per_trip += floors.per_gram * trains.tonnes[-1] * bool(len(floors.need))
    model = Model(
        rows=rows.arrays(),
        trains=trains,
        orders=orders,
        out=out,
        legs=legs,
        first_leg=first_leg,
        yard=yard,
        risk=build_risk(index, out, legs, first_leg, unit),
        floors=floors,
        ships=build_ships(index, orders, yard, unit),
        forbidden=FORBIDDEN * max(1, math.ceil(most_per_trip - 1e-9)),
        idle_cost=-idle_term(1) * index.dataset.settings.weights.idle / unit,
    )
    return model, rows.timelines


def _orders(index: Index, values: Floats) -> Orders:
    left = {c.name: grams(rules.most_tonnes(index.dataset, c)) for c in index.components}
    for trip in (trip for trip in index.fixed if trip.component in left):
        left[trip.component] = max(left[trip.component] - grams(trip.tonnes), 0)
    point_of = {point.name: p for p, point in enumerate(index.points)}
    pile_of = {pile.name: i for i, pile in enumerate(index.piles)}
    point = ints(point_of[component.load_point] for component in index.components)
    return Orders(
        tonnes=np.array(list(left.values()), np.int64),
        value=values,
        point=point,
        pile=ints(pile_of[component.stockpile] for component in index.components),
        load_from=index.in_model([*map(rules.earliest_arrival, index.components)]),
        dump_by=index.in_model([*map(rules.latest_dumped, index.components)]),
        first_of_point=ints(np.searchsorted(point, np.arange(len(index.points) + 1))),
    )


def _trains(index: Index, orders: Orders) -> Trains:
    size = ints(index.sizes.index(train.tonnes) for train in index.trains)
    serves = np.array([_serves(index, train, orders) for train in index.trains])
    deadline = np.array([_deadlines(index, train) for train in index.trains])
    first = ints(np.argmax(np.append(times >= 0, True)) for times in deadline)
    by_path = np.stack([deadline, after_fixed(index)], axis=-1)
    return Trains(
        size=size,
        tonnes=np.array([grams(tonnes) for tonnes in index.sizes], np.int64),
        serves=serves,
        deadline=deadline,
        leader=_leaders(np.column_stack([size, serves]), by_path, first),
        first=first,
    )


def _serves(index: Index, train: Train, orders: Orders) -> list[bool]:
    """For each order, whether the rules let this train carry it and it has room for the load."""
    index.checkpoint()
    has_room = (orders.tonnes >= grams(train.tonnes)).tolist()
    return [
        room and rules.can_carry(index.dataset, train, order)
        for room, order in zip(has_room, index.components, strict=True)
    ]


def _leaders(traits: Ints, by_path: Ints, first: Ints) -> Ints:
    """Group the trains that differ only in when they become available.

    The groups come from the model's own arrays, and never from the trains' records. So any rule
    that treats two trains differently also puts them in different groups.
    """
    leader = np.arange(len(first), dtype=np.int32)
    leaders: dict[bytes, list[int]] = defaultdict(list)
    for t in np.argsort(first, kind="stable").tolist():
        similar = leaders[traits[t].tobytes()]
        alike = (
            k for k in similar if np.array_equal(by_path[k, first[t] :], by_path[t, first[t] :])
        )
        leader[t] = next(alike, t)
        if leader[t] == t:
            similar.append(t)
    return leader


def _deadlines(index: Index, train: Train) -> Ints:
    """For each forward path, the time by which a train that leaves on it must be free again.

    That is the start of its next outage or fixed trip. It is -1 if the train cannot take the path.
    """
    deadline = np.full(len(index.departs), NEVER, np.int32)
    for start, end, _ in index.blocks("train", train.name):
        before = index.departs < end
        deadline[before] = np.minimum(deadline[before], start)
    deadline[deadline <= index.departs] = -1
    deadline[index.departs < rules.earliest_departure(train) - index.origin] = -1
    return deadline
