"""The search's own multipliers, which remember what has been overfilled and what idle."""

from typing import NamedTuple

from hvcc_core.compiled.jit import (
    Floats,
    inline,
    kernel,
)
from hvcc_core.solver.formulation.floors import floor_place, relief
from hvcc_core.solver.formulation.model import (
    Model,
)
from hvcc_core.solver.search.plan import (
    Plan,
    railed_from,
)


class StepSizes(NamedTuple):
    """How far a pass moves the search's own multipliers, in units of the best trip's value.

    Attributes:
        row_up: the rise in a span's price for each trip too many.
        row_down: its fall for each place that is not used.
        row_decay: the share of the way that a row's multiplier moves back towards the bound's.
        order_up: the rise in the price of a full load, if its order is overfilled.
        order_down: its fall, if the order has room for another full load.
        order_decay: the share of the way that an order's multiplier moves back.
    """

    row_up: float
    row_down: float
    row_decay: float
    order_up: float
    order_down: float
    order_decay: float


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
