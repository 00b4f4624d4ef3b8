"""A plan in progress: each train's chain of trips, and what they use between them.

A plan may overfill rows and orders. Booking a trip raises the prices that other trains see for
its spans by a *penalty*, so the cheapest chain for the next train tends to keep clear of it.
"""

from typing import NamedTuple

import numpy as np

from hvcc_core.compiled.jit import Floats, Ints, Longs, inline, integer, kernel, routine
from hvcc_core.solver.formulation.model import COMPONENT, FORBIDDEN, FORWARD, TRAIN, Model
from hvcc_core.solver.formulation.spans import list_spans, new_spans
from hvcc_core.solver.pricing.chains import Prices


class Plan(NamedTuple):
    trips: Ints  # [train, k] in order of departure
    length: Ints  # [train] of its chain
    load: Ints  # [row]
    left: Longs  # [c] grams still to rail; below zero if overfilled
    spans: Ints  # working space


def new_plan(model: Model) -> Plan:
    trains = len(model.trains.size)
    return Plan(
        trips=np.zeros((trains, _longest_chain(model), 5), np.int32),
        length=np.zeros(trains, np.int32),
        load=np.zeros(len(model.rows.capacity), np.int32),
        left=model.orders.tonnes.copy(),
        spans=new_spans(model),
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
    for i in range(list_spans(model, trip, plan.spans)):
        lo, hi = plan.spans[i, 0], plan.spans[i, 1]
        if not rows.shared[lo]:
            _charge(prices, lo, hi, rows.timeline_end[lo], sign * penalty)
        for row in range(lo, hi):
            if rows.shared[lo] and plan.load[row] + (sign > 0) >= rows.capacity[row]:
                # Only the full rows of a shared resource are in anyone's way.
                part = 1.0 if penalty >= FORBIDDEN else min(1.0, 2.0 * rows.weight[row])
                _charge(prices, row, row + 1, rows.timeline_end[row], sign * penalty * part)
            plan.load[row] += sign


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
    for i in range(list_spans(model, trip, plan.spans)):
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
