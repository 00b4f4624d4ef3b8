"""The port's part of the model: unloading times, and the rows of dumpers, stackers and piles."""

import numpy as np

from hvcc_core.compiled.jit import Ints, Longs
from hvcc_core.model import timing
from hvcc_core.model.dataset import Dataset
from hvcc_core.objective.terms import equipment_term
from hvcc_core.solver.formulation.capacity_rows import (
    Block,
    Rows,
    clique_times,
)
from hvcc_core.solver.formulation.index import Index
from hvcc_core.solver.formulation.model import (
    NEVER,
    Yard,
    ints,
    offsets,
)
from hvcc_core.solver.model_size import MOST_CELLS, require_at_most

MOST_ROWS = 15_000_000
_Key = tuple[str, str]  # a kind of resource, and its name


def build_yard(index: Index, rows: Rows, unit: float) -> Yard:
    timings, timing_of = _timings(index)
    dump, dumped, released, free = timings.swapaxes(0, 1)

    blocks, groups_of = _resources(index)
    times = clique_times(dump, released, (block for found in blocks.values() for block in found))
    require_at_most(MOST_ROWS, len(times) * len(blocks), "yard capacity limits")
    typical = int(np.median(released - dump))
    first_row = rows.count
    row = {}
    for key, found in blocks.items():
        index.checkpoint()
        row[key] = rows.add(*key, times, 1, found, typical).first_row
    piles, weight = index.dataset.stockpiles, index.dataset.settings.weights.equipment / unit
    return Yard(
        first_route=offsets(
            index.dataset.routes_to(p.name) * len(index.yard_slack) for p in index.piles
        ),
        bonus=np.array(
            [weight * equipment_term(piles[r.stockpile], r.dumper, r.stacker) for r in index.routes]
        ),
        dumper_row=ints(row["dumper", route.dumper] for route in index.routes),
        stacker_row=ints(row["stacker", route.stacker] for route in index.routes),
        first_group=offsets(groups_of.values()),
        group_row=ints(row[key] for keys in groups_of.values() for key in keys),
        first_row=first_row,
        rows_each=len(times),
        timing=timing_of,
        dump_from=np.searchsorted(times, dump).astype(np.int32),
        dump_to=np.searchsorted(times, released).astype(np.int32),
        dumped=np.minimum(dumped, NEVER + 1).astype(np.int32),
        free=np.minimum(free, NEVER + 1).astype(np.int32),
        next_forward=np.searchsorted(index.departs, free).astype(np.int32),
    )


def _resources(index: Index) -> tuple[dict[_Key, list[Block]], dict[str, list[_Key]]]:
    """When each machine and stockpile group is taken already, and the groups of each stockpile."""
    keys = [
        (kind, getattr(route, kind)) for kind in ("dumper", "stacker") for route in index.routes
    ]
    groups_of = {pile.name: [("stockpile", pile.name)] for pile in index.piles}
    keys += [own for (own,) in groups_of.values()]
    blocks = {key: index.blocks(*key) for key in dict.fromkeys(keys)}
    for group in _clash_groups(index.dataset, set(groups_of)):
        key = "clash", " + ".join(group)
        # An outage of one stockpile does not close its neighbours, but a fixed trip does.
        stacking = (block for name in group for block in index.blocks("stockpile", name))
        blocks[key] = [block for block in stacking if block.amount == 1]
        for name in group:
            groups_of[name].append(key)
    return blocks, groups_of


def _timings(index: Index) -> tuple[Longs, Ints]:
    """The distinct results of `_unloading_times`, and which of them each size has on each route."""
    ports = np.array([path.port for path in index.returns], np.int64)
    numbers: dict[bytes, int] = {}
    of_route = {}
    for dumper, stacker, slack in sorted({route[1:] for route in index.routes}):
        for tonnes in index.sizes:
            times = _unloading_times(index.dataset, dumper, stacker, slack, tonnes, ports)
            number = numbers.setdefault((times - index.origin).tobytes(), len(numbers))
            of_route[tonnes, dumper, stacker, slack] = number
        require_at_most(MOST_CELLS, len(numbers) * len(ports), "unloading times")
    which = ints([of_route[tonnes, *route[1:]] for route in index.routes] for tonnes in index.sizes)
    return np.frombuffer(b"".join(numbers), np.int64).reshape(len(numbers), -1, len(ports)), which


def _unloading_times(
    dataset: Dataset, dumper: str, stacker: str, slack: int, tonnes: float, ports: Longs
) -> Longs:
    """For each return path, when dumping starts and ends, the slack ends and the train is free."""
    machines = dataset.dumpers[dumper], dataset.stackers[stacker]
    dump = timing.dump_time(machines[0], ports)
    dumped = timing.dumped_time(*machines, tonnes, dump)
    times = np.array([dump, dumped, dumped + slack, timing.free_time(dataset, machines[0], dumped)])
    # Pricing finds return paths by bisecting these times. Out of order, its bound could be false.
    if (np.diff(times) < 0).any():
        raise NotImplementedError(
            f"A rule in timing.py lets a train at {dumper} overtake one that reached the port "
            "before it. The solver needs the port's times to follow the order of the return paths."
        )
    return times


def _clash_groups(dataset: Dataset, piles: set[str]) -> list[list[str]]:
    """Cover the clashes with groups that all clash with each other: fewer rows, a tighter bound."""
    neighbours = {name: dataset.clashing_with(name) & piles for name in piles}
    groups = []
    covered: set[tuple[str, str]] = set()
    for one, two in sorted((x, y) for x in neighbours for y in neighbours[x]):
        if (one, two) not in covered:
            group = [one, two]
            for other in sorted(neighbours[one] & neighbours[two]):
                if neighbours[other].issuperset(group):
                    group.append(other)
            groups.append(group)
            covered.update((x, y) for x in group for y in group)
    return groups
