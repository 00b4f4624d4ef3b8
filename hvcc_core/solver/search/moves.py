"""The search's one move: a train gives up its trips and takes the best chain instead."""

from hvcc_core.compiled.jit import (
    Floats,
    Longs,
    Random,
    inline,
    integer,
    kernel,
    routine,
)
from hvcc_core.solver.formulation.model import (
    COMPONENT,
    FORBIDDEN,
    FORWARD,
    Model,
)
from hvcc_core.solver.formulation.spans import (
    copy_trip,
    next_forward,
)
from hvcc_core.solver.pricing.chains import NO_LINK, Chains, find_chains, unused
from hvcc_core.solver.pricing.inbound import Stretch
from hvcc_core.solver.pricing.network import Network
from hvcc_core.solver.pricing.prices import Prices
from hvcc_core.solver.search.incentives import (
    PricingParams,
    add_path_noise,
    chain_profit,
    price_floors,
    price_orders,
    price_stable_trips,
)
from hvcc_core.solver.search.plan import Plan, book, leaves_bad_remainder, overfills, trips_before
from hvcc_core.solver.search.remainder import KnapsackFrontier

BREADTH = 3  # how many of a load point's orders the search tries on each return path


@kernel
def reroute(
    network: Network,
    plan: Plan,
    prices: Prices,
    chains: Chains,
    frontier: KnapsackFrontier,
    multipliers: Floats,
    trains: Longs,
    lo: int,
    hi: int,
    params: PricingParams,
    random: Random,
) -> None:
    """Give `trains` in turn their best trips on the forward paths from `lo` up to `hi`."""
    model = network.model
    for train in trains:
        i, j = trips_before(plan, train, lo), trips_before(plan, train, hi)
        if not (params.all_move or _in_conflict(model, plan, train, i, j)):
            continue
        for k in range(i, j):
            book(network, plan, prices, plan.trips[train, k], -1, params.penalty)
        stretch = _stretch(model, plan, train, i, j, hi)
        price_orders(model, plan, prices, frontier, multipliers, train, params, random)
        price_floors(model, plan, prices, multipliers, train, params)
        replay = random[0]
        add_path_noise(prices, stretch, params.path_noise, random)
        price_stable_trips(network, plan, prices, stretch, params)
        find_chains(network, prices, chains, stretch)
        # The dynamic programme can miss a chain that visits one order twice, so compare.
        start = stretch.first if i else unused(model, stretch.first)
        if chains.profit[start] > chain_profit(network, plan, prices, train, i, j, params):
            j = _adopt(plan, chains, train, i, j, chains.first[start])
        random[0] = replay
        add_path_noise(prices, stretch, -params.path_noise, random)
        _book_chain(network, plan, prices, train, i, j, params.penalty)


@inline
def _stretch(model: Model, plan: Plan, train: int, i: int, j: int, hi: int) -> Stretch:
    """The time that a train has if it gives up its trips from number `i` up to `j`."""
    first = next_forward(model, plan.trips[train, i - 1]) if i else model.trains.first[train]
    if j == plan.length[train]:
        return Stretch(
            train, integer(first), hi, len(model.out.depart), integer(0), integer(BREADTH)
        )
    f, p = plan.trips[train, j, FORWARD], model.orders.point[plan.trips[train, j, COMPONENT]]
    return Stretch(train, integer(first), hi, integer(f), integer(p), integer(BREADTH))


@inline
def _in_conflict(model: Model, plan: Plan, train: int, i: int, j: int) -> bool:
    found = False
    for k in range(i, j):
        trip = plan.trips[train, k]
        found = found or overfills(model, plan, trip, True)
        found = found or leaves_bad_remainder(model, plan, trip)
    return found


@inline
def _adopt(plan: Plan, chains: Chains, train: int, i: int, j: int, first: int) -> int:
    """Put a chain in place of a train's trips from number `i` up to `j`. Returns where it ends."""
    end, link = i, first
    while link != NO_LINK:
        end, link = end + 1, chains.following[link]
    _shift(plan, train, j, end)
    for k in range(i, end):
        copy_trip(chains.trip[first], plan.trips[train, k])
        first = chains.following[first]
    return end


@routine
def _shift(plan: Plan, train: int, old: int, new: int) -> None:
    """Renumber a train's trips from number `old` on, so that they start at `new`."""
    count = plan.length[train] - old
    for step in range(count):
        k = step if new < old else count - 1 - step
        copy_trip(plan.trips[train, old + k], plan.trips[train, new + k])
    plan.length[train] = new + count


@inline
def _book_chain(
    network: Network, plan: Plan, prices: Prices, train: int, i: int, j: int, penalty: float
) -> None:
    """Book a train's new trips.

    A chain can conflict with itself, for example over a quota. If conflicts are forbidden, the
    trips that cause one are dropped.
    """
    for _ in range(i, j):
        trip = plan.trips[train, i]
        if penalty >= FORBIDDEN and overfills(network.model, plan, trip, False):
            _shift(plan, train, i + 1, i)
        else:
            book(network, plan, prices, trip, 1, penalty)
            i += 1
