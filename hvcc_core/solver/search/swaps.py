"""Like trains trading the rest of their work."""

from hvcc_core.compiled.jit import (
    Random,
    below,
    inline,
    kernel,
    routine,
)
from hvcc_core.solver.formulation.model import (
    COMPONENT,
    FORWARD,
    TRAIN,
    Model,
)
from hvcc_core.solver.formulation.spans import (
    free_at,
    next_forward,
    turnaround_risk,
)
from hvcc_core.solver.search.plan import Plan, trips_before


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
        i, j = trips_before(plan, a, cut), trips_before(plan, b, cut)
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


@inline
def _chain_risk(model: Model, plan: Plan, train: int) -> float:
    return turnaround_risk(model, plan.trips[train, : plan.length[train]], 0)
