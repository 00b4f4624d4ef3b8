"""Plans are named by their day and revision, such as "Tue 2 Mar 2027, revision 3"."""

import re
from collections.abc import Iterable
from itertools import chain, count

from hvcc_core import Dataset

_REVISION = re.compile(r"(.*, revision )(\d{1,9})")


def day_of(dataset: Dataset) -> str:
    """The day of the dataset's now, or else of its first departure."""
    if (start := dataset.settings.now or dataset.opens) is None:
        return "No departures"
    day = dataset.clock.local(start)
    return f"{day:%a} {day.day} {day:%b %Y}"


def first_revision(dataset: Dataset) -> str:
    return f"{day_of(dataset)}, revision 1"


def stem(name: str) -> str:
    """The beginning that this name shares with every saved name that it could collide with."""
    return match[1] if (match := _REVISION.fullmatch(name)) else name


def free_name(name: str, taken: Iterable[str]) -> str:
    """A name that no saved plan has.

    A revision follows the day's latest one. Any other name that is taken gets a number.
    """
    taken = set(taken)
    if wanted := _REVISION.fullmatch(name):
        found = filter(None, map(_REVISION.fullmatch, taken))
        latest = max((int(match[2]) for match in found if match[1] == wanted[1]), default=0)
        return f"{wanted[1]}{max(int(wanted[2]), latest + 1)}"
    return next(n for n in chain([name], (f"{name} ({k})" for k in count(2))) if n not in taken)
