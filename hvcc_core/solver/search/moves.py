"""The search's steps: reroute trains, swap their tails, and move prices towards conflicts."""

from typing import NamedTuple

from hvcc_core.compiled.jit import (
    Flags,
    Floats,
    Ints,
    Longs,
    Random,
    below,
    boolean,
    inline,
    integer,
    kernel,
    routine,
    uniform,
)
from hvcc_core.solver.formulation.floors import floor_place, floor_reward, relief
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
    free_at,
    list_spans,
    next_forward,
    slack_step,
    trip_value,
    turnaround_risk,
)
from hvcc_core.solver.pricing.chains import (
    WORTHLESS,
    Chains,
    Prices,
    Visits,
    chain_start,
    excess_charge,
    find_chains,
)
from hvcc_core.solver.search.plan import Plan, book, most_slack, overfills, railed_from
from hvcc_core.solver.search.remainder import KnapsackFrontier, remainder_penalty

# Overfilling an order is a whole trip too many, whereas an overlap may be a matter of minutes.
ORDER_PENALTY = 1.75
FLOOR_PENALTY = 3.0  # leaving a floor short is a conflict too
MOST_MARGIN = 0.6  # or a load of high priority would be worth any conflict


class PricingParams(NamedTuple):
    """How trains choose during one pass."""

    row_share: float  # of the multipliers that they pay; below 1, the best trips make a profit
    order_share: float
    remainder_share: float  # the share that they pay of what a load wastes of its order
    noise: float = 0.0  # in the value of orders and paths, to break ties differently each time
    tolerance: float = 0.0  # a gain too small to look for
    penalty: float = 0.0  # for each conflict; at FORBIDDEN no train enters one
    stability: float = 0.0  # the bonus for a stable trip


class StepSizes(NamedTuple):
    """How far a pass moves the search's own multipliers."""

    row_up: float  # for each trip too many
    row_down: float  # for each unused place
    row_decay: float  # the share of the way back to the bound's multipliers
    order_up: float
    order_down: float
    order_decay: float


@kernel
def reroute(
    model: Model,
    plan: Plan,
    prices: Prices,
    chains: Chains,
    visits: Visits,
    frontier: KnapsackFrontier,
    multipliers: Floats,
    trains: Longs,
    may_move: Flags,
    params: PricingParams,
    random: Random,
) -> None:
    """Give `trains` in turn their best chains, with all the others where they are.

    A train that is not `may_move` moves only if it is in a conflict.
    """
    for train in trains:
        if not may_move[train] and not _in_conflict(model, plan, train):
            continue
        for k in range(plan.length[train]):
            book(model, plan, prices, plan.trips[train, k], integer(-1), params.penalty)
        _price_orders(model, plan, prices, frontier, multipliers, train, params, random)
        _price_floors(model, plan, prices, multipliers, train, params)
        replay = random[0]
        _add_path_noise(model, prices, params.noise, random)
        _price_stable_trips(model, plan, prices, train, params)
        find_chains(model, visits, prices, chains, train, params.tolerance)
        # The dynamic programme can miss a chain that visits one order twice, so compare.
        start = chain_start(model, train)
        if chains.profit[start] > _chain_profit(model, plan, prices, train, params):
            _adopt(plan, chains, train, chains.first[start])
        random[0] = replay
        _add_path_noise(model, prices, -params.noise, random)
        _book_chain(model, plan, prices, train, params.penalty)


@inline
def _in_conflict(model: Model, plan: Plan, train: int) -> bool:
    found = False
    for k in range(plan.length[train]):
        found = found or overfills(model, plan, plan.trips[train, k], boolean(True))
    return found


@inline
def _price_orders(
    model: Model,
    plan: Plan,
    prices: Prices,
    frontier: KnapsackFrontier,
    multipliers: Floats,
    train: int,
    params: PricingParams,
    random: Random,
) -> None:
    s, sizes = model.trains.size[train], len(model.trains.tonnes)
    tonnes, surcharge = model.trains.tonnes[s], ORDER_PENALTY * params.penalty
    for c in range(len(plan.left)):
        if not model.trains.serves[train, c]:
            prices.gain[c] = WORTHLESS
            continue
        room = plan.left[c] // tonnes
        left = plan.left[c] if room > 0 else model.orders.tonnes[c]
        full = multipliers[len(plan.load) + c * sizes + s]
        price = params.order_share * full
        if params.penalty < FORBIDDEN and model.forbidden > FORBIDDEN:
            price = max(price, full - MOST_MARGIN)
        price += params.remainder_share * remainder_penalty(
            frontier, c, s, tonnes, left
        ) + surcharge * max(0, 1 - room)
        price += params.noise * (uniform(random) - 0.5)
        prices.gain[c], prices.surcharge[c] = model.orders.value[c, s] - price, surcharge
        prices.room[c] = min(room, plan.trips.shape[1])


@inline
def _price_floors(
    model: Model, plan: Plan, prices: Prices, multipliers: Floats, train: int, params: PricingParams
) -> None:
    """Reward the loads that a floor needs: in a repair with all that they relieve."""
    floors, s = model.floors, model.trains.size[train]
    for p in range(len(floors.need)):
        railed = railed_from(model, plan, p)
        loads = -(min(railed - floors.need[p], 0) // model.trains.tonnes[s])
        gain = relief(floors, p, max(railed, floors.need[p])) - relief(floors, p, railed)
        prices.floor_loads[p] = loads
        prices.floor_bonus[p] = min(gain / max(loads, 1), FLOOR_PENALTY * params.penalty)
        for c in range(model.orders.first_of_point[p], model.orders.first_of_point[p + 1]):
            prices.gain[c] += prices.floor_bonus[p]
            prices.gain[c] += floor_reward(model, multipliers, c, s) * (params.order_share > 0)


@inline
def _add_path_noise(model: Model, prices: Prices, noise: float, random: Random) -> None:
    for f in range(len(model.out.depart)):
        prices.upto[f + 1] += noise * uniform(random)


@inline
def _price_stable_trips(
    model: Model, plan: Plan, prices: Prices, train: int, params: PricingParams
) -> None:
    for f in range(len(prices.stable_trip)):
        if prices.stable_trip[f, TRAIN] == train:
            trip = prices.stable_trip[f]
            # It is the same trip with any slack, so it takes what it can get.
            trip[YARD_ROUTE] += most_slack(model, plan, trip) - slack_step(model, trip)
            prices.stable_gain[f] = _trip_profit(model, plan, prices, trip, params)


@routine
def _trip_profit(
    model: Model, plan: Plan, prices: Prices, trip: Ints, params: PricingParams
) -> float:
    if params.penalty >= FORBIDDEN and overfills(model, plan, trip, boolean(False)):
        return WORTHLESS
    c, s = trip[COMPONENT], model.trains.size[trip[TRAIN]]
    profit = trip_value(model, trip) - model.orders.value[c, s] + prices.gain[c]
    for i in range(list_spans(model, trip, plan.spans)):
        profit -= prices.upto[plan.spans[i, 1]] - prices.before[plan.spans[i, 0]]
    stable, steps = prices.stable_trip[trip[FORWARD]], model.risk.overrun_cost.shape[1]
    is_stable = stable[YARD_ROUTE] // steps == trip[YARD_ROUTE] // steps
    for field in range(YARD_ROUTE):
        is_stable &= stable[field] == trip[field]
    return float(profit + params.stability * is_stable)


@inline
def _chain_profit(
    model: Model, plan: Plan, prices: Prices, train: int, params: PricingParams
) -> float:
    profit = -_chain_risk(model, plan, train)
    for k in range(plan.length[train]):
        c, same_order, same_point = plan.trips[train, k, COMPONENT], 0, 0
        for j in range(k):
            same_order += plan.trips[train, j, COMPONENT] == c
            same_point += (
                model.orders.point[plan.trips[train, j, COMPONENT]] == model.orders.point[c]
            )
        profit += _trip_profit(model, plan, prices, plan.trips[train, k], params)
        profit -= excess_charge(model, prices, c, same_order, same_point)
    return profit


@inline
def _chain_risk(model: Model, plan: Plan, train: int) -> float:
    return turnaround_risk(model, plan.trips[train, : plan.length[train]])


@inline
def _adopt(plan: Plan, chains: Chains, train: int, f: int) -> None:
    plan.length[train] = 0
    while f >= 0:
        copy_trip(chains.trip[f], plan.trips[train, plan.length[train]])
        plan.length[train] += 1
        f = chains.first[chains.after[f]]


@inline
def _book_chain(model: Model, plan: Plan, prices: Prices, train: int, penalty: float) -> None:
    """A chain can conflict with itself, over a quota say. If that is forbidden, trim it."""
    kept = 0
    for k in range(plan.length[train]):
        trip = plan.trips[train, k]
        if penalty < FORBIDDEN or not overfills(model, plan, trip, boolean(False)):
            book(model, plan, prices, trip, integer(1), penalty)
            copy_trip(trip, plan.trips[train, kept])
            kept += 1
    plan.length[train] = kept


@kernel
def swap_tails(model: Model, plan: Plan, tries: int, most_risk: float, random: Random) -> None:
    """Let like trains trade the rest of their work, unless that adds more than `most_risk`.

    No trip changes, but the gaps between them do.
    """
    for _ in range(tries):
        a, b = below(random, len(plan.length)), below(random, len(plan.length))
        if a == b or model.trains.size[a] != model.trains.size[b]:
            continue
        cut = below(random, len(model.out.depart))
        i, j = _trips_before(plan, a, cut), _trips_before(plan, b, cut)
        if _can_take_over(model, plan, a, i, b, j) and _can_take_over(model, plan, b, j, a, i):
            before = _chain_risk(model, plan, a) + _chain_risk(model, plan, b)
            _swap(plan, a, i, b, j)
            if _chain_risk(model, plan, a) + _chain_risk(model, plan, b) > before + most_risk:
                _swap(plan, a, i, b, j)


@inline
def _swap(plan: Plan, a: int, i: int, b: int, j: int) -> None:
    tail_a, tail_b = plan.length[a] - i, plan.length[b] - j
    for k in range(max(tail_a, tail_b)):
        one, other = plan.trips[a, i + k], plan.trips[b, j + k]
        for field in range(5):
            one[field], other[field] = other[field], one[field]
        one[TRAIN], other[TRAIN] = a, b
    plan.length[a], plan.length[b] = i + tail_b, j + tail_a


@inline
def _trips_before(plan: Plan, train: int, f: int) -> int:
    k = 0
    while k < plan.length[train] and plan.trips[train, k, FORWARD] < f:
        k += 1
    return k


@routine
def _can_take_over(model: Model, plan: Plan, train: int, i: int, giver: int, j: int) -> bool:
    """Whether `train` can follow its first `i` trips with all but the first `j` of `giver`."""
    ready = next_forward(model, plan.trips[train, i - 1]) if i else 0
    for k in range(j, plan.length[giver]):
        trip = plan.trips[giver, k]
        if trip[FORWARD] < ready or not model.trains.serves[train, trip[COMPONENT]]:
            return False
        if free_at(model, trip) > model.trains.deadline[train, trip[FORWARD]]:
            return False
    return True


@kernel
def update_multipliers(
    model: Model, plan: Plan, multipliers: Floats, centre: Floats, steps: StepSizes
) -> None:
    """Raise the price of what is overfilled and lower that of what is idle.

    This is the search's memory: a conflict that persists gets dearer until one side gives way.
    """
    rows, tonnes = len(plan.load), model.trains.tonnes
    for row in range(rows):
        excess = plan.load[row] - model.rows.capacity[row]
        push = model.rows.weight[row] * excess * (steps.row_up if excess > 0 else steps.row_down)
        pull = steps.row_decay * (centre[row] - multipliers[row])
        multipliers[row] = max(0.0, multipliers[row] + push + pull)
    for c in range(len(plan.left)):
        unused = min(1.0, plan.left[c] / tonnes[-1])
        push = steps.order_up if unused < 0 else -steps.order_down * unused
        for s in range(len(tonnes)):
            i = rows + c * len(tonnes) + s
            pull = steps.order_decay * (centre[i] - multipliers[i])
            multipliers[i] = max(0.0, multipliers[i] + push * tonnes[s] / tonnes[-1] + pull)
    _update_floors(model, plan, multipliers, centre, steps)


@inline
def _update_floors(
    model: Model, plan: Plan, multipliers: Floats, centre: Floats, steps: StepSizes
) -> None:
    floors, trainload = model.floors, model.trains.tonnes[-1]
    for p in range(len(floors.need)):
        i, most = floor_place(model, multipliers, p), floors.corners[p, 1]
        spare = min(1.0, (railed_from(model, plan, p) - most) / trainload)
        push = steps.order_up if spare < 0 else -steps.order_down * spare
        pull = steps.order_decay * (centre[i] - multipliers[i])
        # A floor that costs more than it relieves is given up.
        worth = relief(floors, p, most) * trainload / max(most, 1)
        multipliers[i] = min(max(0.0, multipliers[i] + push + pull), worth)
