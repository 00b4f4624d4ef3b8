"""One trip in the model's terms: what it earns, and the spans of rows that it holds."""

import numpy as np

from hvcc_core.solver.formulation.model import BACK, COMPONENT, FORWARD, TRAIN, WAY, Model, Yard
from hvcc_core.solver.jit import Ints, inline

# Places in `list_all_spans`.
DAY_SPAN, FIRST_YARD_SPAN, FIRST_PAD_SPAN = 3, 6, 8


def new_spans(model: Model) -> Ints:
    return np.zeros((model.most_spans, 2), np.int32)


@inline
def list_spans(model: Model, trip: Ints, spans: Ints) -> int:
    """Write the trip's (first row, end row) pairs into `spans` and return how many there are.

    A new rule about sharing something is one more span here, and one more term in the price of
    its half: `chains.outbound_price` or `yard_price`.
    """
    out, backs, yard = model.out, model.backs, model.yard
    c, f, b, w = trip[COMPONENT], trip[FORWARD], trip[BACK], trip[WAY]
    s, p, pile = model.trains.size[trip[TRAIN]], model.orders.point[c], model.orders.pile[c]
    lo = yard.dump_from[backs.path[b], yard.timing[s, w]]
    hi = yard.dump_to[backs.path[b], yard.timing[s, w]]
    n = _add(spans, 0, f, f + 1)
    n = _add(spans, n, backs.path_row[b], backs.path_row[b] + 1)
    n = _add(spans, n, out.day_row[f, p], out.day_row[f, p] + 1)
    n = _add(spans, n, out.loop_from[f, p], backs.loop_to[b])
    n = _add(spans, n, out.loader_from[f, p], out.loader_to[s, f, p])
    n = _add(spans, n, yard.dumper_row[w] + lo, yard.dumper_row[w] + hi)
    n = _add(spans, n, yard.stacker_row[w] + lo, yard.stacker_row[w] + hi)
    for pad in range(yard.first_pad[pile], yard.first_pad[pile + 1]):
        n = _add(spans, n, yard.pad_row[pad] + lo, yard.pad_row[pad] + hi)
    return n


@inline
def list_all_spans(model: Model, trip: Ints, spans: Ints) -> int:
    """The train's span and then the others, for the methods that do not work in chains."""
    first = train_rows(model, trip[TRAIN])
    _add(spans, 0, first + trip[FORWARD], first + next_forward(model, trip))
    return 1 + list_spans(model, trip, spans[1:])


@inline
def train_rows(model: Model, train: int) -> int:
    """Where a train's rows would start, one for each forward path, after the model's own."""
    return len(model.rows.capacity) + train * len(model.out.depart)


@inline
def _add(spans: Ints, n: int, lo: int, hi: int) -> int:
    spans[n, 0], spans[n, 1] = lo, hi
    return n + 1


@inline
def yard_price(
    yard: Yard, upto: np.ndarray, before: np.ndarray, pile: int, w: int, r: int, timing: int
) -> float:
    """The price of an unload's spans, from running sums over the rows."""
    lo, hi = yard.dump_from[r, timing], yard.dump_to[r, timing]
    price = upto[yard.dumper_row[w] + hi] - before[yard.dumper_row[w] + lo]
    price += upto[yard.stacker_row[w] + hi] - before[yard.stacker_row[w] + lo]
    for pad in range(yard.first_pad[pile], yard.first_pad[pile + 1]):
        price += upto[yard.pad_row[pad] + hi] - before[yard.pad_row[pad] + lo]
    return float(price)


@inline
def trip_value(model: Model, trip: Ints) -> float:
    """Equation 3.9."""
    c, f, s = trip[COMPONENT], trip[FORWARD], model.trains.size[trip[TRAIN]]
    p = model.orders.point[c]
    idle = model.backs.leave[trip[BACK]] - model.out.arrive[f, p] - model.out.loading[s, p]
    return float(model.orders.value[c, s] + model.yard.bonus[trip[WAY]] - model.idle_cost * idle)


@inline
def free_at(model: Model, trip: Ints) -> int:
    timing = model.yard.timing[model.trains.size[trip[TRAIN]], trip[WAY]]
    return int(model.yard.free[model.backs.path[trip[BACK]], timing])


@inline
def next_forward(model: Model, trip: Ints) -> int:
    """The first forward path that the train can take after this trip."""
    timing = model.yard.timing[model.trains.size[trip[TRAIN]], trip[WAY]]
    return int(model.yard.next_forward[model.backs.path[trip[BACK]], timing])


@inline
def copy_trip(source: Ints, target: Ints) -> None:
    for field in range(5):
        target[field] = source[field]
