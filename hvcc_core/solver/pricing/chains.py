"""The most profitable chain of trips for one train at given prices, by dynamic programming.

This is the one place that looks at all roundtrips. The bound calls it with Lagrange multipliers,
and the search with prices that also charge for meeting another train.
"""

from typing import NamedTuple

import numpy as np

from hvcc_core.compiled.jit import Floats, Ints, Longs, inline, integer, routine
from hvcc_core.solver.formulation.model import (
    COMPONENT,
    FORWARD,
    NEVER,
    RETURN_LEG,
    TRAIN,
    YARD_ROUTE,
    Model,
)
from hvcc_core.solver.formulation.spans import (
    arrival_price,
    copy_trip,
    late_risk,
    miss_risk,
    next_forward,
    yard_price,
)

WORTHLESS = -1e9


class Prices(NamedTuple):
    """What one train sees. The rows from `lo` up to `hi` cost `upto[hi] - before[lo]`."""

    upto: Floats
    before: Floats
    gain: Floats  # [c] the cargo's value, less the price of using up the order
    room: Ints  # [c] how many of this train's loads the order can still take
    surcharge: Floats  # [c] for each load beyond that
    floor_loads: Ints  # [p] how many of this train's loads the floor still needs
    floor_bonus: Floats  # [p] the part of `gain` that only those loads earn
    stable_trip: Ints  # [f] a trip on that path whose profit is given apart, or train -1
    stable_gain: Floats  # [f]


class Visits(NamedTuple):
    """Where trains may go: all valid choices for the bound, the promising ones for the search."""

    first: Ints  # [leader × forward paths + f] where that path's visits start, and end at the next
    point: Ints  # [visit]
    legs_from: Ints  # [visit]
    legs_to: Ints  # [visit]


class Chains(NamedTuple):
    """The result, and working space.

    With risk, a chain is worth more to a train that has made no trip before, since that cannot be
    late. The first four arrays then have a second half for such trains: see `chain_start`.
    """

    profit: Floats  # [f] of the best chain for a train that is free in time for path f
    first: Ints  # [f] where that chain's first trip is kept, or -1
    trip: Ints  # [f] that trip; it leaves on f, or later to have slack
    after: Ints  # [f] the first path that the train can take after that trip
    candidate: Ints  # the trip being tried
    ceiling: Floats  # [p] no trip there gains more
    ranked: Ints  # [c] each load point's components, best first
    ranked_gain: Floats  # [c] the most that each of those gains
    inbound: Floats  # [leg] the best profit from leaving on that leg to the end of the plan
    inbound_most: Floats  # [leg] if that is WORTHLESS, what it is known not to exceed
    inbound_choice: Ints  # [leg] its component and yard route
    inbound_case: Longs  # [leg] the `_case` that it was worked out for, or -1


def new_prices(model: Model) -> Prices:
    components, forwards = len(model.orders.tonnes), len(model.out.depart)
    return Prices(
        upto=np.zeros(len(model.rows.capacity) + 1),
        before=np.zeros(len(model.rows.capacity) + 1),
        gain=np.zeros(components),
        room=np.full(components, NEVER, np.int32),
        surcharge=np.zeros(components),
        floor_loads=np.zeros(len(model.floors.need), np.int32),
        floor_bonus=np.zeros(len(model.floors.need)),
        stable_trip=np.full((forwards, 5), -1, np.int32),
        stable_gain=np.zeros(forwards),
    )


def new_chains(model: Model) -> Chains:
    (forwards, points), legs = model.out.arrive.shape, len(model.legs.path)
    places = (forwards + 1) * (2 if model.risk.is_on else 1)
    return Chains(
        profit=np.zeros(places),
        first=np.full(places, -1, np.int32),
        trip=np.zeros((places, 5), np.int32),
        after=np.zeros(places, np.int32),
        candidate=np.zeros(5, np.int32),
        ceiling=np.zeros(points),
        ranked=np.zeros(len(model.orders.tonnes), np.int32),
        ranked_gain=np.zeros(len(model.orders.tonnes)),
        inbound=np.zeros(legs),
        inbound_most=np.zeros(legs),
        inbound_choice=np.zeros((legs, 2), np.int32),
        inbound_case=np.zeros(legs, np.int64),
    )


@inline
def chain_start(model: Model, train: int) -> int:
    """The place in `Chains` of the best chain for a train's whole plan."""
    return int(model.trains.first[train] + model.risk.is_on * (len(model.out.depart) + 1))


@routine
def find_chains(
    model: Model, visits: Visits, prices: Prices, chains: Chains, train: int, tolerance: float
) -> None:
    """Fill `chains`, working back from the last forward path to the train's first.

    A visit is skipped if it could gain at most `tolerance`. The result is exact with none, and no
    limit on any order's room, which is how the bound calls it.
    """
    s = model.trains.size[train]
    own = model.trains.leader[train] * len(model.out.depart)
    _rank_orders(model, prices, chains)
    chains.inbound_case[:] = -1
    chains.profit[: len(model.out.depart)] = WORTHLESS
    for f in range(len(model.out.depart) - 1, model.trains.first[train] - 1, -1):
        _wait_for_next_path(model, chains, f)
        deadline = model.trains.deadline[train, f]
        if deadline < 0:
            continue
        if prices.stable_trip[f, TRAIN] == train:
            _try_stable_trip(model, prices, chains, f)
        path_price = prices.upto[f + 1] - prices.before[f]
        first, end = visits.first[own + f], visits.first[own + f + 1]
        to_beat = least_useful_profit(model, chains, train, f) if first < end else 0.0
        for v in range(first, end):
            p, leg = visits.point[v], visits.legs_from[v]
            at_best = chains.ceiling[p] + chains.profit[model.legs.soonest_next[s, leg]]
            if at_best - path_price > to_beat + tolerance:
                to_beat = _visit(
                    model, prices, chains, train, f, p, leg, visits.legs_to[v], to_beat, tolerance
                )


@inline
def _wait_for_next_path(model: Model, chains: Chains, f: int) -> None:
    if chains.profit[f + 1] >= chains.profit[f]:
        chains.profit[f], chains.first[f] = chains.profit[f + 1], chains.first[f + 1]
    if model.risk.is_on:
        unused = f + len(model.out.depart) + 1
        chains.profit[unused], chains.first[unused] = (
            chains.profit[unused + 1],
            chains.first[unused + 1],
        )


@inline
def least_useful_profit(model: Model, chains: Chains, train: int, f: int) -> float:
    """What a chain that leaves on `f` must beat, before its risk of leaving late, to be kept."""
    risk = model.risk
    if not risk.is_on:
        return float(chains.profit[f])
    cost, floor = risk.least_late_cost[model.trains.size[train], f], WORTHLESS
    least = chains.profit[f + len(model.out.depart) + 1]
    for place in range(f, -1, -1):
        floor, slack = max(floor, chains.profit[place]), model.out.depart[f] - risk.ready[place]
        if floor >= least or slack >= len(risk.late_chance):
            break
        least = min(least, floor + cost * risk.late_chance[max(slack, 0)])
    return float(least)


@inline
def _offer(model: Model, chains: Chains, trip: Ints, p: int, profit: float) -> None:
    """Put a trip, whose chain makes this profit before the risk of leaving late, where it is best.

    That risk is smaller for a train that is free sooner, so earlier paths are offered it too.
    """
    train, f, after = trip[TRAIN], trip[FORWARD], next_forward(model, trip)
    if not model.risk.is_on:
        _keep(chains, f, trip, after, profit)
        return
    as_first_trip = profit - late_risk(model, train, f, p, integer(-NEVER))
    _keep(chains, f + len(model.out.depart) + 1, trip, after, as_first_trip)
    least_risk, floor = profit - as_first_trip, WORTHLESS
    for place in range(f, -1, -1):
        floor = max(floor, chains.profit[place])
        if floor >= as_first_trip:
            return
        risk = late_risk(model, train, f, p, model.risk.ready[place])
        if profit - risk > floor:
            floor = profit - risk
            _keep(chains, place, trip, after, floor)
        if risk <= least_risk:
            return


@inline
def _keep(chains: Chains, place: int, trip: Ints, after: int, profit: float) -> None:
    if profit > chains.profit[place]:
        copy_trip(trip, chains.trip[place])
        chains.profit[place], chains.first[place], chains.after[place] = profit, place, after


@inline
def _rank_orders(model: Model, prices: Prices, chains: Chains) -> None:
    """Sort each load point's components, best first."""
    for p in range(len(chains.ceiling)):
        first = model.orders.first_of_point[p]
        for c in range(first, model.orders.first_of_point[p + 1]):
            best_route = model.yard.first_route[model.orders.pile[c]]
            most, place = prices.gain[c] + model.yard.bonus[best_route], c
            while place > first and chains.ranked_gain[place - 1] < most:
                chains.ranked[place] = chains.ranked[place - 1]
                chains.ranked_gain[place] = chains.ranked_gain[place - 1]
                place -= 1
            chains.ranked[place], chains.ranked_gain[place] = c, most
        chains.ceiling[p] = chains.ranked_gain[first]


@inline
def _try_stable_trip(model: Model, prices: Prices, chains: Chains, f: int) -> None:
    trip = prices.stable_trip[f]
    after = next_forward(model, trip)
    profit = prices.stable_gain[f] + chains.profit[after]
    profit -= _surcharge(model, prices, chains, trip[COMPONENT], after)
    if profit > chains.profit[f]:
        _offer(model, chains, trip, model.orders.point[trip[COMPONENT]], profit)


@inline
def _visit(
    model: Model,
    prices: Prices,
    chains: Chains,
    train: int,
    f: int,
    p: int,
    legs_from: int,
    legs_to: int,
    to_beat: float,
    tolerance: float,
) -> float:
    """Try the trips that take path `f` to load point `p`. Returns what the next must beat."""
    legs, s, deadline = model.legs, model.trains.size[train], model.trains.deadline[train, f]
    outbound = outbound_price(model, prices, s, f, p)
    best, chosen = to_beat, -1
    for leg in range(legs_from, legs_to):
        price = outbound + stay_price(model, prices, leg)
        at_best = chains.ceiling[p] + chains.profit[legs.soonest_next[s, leg]]
        if at_best - price <= best + tolerance or legs.soonest_free[s, leg] > deadline:
            break  # leaving later only costs more
        price += miss_risk(model, s, f, p, leg)
        if at_best - price <= best + tolerance:
            continue
        find_inbound(model, prices, chains, s, f, p, leg, deadline, best)
        if chains.inbound[leg] - price > best:
            best, chosen = chains.inbound[leg] - price, leg
    if chosen >= 0:
        trip = chains.candidate
        trip[TRAIN], trip[FORWARD], trip[RETURN_LEG] = train, f, chosen
        trip[COMPONENT] = chains.inbound_choice[chosen, 0]
        trip[YARD_ROUTE] = chains.inbound_choice[chosen, 1]
        _offer(model, chains, trip, p, best)
        if model.risk.is_on:  # a load point with more spare paths can do with less profit
            extra = model.risk.late_cost[s, f, p] - model.risk.least_late_cost[s, f]
            return float(max(to_beat, best - extra * model.risk.late_chance[0]))
    return best


@inline
def outbound_price(model: Model, prices: Prices, s: int, f: int, p: int) -> float:
    """What the trip pays up to its arrival, which includes the start of idling."""
    loaded = model.out.arrive[f, p] + model.out.loading[s, p]
    price = arrival_price(model.out, prices.upto, prices.before, s, f, p)
    return float(price - model.idle_cost * loaded)


@inline
def stay_price(model: Model, prices: Prices, leg: int) -> float:
    """The ends of the stay and of idling, which complete `outbound_price`."""
    return float(prices.upto[model.legs.loop_to[leg]] + model.idle_cost * model.legs.leave[leg])


@inline
def find_inbound(
    model: Model,
    prices: Prices,
    chains: Chains,
    s: int,
    f: int,
    p: int,
    leg: int,
    deadline: int,
    to_beat: float,
) -> None:
    """Choose the component and yard route for a leg. Many forward paths share the answer.

    Those still to come are earlier, so they seldom have less `to_beat` than this one.
    """
    case = _case(model, f, p, deadline)
    is_known = chains.inbound[leg] > WORTHLESS or chains.inbound_most[leg] <= to_beat
    if chains.inbound_case[leg] == case and is_known:
        return
    chains.inbound_most[leg] = to_beat
    yard, r, path_row = model.yard, model.legs.path[leg], model.legs.path_row[leg]
    at_best = chains.profit[model.legs.soonest_next[s, leg]]
    path_price = prices.upto[path_row + 1] - prices.before[path_row]
    best, steps = to_beat + path_price, model.risk.overrun_cost.shape[1]
    chains.inbound[leg], chains.inbound_case[leg] = WORTHLESS, case
    for place in range(model.orders.first_of_point[p], model.orders.first_of_point[p + 1]):
        if chains.ranked_gain[place] + at_best <= best:
            break
        c = chains.ranked[place]
        if model.orders.load_from[c] > model.out.arrive[f, p]:
            continue
        pile = model.orders.pile[c]
        for route in range(yard.first_route[pile], yard.first_route[pile + 1], steps):
            gain, timing = prices.gain[c] + yard.bonus[route], yard.timing[s, route]
            if gain + at_best <= best:
                break  # the remaining routes are less preferred
            after = yard.next_forward[r, timing]
            profit = gain + chains.profit[after]
            if profit <= best or yard.free[r, timing] > deadline:
                continue
            if yard.dumped[r, timing] > model.orders.dump_by[c]:
                continue
            price = yard_price(yard, prices.upto, prices.before, pile, route, r, timing)
            if profit - price > best and steps > 1:
                route, price = _best_slack(model, prices, s, p, pile, route, r, price)
            profit -= price
            if profit > best:
                profit -= _surcharge(model, prices, chains, c, after)
            if profit > best:
                best, chains.inbound[leg] = profit, profit - path_price
                chains.inbound_choice[leg, 0], chains.inbound_choice[leg, 1] = c, route


@inline
def _best_slack(
    model: Model, prices: Prices, s: int, p: int, pile: int, route: int, r: int, price: float
) -> tuple[int, float]:
    """Of a route with no slack at this price and those that follow it, the cheapest with risk."""
    yard, costs = model.yard, model.risk.overrun_cost
    chosen, least = route, price + costs[p, 0]
    for step in range(1, costs.shape[1]):
        timing = yard.timing[s, route + step]
        price = yard_price(yard, prices.upto, prices.before, pile, route + step, r, timing)
        if price + costs[p, step] <= least:
            chosen, least = route + step, price + costs[p, step]
    return chosen, least


@inline
def _case(model: Model, f: int, p: int, deadline: int) -> int:
    """All that a leg's best choice needs to know of the forward path, as one number."""
    return integer(model.out.orders_ready[f, p]) * 2 * NEVER + deadline


@inline
def _surcharge(model: Model, prices: Prices, chains: Chains, c: int, after: int) -> float:
    """What a load of `c` loses because the rest of the chain fills its order or meets its floor."""
    p, room = model.orders.point[c], prices.room[c]
    needed = prices.floor_loads[p] if len(prices.floor_loads) else 0
    may_fill = 0 < room < NEVER  # with no room at all, `gain` already has the surcharge
    same_order, same_point, f = 0, 0, chains.first[after] if may_fill or needed else -1
    while f >= 0:
        same_order += chains.trip[f, COMPONENT] == c
        same_point += model.orders.point[chains.trip[f, COMPONENT]] == p
        f = chains.first[chains.after[f]]
    return excess_charge(model, prices, c, same_order, same_point)


@inline
def excess_charge(model: Model, prices: Prices, c: int, same_order: int, same_point: int) -> float:
    """For a load of `c`, if its train has that many others of the order and of its load point."""
    p, charge = model.orders.point[c], prices.surcharge[c] * (0 < prices.room[c] <= same_order)
    if len(prices.floor_loads) and prices.floor_loads[p] <= same_point:
        charge += prices.floor_bonus[p]
    return float(charge)
