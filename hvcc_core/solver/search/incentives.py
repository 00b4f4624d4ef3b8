"""What a train is offered when its turn comes, beyond the prices of the rows."""

from typing import NamedTuple

from hvcc_core.compiled.jit import (
    Floats,
    Ints,
    Random,
    inline,
    integer,
    routine,
    uniform,
)
from hvcc_core.solver.formulation.floors import floor_reward, relief
from hvcc_core.solver.formulation.model import (
    COMPONENT,
    FORBIDDEN,
    FORWARD,
    RETURN_LEG,
    TRAIN,
    YARD_ROUTE,
    Model,
)
from hvcc_core.solver.formulation.ships import remainder_cost
from hvcc_core.solver.formulation.spans import (
    list_spans,
    slack_step,
    slack_steps,
    trip_value,
    turnaround_risk,
)
from hvcc_core.solver.pricing.inbound import Stretch
from hvcc_core.solver.pricing.network import WORTHLESS, Network
from hvcc_core.solver.pricing.prices import Prices, unload_price
from hvcc_core.solver.search.fillings import best_filling, is_steered
from hvcc_core.solver.search.plan import (
    Plan,
    most_slack,
    overfills,
    railed_from,
)
from hvcc_core.solver.search.remainder import KnapsackFrontier, remainder_penalty

FLOOR_PENALTY = 3.0  # Leaving a floor short counts as this many conflicts.
MOST_MARGIN = 0.6  # caps a load's gain, or one of high priority would be worth any conflict


class PricingParams(NamedTuple):
    """How trains choose during one pass. Amounts are in units of the best trip's value.

    Attributes:
        row_share: the share of the rows' multipliers that a train pays. At the full multipliers
            the best trips only break even, so it is below 1.
        order_share: the share of the orders' multipliers that a train pays.
        remainder_share: the share that it pays of what a load wastes by leaving a remainder that
            trains fit badly.
        order_noise: the range of a random change to each order's value, drawn for each train.
        path_noise: the range of a random charge on each forward path, drawn for each train.
        all_move: whether every train takes a turn, or only those that are in a conflict.
        penalty: what each conflict with another train costs. At FORBIDDEN no train enters one.
        order_penalty: how many times that penalty a load pays for overfilling an order. It is above
            1 because that is a whole trip too many, whereas an overlap may be a matter of minutes.
    """

    row_share: float
    order_share: float
    remainder_share: float
    order_noise: float = 0.0
    path_noise: float = 0.0
    all_move: bool = True
    penalty: float = 0.0
    order_penalty: float = 1.3


@inline
def price_orders(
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
    for c in range(len(plan.left)):
        if not model.trains.serves[train, c]:
            prices.gain[c] = WORTHLESS
            continue
        if is_steered(plan.clean, c) and params.penalty < FORBIDDEN:
            room, surcharge, waste = _fit_by_filling(model, plan, frontier, c, s, params)
        else:
            room, surcharge, waste = _fit_by_tonnes(model, plan, frontier, c, s, params)
        full = multipliers[len(plan.load) + c * sizes + s]
        price = params.order_share * full
        if params.penalty < FORBIDDEN and model.forbidden > FORBIDDEN:
            price = max(price, full - MOST_MARGIN)
        price += waste
        price += params.order_noise * (uniform(random) - 0.5)
        prices.gain[c], prices.surcharge[c] = model.orders.value[c, s] - price, surcharge
        prices.room[c] = min(room, plan.trips.shape[1])


@inline
def _fit_by_tonnes(
    model: Model, plan: Plan, frontier: KnapsackFrontier, c: int, s: int, params: PricingParams
) -> tuple[int, float, float]:
    """How loads of size `s` fit into what is left of an order.

    Returns how many it has room for, the surcharge on each load beyond those, and what the first
    load is charged for the remainder that it leaves.
    """
    tonnes, left = model.trains.tonnes[s], plan.left[c]
    # Once conflicts are settled, a remainder that others have left is no reason to stay away.
    is_settled = params.all_move and params.penalty >= FORBIDDEN
    accepted = remainder_cost(model, c, left) if is_settled else 0.0
    room, cost = _room_without_cost(model, c, left, tonnes, accepted)
    surcharge = min(cost, params.order_penalty * params.penalty)
    if is_steered(plan.clean, c):
        waste = 0.0
        if room > 0 and remainder_cost(model, c, left) == 0:
            _, _, waste = _fit_by_filling(model, plan, frontier, c, s, params)
    else:
        left = left if room > 0 else model.orders.tonnes[c]
        waste = params.remainder_share * remainder_penalty(frontier, c, s, tonnes, left)
    return room, surcharge, waste + surcharge * max(0, 1 - room)


@inline
def _room_without_cost(
    model: Model, c: int, left: int, tonnes: int, accepted: float
) -> tuple[int, float]:
    """How many loads an order takes before its remainder costs over `accepted`, and by how much."""
    for loads in range(left // tonnes if model.ships.is_on else 0):
        cost = remainder_cost(model, c, left - (loads + 1) * tonnes)
        if cost > accepted:
            return loads, cost - accepted
    return left // tonnes, -WORTHLESS


@routine
def _fit_by_filling(
    model: Model, plan: Plan, frontier: KnapsackFrontier, c: int, s: int, params: PricingParams
) -> tuple[int, float, float]:
    """Like `_fit_by_tonnes`, for an order that is steered to a filling: see `search.fillings`."""
    surcharge, share = params.order_penalty * params.penalty, params.remainder_share
    loads, prices = plan.loads[c], frontier.load[c]
    _, without = best_filling(plan.clean, c, loads, -1, prices, share, surcharge)
    filling, worth = best_filling(plan.clean, c, loads, s, prices, share, surcharge)
    room = max(0, integer(plan.clean.loads[filling, s]) - loads[s])
    unfit = remainder_cost(model, c, model.orders.tonnes[c] - model.trains.tonnes[s])
    return room, surcharge, without - worth + unfit


@inline
def price_floors(
    model: Model, plan: Plan, prices: Prices, multipliers: Floats, train: int, params: PricingParams
) -> None:
    """Add a bonus to each load that a floor still needs.

    In a repair the bonus is the load's whole share of the floor's relief. Otherwise the pass's
    penalty caps it.
    """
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
def add_path_noise(prices: Prices, stretch: Stretch, noise: float, random: Random) -> None:
    for f in range(stretch.first, stretch.end):
        prices.upto[f + 1] += noise * uniform(random)


@inline
def price_stable_trips(
    network: Network, plan: Plan, prices: Prices, stretch: Stretch, params: PricingParams
) -> None:
    for f in range(stretch.first, stretch.end):
        if prices.stable_trip[f, TRAIN] == stretch.train:
            model, trip = network.model, prices.stable_trip[f]
            # It is the same trip with any slack, so it takes what it can get.
            trip[YARD_ROUTE] += most_slack(model, plan, trip) - slack_step(model, trip)
            prices.stable_gain[f] = _trip_profit(network, plan, prices, trip, params)


@routine
def _trip_profit(
    network: Network, plan: Plan, prices: Prices, trip: Ints, params: PricingParams
) -> float:
    model = network.model
    if params.penalty >= FORBIDDEN and overfills(model, plan, trip, False):
        return WORTHLESS
    c, s = trip[COMPONENT], model.trains.size[trip[TRAIN]]
    profit = trip_value(model, trip) - model.orders.value[c, s] + prices.gain[c]
    profit -= unload_price(network, prices, s, trip[YARD_ROUTE], model.legs.path[trip[RETURN_LEG]])
    list_spans(model, trip, plan.spans)
    for i in range(model.out.spans):
        profit -= prices.upto[plan.spans[i, 1]] - prices.before[plan.spans[i, 0]]
    stable, steps = prices.stable_trip[trip[FORWARD]], slack_steps(model)
    is_stable = stable[YARD_ROUTE] // steps == trip[YARD_ROUTE] // steps
    for field in range(YARD_ROUTE):
        is_stable &= stable[field] == trip[field]
    return float(profit + prices.stable_bonus[trip[FORWARD]] * is_stable)


@inline
def chain_profit(
    network: Network, plan: Plan, prices: Prices, train: int, i: int, j: int, params: PricingParams
) -> float:
    """The profit of a train's trips from number `i` up to `j`, as `find_chains` counts it."""
    model, point, trips = network.model, network.model.orders.point, plan.trips[train]
    profit = -turnaround_risk(model, trips[: min(j + 1, plan.length[train])], i)
    for k in range(i, j):
        c, same_order, same_point = trips[k, COMPONENT], 0, 0
        for earlier in range(i, k):
            same_order += trips[earlier, COMPONENT] == c
            same_point += point[trips[earlier, COMPONENT]] == point[c]
        profit += _trip_profit(network, plan, prices, trips[k], params)
        profit -= prices.surcharge[c] * (0 < prices.room[c] <= same_order)
        profit -= prices.floor_bonus[point[c]] * (prices.floor_loads[point[c]] <= same_point)
    return profit
