"""One trip in the model's terms: what it earns, and the spans of rows that it holds."""

import numpy as np

from hvcc_core.compiled.jit import Floats, Ints, inline, kernel
from hvcc_core.solver.formulation.model import (
    COMPONENT,
    FORWARD,
    NEVER,
    RETURN_LEG,
    TRAIN,
    YARD_ROUTE,
    Model,
    Outbound,
    Yard,
)
from hvcc_core.solver.formulation.ships import delay_cost

UNGROUPED_SPANS = 3  # the train's, the dumper's and the stacker's


def new_spans(model: Model, *leading: int) -> Ints:
    """Room for a trip's spans and its train's, or for an array of trips of the `leading` shape."""
    most = model.out.spans + UNGROUPED_SPANS + np.diff(model.yard.first_group).max()
    return np.zeros((*leading, most, 2), np.int32)


def spans_of(model: Model, trips: Ints) -> Ints:
    """Each trip's spans, as [trip, span, (first row, end row)].

    They are padded with empty spans, and the first is the train's.
    """
    spans = new_spans(model, len(trips))
    _fill_spans(model, trips, spans)
    return spans


@kernel
def _fill_spans(model: Model, trips: Ints, spans: Ints) -> None:
    """Write the spans of `spans_of`.

    A train's rows, one for each forward path, come after the model's own.
    """
    for i in range(len(trips)):
        first = len(model.rows.capacity) + trips[i, TRAIN] * len(model.out.depart)
        spans[i, 0, 0] = first + trips[i, FORWARD]
        spans[i, 0, 1] = first + next_forward(model, trips[i])
        list_spans(model, trips[i], spans[i, 1:])


@inline
def slack_steps(model: Model) -> int:
    """How many versions each yard route has. They are consecutive, and the first has no slack."""
    return int(model.risk.overrun_cost.shape[1])


@inline
def slack_step(model: Model, trip: Ints) -> int:
    """Which step of slack a trip holds after dumping."""
    return int(trip[YARD_ROUTE] % slack_steps(model))


def without_slack(model: Model, trips: Ints) -> Ints:
    bare = trips.copy()
    bare[:, YARD_ROUTE] -= trips[:, YARD_ROUTE] % slack_steps(model)
    return bare


@inline
def list_spans(model: Model, trip: Ints, spans: Ints) -> int:
    """Write the trip's (first row, end row) pairs into `spans` and return how many there are.

    A new rule about sharing something is one more span here, and one more term in `arrival_price`,
    or in `yard_price` and `pricing.prices`.
    """
    out, legs, yard = model.out, model.legs, model.yard
    c, f, leg, route = trip[COMPONENT], trip[FORWARD], trip[RETURN_LEG], trip[YARD_ROUTE]
    s, p, pile = model.trains.size[trip[TRAIN]], model.orders.point[c], model.orders.pile[c]
    lo = yard.dump_from[yard.timing[s, route], legs.path[leg]]
    hi = yard.dump_to[yard.timing[s, route], legs.path[leg]]
    n = _add(spans, 0, f, f + 1)
    n = _add(spans, n, legs.path_row[leg], legs.path_row[leg] + 1)
    for k in range(out.quota_row.shape[2]):
        n = _add(spans, n, out.quota_row[p, f, k], out.quota_row[p, f, k] + 1)
    n = _add(spans, n, out.loop_from[p, f], legs.loop_to[leg])
    n = _add(spans, n, out.loader_from[p, f], out.loader_to[s, p, f])
    n = _add(spans, n, yard.dumper_row[route] + lo, yard.dumper_row[route] + hi)
    n = _add(spans, n, yard.stacker_row[route] + lo, yard.stacker_row[route] + hi)
    for group in range(yard.first_group[pile], yard.first_group[pile + 1]):
        n = _add(spans, n, yard.group_row[group] + lo, yard.group_row[group] + hi)
    return n


@inline
def _add(spans: Ints, n: int, lo: int, hi: int) -> int:
    spans[n, 0], spans[n, 1] = lo, hi
    return n + 1


@inline
def arrival_price(
    out: Outbound, upto: np.ndarray, before: np.ndarray, s: int, f: int, p: int
) -> float:
    """The price of the forward path, quotas and loader, and of entering the loop."""
    price = upto[f + 1] - before[f]
    for k in range(out.quota_row.shape[2]):
        price = price + upto[out.quota_row[p, f, k] + 1] - before[out.quota_row[p, f, k]]
    price += upto[out.loader_to[s, p, f]] - before[out.loader_from[p, f]]
    return float(price - before[out.loop_from[p, f]])


@inline
def yard_price(
    yard: Yard, upto: np.ndarray, before: np.ndarray, pile: int, route: int, r: int, timing: int
) -> float:
    """The price of an unload's spans, from running sums over the rows."""
    lo, hi = yard.dump_from[timing, r], yard.dump_to[timing, r]
    price = upto[yard.dumper_row[route] + hi] - before[yard.dumper_row[route] + lo]
    price += upto[yard.stacker_row[route] + hi] - before[yard.stacker_row[route] + lo]
    for group in range(yard.first_group[pile], yard.first_group[pile + 1]):
        price += upto[yard.group_row[group] + hi] - before[yard.group_row[group] + lo]
    return float(price)


@inline
def trip_value(model: Model, trip: Ints) -> float:
    """A trip's value, which is the paper's equation 3.9 with its ships term and own risk."""
    c, f, s = trip[COMPONENT], trip[FORWARD], model.trains.size[trip[TRAIN]]
    p = model.orders.point[c]
    leg, route = trip[RETURN_LEG], trip[YARD_ROUTE]
    idle = model.legs.leave[leg] - model.out.loaded[s, p, f]
    value = model.orders.value[c, s] + model.yard.bonus[route] - model.idle_cost * idle
    value -= delay_cost(model, c, s, model.yard.timing[s, route], model.legs.path[leg])
    return float(value - miss_risk(model, s, f, p, leg) - overrun_risk(model, p, route))


@inline
def miss_risk(model: Model, s: int, f: int, p: int, leg: int) -> float:
    risk = model.risk
    if not risk.is_on:
        return 0.0
    idle = model.legs.leave[leg] - model.out.loaded[s, p, f]
    return float(
        risk.miss_chance[p, min(idle, risk.miss_chance.shape[1] - 1)] * risk.miss_cost[s, leg]
    )


@inline
def overrun_risk(model: Model, p: int, route: int) -> float:
    costs = model.risk.overrun_cost
    return float(costs[p, route % costs.shape[1]]) if model.risk.is_on else 0.0


@inline
def late_risk(model: Model, train: int, f: int, p: int, ready: int) -> float:
    """The expected cost of missing forward path `f`, for a train that is back at `ready`.

    `ready` is -NEVER for a train's first trip.
    """
    risk = model.risk
    if not risk.is_on:
        return 0.0
    slack = model.out.depart[f] - max(ready, risk.after_fixed[train, f])
    chance = risk.late_chance[min(max(slack, 0), len(risk.late_chance) - 1)]
    return float(chance * risk.late_cost[model.trains.size[train], p, f])


@kernel
def turnaround_risk(model: Model, trips: Ints, start: int) -> float:
    """The part of the risk that lies between trips, given by train and then by departure.

    It is summed over the departures from number `start` on.
    """
    total = 0.0
    for k in range(start, len(trips) if model.risk.is_on else 0):
        total += _late_risk_in_chain(model, trips, k)
    return total


@kernel
def late_risks(model: Model, trips: Ints, risks: Floats) -> None:
    """Write each trip's part of `turnaround_risk`."""
    for k in range(len(trips)):
        risks[k] = _late_risk_in_chain(model, trips, k)


@inline
def _late_risk_in_chain(model: Model, trips: Ints, k: int) -> float:
    train, p = trips[k, TRAIN], model.orders.point[trips[k, COMPONENT]]
    follows = k > 0 and trips[k - 1, TRAIN] == train
    ready = model.risk.ready[next_forward(model, trips[k - 1])] if follows else -NEVER
    return late_risk(model, train, trips[k, FORWARD], p, ready)


@inline
def free_at(model: Model, trip: Ints) -> int:
    timing = model.yard.timing[model.trains.size[trip[TRAIN]], trip[YARD_ROUTE]]
    return int(model.yard.free[timing, model.legs.path[trip[RETURN_LEG]]])


@inline
def next_forward(model: Model, trip: Ints) -> int:
    """The first forward path that the train can take after this trip."""
    timing = model.yard.timing[model.trains.size[trip[TRAIN]], trip[YARD_ROUTE]]
    return int(model.yard.next_forward[timing, model.legs.path[trip[RETURN_LEG]]])


@inline
def copy_trip(source: Ints, target: Ints) -> None:
    for field in range(5):
        target[field] = source[field]
