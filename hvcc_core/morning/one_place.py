"""A train is in one place at a time: where two of its trips overlap, an assumption gives way."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.departed import DepartedTrip
from hvcc_core.morning.log import cancelled_because, ended_by, leaving_at

NEVER_LEFT = "its train was not back from the trip before"
ELSEWHERE = "its train was making another trip"
INFERRED = (NEVER_LEFT, ELSEWHERE)
"""The reasons for a cancellation that nobody reported."""


def overlaps(rows: Sequence[DepartedTrip], end_of_plan: Minute) -> Iterator[tuple[int, int]]:
    """The places of each trip and its train's next, if that leaves before the train is back."""
    by_train, pairs = defaultdict(list), []
    for place, row in sorted(enumerate(rows), key=lambda pair: pair[1].depart):
        if row.status != "cancelled" or row.turned_back_until:
            by_train[row.roundtrip.train].append(place)
    for places in by_train.values():
        pairs += [
            (a, b) for a, b in pairwise(places) if _back(rows[a], end_of_plan) > rows[b].depart
        ]
    return iter(sorted(pairs, key=lambda pair: rows[pair[1]].depart))


def _back(row: DepartedTrip, end_of_plan: Minute) -> Minute:
    return row.turned_back_until or row.dumped or end_of_plan


def parted(
    dataset: Dataset, first: DepartedTrip, second: DepartedTrip
) -> tuple[DepartedTrip, DepartedTrip]:
    """Two overlapping trips of one train, with one of them changed so that both can be true."""
    now = dataset.settings.now or 0
    if not second.is_reported:
        return first, cancelled_because(second, NEVER_LEFT)
    if "cancelled" in (first.status, second.status):
        return first, second
    if not first.is_reported and second.depart < (first.leave or first.loaded):
        return cancelled_because(first, ELSEWHERE), second
    facts = [at for at in second.reported.values() if at <= now]
    if first.dumped is not None and all(first.dumped <= at for at in facts):
        return first, leaving_at(dataset, second, first.dumped)
    return ended_by(first, min(facts)) if facts else first, second


def is_freed(
    row: DepartedTrip, before: Sequence[DepartedTrip], after: Sequence[DepartedTrip], now: Minute
) -> bool:
    """Whether a trip was cancelled only for an overlap that a correction has now removed.

    `before` are the corrected rows as they were, and `after` are all the rows as they are.
    """
    if row.reason not in INFERRED or row.is_reported or (row.free or now + 1) > now:
        return False

    def is_in_its_way(other: DepartedTrip) -> bool:
        is_away = other.status != "cancelled" or other.turned_back_until is not None
        is_meanwhile = other.depart < _back(row, now) and row.depart < _back(other, now)
        return is_away and is_meanwhile and other.roundtrip.train == row.roundtrip.train

    return any(map(is_in_its_way, before)) and not any(map(is_in_its_way, after))
