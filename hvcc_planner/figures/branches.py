"""The railway's branches, worked out from the order in which the paths pass junctions."""

from collections import defaultdict
from itertools import pairwise
from statistics import median

from hvcc_core import Dataset

Branch = dict[str, float]
"""Junctions from the port outwards, each with its usual running time from the port in minutes."""


def branches(dataset: Dataset) -> dict[str, Branch]:
    """Each line from the port to an end of the network, by its last junction, longest first."""
    runs = defaultdict(list)
    for path in dataset.forward_paths.values():
        for junction, minute in path.passes:
            runs[junction].append(minute - path.port)
    # Loaded trains are slower, so return paths time only what no forward path reaches.
    timed = set(runs)
    for path in dataset.return_paths.values():
        for junction, minute in path.passes:
            if junction not in timed:
                runs[junction].append(path.port - minute)
    minutes = {junction: float(median(times)) for junction, times in runs.items()}

    parents = _parents(dataset, minutes)
    ends = sorted(minutes.keys() - parents.values(), key=lambda end: (-minutes[end], end))
    found = {}
    for end in ends:
        line = [end]
        while line[-1] in parents:
            line.append(parents[line[-1]])
        found[end] = {junction: minutes[junction] for junction in reversed(line)}
    return found


def _parents(dataset: Dataset, minutes: dict[str, float]) -> dict[str, str]:
    """The junction before each junction.

    A path may skip some, so it is the farthest one that ever comes before it.
    """

    def distance(junction: str) -> tuple[float, str]:
        return minutes[junction], junction

    before = defaultdict(set)
    for path in (*dataset.forward_paths.values(), *dataset.return_paths.values()):
        for near, far in pairwise(sorted(path.at, key=distance)):
            before[far].add(near)
    return {junction: max(nearer, key=distance) for junction, nearer in before.items()}
