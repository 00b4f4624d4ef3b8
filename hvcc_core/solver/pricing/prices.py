"""What one train pays and earns, and how multipliers and other trains' trips set that."""

import numpy as np

from hvcc_core.compiled.bundle import Bundle
from hvcc_core.compiled.jit import Floats, Ints, Singles, indices, inline, kernel, routine, unsigned
from hvcc_core.solver.formulation.model import NEVER
from hvcc_core.solver.formulation.spans import overrun_risk, slack_steps
from hvcc_core.solver.pricing.network import Network

ROUND_DOWN = 1 - 1e-6  # single precision must not overcharge, or a bound could be too low


class Prices(Bundle):
    """What one train pays for each row, and earns for each order.

    Outside the yard, the rows from `lo` up to `hi` cost `upto[hi] - before[lo]`.
    """

    upto: Floats
    before: Floats
    unload: Singles  # [tariff, r]
    gain: Floats  # [c] the cargo's value, less the price of using up the order
    room: Ints  # [c] how many of this train's loads the order can still take
    surcharge: Floats  # [c] for each load beyond that
    floor_loads: Ints  # [p] how many of this train's loads the floor still needs
    floor_bonus: Floats  # [p] the part of `gain` that only those loads earn
    stable_trip: Ints  # [f] a trip on that path whose profit is given apart, or train -1
    stable_gain: Floats  # [f]
    stable_bonus: Floats  # [f] the part of that profit that is its stability bonus
    sums: Floats  # working space, for one place's rows


def new_prices(network: Network) -> Prices:
    model = network.model
    (points, forwards), components = model.out.arrive.shape, len(model.orders.tonnes)
    return Prices(
        upto=np.zeros(model.yard.first_row + 1),
        before=np.zeros(model.yard.first_row + 1),
        unload=np.zeros((len(network.tariffs.timing), model.yard.free.shape[1]), np.float32),
        gain=np.zeros(components),
        room=np.full(components, NEVER, np.int32),
        surcharge=np.zeros(components),
        floor_loads=np.zeros(points, np.int32),
        floor_bonus=np.zeros(points),
        stable_trip=np.full((forwards, 5), -1, np.int32),
        stable_gain=np.zeros(forwards),
        stable_bonus=np.zeros(forwards),
        sums=np.zeros(model.yard.rows_each + 1),
    )


@kernel
def price_rows(network: Network, prices: Prices, multipliers: Floats, share: float) -> None:
    """Charge a share of each row's multiplier, and for a closed row more than any trip earns."""
    model, tariffs, sums, total = network.model, network.tariffs, prices.sums, 0.0
    upto, before, capacity = prices.upto, prices.before, model.rows.capacity
    for row in range(model.yard.first_row):
        before[row] = total
        total += share * multipliers[row] if capacity[row] > 0 else model.forbidden
        upto[row + 1] = total
    for place in range(len(tariffs.first) - 1):
        is_priced = _sum_place(network, sums, multipliers, share, place)
        for tariff in range(tariffs.first[place], tariffs.first[place + 1]):
            unload, timing = prices.unload[tariff], tariffs.timing[tariff]
            lo, hi = model.yard.dump_from[timing], model.yard.dump_to[timing]
            if is_priced:
                for r in indices(0, len(unload)):
                    unload[r] = ROUND_DOWN * (sums[unsigned(hi[r])] - sums[unsigned(lo[r])])
            else:
                unload[:] = 0.0


@inline
def _sum_place(
    network: Network, sums: Floats, multipliers: Floats, share: float, place: int
) -> bool:
    """Running sums of the prices of a place's rows on all its timelines. False if all are free."""
    model, tariffs, forbidden = network.model, network.tariffs, network.model.forbidden
    sums[:] = 0.0
    for row in tariffs.timeline_row[
        tariffs.first_timeline[place] : tariffs.first_timeline[place + 1]
    ]:
        own, capacity = multipliers[row:], model.rows.capacity[row:]
        for i in indices(0, len(sums) - 1):
            price = share * own[i]
            sums[i] += price if capacity[i] > 0 else forbidden
    total, priced = 0.0, 0
    for i in range(len(sums)):
        priced += sums[i] > 0
    for i in range(len(sums) if priced else 0):
        sums[i], total = total, total + sums[i]
    return priced > 0


@routine
def charge_span(prices: Prices, lo: int, hi: int, end: int, amount: float) -> None:
    """Add `amount`, once, to each span that overlaps this one on a timeline that ends at `end`.

    Those are the spans that end after it starts, less those that start after it ends.
    """
    upto, before = prices.upto, prices.before
    for row in indices(lo + 1, end + 1):
        upto[row] += amount
    for row in indices(hi, end):
        before[row] += amount


@routine
def charge_unload(
    network: Network, prices: Prices, s: int, route: int, r: int, amount: float
) -> None:
    """Add `amount` to each unload that this one is in the way of, at each place where it is."""
    yard, tariffs, step = network.model.yard, network.tariffs, np.float32(amount)
    lo, hi = yard.dump_from[yard.timing[s, route], r], yard.dump_to[yard.timing[s, route], r]
    for k in range(tariffs.first_blocked[route], tariffs.first_blocked[route + 1]):
        for tariff in range(
            tariffs.first[tariffs.blocked[k]], tariffs.first[tariffs.blocked[k] + 1]
        ):
            unload, timing = prices.unload[tariff], tariffs.timing[tariff]
            for other in indices(tariffs.ends_after[timing, lo], tariffs.starts_from[timing, hi]):
                unload[other] += step


@inline
def unload_price(network: Network, prices: Prices, s: int, route: int, r: int) -> float:
    tariffs, price = network.tariffs.of_route, prices.unload
    dumper, stacker, pile = tariffs[s, route, 0], tariffs[s, route, 1], tariffs[s, route, 2]
    return price[dumper, r] + price[stacker, r] + price[pile, r]  # type: ignore[no-any-return]


@inline
def price_unloads(
    network: Network,
    prices: Prices,
    s: int,
    p: int,
    route: int,
    start: int,
    end: int,
    costs: Singles,
) -> None:
    """Write what a route costs on each return path of a block, with its best step of slack.

    More slack holds more of the yard's rows, and has less risk of holding up the next train.
    """
    for step in range(slack_steps(network.model)):
        tariffs = network.tariffs.of_route[s, route + step]
        dumper, stacker = prices.unload[tariffs[0]], prices.unload[tariffs[1]]
        pile = prices.unload[tariffs[2]]
        risk = np.float32(ROUND_DOWN * overrun_risk(network.model, p, step))
        for r in indices(start, end):
            cost, old = risk + dumper[r] + stacker[r] + pile[r], costs[r]
            costs[r] = old if (step > 0) & (old < cost) else cost


@inline
def best_slack(network: Network, prices: Prices, s: int, p: int, route: int, r: int) -> int:
    """The step of slack that `price_unloads` took for one return path."""
    best, least = 0, np.inf
    for step in range(slack_steps(network.model)):
        cost = unload_price(network, prices, s, route + step, r)
        cost += overrun_risk(network.model, p, step)
        if cost < least:
            best, least = step, cost
    return best
