"""A first guess at the orders' multipliers, from a model with no timetable.

It only shares out each fleet's hours among the orders, in a small linear programme. On plans of a
week or more, that saves the Volume algorithm hundreds of steps.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from hvcc_core.compiled.jit import Floats
from hvcc_core.solver.formulation.model import Model, most_per_load


def initial_load_duals(model: Model) -> Floats:
    """[c, s]: the value of a load, less that of the train's time."""
    trains, values, cycle = model.trains, most_per_load(model), _cycle_minutes(model)
    traits = np.column_stack([trains.size, trains.serves])
    _, examples, fleet_of = np.unique(traits, axis=0, return_index=True, return_inverse=True)
    sizes = trains.size[examples]
    minutes = cycle[sizes][:, model.orders.point]
    fleet, c = np.nonzero(trains.serves[examples] & np.isfinite(minutes))
    if not len(c):
        return values
    s, minutes, column = sizes[fleet], minutes[fleet, c], np.arange(len(c))

    # The last trip may run on beyond the last departure.
    headways = np.diff(model.out.depart, append=model.out.depart[-1] + np.median(minutes))
    available = np.bincount(fleet_of, (trains.deadline >= 0) @ headways)
    time = sparse.csr_array((minutes, (fleet, column)), (len(examples), len(c)))
    coal = sparse.csr_array(
        (trains.tonnes[s] / trains.tonnes[-1], (c, column)), (len(values), len(c))
    )
    limits = np.append(available, model.orders.tonnes / trains.tonnes[-1])
    answer = linprog(-values[c, s], A_ub=sparse.vstack([time, coal]), b_ub=limits)

    prices = np.zeros_like(values)
    if answer.success:
        np.maximum.at(prices, (c, s), values[c, s] + answer.ineqlin.marginals[fleet] * minutes)
    return prices


def _cycle_minutes(model: Model) -> Floats:
    """[s, p]: how long a fairly quick trip holds its train; infinite if there is no trip."""
    out, yard = model.out, model.yard
    cycle = np.full((len(model.trains.tonnes), out.arrive.shape[1]), np.inf)
    for s, p in np.ndindex(cycle.shape):
        valid = out.legs_from[s, :, p] < out.legs_to[s, :, p]
        if valid.any():
            preferred = yard.first_route[model.orders.pile[model.orders.point == p]]
            returns = model.legs.path[out.legs_from[s, valid, p]]
            free = yard.free[np.unique(yard.timing[s, preferred])][:, returns].min(axis=0)
            cycle[s, p] = np.percentile(free - out.depart[valid], 30, method="lower")
    return cycle
