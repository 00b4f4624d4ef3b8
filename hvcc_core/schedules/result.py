"""What a solve reports while it runs, and what it returns."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Self, get_args

from hvcc_core.model.clock import Minute
from hvcc_core.schedules.readiness import ShipState
from hvcc_core.schedules.schedule import Schedule

Method = Literal["auto", "paper", "exact"]
Status = Literal[
    "optimal", "stable", "gap_limit", "time_limit", "iteration_limit", "stopped", "rescored"
]


def gap_percent(objective: float, bound: float) -> float:
    larger = max(abs(objective), abs(bound))
    return 100 * (bound - objective) / larger if bound != objective else 0.0


@dataclass(frozen=True)
class Progress:
    """How a solve stands.

    Attributes:
        seconds: since it began.
        objective: of the best schedule so far.
        bound: the best so far.
    """

    seconds: float
    objective: float
    bound: float

    @property
    def gap_percent(self) -> float:
        return gap_percent(self.objective, self.bound)


class Price(NamedTuple):
    """An estimate of the objective that one more of a resource would add during one hour.

    It is the sum of the resource's Lagrange multipliers in the hour from `start`. `kind` is fleet
    (named as `Train.fleet`), load_point, dumper, stacker, stockpile, forward_path or return_path.
    """

    kind: str
    resource: str
    start: Minute
    value: float


@dataclass(frozen=True, kw_only=True)
class Result:
    """What a solve found.

    Attributes:
        schedule: always valid.
        bound: no schedule of the same dataset and weights has a higher objective.
        status: why it ended: "optimal", "gap_limit", "time_limit", "iteration_limit" or "stopped".
            It is "stable" if no better schedule is worth the published trips that it would change,
            and "rescored" if the schedule was found under another objective: see `unsolved`.
        method, seed: as in `SolveOptions`.
        seconds: how long it took.
        roundtrips: how many valid trips there were to choose from; 0 if it ended before counting.
        history: each improvement of the objective or the bound.
        prices: estimates of what more of each resource would be worth, by the hour.
        notes: anything that went wrong, such as overrunning the time limit.
    """

    schedule: Schedule = field(repr=False)
    bound: float
    status: Status
    method: Method
    seed: int
    seconds: float
    roundtrips: int
    history: tuple[Progress, ...] = field(default=(), repr=False)
    prices: tuple[Price, ...] = field(default=(), repr=False)
    notes: tuple[str, ...] = field(default=(), compare=False)
    # Multipliers that let the next solve start warm. Losing them costs only time.
    _duals: object = field(default=None, repr=False, compare=False)

    @classmethod
    def unsolved(cls, schedule: Schedule) -> Self:
        """A result for a schedule whose objective has not been solved. Its bound is infinite."""
        return cls(
            schedule=schedule,
            bound=math.inf,
            status="rescored",
            method="auto",
            seed=0,
            seconds=0.0,
            roundtrips=0,
        )

    @property
    def has_bound(self) -> bool:
        return math.isfinite(self.bound)

    @property
    def objective(self) -> float:
        return self.schedule.objective

    @property
    def gap_percent(self) -> float:
        return gap_percent(self.objective, self.bound)

    def summary(self) -> dict[str, Any]:
        """The contents of summary.json."""
        states = [ship.state for ship in self.schedule.ships]
        return {
            "objective": self.objective,
            "bound": self.bound if self.has_bound else None,
            "gap_percent": self.gap_percent if self.has_bound else None,
            "terms": self.schedule.all_terms(),
            "trips": len(self.schedule.trips),
            "tonnes": self.schedule.tonnes,
            "demand": self.schedule.dataset.demand,
            "roundtrips": self.roundtrips,
            "seconds": self.seconds,
            "method": self.method,
            "seed": self.seed,
            "status": self.status,
            "ship_days": self.schedule.ship_days,
            "ships": {state: states.count(state) for state in get_args(ShipState)},
        }
