"""A plan in progress: each train's chain of trips, and what they use between them.

A plan may overfill rows and orders. Booking a trip raises the prices that other trains see for
its spans by a *penalty*, so the cheapest chain for the next train tends to keep clear of it.

Slack after dumping is not booked. Another trip may take it, and pays only the risk that this adds.
"""

from typing import NamedTuple

import numpy as np

from hvcc_core.compiled.jit import Floats, Ints, Longs, inline, integer, kernel, routine
from hvcc_core.solver.formulation.model import (
    COMPONENT,
    FORBIDDEN,
    FORWARD,
    TRAIN,
    YARD_ROUTE,
    Model,
)
from hvcc_core.solver.formulation.spans import (
    copy_trip,
    first_yard_span,
    list_spans,
    new_spans,
    slack_step,
)
from hvcc_core.solver.pricing.chains import Prices

SLACK_SHARE = 0.5  # a trip that takes another's slack usually does so on two resources at once


class Plan(NamedTuple):
    trips: Ints  # [train, k] in order of departure
    length: Ints  # [train] of its chain
    load: Ints  # [row]
    left: Longs  # [c] grams still to rail; below zero if overfilled
    spans: Ints  # working space
    bare: Ints  # the same, for a trip


def new_plan(model: Model) -> Plan:
    trains = len(model.trains.size)
    return Plan(
        trips=np.zeros((trains, _longest_chain(model), 5), np.int32),
        length=np.zeros(trains, np.int32),
        load=np.zeros(len(model.rows.capacity), np.int32),
        left=model.orders.tonnes.copy(),
        spans=new_spans(model),
        bare=np.zeros(5, np.int32),
    )


def _longest_chain(model: Model) -> int:
    depart = model.out.depart
    return min(len(depart), int(depart[-1] // model.out.loading.min()) + 1)


def trips_of(plan: Plan) -> Ints:
    return plan.trips[np.arange(plan.trips.shape[1]) < plan.length[:, None]]


def set_trips(plan: Plan, trips: Ints) -> None:
    """Replace the chains. `reprice` must follow, to bring the rest of the plan up to date."""
    trips = trips[np.lexsort((trips[:, FORWARD], trips[:, TRAIN]))]
    plan.length[:] = np.bincount(trips[:, TRAIN], minlength=len(plan.length))
    plan.trips[np.arange(plan.trips.shape[1]) < plan.length[:, None]] = trips


@kernel
def reprice(
    model: Model, plan: Plan, prices: Prices, multipliers: Floats, share: float, penalty: float
) -> None:
    """Price the rows at a share of their multipliers, then book all of the plan's trips."""
    total = 0.0
    for row in range(len(plan.load)):
        prices.before[row] = total
        total += share * multipliers[row] if model.rows.capacity[row] > 0 else model.forbidden
        prices.upto[row + 1] = total
        plan.load[row] = 0
    for c in range(len(plan.left)):
        plan.left[c] = model.orders.tonnes[c]
    for train in range(len(plan.length)):
        for k in range(plan.length[train]):
            book(model, plan, prices, plan.trips[train, k], integer(1), penalty)


@routine
def book(model: Model, plan: Plan, prices: Prices, trip: Ints, sign: int, penalty: float) -> None:
    """Add a trip's use to the plan, or with `sign` -1 take it out."""
    rows = model.rows
    plan.left[trip[COMPONENT]] -= sign * model.trains.tonnes[model.trains.size[trip[TRAIN]]]
    for step in range(1, slack_step(model, trip) + 1):
        _charge_slack(model, plan, prices, trip, step, sign)
    for i in range(_spans_with(model, plan, trip, integer(0))):
        lo, hi = plan.spans[i, 0], plan.spans[i, 1]
        if not rows.shared[lo]:
            _charge(prices, lo, hi, rows.timeline_end[lo], sign * penalty)
        for row in range(lo, hi):
            if rows.shared[lo] and plan.load[row] + (sign > 0) >= rows.capacity[row]:
                # Only the full rows of a shared resource are in anyone's way.
                part = 1.0 if penalty >= FORBIDDEN else min(1.0, 2.0 * rows.weight[row])
                _charge(prices, row, row + 1, rows.timeline_end[row], sign * penalty * part)
            plan.load[row] += sign


@routine
def _spans_with(model: Model, plan: Plan, trip: Ints, step: int) -> int:
    """Like `list_spans` into `plan.spans`, as if the trip had this step of slack."""
    copy_trip(trip, plan.bare)
    plan.bare[YARD_ROUTE] += step - slack_step(model, trip)
    return list_spans(model, plan.bare, plan.spans)


@routine
def _charge_slack(
    model: Model, plan: Plan, prices: Prices, trip: Ints, step: int, sign: int
) -> None:
    costs = model.risk.overrun_cost[model.orders.point[trip[COMPONENT]]]
    amount = sign * SLACK_SHARE * (costs[step - 1] - costs[step])
    for i in range(first_yard_span(model.out), _spans_with(model, plan, trip, step)):
        lo, hi = plan.spans[i, 0], plan.spans[i, 1]
        _charge(prices, lo, hi, model.rows.timeline_end[lo], amount)


@kernel
def claim_slack(model: Model, plan: Plan) -> None:
    """Give each trip of a valid plan the most slack that it really has."""
    for train in range(len(plan.length)):
        for k in range(plan.length[train]):
            trip = plan.trips[train, k]
            trip[YARD_ROUTE] += most_slack(model, plan, trip) - slack_step(model, trip)


@routine
def most_slack(model: Model, plan: Plan, trip: Ints) -> int:
    """The last step of slack after a trip's dumping that the plan leaves clear."""
    first, steps, own_rows = first_yard_span(model.out), model.risk.overrun_cost.shape[1], 0
    for step in range(steps if steps > 1 else 0):
        count = _spans_with(model, plan, trip, step)
        own_rows = own_rows if step else plan.spans[first, 1] - plan.spans[first, 0]
        for i in range(first, count):
            for row in range(plan.spans[i, 0] + own_rows, plan.spans[i, 1]):
                if plan.load[row] >= model.rows.capacity[row]:
                    return step - 1
    return int(steps - 1)


@inline
def _charge(prices: Prices, lo: int, hi: int, end: int, amount: float) -> None:
    """Add `amount`, once, to the price of each span that overlaps this one.

    Those are the spans that end after it starts, less those that start after it ends.
    """
    _raise(prices.upto[lo + 1 : end + 1], amount)
    _raise(prices.before[hi:end], amount)


@inline
def _raise(values: Floats, amount: float) -> None:
    for i in range(len(values)):
        values[i] += amount


@routine
def overfills(model: Model, plan: Plan, trip: Ints, booked: bool) -> bool:
    """Whether the trip is, or once booked would be, part of a conflict."""
    more = 0 if booked else 1
    if plan.left[trip[COMPONENT]] < more * model.trains.tonnes[model.trains.size[trip[TRAIN]]]:
        return True
    for i in range(_spans_with(model, plan, trip, integer(0))):
        for row in range(plan.spans[i, 0], plan.spans[i, 1]):
            if plan.load[row] + more > model.rows.capacity[row]:
                return True
    return False


@inline
def railed_from(model: Model, plan: Plan, p: int) -> int:
    """The grams that the plan takes from a load point."""
    railed = 0
    for c in range(model.orders.first_of_point[p], model.orders.first_of_point[p + 1]):
        railed += model.orders.tonnes[c] - plan.left[c]
    return railed
