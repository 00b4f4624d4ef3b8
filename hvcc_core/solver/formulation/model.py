"""The factored model: arrays from which any roundtrip can be priced, though none is listed.

A roundtrip is an outbound half (a forward path to a load point) joined to an inbound half (a
*back*, which is a return path from that load point, and a *way* onto the component's stockpile).
Its value and every span of rows that it holds separate into those two halves.

Indices: `f` forward paths by departure, `r` return paths, `p` load points, `b` backs, `c`
components, `w` ways, `s` train sizes. Times are minutes from the first departure. Values are in
units of the most that one trip can earn, so that no constant depends on the size of the weights.
"""

from typing import NamedTuple

import numpy as np

from hvcc_core.solver.formulation.capacity_rows import RowArrays
from hvcc_core.solver.jit import Floats, Ints, Longs

NEVER = 2**30
"""A minute after every plan."""

FORBIDDEN = 4.0
"""A price that no trip can afford."""

# A trip is five integers.
TRAIN, COMPONENT, FORWARD, BACK, WAY = range(5)


class Trains(NamedTuple):
    size: Ints  # [train]
    tonnes: Longs  # [s] in grams, so that sums are exact
    serves: np.ndarray  # [train, c] whether operator, load point and order size allow it
    due: Ints  # [train, f] when a trip that leaves on f must be over; -1 if it cannot leave
    leader: Ints  # [train] the first train available in its class of interchangeable trains
    first: Ints  # [train] the first forward path that it can take


class Orders(NamedTuple):
    tonnes: Longs  # [c] grams left after fixed trips
    value: Floats  # [c, s] throughput, train size and urgency
    point: Ints  # [c]
    pile: Ints  # [c]
    first_of_point: Ints  # [p + 1] components are sorted by load point


class Outbound(NamedTuple):
    depart: Ints  # [f]; row f is the path's own
    arrive: Ints  # [f, p]; NEVER if the path does not serve the load point
    loading: Ints  # [s, p] minutes
    loop_from: Ints  # [f, p] rows
    loader_from: Ints  # [f, p]
    loader_to: Ints  # [s, f, p]
    day_row: Ints  # [f, p]
    backs_from: Ints  # [s, f, p] the backs within the idle limit; none if there is no arrival
    backs_to: Ints  # [s, f, p]


class Backs(NamedTuple):
    """Sorted by load point, then by the time of leaving it."""

    path: Ints  # [b] r
    path_row: Ints  # [b]
    leave: Ints  # [b]
    loop_to: Ints  # [b] row
    soonest_free: Ints  # [s, b] no train is free sooner, on this back or a later one
    soonest_next: Ints  # [s, b] the first forward path after that


class Yard(NamedTuple):
    """All yard timelines have the same times, so an unload is one span at several offsets."""

    first_way: Ints  # [pile + 1] a stockpile's ways, the most preferred first
    bonus: Floats  # [w] equipment
    dumper_row: Ints  # [w] offsets
    stacker_row: Ints  # [w]
    first_pad: Ints  # [pile + 1] a pad is the stockpile itself, or a group of clashing ones
    pad_row: Ints  # [pad] offsets
    timing: Ints  # [s, w] ways and sizes that take equally long share their times
    dump_from: Ints  # [r, timing] rows, less the offset
    dump_to: Ints  # [r, timing]
    free: Ints  # [r, timing]
    next_forward: Ints  # [r, timing] the first forward path at or after `free`


class Model(NamedTuple):
    rows: RowArrays
    trains: Trains
    orders: Orders
    out: Outbound
    backs: Backs
    first_back: Ints  # [p + 1]
    yard: Yard
    idle_cost: float  # of one minute
    most_spans: int  # that one trip holds


def most_per_load(model: Model) -> Floats:
    """[c, s]: the value of a load on its most preferred way, with no idling."""
    best_bonus = model.yard.bonus[model.yard.first_way[model.orders.pile]]
    return np.asarray(model.orders.value + best_bonus[:, None])
