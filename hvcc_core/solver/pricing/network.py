"""The model, laid out so that pricing runs along return paths, many at a time."""

import numpy as np

from hvcc_core.compiled.bundle import Bundle
from hvcc_core.compiled.jit import Floats, Ints
from hvcc_core.solver.formulation.model import Model, ints, offsets
from hvcc_core.solver.formulation.spans import slack_steps
from hvcc_core.solver.model_size import MOST_CELLS, require_at_most

MOST_UNLOADS = 200_000_000
WORTHLESS = -1e9


class Visits(Bundle):
    """Which return paths a visit, on forward path `f` to load point `p`, can lead to."""

    returns_from: Ints  # [s, p, f] the first that a visit on `f` or later can take
    returns_to: Ints  # [s, p, f] the end of those that a visit on `f` or earlier can take
    block_from: Ints  # [s, p, f] visits from this path up to `f` can be priced together
    soonest: Ints  # [leg] the first return path of this leg and the load point's later ones
    turn: Ints  # [c] how many of its load point's orders are ready before it
    in_time: Ints  # [c, timing] the end of the return paths that dump the order in time
    loaded: Floats  # [s, p, f] the cost of idling from minute 0 until then; WORTHLESS if no visit
    leaving: Floats  # [p, r] the same until it leaves; -WORTHLESS if it does not serve `p`


class Tariffs(Bundle):
    """Where the prices of unloading are kept.

    A *place* is a dumper, a stacker or a stockpile. It has one *tariff* for each unloading timing,
    and a tariff is a row of prices, with one for each return path.
    """

    of_route: Ints  # [s, route] the dumper's, the stacker's and the stockpile's
    timing: Ints  # [tariff]
    first: Ints  # [place + 1]
    first_timeline: Ints  # [place + 1] a stockpile has one for each of its groups
    timeline_row: Ints  # [timeline] offsets
    first_blocked: Ints  # [route + 1] the places that an unload keeps others from
    blocked: Ints
    ends_after: Ints  # [timing, row] the first return path whose unload ends after that row starts
    starts_from: Ints  # [timing, row] the first whose unload starts at that row or later


class Turnarounds(Bundle):
    """The chance of leaving late on path `f`, by the path for which the train is just in time.

    A train that is free before the first of those has all the slack that counts.
    """

    earliest: Ints  # [f] the first such path, which is `f` itself if there is no risk
    first: Ints  # [f + 1] where the chances for the paths from `earliest[f]` to `f` are kept
    late_chance: Floats


class Network(Bundle):
    model: Model
    visits: Visits
    tariffs: Tariffs
    turnarounds: Turnarounds
    first_timing: Ints  # [s + 1]
    timings: Ints  # that each size can have on a route with no slack


def build_network(model: Model) -> Network:
    timings = [np.unique(row[:: slack_steps(model)]) for row in model.yard.timing]
    parts = _visits(model), _tariffs(model), _turnarounds(model)
    return Network(model, *parts, offsets(timings), np.concatenate(timings))


def _turnarounds(model: Model) -> Turnarounds:
    depart, risk, paths = model.out.depart, model.risk, np.arange(len(model.out.depart) + 1)
    if not risk.is_on:
        return Turnarounds(ints(paths[:-1]), ints(paths), np.zeros(len(depart)))
    most_slack = len(risk.late_chance) - 1
    earliest = np.maximum(np.searchsorted(risk.ready, depart - most_slack, "right") - 1, 0)
    counts = paths[1:] - earliest
    require_at_most(MOST_CELLS, int(counts.sum()), "pairs of forward paths that are close in time")
    ready = np.concatenate([risk.ready[start : f + 1] for f, start in enumerate(earliest)])
    slack = np.clip(np.repeat(depart, counts) - ready, 0, most_slack)
    return Turnarounds(ints(earliest), ints(np.append(0, counts.cumsum())), risk.late_chance[slack])


def _visits(model: Model) -> Visits:
    out, legs, yard = model.out, model.legs, model.yard
    count, by_point = yard.free.shape[1], np.split(legs.path, model.first_leg[1:-1])
    soonest = ints(np.concatenate([*map(_least_from, by_point), [count]]))
    latest = ints(np.concatenate([*map(np.maximum.accumulate, by_point), [-1]]))
    valid = out.legs_from < out.legs_to
    first = _least_from(soonest[np.where(valid, out.legs_from, -1)])
    last = latest[np.where(valid, out.legs_to - 1, -1)]
    leaving = np.full((len(by_point), count), -WORTHLESS)
    point = np.repeat(np.arange(len(by_point)), np.diff(model.first_leg))
    leaving[point, legs.path] = model.idle_cost * legs.leave
    in_time = [np.searchsorted(times, model.orders.dump_by, "right") for times in yard.dumped]
    ready = np.split(model.orders.load_from, model.orders.first_of_point[1:-1])
    return Visits(
        returns_from=first,
        returns_to=np.maximum.accumulate(last + 1, axis=-1).copy(),
        block_from=_blocks(model, first),
        soonest=soonest,
        turn=ints(np.concatenate([np.searchsorted(np.sort(times), times) for times in ready])),
        in_time=np.stack(in_time, axis=1, dtype=np.int32),
        loaded=np.where(valid, model.idle_cost * out.loaded, WORTHLESS),
        leaving=leaving,
    )


def _least_from(values: Ints) -> Ints:
    return np.minimum.accumulate(values[..., ::-1], axis=-1)[..., ::-1].copy()


def _blocks(model: Model, returns_from: Ints) -> Ints:
    """For each visit, the first forward path of the block that can be priced with it.

    The visits of a block are all back too late for its paths, and find the same orders ready.
    """
    forwards, blocks = np.arange(len(model.out.depart)), np.zeros_like(returns_from)
    too_late = np.searchsorted(model.yard.next_forward.min(axis=0), forwards, "right")
    for s, p in np.ndindex(blocks.shape[:2]):
        changes = np.diff(model.out.orders_ready[p], prepend=0) != 0
        same_orders = np.maximum.accumulate(forwards * changes)
        blocks[s, p] = np.maximum(np.searchsorted(returns_from[s, p], too_late), same_orders)
    return blocks


def _tariffs(model: Model) -> Tariffs:
    yard, count = model.yard, len(model.yard.free)
    machines, machine_of = np.unique([yard.dumper_row, yard.stacker_row], return_inverse=True)
    groups = [set(rows.tolist()) for rows in np.split(yard.group_row, yard.first_group[1:-1])]
    pile_of = np.repeat(np.arange(len(groups)), np.diff(yard.first_route))
    places = np.column_stack([*machine_of.reshape(2, -1), len(machines) + pile_of])
    keys, of_route = np.unique(places * count + yard.timing[:, :, None], return_inverse=True)
    require_at_most(MOST_UNLOADS, len(keys) * yard.free.shape[1], "ways to unload a train")

    timelines = [*([row] for row in machines.tolist()), *map(sorted, groups)]
    clashing = [
        [len(machines) + n for n, other in enumerate(groups) if not own.isdisjoint(other)]
        for own in groups
    ]
    blocked = [[*places[route, :2], *clashing[pile]] for route, pile in enumerate(pile_of)]
    rows = np.arange(yard.rows_each + 1)
    return Tariffs(
        of_route=of_route.reshape(*yard.timing.shape, 3).astype(np.int32),
        timing=(keys % count).astype(np.int32),
        first=ints(np.searchsorted(keys, count * np.arange(len(timelines) + 1))),
        first_timeline=offsets(timelines),
        timeline_row=np.concatenate(timelines).astype(np.int32),
        first_blocked=offsets(blocked),
        blocked=np.concatenate(blocked).astype(np.int32),
        ends_after=ints(np.searchsorted(ends, rows, "right") for ends in yard.dump_to),
        starts_from=ints(np.searchsorted(starts, rows) for starts in yard.dump_from),
    )
