"""Which load points each class of trains may visit from each forward path."""

import numpy as np

from hvcc_core.compiled.jit import Ints, kernel
from hvcc_core.solver.formulation.model import Model
from hvcc_core.solver.formulation.spans import miss_risk
from hvcc_core.solver.model_size import require_at_most
from hvcc_core.solver.pricing.chains import (
    Chains,
    Prices,
    Visits,
    find_inbound,
    least_useful_profit,
    outbound_price,
    stay_price,
)

MOST_VISITS = 30_000_000


def all_visits(model: Model) -> Visits:
    trains, out = model.trains, model.out
    counts, found = np.zeros(trains.deadline.shape, np.int32), []
    for leader in np.unique(trains.leader):
        s = trains.size[leader]
        served = np.isin(np.arange(out.arrive.shape[1]), model.orders.point[trains.serves[leader]])
        valid = (
            (out.legs_from[s] < out.legs_to[s]) & served & (trains.deadline[leader] >= 0)[:, None]
        )
        counts[leader] = valid.sum(axis=1)
        require_at_most(MOST_VISITS, int(counts.sum()), "ways to send a train to a load point")
        points = np.nonzero(valid)[1].astype(np.int32)
        found.append((points, out.legs_from[s][valid], out.legs_to[s][valid]))
    first = np.concatenate([[0], np.cumsum(counts)]).astype(np.int32)
    return Visits(first, *map(np.concatenate, zip(*found, strict=True)))


@kernel
def narrow_visits(
    model: Model,
    visits: Visits,
    prices: Prices,
    chains: Chains,
    leader: int,
    most_reduced_cost: float,
    legs: Ints,
) -> None:
    """Give each visit the range of its legs whose reduced cost is below the limit."""
    s, own = model.trains.size[leader], leader * len(model.out.depart)
    chains.inbound_case[:] = -1
    for f in range(len(model.out.depart) - 1, -1, -1):
        deadline = model.trains.deadline[leader, f]
        to_beat = least_useful_profit(model, chains, leader, f) - most_reduced_cost
        for v in range(visits.first[own + f], visits.first[own + f + 1]):
            p = visits.point[v]
            outbound = outbound_price(model, prices, s, f, p)
            for leg in range(visits.legs_from[v], visits.legs_to[v]):
                find_inbound(model, prices, chains, s, f, p, leg, deadline, to_beat)
                profit = chains.inbound[leg] - outbound - stay_price(model, prices, leg)
                if profit - miss_risk(model, s, f, p, leg) > to_beat:
                    legs[v, 0] = legs[v, 0] if legs[v, 1] else leg
                    legs[v, 1] = leg + 1
