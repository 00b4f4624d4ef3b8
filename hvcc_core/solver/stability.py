"""The bonuses that keep a new plan close to the one that operators hold."""

import math

from hvcc_core.dataset import Dataset
from hvcc_core.objective import Terms
from hvcc_core.records import Roundtrip
from hvcc_core.ships.term import usual_day

FIRMNESS = 15
"""How many times the default stability a trip earns if it leaves within `keep_min` of now."""
RESOLVE_SHARE = 0.025
"""The share of the default stability that a trip earns when a plan is solved again.

Over a whole plan these bonuses come to about 0.4% of its score. They must outweigh the usual
difference between two seeds, or a lucky restart would replace every trip.
"""


def default_stability(dataset: Dataset) -> float:
    """A replan's bonus for keeping a trip.

    It is about a seventh of a trip's value, which stops reshuffling for the sake of small gains.
    """
    weights = dataset.settings.weights
    terms = math.fsum(getattr(weights, name) for name in Terms._fields)
    return 0.1 * (terms + usual_day(dataset, weights))


def resolve_stability(dataset: Dataset) -> float:
    """The bonus for keeping a trip when a slider has moved.

    It is so small that it holds only a trip which would gain next to nothing by moving.
    """
    return RESOLVE_SHARE * default_stability(dataset)


def held_trips(dataset: Dataset) -> dict[Roundtrip, float]:
    """The trips of the last plan that leave soon, each with the bonus for keeping it."""
    if (now := dataset.settings.now) is None or not dataset.starting_trips:
        return {}
    until, bonus = now + dataset.settings.keep_min, FIRMNESS * default_stability(dataset)
    soon = {name for name, path in dataset.open_paths.items() if path.port < until}
    trips = (each.roundtrip for each in dataset.starting_trips)
    return {trip: bonus for trip in trips if trip.forward_path in soon}
