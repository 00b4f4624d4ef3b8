"""Steers an order towards one of the mixes of train sizes that fill it.

With a ships weight, most mixes leave a remainder that costs more than any load earns. The search
treats each load outside the order's best *clean* filling, which is one that costs nothing, as a
conflict. So the trains of the wrong size give way, and the others stay.
"""

import numpy as np

from hvcc_core.compiled.jit import Floats, Ints, inline, routine
from hvcc_core.solver.formulation.fillings import Fillings, costed_fillings
from hvcc_core.solver.formulation.model import Model, offsets
from hvcc_core.solver.pricing.network import WORTHLESS


def clean_fillings(model: Model) -> Fillings:
    """Each order's fillings that leave no costly remainder.

    An order has none here if its remainder never costs anything, or has too many to list.
    """
    nothing = np.zeros((0, len(model.trains.tonnes))), np.zeros(0)
    found = (costed_fillings(model, c) or nothing for c in range(len(model.orders.tonnes)))
    clean = [loads[cost == 0] for loads, cost in found]
    return Fillings(offsets(clean), np.concatenate(clean), np.zeros(sum(map(len, clean))))


@inline
def is_steered(clean: Fillings, c: int) -> bool:
    return bool(clean.first[c] < clean.first[c + 1])


@routine
def best_filling(
    clean: Fillings, c: int, loads: Ints, extra: int, prices: Floats, share: float, penalty: float
) -> tuple[int, float]:
    """The filling that suits an order's `loads`, with one more of size `extra` unless that is -1.

    Also returns its worth: a share of its loads' prices, less the penalty for each load outside it.
    """
    best, most = -1, WORTHLESS
    for filling in range(clean.first[c], clean.first[c + 1]):
        worth = 0.0
        for s in range(len(loads)):
            allowed = clean.loads[filling, s]
            worth += share * prices[s] * allowed
            worth -= penalty * max(0.0, loads[s] + (s == extra) - allowed)
        if worth > most:
            best, most = filling, worth
    return best, most
