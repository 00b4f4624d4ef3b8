"""The inbound half of pricing: the best order and yard route for each load point and return path.

It is worked out a block of return paths at a time, when a visit first needs it. Inside a block
nothing depends on its neighbour, so the loops have no branches and the processor takes several
return paths at once.
"""

from typing import NamedTuple

import numpy as np

from hvcc_core.compiled.bundle import Bundle
from hvcc_core.compiled.jit import (
    Floats,
    Ints,
    Longs,
    Singles,
    indices,
    inline,
    integer,
    routine,
    unsigned,
)
from hvcc_core.solver.formulation.model import NEVER, Model
from hvcc_core.solver.formulation.ships import least_delay_cost
from hvcc_core.solver.formulation.spans import slack_steps
from hvcc_core.solver.pricing.network import WORTHLESS, Network
from hvcc_core.solver.pricing.prices import ROUND_DOWN, Prices, price_unloads


class Stretch(NamedTuple):
    """The part of one train's time to plan."""

    train: int
    first: int  # forward path
    end: int  # trips leave before this one
    next_trip: int  # the path on which the train must leave afterwards; one past the last if none
    next_point: int
    breadth: int  # how many of a load point's orders to try on each return path


class Inbound(Bundle):
    """The best way home from each load point on each return path, as far as it is known.

    A chain has *spent* an order if it leaves it no room, and a floor if it leaves it no need.
    """

    ranked: Ints  # [c] each load point's components, best first
    ranked_gain: Floats  # [c] the most that each of those gains
    points: Ints  # those with any gain
    point_count: Ints
    order_bit: Longs  # [c] its bit in `spent`, if it can be
    floor_bit: Longs  # [p]
    sequel: Floats  # [timing, r] the best chain after that unload, less the return path's price
    best_sequel: Floats  # [r]
    spent: Longs  # [timing, r] by that chain
    sequel_range: Ints  # the return paths that those are known for
    profit: Floats  # [p, r] from taking that path to the end of the stretch
    choice: Longs  # [p, r] component × routes + route
    ceiling: Floats  # [p, r] the most `profit` from that path on
    known_from: Ints  # [p] the first return path that those are known for
    screened_from: Ints  # [p] the first forward path whose visit counts in `at_best`
    at_best: Floats  # [f] no visit on that path makes more
    unloading: Singles  # [r] the cost of unloading on the route that is being tried
    orders_ready: Ints  # [p] how many orders could be loaded then; -1 if nothing is known


def new_inbound(network: Network) -> Inbound:
    model = network.model
    components, (points, returns) = len(model.orders.tonnes), network.visits.leaving.shape
    return Inbound(
        ranked=np.zeros(components, np.int32),
        ranked_gain=np.zeros(components),
        points=np.zeros(points, np.int32),
        point_count=np.zeros(1, np.int32),
        order_bit=np.zeros(components, np.int64),
        floor_bit=np.zeros(points, np.int64),
        sequel=np.zeros(model.yard.free.shape),
        best_sequel=np.zeros(returns),
        spent=np.zeros(model.yard.free.shape, np.int64),
        sequel_range=np.zeros(2, np.int32),
        profit=np.zeros((points, returns)),
        choice=np.zeros((points, returns), np.int64),
        ceiling=np.zeros((points, returns + 1)),
        known_from=np.zeros(points, np.int32),
        screened_from=np.zeros(points, np.int32),
        at_best=np.zeros(len(model.out.depart)),
        unloading=np.zeros(returns, np.float32),
        orders_ready=np.zeros(points, np.int32),
    )


@inline
def rank_orders(network: Network, prices: Prices, inbound: Inbound, s: int) -> None:
    """Sort each load point's orders by gain, and give a bit to each order or floor that can fill.

    A chain sets the bits of those that it has used up, so that it does not count on them twice.
    If there are too many, some share a bit, which only makes the search avoid a good chain.
    """
    model, orders, bits, points = network.model, network.model.orders, 0, 0
    for p in range(len(inbound.floor_bit)):
        inbound.floor_bit[p] = integer(prices.floor_loads[p] > 0) << bits % 63
        bits += prices.floor_loads[p] > 0
        first = orders.first_of_point[p]
        for c in range(first, orders.first_of_point[p + 1]):
            may_fill = _most_gain(model, prices, c, s, 0) > 0 and 0 < prices.room[c] < NEVER
            inbound.order_bit[c], inbound.ranked[c] = integer(may_fill) << bits % 63, c
            bits += may_fill
        _sort_orders(model, prices, inbound, s, p, 0)
        inbound.points[points] = p
        points += inbound.ranked_gain[first] > 0
    inbound.point_count[0] = points


@inline
def _most_gain(model: Model, prices: Prices, c: int, s: int, r: int) -> float:
    """The most that a load for an order can gain on return path `r` or a later one."""
    best_route = model.yard.first_route[model.orders.pile[c]]
    return float(prices.gain[c] + model.yard.bonus[best_route] - least_delay_cost(model, c, s, r))


@inline
def _sort_orders(model: Model, prices: Prices, inbound: Inbound, s: int, p: int, r: int) -> None:
    """Sort a load point's components by `_most_gain`. Insertion is quick once they nearly are."""
    ranked, gains, first = inbound.ranked, inbound.ranked_gain, model.orders.first_of_point[p]
    for end in range(first, model.orders.first_of_point[p + 1]):
        c, place = integer(ranked[end]), end
        most = _most_gain(model, prices, c, s, r)
        while place > first and gains[place - 1] < most:
            ranked[place], gains[place] = ranked[place - 1], gains[place - 1]
            place -= 1
        ranked[place], gains[place] = c, most


@inline
def forget(network: Network, inbound: Inbound, stretch: Stretch, f: int, deadline: int) -> None:
    """Start again at path `f`, because trips from there back have another deadline."""
    yard, s, end = network.model.yard, network.model.trains.size[stretch.train], 0
    for k in range(network.first_timing[s], network.first_timing[s + 1]):
        while end < yard.free.shape[1] and yard.free[network.timings[k], end] <= deadline:
            end += 1
    inbound.sequel_range[0] = inbound.sequel_range[1] = end
    for p in range(len(inbound.orders_ready)):
        inbound.orders_ready[p], inbound.screened_from[p] = -1, f + 1
    at_best = inbound.at_best
    for earlier in indices(stretch.first, f + 1):
        at_best[earlier] = WORTHLESS


@routine
def screen(
    network: Network,
    prices: Prices,
    inbound: Inbound,
    profit: Floats,
    spent: Longs,
    stretch: Stretch,
    f: int,
    deadline: int,
) -> int:
    """Find the most that a visit could make on path `f`, and on as many before it as possible.

    The results go into `at_best`. Returns the first path that has one.

    `profit` and `spent` are those of the best chains from each later path.
    """
    visits, s = network.visits, network.model.trains.size[stretch.train]
    complete_from = stretch.first
    for k in range(inbound.point_count[0]):
        p = inbound.points[k]
        if inbound.screened_from[p] > f:
            first = max(visits.block_from[s, p, f], stretch.first)
            start = visits.returns_from[s, p, first]
            if start < inbound.sequel_range[0]:
                _extend_sequels(network, prices, inbound, profit, spent, s, start, deadline)
            _extend_point(network, prices, inbound, s, f, p, start, stretch.breadth)
            _raise_at_best(network, inbound, s, p, first, f + 1)
            inbound.screened_from[p] = first
        complete_from = max(complete_from, inbound.screened_from[p])
    return complete_from


@inline
def _raise_at_best(
    network: Network, inbound: Inbound, s: int, p: int, first: int, end: int
) -> None:
    at_best, ceiling = inbound.at_best, inbound.ceiling[p]
    returns_from, loaded = network.visits.returns_from[s, p], network.visits.loaded[s, p]
    for f in indices(first, end):
        at_best[f] = larger(ceiling[unsigned(returns_from[f])] + loaded[f], at_best[f])


@inline
def larger(one: float, other: float) -> float:
    return one if one > other else other


@inline
def _extend_sequels(
    network: Network,
    prices: Prices,
    inbound: Inbound,
    profit: Floats,
    spent: Longs,
    s: int,
    start: int,
    deadline: int,
) -> None:
    """Find the chain that can follow each unloading, on the return paths back to `start`.

    `profit` and `spent` describe the best chain from each forward path.
    """
    yard, paths = network.model.yard, len(network.model.out.depart)
    end, best = inbound.sequel_range[0], inbound.best_sequel
    upto, before = prices.upto[paths + 1 :], prices.before[paths:]  # the return paths' rows
    for r in indices(start, end):
        best[r] = WORTHLESS
    for k in range(network.first_timing[s], network.first_timing[s + 1]):
        timing = network.timings[k]
        next_forward, free = yard.next_forward[timing], yard.free[timing]
        sequels, sequels_spent = inbound.sequel[timing], inbound.spent[timing]
        for r in indices(start, end):
            after = unsigned(next_forward[r])
            sequel = profit[after] - (upto[r] - before[r])
            sequel = sequel if free[r] <= deadline else WORTHLESS
            sequels[r], sequels_spent[r], best[r] = sequel, spent[after], larger(sequel, best[r])
    inbound.sequel_range[0] = start


@inline
def _extend_point(
    network: Network,
    prices: Prices,
    inbound: Inbound,
    s: int,
    f: int,
    p: int,
    start: int,
    breadth: int,
) -> None:
    """Make a load point's best choices known back to return path `start`, for a visit on `f`."""
    model, end = network.model, inbound.known_from[p]
    if inbound.orders_ready[p] != model.out.orders_ready[p, f]:
        inbound.orders_ready[p], end = (
            model.out.orders_ready[p, f],
            network.visits.returns_to[s, p, f],
        )
        inbound.ceiling[p, end] = WORTHLESS
    profits = inbound.profit[p]
    for r in indices(start, end):
        profits[r] = WORTHLESS
    if model.ships.is_on:  # The best orders then depend on the time.
        _sort_orders(model, prices, inbound, s, p, integer(start))
    tried, in_reach = 0, min(end, inbound.sequel_range[1])
    for place in range(model.orders.first_of_point[p], model.orders.first_of_point[p + 1]):
        c, most = inbound.ranked[place], inbound.ranked_gain[place]
        if most <= 0 or tried == breadth:
            break
        # The two best orders are nearly always worth trying, so only the others are tested first.
        if tried > 1 and not _is_gain_enough(inbound, p, start, in_reach, most):
            break  # The orders that follow gain even less.
        if tried > 1 and _is_too_late(model, prices, inbound, s, c, start, in_reach):
            continue
        if network.visits.turn[c] < inbound.orders_ready[p]:
            tried += _try_order(network, prices, inbound, s, c, start, in_reach)
    _fill_ceilings(profits, inbound.ceiling[p], network.visits.leaving[p], start, end)
    inbound.known_from[p] = min(start, end)


@inline
def _fill_ceilings(
    profits: Floats, ceilings: Floats, leaving: Floats, start: int, end: int
) -> None:
    """Charge each return path for its idling, and note the most profit from each one on."""
    ceiling = ceilings[end]
    for back in range(end - start):
        r = unsigned(end - 1 - back)
        profits[r] = profit = profits[r] - leaving[r]
        ceilings[r] = ceiling = larger(profit, ceiling)


@inline
def _is_gain_enough(inbound: Inbound, p: int, start: int, end: int, gain: float) -> bool:
    """Whether an order with this gain could beat the choice on any return path of a block."""
    count, best_sequel, profits = 0, inbound.best_sequel, inbound.profit[p]
    for r in indices(start, end):
        count += gain + best_sequel[r] > larger(profits[r], WORTHLESS / 2)
    return count > 0


@inline
def _is_too_late(
    model: Model, prices: Prices, inbound: Inbound, s: int, c: int, start: int, end: int
) -> bool:
    """Whether the ships term rules out an order on each return path of a block."""
    if not model.ships.is_on:
        return False
    count, best_sequel, profits = 0, inbound.best_sequel, inbound.profit[model.orders.point[c]]
    for r in indices(start, end):
        count += _most_gain(model, prices, c, s, r) + best_sequel[r] > profits[r]
    return count == 0


@inline
def _try_order(
    network: Network, prices: Prices, inbound: Inbound, s: int, c: int, start: int, end: int
) -> bool:
    """Try each of an order's routes on a block of return paths. Returns whether any was open."""
    model, yard, was_open = network.model, network.model.yard, False
    p, pile = model.orders.point[c], model.orders.pile[c]
    most = prices.gain[c] - least_delay_cost(model, c, s, start)
    for route in range(yard.first_route[pile], yard.first_route[pile + 1], slack_steps(model)):
        gain, timing = most + yard.bonus[route], yard.timing[s, route]
        in_time = min(end, network.visits.in_time[c, timing])
        if gain <= 0 or in_time <= start:
            continue
        price_unloads(network, prices, s, p, route, start, in_time, inbound.unloading)
        if model.ships.is_on:
            _add_delay_costs(model, inbound.unloading, s, c, timing, start, in_time)
        _keep_better(model, prices, inbound, c, route, timing, start, in_time)
        was_open = True
    return was_open


@inline
def _add_delay_costs(
    model: Model, costs: Singles, s: int, c: int, timing: int, start: int, end: int
) -> None:
    """Add `formulation.ships.delay_cost` for each return path of a block."""
    per_gram, tick = model.ships.delay_cost[c], model.ships.tick[timing]
    grams = ROUND_DOWN * model.trains.tonnes[s]
    for r in indices(start, end):
        costs[r] += np.float32(grams * per_gram[unsigned(tick[r])])


@inline
def _keep_better(
    model: Model,
    prices: Prices,
    inbound: Inbound,
    c: int,
    route: int,
    timing: int,
    start: int,
    end: int,
) -> None:
    """Make an order and a route the choice on each return path where they beat the one before."""
    p, gain = model.orders.point[c], prices.gain[c] + model.yard.bonus[route]
    order_bit, surcharge = inbound.order_bit[c], prices.surcharge[c]
    floor_bit, floor_bonus = inbound.floor_bit[p], prices.floor_bonus[p]
    sequels, spent, unloading = inbound.sequel[timing], inbound.spent[timing], inbound.unloading
    profits, choices = inbound.profit[p], inbound.choice[p]
    choice = c * len(model.yard.bonus) + route
    for r in indices(start, end):
        profit = gain + sequels[r] - unloading[r]
        profit -= surcharge * (spent[r] & order_bit != 0)
        profit -= floor_bonus * (spent[r] & floor_bit != 0)
        old_profit, old_choice = profits[r], choices[r]
        profits[r] = larger(profit, old_profit)
        choices[r] = choice if profit > old_profit else old_choice
