"""A first guess at the orders' multipliers, from a model with no timetable.

It only shares out each fleet's hours among the orders, in a small linear programme. On plans of a
week or more, that saves the Volume algorithm hundreds of steps. With a ships weight an early hour
is worth more than a late one, so the hours are shared out period by period.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from hvcc_core.compiled.jit import Floats, Ints, Longs
from hvcc_core.solver.formulation.model import Model, most_per_load

PERIOD_MINUTES, MOST_PERIODS = 12 * 60, 30


def initial_load_duals(model: Model) -> Floats:
    """For each component and size, the value of a load, less that of the train's time."""
    trains, cycle = model.trains, _cycle_minutes(model)
    traits = np.column_stack([trains.size, trains.serves])
    _, examples, fleet_of = np.unique(traits, axis=0, return_index=True, return_inverse=True)
    sizes = trains.size[examples]
    minutes = cycle[sizes][:, model.orders.point]
    is_possible = trains.serves[examples] & np.isfinite(minutes)
    if not is_possible.any():
        return most_per_load(model)
    middles, available = _periods(model, fleet_of, np.median(minutes[is_possible]))

    # A column is some loads for one order, by one fleet, that leave in one period.
    fleet, c, period = np.nonzero(is_possible[:, :, None].repeat(len(middles), axis=2))
    s, minutes, column = sizes[fleet], minutes[fleet, c], np.arange(len(c))
    values = most_per_load(model)[c, s]
    values -= _delay_costs(model, c, s, middles[period] + minutes)
    time_row, shares = fleet * len(middles) + period, trains.tonnes / trains.tonnes[-1]
    time = sparse.csr_array((minutes, (time_row, column)), (available.size, len(c)))
    coal = sparse.csr_array((shares[s], (c, column)), (len(model.orders.tonnes), len(c)))
    limits = np.append(available, model.orders.tonnes / trains.tonnes[-1])
    answer = linprog(-values, A_ub=sparse.vstack([time, coal]), b_ub=limits)

    prices = np.zeros_like(model.orders.value)
    if answer.success:
        np.maximum.at(prices, (c, s), values + answer.ineqlin.marginals[time_row] * minutes)
    return prices


def _periods(model: Model, fleet_of: Longs, last_trip: float) -> tuple[Floats, Floats]:
    """The middle of each period, and the minutes that each fleet has in it, as [fleet, period].

    The last period also has the minutes of a last trip, which may run on beyond the last departure.
    """
    depart, end = model.out.depart, model.out.depart[-1] + 1
    count = min(-(-end // PERIOD_MINUTES), MOST_PERIODS) if model.ships.is_on else 1
    headways = np.diff(depart, append=depart[-1] + last_trip)
    by_period = headways[:, None] * (depart[:, None] * count // end == np.arange(count))
    available = np.zeros((fleet_of.max() + 1, count))
    np.add.at(available, fleet_of, (model.trains.deadline >= 0) @ by_period)
    return (np.arange(count) + 0.5) * end / count, available


def _delay_costs(model: Model, c: Longs, s: Ints, free: Floats) -> Floats:
    """Roughly what each load loses of the ships term, if its train is free again at that time."""
    if not model.ships.is_on:
        return np.zeros(len(c))
    tick = model.ships.first_tick[np.searchsorted(model.yard.free.min(axis=0), free)]
    return np.asarray(model.trains.tonnes[s] * model.ships.delay_cost[c, tick])


def _cycle_minutes(model: Model) -> Floats:
    """By size and load point, how long a fairly quick trip takes. It is infinite with no trip."""
    out, yard = model.out, model.yard
    cycle = np.full((len(model.trains.tonnes), len(out.arrive)), np.inf)
    for s, p in np.ndindex(cycle.shape):
        valid = out.legs_from[s, p] < out.legs_to[s, p]
        if valid.any():
            preferred = yard.first_route[model.orders.pile[model.orders.point == p]]
            returns = model.legs.path[out.legs_from[s, p, valid]]
            free = yard.free[np.unique(yard.timing[s, preferred])][:, returns].min(axis=0)
            cycle[s, p] = np.percentile(free - out.depart[valid], 30, method="lower")
    return cycle
