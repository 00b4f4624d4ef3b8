"""The best valid mix of two valid schedules.

Each is free of conflicts, so their conflicts form a bipartite graph, whose heaviest independent
set is a minimum cut. This keeps the parts of a change that helped and drops those that did not.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from hvcc_core.compiled.jit import Flags, Floats, Ints, inline, kernel
from hvcc_core.solver.formulation.floors import floor_rewards
from hvcc_core.solver.formulation.instance import Instance
from hvcc_core.solver.formulation.model import (
    COMPONENT,
    FORBIDDEN,
    FORWARD,
    TRAIN,
    Model,
    loads_of,
)
from hvcc_core.solver.formulation.ships import costs_after, room_after
from hvcc_core.solver.formulation.spans import (
    UNGROUPED_SPANS,
    late_risks,
    spans_of,
    without_slack,
)

RESOLUTION = 100_000  # flows are whole numbers


def merge(
    instance: Instance, old: Ints, new: Ints, multipliers: Floats, novelty: float = 0
) -> Ints:
    """Mix two valid schedules into one.

    If `instance.is_plain`, it is at least as good as either, to within rounding. Ties go to `new`.

    Each trip that only `new` has counts `novelty` more, which lets a small loss through.
    Slack counts in a trip's worth but is in nobody's way, so it has to be claimed afresh.
    """
    model = instance.model
    on_path = np.full((len(model.out.depart), 5), -1, np.int32)
    on_path[new[:, FORWARD]] = new
    rivals = on_path[old[:, FORWARD]]
    in_both = (without_slack(model, rivals) == without_slack(model, old)).all(axis=1)
    common, is_new = old[in_both], ~np.isin(new[:, FORWARD], old[in_both, FORWARD])
    risks = _late_risks(model, old, ~in_both), _late_risks(model, new, is_new)
    old, new = old[~in_both], new[is_new]
    trips = np.concatenate([old, new, common])

    conflicts = np.zeros((len(old), len(new)), np.bool_)
    _find_conflicts(model, spans_of(model, without_slack(model, trips)), conflicts)
    conflicts |= _share_tonnes(model, old, new, common)
    merits = instance.values(trips) + instance.bonuses(trips)
    merits[: len(old) + len(new)] -= np.concatenate(risks)
    merits[len(old) : len(old) + len(new)] += novelty
    merits += floor_rewards(model, multipliers, trips)
    most = model.forbidden / FORBIDDEN + instance.stable_bonus.max() + novelty
    weights = np.ceil(RESOLUTION * np.clip(merits / most, 0, 1)).astype(np.int32)
    keep_old, keep_new = _heaviest_independent_set(conflicts, weights)
    return np.concatenate([old[keep_old], new[keep_new], common])


def _late_risks(model: Model, trips: Ints, is_own: Flags) -> Floats:
    """For the trips that only one schedule has, the risk of leaving late that each one causes.

    A trip causes its own risk, and that of its train's next trip if both schedules have that one.
    """
    risks = np.zeros(len(trips))
    if model.risk.is_on:
        order, late = np.lexsort((trips[:, FORWARD], trips[:, TRAIN])), np.zeros(len(trips))
        late_risks(model, trips[order], late)
        next_is_shared = ~is_own[order[1:]] & (np.diff(trips[order, TRAIN]) == 0)
        risks[order] = late
        risks[order[:-1]] += late[1:] * next_is_shared
    return risks[is_own]


def _heaviest_independent_set(conflicts: Flags, weights: Ints) -> tuple[Flags, Flags]:
    """Choose the old and the new trips to keep, by a minimum cut.

    Arcs run from the source to the old trips, on to the new trips that they conflict with, and on
    to the sink.
    """
    left, right = conflicts.shape
    source, sink = left + right, left + right + 1
    olds, news = np.nonzero(conflicts)
    tails = np.concatenate([np.full(left, source), np.arange(left, source), olds])
    heads = np.concatenate([np.arange(left), np.full(right, sink), left + news])
    capacity = np.append(weights[:source], np.full(len(olds), 2 * RESOLUTION, np.int32))
    arcs = tails.astype(np.int32), heads.astype(np.int32)
    network = sparse.csr_array((capacity, arcs), shape=(sink + 1, sink + 1))
    spare = network - maximum_flow(network, source, sink).flow
    reached = np.zeros(sink + 1, np.bool_)
    reached[breadth_first_order(spare > 0, source, return_predecessors=False)] = True
    return reached[:left], ~reached[left:source]


def _share_tonnes(model: Model, old: Ints, new: Ints, common: Ints) -> Flags:
    """For each pair of an old and a new trip, whether both might not fit into their order.

    Where both schedules together would overfill one, a load that replaces another of the same size
    has that as its only rival. The other loads are all rivals, if they still overfill it.
    """
    same_order = old[:, COMPONENT, None] == new[:, COMPONENT]
    contested = same_order & _overfills(model, common, old, new)[old[:, COMPONENT], None]
    alike = loads_of(model, old)[:, None] == loads_of(model, new)
    pairs = _pair_off(old, new, contested & alike)
    lone_old, lone_new = ~pairs.any(axis=1), ~pairs.any(axis=0)
    lone_old &= _overfills(model, common, old, new[lone_new])[old[:, COMPONENT]]
    return np.asarray(pairs | (same_order & lone_old[:, None] & lone_new))


def _overfills(model: Model, *schedules: Ints) -> Flags:
    """For each order, whether these trips together overfill it or leave it a costly remainder."""
    left = room_after(model, np.concatenate(schedules))
    return np.asarray((left < 0) | (costs_after(model, left) > 0))


def _pair_off(old: Ints, new: Ints, alike: Flags) -> Flags:
    """Pair each old trip with at most one new trip that carries a like load.

    Trips of one train at about the same time are paired first, since they exclude each other
    anyway.
    """
    i, j = np.nonzero(alike)
    order = np.lexsort((abs(old[i, FORWARD] - new[j, FORWARD]), old[i, TRAIN] != new[j, TRAIN]))
    partner: dict[int, int] = {}
    taken = set()
    for one, other in zip(i[order].tolist(), j[order].tolist(), strict=True):
        if one not in partner and other not in taken:
            partner[one] = other
            taken.add(other)
    pairs = np.zeros_like(alike)
    pairs[list(partner), list(partner.values())] = True
    return pairs


@kernel
def _find_conflicts(model: Model, spans: Ints, conflicts: Flags) -> None:
    """Mark each pair of an old and a new trip that share a row."""
    olds, news = conflicts.shape
    for i in range(olds):
        for j in range(news):
            conflicts[i, j] = _share_a_row(model, spans[i], spans[olds + j])


@inline
def _share_a_row(model: Model, one: Ints, other: Ints) -> bool:
    own = model.out.spans + UNGROUPED_SPANS  # those with the same place in every trip
    for k in range(len(one)):
        for m in range(k, k + 1) if k < own else range(own, len(other)):
            first = max(one[k, 0], other[m, 0])
            # The first span is the train's. Any other row may have room for every trip there is.
            if first < min(one[k, 1], other[m, 1]) and (k == 0 or _can_fill(model, first)):
                return True
    return False


@inline
def _can_fill(model: Model, row: int) -> bool:
    return bool(model.rows.capacity[row] <= len(model.out.depart))
