"""The factored model: arrays from which any roundtrip can be priced, though none is listed.

A roundtrip is an outbound half, a forward path to a load point, joined to an inbound half: a
*return leg*, which is a return path from that load point, and a *yard route*, which is a dumper
and a stacker onto the component's stockpile. Its value and every span of rows that it holds
separate into those two halves.

Indices: `f` forward paths by departure, `r` return paths, `p` load points, `c` components and `s`
train sizes. Times are minutes from the first departure. Values are in units of the most that a
trip of ordinary priority can earn, so that no constant depends on the size of the weights.
"""

from collections.abc import Iterable, Sized
from itertools import accumulate

import numpy as np

from hvcc_core.compiled.bundle import Bundle
from hvcc_core.compiled.jit import Floats, Ints, Longs
from hvcc_core.solver.formulation.capacity_rows import RowArrays

NEVER = 2**30
"""A minute after every plan. It replaces `clock.FAR_FUTURE`, which needs more than 32 bits."""

FORBIDDEN = 4.0
"""A price that no ordinary trip can afford. `Model.forbidden` is one that none at all can."""

# A trip is five integers.
TRAIN, COMPONENT, FORWARD, RETURN_LEG, YARD_ROUTE = range(5)


class Trains(Bundle):
    size: Ints  # [train]
    tonnes: Longs  # [s] in grams, so that sums are exact
    serves: np.ndarray  # [train, c] whether the rules and the order's size allow it
    deadline: Ints  # [train, f] when a trip that leaves on f must be over; -1 if it cannot leave
    leader: Ints  # [train] the first train available in its class of interchangeable trains
    first: Ints  # [train] the first forward path that it can take


class Orders(Bundle):
    tonnes: Longs  # [c] grams that it may still receive after fixed trips, tolerance included
    value: Floats  # [c, s] throughput, train size, urgency, and ships at its most
    point: Ints  # [c]
    pile: Ints  # [c]
    load_from: Ints  # [c]
    dump_by: Ints  # [c]
    first_of_point: Ints  # [p + 1] components are sorted by load point


class Outbound(Bundle):
    """Each forward path's visit to each load point.

    The arrays are indexed by load point before path. Pricing tries one load point on path after
    path, and then finds their figures side by side in the processor's cache.
    """

    depart: Ints  # [f]; row f is the path's own
    arrive: Ints  # [p, f]; NEVER if the path does not serve the load point
    orders_ready: Ints  # [p, f] how many of its orders may be loaded by then, or by the last visit
    loaded: Ints  # [s, p, f]; NEVER likewise
    loop_from: Ints  # [p, f] rows
    loader_from: Ints  # [p, f]
    loader_to: Ints  # [s, p, f]
    quota_row: Ints  # [p, f, quota]
    legs_from: Ints  # [s, p, f] the legs within the idle limit; none if there is no arrival
    legs_to: Ints  # [s, p, f]
    spans: int  # how many a trip holds outside the yard: two paths, the quotas, a loop, a loader


class ReturnLegs(Bundle):
    """Each return path from each load point, sorted by load point and then by time of leaving."""

    path: Ints  # [leg] r
    path_row: Ints  # [leg]
    leave: Ints  # [leg]
    loop_to: Ints  # [leg] row


class Yard(Bundle):
    """The routes through the yard, and the times and rows of unloading.

    All yard timelines have the same times, so an unload is one span at several offsets.
    """

    first_route: Ints  # [pile + 1] a stockpile's routes, the most preferred first
    bonus: Floats  # [route] equipment
    dumper_row: Ints  # [route] offsets
    stacker_row: Ints  # [route]
    first_group: Ints  # [pile + 1] a group is the stockpile alone, or several that clash
    group_row: Ints  # [group] offsets
    first_row: int  # the yard's rows come last
    rows_each: int
    timing: Ints  # [s, route] routes and sizes that take equally long share their times
    dump_from: Ints  # [timing, r] rows, less the offset
    dump_to: Ints  # [timing, r]
    dumped: Ints  # [timing, r]
    free: Ints  # [timing, r]
    next_forward: Ints  # [timing, r] the first forward path at or after `free`


class Risk(Bundle):
    """The reliability term, weighted: see `objective.risk`. Only `is_on` is read if off."""

    is_on: bool
    late_chance: Floats  # [minutes of slack]; the last is for any more
    late_cost: Floats  # [s, p, f]
    least_late_cost: Floats  # [s, f] over the load points that f serves
    ready: Ints  # [f + 1] when the slack starts for a train that is free just in time for f
    after_fixed: Ints  # [train, f] the same after its last fixed trip before f; -NEVER if none
    miss_chance: Floats  # [p, minutes of idle]
    miss_cost: Floats  # [s, leg]
    overrun_cost: Floats  # [p, step of slack]; a yard route comes once for each step, in turn


class Floors(Bundle):
    """The coverage term, as a *relief* that trips earn. With no floors the arrays are empty."""

    need: Longs  # [p] grams still short after fixed trips
    per_gram: float  # of relief, up to the need
    for_meeting: Floats  # [p] more relief once it is met
    corners: Longs  # [p, 2] what loads can add up to: the most below the need, the least from it


class Ships(Bundle):
    """The ships term, weighted: see `objective.ships`. If it is off, there are no steps."""

    is_on: bool
    tick: Ints  # [timing, r] numbers the time at which that unload ends
    first_tick: Ints  # [r + 1] the earliest of those for that return path or a later one
    delay_cost: Floats  # [c, tick] what a gram loses against the earliest dump; it never falls
    first_step: Ints  # [c + 1] the cost of an order's remainder is a step function of its room
    step_left: Longs  # [step] the least grams of room at which it applies
    step_cost: Floats  # [step]


class Model(Bundle):
    rows: RowArrays
    trains: Trains
    orders: Orders
    out: Outbound
    legs: ReturnLegs
    first_leg: Ints  # [p + 1]
    yard: Yard
    risk: Risk
    floors: Floors
    ships: Ships
    idle_cost: float  # of one minute
    forbidden: float


def most_per_load(model: Model) -> Floats:
    """For each component and size, a load's value on its preferred route with no idling."""
    best_bonus = model.yard.bonus[model.yard.first_route[model.orders.pile]]
    return np.asarray(model.orders.value + best_bonus[:, None])


def loads_of(model: Model, trips: Ints) -> Longs:
    """The grams that each trip carries."""
    return model.trains.tonnes[model.trains.size[trips[:, TRAIN]]]


def longest_chain(model: Model) -> int:
    """A number of trips that no train can exceed."""
    out = model.out
    quickest = (out.loaded - out.depart).min()
    return min(len(out.depart), int(out.depart[-1] // max(quickest, 1)) + 1)


def ints(values: Iterable[object]) -> Ints:
    return np.array(values if isinstance(values, np.ndarray) else list(values), np.int32, order="C")


def offsets(groups: Iterable[Sized]) -> Ints:
    return ints(accumulate(map(len, groups), initial=0))
