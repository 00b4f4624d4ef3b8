"""Tells what a moved slider did to a plan from what more searching would have found anyway."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

from hvcc_core.check import check_schedule
from hvcc_core.schedule import Schedule
from hvcc_core.trips import Trip


def found_by_searching(before: Schedule, after: Schedule) -> Schedule:
    """The earlier plan, with those of the later one's changes that pay under its own settings too.

    The two datasets may differ only in their settings. The changes are split into groups that share
    no order, path or time on a resource, and each group is tried by itself.
    """
    old, new = set(before.roundtrips), set(after.roundtrips)
    moved = [t for t in before.trips if t.roundtrip not in new]
    moved += [t for t in after.trips if t.roundtrip not in old]
    best = before
    for group in _independent_groups(moved):
        trips = set(best.roundtrips).symmetric_difference(trip.roundtrip for trip in group)
        tried = Schedule.of(before.dataset, trips)
        if tried.objective > best.objective + 1e-9 and not check_schedule(before.dataset, trips):
            best = tried
    return best


def _independent_groups(trips: Sequence[Trip]) -> Iterator[list[Trip]]:
    neighbours = defaultdict(list)
    for one, other in combinations(range(len(trips)), 2):
        if _interact(trips[one], trips[other]):
            neighbours[one].append(other)
            neighbours[other].append(one)
    unseen = dict.fromkeys(range(len(trips)))
    while unseen:
        group = [unseen.popitem()[0]]
        for member in group:  # The list grows as it is walked.
            reached = [other for other in neighbours[member] if other in unseen]
            group += reached
            for other in reached:
                del unseen[other]
        yield [trips[member] for member in group]


def _interact(one: Trip, other: Trip) -> bool:
    if any(
        getattr(one, n) == getattr(other, n) for n in ("component", "forward_path", "return_path")
    ):
        return True
    return (
        one.depart < other.free
        and other.depart < one.free
        and any(
            a.resource == b.resource and a.overlaps(b.start, b.end)
            for a, b in zip(one.holds, other.holds, strict=True)
        )
    )
