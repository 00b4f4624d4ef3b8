"""The best valid mix of two valid schedules.

Each is free of conflicts, so their conflicts form a bipartite graph, whose heaviest independent
set is a minimum cut. This keeps the parts of a change that helped and drops those that did not.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from hvcc_core.compiled.jit import Flags, Floats, Ints, Longs, inline, kernel
from hvcc_core.solver.formulation.instance import Instance
from hvcc_core.solver.formulation.model import COMPONENT, FORBIDDEN, FORWARD, TRAIN, Model
from hvcc_core.solver.formulation.spans import list_all_spans, new_spans, own_spans, without_slack

RESOLUTION = 100_000  # flows are whole numbers


def merge(instance: Instance, old: Ints, new: Ints, multipliers: Floats) -> Ints:
    """At least as good as either if `instance.is_plain`, to within rounding. Ties go to `new`.

    Slack counts in a trip's worth but is in nobody's way, so it has to be claimed afresh.
    """
    model = instance.model
    on_path = np.full((len(model.out.depart), 5), -1, np.int32)
    on_path[new[:, FORWARD]] = new
    in_both = (without_slack(model, on_path[old[:, FORWARD]]) == without_slack(model, old)).all(
        axis=1
    )
    common, old = old[in_both], old[~in_both]
    new = new[~np.isin(new[:, FORWARD], common[:, FORWARD])]
    trips = np.concatenate([old, new, common])

    conflicts = np.zeros((len(old), len(new)), np.bool_)
    spans = new_spans(model, len(trips))
    _find_conflicts(
        model, without_slack(model, trips), spans, model.orders.tonnes.copy(), conflicts
    )
    merits = instance.values(trips) + instance.bonuses(trips)
    if floors := len(model.floors.need):
        loads = model.trains.tonnes[model.trains.size[trips[:, TRAIN]]] / model.trains.tonnes[-1]
        merits += loads * multipliers[-floors:][model.orders.point[trips[:, COMPONENT]]]
    most = model.forbidden / FORBIDDEN + instance.stability
    weights = np.ceil(RESOLUTION * np.clip(merits / most, 0, 1)).astype(np.int32)
    keep_old, keep_new = _heaviest_independent_set(conflicts, weights)
    return np.concatenate([old[keep_old], new[keep_new], common])


def _heaviest_independent_set(conflicts: Flags, weights: Ints) -> tuple[Flags, Flags]:
    """Source to old trips, to the new trips that they conflict with, to sink."""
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


@kernel
def _find_conflicts(model: Model, trips: Ints, spans: Ints, left: Longs, conflicts: Flags) -> None:
    """Sharing a row counts as a conflict, as does sharing an order that both together overfill."""
    for i in range(len(trips)):
        list_all_spans(model, trips[i], spans[i])
        left[trips[i, COMPONENT]] -= model.trains.tonnes[model.trains.size[trips[i, TRAIN]]]
    olds, news = conflicts.shape
    for i in range(olds):
        c = trips[i, COMPONENT]
        for j in range(news):
            overfill = trips[olds + j, COMPONENT] == c and left[c] < 0
            conflicts[i, j] = overfill or _share_a_row(model, spans[i], spans[olds + j])


@inline
def _share_a_row(model: Model, one: Ints, other: Ints) -> bool:
    own = own_spans(model.out)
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
