"""The bonuses that keep a new plan close to the one that operators hold."""

import math

from hvcc_core.model.dataset import Dataset
from hvcc_core.model.records import Roundtrip, Weights
from hvcc_core.objective.ships import USUAL_LOAD
from hvcc_core.objective.terms import Terms

FIRMNESS = 15
"""How many times the default stability a trip earns if it leaves within `keep_min` of now."""
RESOLVE_SHARE = 0.025
"""The share of the default stability that a trip earns when a plan is solved again.

Over a whole plan these bonuses come to about 0.4% of its score. They must outweigh the usual
difference between two seeds, or a lucky restart would replace every trip.
"""


def default_stability(weights: Weights) -> float:
    """A replan's bonus for keeping a trip.

    It is about a seventh of a trip's value, which stops reshuffling for the sake of small gains.
    """
    terms = math.fsum(getattr(weights, name) for name in Terms._fields)
    return 0.1 * (terms + weights.ships * USUAL_LOAD)


def resolve_stability(weights: Weights) -> float:
    """The bonus for keeping a trip when a plan is solved again.

    It is so small that it holds only a trip which would gain next to nothing by moving.
    """
    return RESOLVE_SHARE * default_stability(weights)


def held_bonus(weights: Weights) -> float:
    """The bonus for keeping one of the `held_trips`. It keeps up with every slider."""
    return FIRMNESS * default_stability(weights) * max(1.0, weights.reliability)


def held_trips(dataset: Dataset) -> dict[Roundtrip, float]:
    """The trips of the last plan that leave soon, each with the bonus for keeping it."""
    if (now := dataset.settings.now) is None or not dataset.starting_trips:
        return {}
    until, bonus = now + dataset.settings.keep_min, held_bonus(dataset.settings.weights)
    soon = {name for name, path in dataset.open_paths.items() if path.port < until}
    trips = (each.roundtrip for each in dataset.starting_trips)
    return {trip: bonus for trip in trips if trip.forward_path in soon}
