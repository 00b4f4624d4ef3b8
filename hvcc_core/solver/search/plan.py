"""A plan in progress: each train's chain of trips, and what they use between them.

A plan may overfill rows and orders. Booking a trip raises the prices that other trains see for
its spans by a *penalty*, so the cheapest chain for the next train tends to keep clear of it.

Slack after dumping is not booked. Another trip may take it, and pays only the risk that this adds.
"""

import numpy as np

from hvcc_core.compiled.bundle import Bundle
from hvcc_core.compiled.jit import Ints, Longs, inline, kernel, routine
from hvcc_core.solver.formulation.fillings import Fillings
from hvcc_core.solver.formulation.model import (
    COMPONENT,
    FORBIDDEN,
    FORWARD,
    RETURN_LEG,
    TRAIN,
    YARD_ROUTE,
    Model,
    longest_chain,
)
from hvcc_core.solver.formulation.ships import remainder_cost
from hvcc_core.solver.formulation.spans import (
    copy_trip,
    list_spans,
    new_spans,
    slack_step,
    slack_steps,
)
from hvcc_core.solver.pricing.network import Network
from hvcc_core.solver.pricing.prices import Prices, charge_span, charge_unload
from hvcc_core.solver.search.fillings import clean_fillings

SLACK_SHARE = 0.5  # a trip that takes another's slack usually does so on two resources at once


class Plan(Bundle):
    trips: Ints  # [train, k] in order of departure
    length: Ints  # [train] of its chain
    load: Ints  # [row]
    left: Longs  # [c] grams still to rail; below zero if overfilled
    loads: Ints  # [c, s]
    clean: Fillings  # see `search.fillings`
    spans: Ints  # working space
    bare: Ints  # the same, for a trip


def new_plan(model: Model) -> Plan:
    trains = len(model.trains.size)
    return Plan(
        trips=np.zeros((trains, longest_chain(model), 5), np.int32),
        length=np.zeros(trains, np.int32),
        load=np.zeros(len(model.rows.capacity), np.int32),
        left=model.orders.tonnes.copy(),
        loads=np.zeros(model.orders.value.shape, np.int32),
        clean=clean_fillings(model),
        spans=new_spans(model),
        bare=np.zeros(5, np.int32),
    )


def trips_of(plan: Plan) -> Ints:
    return plan.trips[np.arange(plan.trips.shape[1]) < plan.length[:, None]]


def set_trips(plan: Plan, trips: Ints) -> None:
    """Replace the chains. `book_all` must follow, to bring the rest of the plan up to date."""
    trips = trips[np.lexsort((trips[:, FORWARD], trips[:, TRAIN]))]
    plan.length[:] = np.bincount(trips[:, TRAIN], minlength=len(plan.length))
    plan.trips[np.arange(plan.trips.shape[1]) < plan.length[:, None]] = trips


@kernel
def book_all(network: Network, plan: Plan, prices: Prices, penalty: float) -> None:
    """Book all of the plan's trips, on rows that have just been priced."""
    for row in range(len(plan.load)):
        plan.load[row] = 0
    for c in range(len(plan.left)):
        plan.left[c] = network.model.orders.tonnes[c]
        for s in range(plan.loads.shape[1]):
            plan.loads[c, s] = 0
    for train in range(len(plan.length)):
        for k in range(plan.length[train]):
            book(network, plan, prices, plan.trips[train, k], 1, penalty)


@routine
def book(
    network: Network, plan: Plan, prices: Prices, trip: Ints, sign: int, penalty: float
) -> None:
    """Add a trip's use to the plan, or with `sign` -1 take it out."""
    model, steps = network.model, slack_step(network.model, trip)
    s, r = model.trains.size[trip[TRAIN]], model.legs.path[trip[RETURN_LEG]]
    plan.left[trip[COMPONENT]] -= sign * model.trains.tonnes[s]
    plan.loads[trip[COMPONENT], s] += sign
    for step in range(steps + 1):
        amount = _slack_worth(model, trip, step) if step else penalty
        charge_unload(network, prices, s, trip[YARD_ROUTE] - steps + step, r, sign * amount)
    for i in range(_spans_with(model, plan, trip, 0)):
        lo, hi = plan.spans[i, 0], plan.spans[i, 1]
        if i < model.out.spans:
            _charge_rows(model, plan, prices, lo, hi, sign, penalty)
        for row in range(lo, hi):
            plan.load[row] += sign


@inline
def _charge_rows(
    model: Model, plan: Plan, prices: Prices, lo: int, hi: int, sign: int, penalty: float
) -> None:
    rows, end = model.rows, model.rows.timeline_end[lo]
    if not rows.shared[lo]:
        charge_span(prices, lo, hi, end, sign * penalty)
        return
    for row in range(lo, hi):
        # Only the full rows of a shared resource are in anyone's way.
        if plan.load[row] + (sign > 0) >= rows.capacity[row]:
            part = 1.0 if penalty >= FORBIDDEN else min(1.0, 2.0 * rows.weight[row])
            charge_span(prices, row, row + 1, end, sign * penalty * part)


@inline
def _slack_worth(model: Model, trip: Ints, step: int) -> float:
    costs, p = model.risk.overrun_cost, model.orders.point[trip[COMPONENT]]
    return float(SLACK_SHARE * (costs[p, step - 1] - costs[p, step]))


@routine
def _spans_with(model: Model, plan: Plan, trip: Ints, step: int) -> int:
    """Like `list_spans` into `plan.spans`, as if the trip had this step of slack."""
    copy_trip(trip, plan.bare)
    plan.bare[YARD_ROUTE] += step - slack_step(model, trip)
    return list_spans(model, plan.bare, plan.spans)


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
    first, steps, own_rows = model.out.spans, slack_steps(model), 0
    for step in range(steps if steps > 1 else 0):
        count = _spans_with(model, plan, trip, step)
        own_rows = own_rows if step else plan.spans[first, 1] - plan.spans[first, 0]
        for i in range(first, count):
            for row in range(plan.spans[i, 0] + own_rows, plan.spans[i, 1]):
                if plan.load[row] >= model.rows.capacity[row]:
                    return step - 1
    return int(steps - 1)


@routine
def overfills(model: Model, plan: Plan, trip: Ints, booked: bool) -> bool:
    """Whether the trip is, or once booked would be, part of a conflict."""
    more = 0 if booked else 1
    if plan.left[trip[COMPONENT]] < more * model.trains.tonnes[model.trains.size[trip[TRAIN]]]:
        return True
    for i in range(_spans_with(model, plan, trip, 0)):
        for row in range(plan.spans[i, 0], plan.spans[i, 1]):
            if plan.load[row] + more > model.rows.capacity[row]:
                return True
    return False


@inline
def leaves_bad_remainder(model: Model, plan: Plan, trip: Ints) -> bool:
    """Whether a booked trip's order is left with a remainder that the ships term charges for."""
    return remainder_cost(model, trip[COMPONENT], plan.left[trip[COMPONENT]]) > 0


@inline
def trips_before(plan: Plan, train: int, f: int) -> int:
    k = 0
    while k < plan.length[train] and plan.trips[train, k, FORWARD] < f:
        k += 1
    return k


@inline
def railed_from(model: Model, plan: Plan, p: int) -> int:
    """The grams that the plan takes from a load point."""
    railed = 0
    for c in range(model.orders.first_of_point[p], model.orders.first_of_point[p + 1]):
        railed += model.orders.tonnes[c] - plan.left[c]
    return railed
