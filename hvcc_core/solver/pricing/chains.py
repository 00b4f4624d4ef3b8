"""The most profitable chain of trips for one train at given prices, by dynamic programming.

This is the one place that looks at all roundtrips. The bound calls it with Lagrange multipliers,
and the search with prices that also charge for meeting another train.
"""

import numpy as np

from hvcc_core.compiled.bundle import Bundle
from hvcc_core.compiled.jit import Floats, Ints, Longs, inline, routine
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
    free_at,
    late_risk,
    miss_risk,
    next_forward,
)
from hvcc_core.solver.pricing.inbound import (
    Inbound,
    Stretch,
    forget,
    new_inbound,
    rank_orders,
    screen,
)
from hvcc_core.solver.pricing.network import (
    WORTHLESS,
    Network,
)
from hvcc_core.solver.pricing.prices import Prices


class Chains(Bundle):
    """The result, and working space.

    With risk, a chain is worth more to a train that has made no trip before, since that cannot be
    late. The first five arrays then have a second half for such trains: see `unused`.
    """

    profit: Floats  # [f] of the best chain for a train that is free in time for path f
    spent: Longs  # [f] the orders and floors that it spends: see `Inbound`
    first: Ints  # [f] where that chain's first trip is kept, or -1
    trip: Ints  # [f] that trip; it leaves on f, or later to have slack
    after: Ints  # [f] the first path that the train can take after that trip
    candidate: Ints  # the trip being tried
    inbound: Inbound


def new_chains(network: Network) -> Chains:
    places = (len(network.model.out.depart) + 1) * (2 if network.model.risk.is_on else 1)
    return Chains(
        profit=np.zeros(places),
        spent=np.zeros(places, np.int64),
        first=np.full(places, -1, np.int32),
        trip=np.zeros((places, 5), np.int32),
        after=np.zeros(places, np.int32),
        candidate=np.zeros(5, np.int32),
        inbound=new_inbound(network),
    )


@inline
def unused(model: Model, f: int) -> int:
    """The place in `Chains` for a train that is free in time for `f` and has made no trip."""
    return f + model.risk.is_on * (len(model.out.depart) + 1)


@routine
def find_chains(network: Network, prices: Prices, chains: Chains, stretch: Stretch) -> None:
    """Fill `chains`, working back from the stretch's last forward path to its first.

    The result is exact if the breadth is full and no order's room is limited, which is how the
    bound calls it.
    """
    model, inbound, train = network.model, chains.inbound, stretch.train
    known_for, screened_from = -1, 0
    has_next = stretch.next_trip < len(model.out.depart)
    due = model.out.depart[stretch.next_trip] if has_next else NEVER
    rank_orders(network, prices, chains.inbound)
    _start_empty(model, chains, stretch)
    for f in range(stretch.end - 1, stretch.first - 1, -1):
        _wait_for_next_path(chains, f)
        _wait_for_next_path(chains, unused(model, f))
        deadline = min(model.trains.deadline[train, f], due)
        if deadline < 0:
            continue
        if deadline != known_for:
            forget(network, inbound, stretch, f, deadline)
            known_for, screened_from = deadline, f + 1
        if f < screened_from:
            screened_from = screen(
                network, prices, inbound, chains.profit, chains.spent, stretch, f, deadline
            )
        if prices.stable_trip[f, TRAIN] == train:
            _try_stable_trip(model, prices, chains, stretch, f, deadline)
        if inbound.at_best[f] > chains.profit[f]:
            _try_visits(network, prices, chains, stretch, f)


@inline
def _start_empty(model: Model, chains: Chains, stretch: Stretch) -> None:
    """With no trip in the stretch, all that counts is the risk that the next one leaves late."""
    is_at_risk = model.risk.is_on and stretch.next_trip < len(model.out.depart)
    for f in range(stretch.first, stretch.next_trip + 1):
        for half in range(1 + model.risk.is_on):
            place = unused(model, f) if half else f
            chains.profit[place], chains.spent[place], chains.first[place] = 0.0, 0, -1
            if is_at_risk:
                ready, p = -NEVER if half else model.risk.ready[f], stretch.next_point
                chains.profit[place] = -late_risk(model, stretch.train, stretch.next_trip, p, ready)


@inline
def _wait_for_next_path(chains: Chains, place: int) -> None:
    if chains.profit[place + 1] >= chains.profit[place]:
        chains.profit[place], chains.spent[place] = (
            chains.profit[place + 1],
            chains.spent[place + 1],
        )
        chains.first[place] = chains.first[place + 1]


@inline
def _try_visits(network: Network, prices: Prices, chains: Chains, stretch: Stretch, f: int) -> None:
    """Most visits are ruled out by their load point's ceiling, before any row there is priced."""
    model, visits, inbound = network.model, network.visits, chains.inbound
    s, path_price = model.trains.size[stretch.train], prices.upto[f + 1] - prices.before[f]
    to_beat = _least_useful_profit(model, chains, stretch, f)
    for k in range(inbound.point_count[0] if inbound.at_best[f] - path_price > to_beat else 0):
        p = inbound.points[k]
        most = inbound.ceiling[p, visits.returns_from[s, p, f]] + visits.loaded[s, p, f]
        if most - path_price > to_beat:
            to_beat = _visit(network, prices, chains, stretch, f, p, to_beat)


@inline
def _least_useful_profit(model: Model, chains: Chains, stretch: Stretch, f: int) -> float:
    """What a chain that leaves on `f` must beat, before its risk of leaving late, to be kept."""
    risk, least = model.risk, chains.profit[unused(model, f)]
    if not risk.is_on:
        return float(least)
    cost, floor = risk.least_late_cost[model.trains.size[stretch.train], f], WORTHLESS
    for place in range(f, stretch.first - 1, -1):
        floor, slack = max(floor, chains.profit[place]), model.out.depart[f] - risk.ready[place]
        if floor >= least or slack >= len(risk.late_chance):
            break
        least = min(least, floor + cost * risk.late_chance[max(slack, 0)])
    return float(least)


@inline
def _visit(
    network: Network,
    prices: Prices,
    chains: Chains,
    stretch: Stretch,
    f: int,
    p: int,
    to_beat: float,
) -> float:
    """Try the trips that take path `f` to load point `p`. Returns what the next must beat."""
    model, inbound, trip = network.model, chains.inbound, chains.candidate
    s, best, chosen = model.trains.size[stretch.train], to_beat, -1
    outbound = arrival_price(model.out, prices.upto, prices.before, s, f, p)
    outbound -= model.idle_cost * model.out.loaded[s, f, p]
    for leg in range(model.out.legs_from[s, f, p], model.out.legs_to[s, f, p]):
        price = outbound + prices.upto[model.legs.loop_to[leg]]
        if inbound.ceiling[p, network.visits.soonest[leg]] - price <= best:
            break  # leaving later only costs more
        profit = inbound.profit[p, model.legs.path[leg]] - price - miss_risk(model, s, f, p, leg)
        if profit > best:
            best, chosen = profit, leg
    if chosen < 0:
        return to_beat
    choice, routes = inbound.choice[p, model.legs.path[chosen]], len(model.yard.bonus)
    trip[TRAIN], trip[FORWARD], trip[RETURN_LEG] = stretch.train, f, chosen
    trip[COMPONENT], trip[YARD_ROUTE] = choice // routes, choice % routes
    _offer(model, prices, chains, stretch.first, trip, best)
    if model.risk.is_on:  # a load point with more spare paths can do with less profit
        extra = model.risk.late_cost[s, f, p] - model.risk.least_late_cost[s, f]
        return float(max(to_beat, best - extra * model.risk.late_chance[0]))
    return best


@inline
def _try_stable_trip(
    model: Model, prices: Prices, chains: Chains, stretch: Stretch, f: int, deadline: int
) -> None:
    trip = prices.stable_trip[f]
    c, after = trip[COMPONENT], next_forward(model, trip)
    p, profit = model.orders.point[c], prices.stable_gain[f] + chains.profit[after]
    profit -= prices.surcharge[c] * (chains.spent[after] & chains.inbound.order_bit[c] != 0)
    profit -= prices.floor_bonus[p] * (chains.spent[after] & chains.inbound.floor_bit[p] != 0)
    if free_at(model, trip) <= deadline and profit > chains.profit[f]:
        _offer(model, prices, chains, stretch.first, trip, profit)


@routine
def _offer(
    model: Model, prices: Prices, chains: Chains, first: int, trip: Ints, profit: float
) -> None:
    """Put a trip, whose chain makes this profit before the risk of leaving late, where it is best.

    That risk is smaller for a train that is free sooner, so earlier paths are offered it too.
    """
    train, f, after = trip[TRAIN], trip[FORWARD], next_forward(model, trip)
    p, spent = model.orders.point[trip[COMPONENT]], _spent_with(model, prices, chains, trip, after)
    least_risk, floor = late_risk(model, train, f, p, -NEVER), WORTHLESS
    _keep(chains, unused(model, f), trip, after, profit - least_risk, spent)
    for place in range(f if model.risk.is_on else -1, first - 1, -1):
        floor = max(floor, chains.profit[place])
        if floor >= profit - least_risk:
            return
        risk = late_risk(model, train, f, p, model.risk.ready[place])
        if profit - risk > floor:
            floor = profit - risk
            _keep(chains, place, trip, after, floor, spent)
        if risk <= least_risk:
            return


@inline
def _keep(chains: Chains, place: int, trip: Ints, after: int, profit: float, spent: int) -> None:
    if profit > chains.profit[place]:
        copy_trip(trip, chains.trip[place])
        chains.profit[place], chains.spent[place] = profit, spent
        chains.first[place], chains.after[place] = place, after


@inline
def _spent_with(model: Model, prices: Prices, chains: Chains, trip: Ints, after: int) -> int:
    """What the chain from `after` spends once this trip goes before it."""
    c, p = trip[COMPONENT], model.orders.point[trip[COMPONENT]]
    order_bit, floor_bit = chains.inbound.order_bit[c], chains.inbound.floor_bit[p]
    of_order, of_point, f = 1, 1, chains.first[after] if order_bit | floor_bit else -1
    while f >= 0:
        of_order += chains.trip[f, COMPONENT] == c
        of_point += model.orders.point[chains.trip[f, COMPONENT]] == p
        f = chains.first[chains.after[f]]
    spent = order_bit * (of_order >= prices.room[c]) | floor_bit * (
        of_point >= prices.floor_loads[p]
    )
    return int(chains.spent[after] | spent)
