"""What is at stake in one trip, which sets the scale of the terms that must keep up with it."""

from hvcc_core.model.dataset import Dataset
from hvcc_core.model.records import Settings, Weights
from hvcc_core.objective.ships import USUAL_LOAD, ships_term
from hvcc_core.objective.terms import idle_term

_DEFAULT = Weights()
_MOST_RISK = 1.0  # that one trip adds to a plan, counted in lost trips


def lost_trip_cost(weights: Weights) -> float:
    """What the reliability term charges for a lost trip: its value, and its ship's setback."""
    return weights.per_trip + weights.ships * USUAL_LOAD


def floor_scale(dataset: Dataset, settings: Settings) -> float:
    """How many times over a missed floor is charged, so that no slider can outbid a floor.

    It is 1 at the default weights and below. Above them it grows with the most that a trip can
    gain or lose.
    """
    given, usual = (
        _stake(dataset, weights, settings.max_idle_min) for weights in (settings.weights, _DEFAULT)
    )
    return max(1.0, given / usual)


def _stake(dataset: Dataset, weights: Weights, max_idle_min: int) -> float:
    for_ships = weights.ships * ships_term(dataset).most_at_stake if weights.ships else 0.0
    for_risk = weights.reliability * lost_trip_cost(weights) * _MOST_RISK
    return weights.per_trip - weights.idle * idle_term(max_idle_min) + for_ships + for_risk
