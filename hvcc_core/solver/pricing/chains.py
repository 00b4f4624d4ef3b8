"""The most profitable chain of trips for one train at given prices, by dynamic programming.

The bound calls it with Lagrange multipliers, and the search with prices that also charge for
meeting another train. docs/solver.md gives the recursion.
"""

import numpy as np

from hvcc_core.compiled.bundle import Bundle
from hvcc_core.compiled.jit import (
    Floats,
    Ints,
    Longs,
    indices,
    inline,
    integer,
    routine,
    unsigned,
)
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
    larger,
    new_inbound,
    rank_orders,
    screen,
)
from hvcc_core.solver.pricing.network import (
    Network,
)
from hvcc_core.solver.pricing.prices import Prices, best_slack

NO_LINK = 0


class Chains(Bundle):
    """The best chain from each start, which `find_chains` fills in.

    A *link* is one trip, with the link that follows it. A *start* is a forward path for which a
    train is free just in time. With risk, a chain is worth more to a train that has made no trip
    before, since that cannot be late. Such trains have a second set of starts: see `unused`.
    """

    profit: Floats  # [start] of the best chain
    first: Longs  # [start] that chain's first link, or NO_LINK
    spent: Longs  # [start] the orders and floors that it spends: see `Inbound`
    trip: Ints  # [link]
    following: Ints  # [link] the next link, or NO_LINK
    link_spent: Longs  # [link] by the chain from that link on
    link_count: Ints  # of those in use; the next one holds the trip that is being tried
    inbound: Inbound


def new_chains(network: Network) -> Chains:
    points, forwards = network.model.out.arrive.shape
    starts = (forwards + 1) * (2 if network.model.risk.is_on else 1)
    links = forwards * (points + 1) + 2  # Few are used, and the others take no memory until then.
    return Chains(
        profit=np.zeros(starts),
        first=np.zeros(starts, np.int64),
        spent=np.zeros(starts, np.int64),
        trip=np.zeros((links, 5), np.int32),
        following=np.zeros(links, np.int32),
        link_spent=np.zeros(links, np.int64),
        link_count=np.zeros(1, np.int32),
        inbound=new_inbound(network),
    )


@inline
def unused(model: Model, f: int) -> int:
    """The start for a train that is free in time for path `f` and has made no trip."""
    return f + model.risk.is_on * (len(model.out.depart) + 1)


@routine
def find_chains(network: Network, prices: Prices, chains: Chains, stretch: Stretch) -> None:
    """Fill `chains`, working back from the stretch's last forward path to its first.

    The result is exact if the breadth is full and no order's room is limited, which is how the
    bound calls it.
    """
    model, inbound, train = network.model, chains.inbound, stretch.train
    known_for, screened_from, reached = -1, 0, stretch.end
    has_next = stretch.next_trip < len(model.out.depart)
    due = model.out.depart[stretch.next_trip] if has_next else NEVER
    rank_orders(network, prices, inbound, integer(model.trains.size[train]))
    _start_empty(model, chains, stretch)
    for f in range(stretch.end - 1, stretch.first - 1, -1):
        # A trip on `f` is offered to all the starts for which its slack differs.
        while reached > max(network.turnarounds.earliest[f], stretch.first):
            reached -= 1
            _wait_for_next_path(chains, reached)
        _wait_for_next_path(chains, unused(model, f))
        deadline = min(model.trains.deadline[train, f], due)
        if deadline >= 0:
            if deadline != known_for:
                forget(network, inbound, stretch, f, deadline)
                known_for, screened_from = deadline, f + 1
            if f < screened_from:
                screened_from = screen(
                    network, prices, inbound, chains.profit, chains.spent, stretch, f, deadline
                )
            if prices.stable_trip[f, TRAIN] == train:
                _try_stable_trip(network, prices, chains, stretch, f, deadline)
            if inbound.at_best[f] > chains.profit[f]:
                _try_visits(network, prices, chains, stretch, f)
        chains.spent[f] = chains.link_spent[chains.first[f]]


@inline
def _start_empty(model: Model, chains: Chains, stretch: Stretch) -> None:
    """Begin with the empty chain at every start.

    With no trip in the stretch, all that counts is the risk that the next one leaves late.
    """
    profit, first, spent, offset = chains.profit, chains.first, chains.spent, unused(model, 0)
    for half in (0, offset):
        for start in indices(half + stretch.first, half + stretch.next_trip + 1):
            profit[start], first[start], spent[start] = 0.0, NO_LINK, 0
    chains.link_count[0] = NO_LINK + 1
    if model.risk.is_on and stretch.next_trip < len(model.out.depart):
        train, due, p = stretch.train, stretch.next_trip, stretch.next_point
        for f in range(stretch.first, due + 1):
            profit[f] = -late_risk(model, train, due, p, model.risk.ready[f])
            profit[offset + f] = -late_risk(model, train, due, p, -NEVER)


@inline
def _wait_for_next_path(chains: Chains, start: int) -> None:
    here, later = unsigned(start), unsigned(start + 1)
    if chains.profit[later] >= chains.profit[here]:
        chains.profit[here], chains.first[here] = chains.profit[later], chains.first[later]


@inline
def _try_visits(network: Network, prices: Prices, chains: Chains, stretch: Stretch, f: int) -> None:
    """Try the trips that leave on path `f`.

    Most visits are ruled out by their load point's ceiling, before any row there is priced.
    """
    model, inbound, path = network.model, chains.inbound, unsigned(f)
    s, path_price = model.trains.size[stretch.train], prices.upto[f + 1] - prices.before[f]
    to_beat = _least_useful_profit(network, chains, stretch, f)
    if inbound.at_best[f] - path_price <= to_beat:
        return
    returns_from, loaded = network.visits.returns_from[s], network.visits.loaded[s]
    points, ceiling = inbound.points, inbound.ceiling
    for k in indices(0, inbound.point_count[0]):
        p = unsigned(points[k])
        if ceiling[p, unsigned(returns_from[p, path])] + loaded[p, path] - path_price > to_beat:
            to_beat = _visit(network, prices, chains, stretch, f, points[k], to_beat)


@inline
def _turnarounds(network: Network, stretch: Stretch, f: int) -> tuple[int, Floats]:
    """The first start from which the risk of leaving late on `f` matters, and each one's chance."""
    table = network.turnarounds
    start = max(table.earliest[f], stretch.first)
    return start, table.late_chance[table.first[f] + start - table.earliest[f] : table.first[f + 1]]


@inline
def _least_useful_profit(network: Network, chains: Chains, stretch: Stretch, f: int) -> float:
    """What a chain that leaves on `f` must beat, before its risk of leaving late, to be kept."""
    model = network.model
    least = chains.profit[unused(model, f)]
    if model.risk.is_on:
        cost = model.risk.least_late_cost[model.trains.size[stretch.train], f]
        start, chances = _turnarounds(network, stretch, f)
        profits = chains.profit[start:]
        for k in indices(0, len(chances)):
            needed = profits[k] + cost * chances[k]
            least = needed if needed < least else least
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
    """Try the trips that take path `f` to load point `p`.

    Returns the profit that the next visit on this path must beat.
    """
    model, inbound, s = network.model, chains.inbound, network.model.trains.size[stretch.train]
    leg, profit = _best_leg(network, prices, inbound, s, f, p, to_beat)
    if leg < 0:
        return to_beat
    r, trip = model.legs.path[leg], chains.trip[chains.link_count[0]]
    c, route = divmod(inbound.choice[p, r], len(model.yard.bonus))
    trip[TRAIN], trip[COMPONENT], trip[FORWARD], trip[RETURN_LEG] = stretch.train, c, f, leg
    trip[YARD_ROUTE] = route + best_slack(network, prices, s, p, route, r)
    _offer(network, prices, chains, stretch, profit)
    return _least_useful_profit(network, chains, stretch, f)


@inline
def _best_leg(
    network: Network, prices: Prices, inbound: Inbound, s: int, f: int, p: int, to_beat: float
) -> tuple[int, float]:
    """The best way home from a visit, and its chain's profit. The leg is -1 if none is enough."""
    model, legs, soonest = network.model, network.model.legs, network.visits.soonest
    ceilings, profits, chosen = inbound.ceiling[p], inbound.profit[p], -1
    outbound = arrival_price(model.out, prices.upto, prices.before, s, f, p)
    outbound -= network.visits.loaded[s, p, f]
    for leg in indices(model.out.legs_from[s, p, f], model.out.legs_to[s, p, f]):
        price = outbound + prices.upto[unsigned(legs.loop_to[leg])]
        if ceilings[unsigned(soonest[leg])] - price <= to_beat:
            break  # Leaving later only costs more.
        profit = profits[unsigned(legs.path[leg])] - price
        if profit > to_beat:
            profit -= miss_risk(model, s, f, p, integer(leg))
        if profit > to_beat:
            to_beat, chosen = profit, integer(leg)
    return chosen, to_beat


@inline
def _try_stable_trip(
    network: Network, prices: Prices, chains: Chains, stretch: Stretch, f: int, deadline: int
) -> None:
    model, trip = network.model, prices.stable_trip[f]
    c, after = trip[COMPONENT], next_forward(model, trip)
    p, profit = model.orders.point[c], prices.stable_gain[f] + chains.profit[after]
    profit -= prices.surcharge[c] * (chains.spent[after] & chains.inbound.order_bit[c] != 0)
    profit -= prices.floor_bonus[p] * (chains.spent[after] & chains.inbound.floor_bit[p] != 0)
    if free_at(model, trip) <= deadline and profit > chains.profit[f]:
        copy_trip(trip, chains.trip[chains.link_count[0]])
        _offer(network, prices, chains, stretch, profit)


@routine
def _offer(
    network: Network, prices: Prices, chains: Chains, stretch: Stretch, profit: float
) -> None:
    """Record the trip that is being tried, and make it first from each start where that pays.

    `profit` is that of its chain before the risk of leaving late. That risk is smaller for a train
    that is free sooner.
    """
    model, link = network.model, integer(chains.link_count[0])
    trip = chains.trip[link]
    f, p = trip[FORWARD], model.orders.point[trip[COMPONENT]]
    chains.following[link] = chains.first[next_forward(model, trip)]
    chains.link_spent[link] = _spent_from(model, prices, chains, link)
    chains.link_count[0] += 1
    least_risk, fresh = late_risk(model, stretch.train, f, p, -NEVER), unused(model, f)
    if profit - least_risk > chains.profit[fresh]:
        chains.profit[fresh], chains.first[fresh] = profit - least_risk, link
    if model.risk.is_on:
        cost = model.risk.late_cost[model.trains.size[stretch.train], p, f]
        start, chances = _turnarounds(network, stretch, f)
        profits, firsts = chains.profit[start:], chains.first[start:]
        for k in indices(0, len(chances)):
            new = profit - larger(cost * chances[k], least_risk)
            old, old_first = profits[k], firsts[k]
            profits[k], firsts[k] = larger(new, old), link if new > old else old_first


@inline
def _spent_from(model: Model, prices: Prices, chains: Chains, link: int) -> int:
    """The orders and floors that the chain from this link spends."""
    c, following = chains.trip[link, COMPONENT], chains.following[link]
    p = model.orders.point[c]
    order_bit, floor_bit = chains.inbound.order_bit[c], chains.inbound.floor_bit[p]
    of_order, of_point, later = 1, 1, following if order_bit | floor_bit else NO_LINK
    while later != NO_LINK:
        of_order += chains.trip[later, COMPONENT] == c
        of_point += model.orders.point[chains.trip[later, COMPONENT]] == p
        later = chains.following[later]
    spent = order_bit * (of_order >= prices.room[c])
    spent |= floor_bit * (of_point >= prices.floor_loads[p])
    return int(chains.link_spent[following] | spent)
