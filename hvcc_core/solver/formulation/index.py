"""Numbers a dataset's records for the model."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hvcc_core.compiled.jit import Floats, Ints
from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.records import TrainPath
from hvcc_core.objective.risk import LONGEST_SLACK, TICK, RiskModel, risk_model
from hvcc_core.objective.ships import ships_term
from hvcc_core.objective.terms import cargo_terms, equipment_term
from hvcc_core.schedules.schedule import Schedule
from hvcc_core.schedules.slack import ready_at
from hvcc_core.solver.formulation.capacity_rows import EVERYTHING, Block
from hvcc_core.solver.formulation.model import NEVER, ints

LARGE = 200_000  # paths × orders, up to which a model is always built in a moment

Checkpoint = Callable[[], None]
"""Called between the steps of a long build, which it may end by raising an error."""


def carry_on() -> None:
    """Do nothing. This is the checkpoint for a build that cannot be stopped."""


class Route(NamedTuple):
    stockpile: str
    dumper: str
    stacker: str
    slack: int = 0  # minutes for which the yard stays held after dumping


def _risk_if_it_counts(dataset: Dataset) -> RiskModel | None:
    is_wanted = dataset.settings.weights.reliability and dataset.open_paths
    return risk_model(dataset) if is_wanted and risk_model(dataset).has_delays else None


def _ticks(dataset: Dataset) -> list[TrainPath]:
    """Forward paths that go nowhere, one for each tick shortly before a real path.

    The model tells time by forward paths, and a train's slack is counted from a tick.
    """
    ports = {path.port for path in dataset.open_paths.values()}
    near = {tick for port in ports for tick in range(ready_at(port - LONGEST_SLACK), port, TICK)}
    return [TrainPath("", tick, ()) for tick in near - ports if tick > min(ports)]


class Index:
    """The records that a new trip could use, in an order that does not depend on the file's."""

    def __init__(self, dataset: Dataset, checkpoint: Checkpoint = carry_on) -> None:
        self.dataset = dataset
        paths = len(dataset.forward_paths) + len(dataset.return_paths)
        self.checkpoint = checkpoint if paths * len(dataset.components) > LARGE else carry_on
        fixed = Schedule.of(dataset, dataset.fixed)
        self.fixed, self.fixed_objective = fixed.trips, fixed.objective
        self.below_floors = fixed.below_floors()
        self.trains = sorted(dataset.trains.values(), key=lambda train: train.name)
        self.sizes = sorted({train.tonnes for train in self.trains})
        self.risk = _risk_if_it_counts(dataset)
        forwards = [*dataset.open_paths.values(), *(_ticks(dataset) if self.risk else ())]
        self.forwards = sorted(forwards, key=lambda p: (p.port, p.name))
        self.returns = sorted(dataset.return_paths.values(), key=lambda p: (p.port, p.name))
        self.origin = self.forwards[0].port if self.forwards else 0
        self.departs = np.array([path.port - self.origin for path in self.forwards], np.int32)

        wanted = filter(dataset.to_plan, dataset.components.values())
        reachable = (c for c in wanted if dataset.routes_to(c.stockpile))
        self.components = sorted(reachable, key=lambda c: (c.load_point, c.name))
        self.points = [
            dataset.load_points[n] for n in sorted({c.load_point for c in self.components})
        ]
        self.piles = [dataset.stockpiles[n] for n in sorted({c.stockpile for c in self.components})]
        self.yard_slack = self.risk.yard_slack if self.risk else (0,)
        self.routes = [
            Route(pile.name, *route, slack)
            for pile in self.piles
            for route in sorted(
                dataset.routes_to(pile.name), key=lambda r: -equipment_term(pile, *r)
            )
            for slack in self.yard_slack
        ]

        self._fixed_holds: dict[tuple[str, str], list[tuple[int, int, int]]] = defaultdict(list)
        for trip in self.fixed:
            for kind, resource, start, end in trip.holds:
                self._fixed_holds[kind, resource].append((start, end, 1))

    @property
    def is_empty(self) -> bool:
        return not (self.trains and self.components and self.forwards and self.returns)

    def blocks(self, kind: str, resource: str) -> list[Block]:
        """A resource's outages and fixed trips, in the model's minutes."""
        outages = [(o.start, o.end, EVERYTHING) for o in self.dataset.outages_of(kind, resource)]
        return [
            Block(start - self.origin, end - self.origin, amount)
            for start, end, amount in outages + self._fixed_holds[kind, resource]
        ]

    def in_model(self, times: ArrayLike) -> Ints:
        """Plan minutes as the model counts them. Times far beyond the plan are all alike."""
        return ints(np.clip(np.asarray(times, np.int64) - self.origin, -NEVER, NEVER))

    @property
    def first_dump(self) -> Minute:
        """The time before which no new trip is dumped."""
        return max(self.origin, self.returns[0].port)

    def ships_per_tonne(self, dumped: Minute) -> Floats:
        """For each component, the unweighted ships term of a tonne that is dumped at this time."""
        term = ships_term(self.dataset)
        return np.array([term.of_load(order.name, 1.0, dumped) for order in self.components])

    def most_values(self) -> Floats:
        """For each component and size, `cargo_values` plus the most that the ships term adds."""
        if not (weight := self.dataset.settings.weights.ships):
            return self.cargo_values()
        ships = np.outer(self.ships_per_tonne(self.first_dump), self.sizes)
        return np.asarray(self.cargo_values() + weight * ships)

    def cargo_values(self, most_priority: float = math.inf) -> Floats:
        """For each component and size, the weighted terms that depend only on what is carried."""
        dataset, weights = self.dataset, self.dataset.settings.weights
        orders = (
            replace(c, priority_factor=min(c.priority_factor, most_priority))
            for c in self.components
        )
        return np.array(
            [[cargo_terms(dataset, c, t).value(weights) for t in self.sizes] for c in orders]
        )
