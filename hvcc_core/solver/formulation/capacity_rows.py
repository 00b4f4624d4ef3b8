"""Capacity rows (the paper's equation 3.2): one for each maximal clique of each resource."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hvcc_core.compiled.bundle import Bundle
from hvcc_core.compiled.jit import Flags, Floats, Ints, Longs


class Block(NamedTuple):
    """Capacity that is gone before the search starts, to an outage or to a fixed trip."""

    start: int
    end: int
    amount: int


EVERYTHING = 1_000_000  # the amount that an outage takes


def clique_times(starts: ArrayLike, ends: ArrayLike, blocks: Iterable[Block]) -> Longs:
    """Moments such that any two of the intervals, or blocks, that overlap both contain one.

    A start is needed only if something ends before the next start (the paper's section 2.2).
    """
    blocked = np.array(list(blocks), np.int64).reshape(-1, 3)
    opens = np.unique(np.concatenate([np.ravel(starts), blocked[:, 0]])).astype(np.int64)
    closes = np.concatenate([np.ravel(ends), blocked[:, 1]])
    last_open_before = np.searchsorted(opens, closes, side="left") - 1
    needed: Longs = opens[np.unique(last_open_before[last_open_before >= 0])]
    return needed


@dataclass(frozen=True)
class Timeline:
    """One resource's rows, which are consecutive: a trip's use of it is a span of them."""

    kind: str
    resource: str
    first_row: int
    times: Longs

    def row(self, time: ArrayLike) -> Ints:
        """The first row at or after `time`. An interval covers `row(start)` up to `row(end)`."""
        return (self.first_row + np.searchsorted(self.times, time)).astype(np.int32)

    @property
    def rows(self) -> slice:
        return slice(self.first_row, self.first_row + len(self.times))


class RowArrays(Bundle):
    capacity: Ints
    timeline_end: Ints  # the row after the last of this row's timeline
    shared: np.ndarray  # whether the timeline can hold more than one trip
    weight: np.ndarray  # 1 / the rows that a typical trip covers here, to even out price steps


class Rows:
    """Hands out timelines, and collects their rows."""

    def __init__(self) -> None:
        self.timelines: list[Timeline] = []
        self.count = 0
        self._parts: dict[str, list[np.ndarray]] = defaultdict(list)

    def add(
        self,
        kind: str,
        resource: str,
        times: ArrayLike,
        capacity: int = 1,
        blocks: Sequence[Block] = (),
        typical_minutes: int = 0,
    ) -> Timeline:
        timeline = Timeline(kind, resource, self.count, np.asarray(times, np.int64))
        size = len(timeline.times)
        left = np.full(size, min(capacity, EVERYTHING), np.int32)
        for start, end, amount in blocks:
            covered = slice(*np.searchsorted(timeline.times, (start, end)))
            left[covered] = np.maximum(left[covered] - amount, 0)
        near = timeline.row(timeline.times + typical_minutes // 2 + 1)
        near -= timeline.row(timeline.times - typical_minutes // 2)
        self.timelines.append(timeline)
        self._append(left, self.count + size, capacity > 1, 1 / near)
        return timeline

    def add_paths(self, kind: str, names: Sequence[str], times: Longs, free: Flags) -> None:
        """A timeline of one row for each path."""
        rows = self.count + np.arange(len(names), dtype=np.int32)
        self.timelines += map(Timeline, repeat(kind), names, rows.tolist(), times[:, None])
        self._append(free.astype(np.int32), rows + 1, False, np.ones(len(names)))

    def _append(self, capacity: Ints, ends: ArrayLike, shared: bool, weight: Floats) -> None:
        self.count += len(capacity)
        self._parts["capacity"].append(capacity)
        self._parts["timeline_end"].append(np.full(len(capacity), ends, np.int32))
        self._parts["shared"].append(np.full(len(capacity), shared))
        self._parts["weight"].append(weight.astype(np.float32))

    def arrays(self) -> RowArrays:
        return RowArrays(**{name: np.concatenate(parts) for name, parts in self._parts.items()})
