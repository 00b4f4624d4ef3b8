"""A dataset as a model, and the translation of trips between the two."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from statistics import median_low

import numpy as np

from hvcc_core.compiled.jit import Ints, kernel
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.records import Roundtrip
from hvcc_core.objective.ships import USUAL_LOAD
from hvcc_core.schedules.check import check_trip
from hvcc_core.schedules.slack import yard_steps
from hvcc_core.schedules.trips import Trip, time_trip
from hvcc_core.solver.formulation.build import build_model
from hvcc_core.solver.formulation.floors import total_relief
from hvcc_core.solver.formulation.index import Index, Route
from hvcc_core.solver.formulation.model import (
    COMPONENT,
    FORBIDDEN,
    FORWARD,
    RETURN_LEG,
    TRAIN,
    YARD_ROUTE,
    Model,
)
from hvcc_core.solver.formulation.packing import pack
from hvcc_core.solver.formulation.ships import costs_after, room_after
from hvcc_core.solver.formulation.spans import trip_value, turnaround_risk, without_slack

_SHIPS_SHARE = 0.4  # of a load's worth to the ships, which moving it about can gain or lose


class Instance:
    """A dataset's model and starting trips, which all methods share.

    Its values leave out the fixed trips.
    """

    def __init__(
        self,
        index: Index,
        initial: Iterable[Roundtrip] = (),
        bonuses: Mapping[Roundtrip, float] | None = None,
    ) -> None:
        self.index = index
        self.unit = _ordinary_value(index) or 1.0
        """The objective that a value of 1 in the model stands for."""
        self.model, self.timelines = build_model(index, index.most_values(), self.unit)
        self.initial = self._encode(initial)
        self.stable_bonus = np.zeros(len(index.forwards))
        """[f]: the stability bonus for keeping the initial trip on that path."""
        earned = [(bonuses or {}).get(trip, 0.0) for trip in self.decode(self.initial)]
        self.stable_bonus[self.initial[:, FORWARD]] = np.divide(earned, self.unit)
        self.has_bonuses = any(earned)
        self.stable_trip = np.full((len(index.forwards), 5), -1, np.int32)
        """[f]: the *stable trip* on that path that earns the stability bonus, if there is one."""
        stable = self.initial[self.stable_bonus[self.initial[:, FORWARD]] > 0]
        self.stable_trip[stable[:, FORWARD]] = stable

    def values(self, trips: Ints) -> np.ndarray:
        values = np.zeros(len(trips))
        _fill_values(self.model, trips, values)
        return values

    def bonuses(self, trips: Ints) -> np.ndarray:
        stable = without_slack(self.model, self.stable_trip[trips[:, FORWARD]])
        kept = (stable == without_slack(self.model, trips)).all(axis=1)
        return np.where(kept, self.stable_bonus[trips[:, FORWARD]], 0.0)

    def merit(self, trips: Ints) -> float:
        """What the search maximises: the trips' values and their stability bonuses."""
        return self.value(trips) + float(self.bonuses(trips).sum())

    def value(self, trips: Ints) -> float:
        """A schedule's part of the objective."""
        in_chains = trips[np.lexsort((trips[:, FORWARD], trips[:, TRAIN]))]
        own = float(self.values(trips).sum())
        if self.model.ships.is_on:
            own -= float(costs_after(self.model, room_after(self.model, trips)).sum())
        return own - turnaround_risk(self.model, in_chains, 0) + total_relief(self.model, trips)

    @property
    def is_plain(self) -> bool:
        """Whether a schedule is worth just the sum of its trips, and all of those are ordinary."""
        model = self.model
        has_other_terms = model.risk.is_on or model.ships.is_on or len(model.floors.need)
        return not (has_other_terms or model.forbidden > FORBIDDEN)

    def decode(self, trips: Ints) -> list[Roundtrip]:
        index = self.index
        return [
            Roundtrip(
                index.components[trip[COMPONENT]].name,
                index.trains[trip[TRAIN]].name,
                index.forwards[trip[FORWARD]].name,
                index.returns[self.model.legs.path[trip[RETURN_LEG]]].name,
                index.routes[trip[YARD_ROUTE]].dumper,
                index.routes[trip[YARD_ROUTE]].stacker,
            )
            for trip in trips
        ]

    def _encode(self, roundtrips: Iterable[Roundtrip]) -> Ints:
        """The roundtrips that are valid, and that fit beside the fixed trips and earlier ones."""
        wanted = (trip for trip in roundtrips if trip.component in self._numbers["components"])
        timed = list(valid_alone(self.index.dataset, wanted))
        trips = [self._number(trip.roundtrip, trip.stockpile) for trip in timed]
        found = np.array(trips, np.int32).reshape(-1, 5)
        # A fixed trip of the same train is the one obstacle that has no row.
        ends = np.array([trip.free for trip in timed], np.int64) - self.index.origin
        found = found[ends <= self.model.trains.deadline[found[:, TRAIN], found[:, FORWARD]]]
        return self._with_yard_slack(pack(self.model, found))

    def _with_yard_slack(self, trips: Ints) -> Ints:
        """Give trips that hold no slack at the dumper as much of it as they really have."""
        if self.index.risk:
            dataset = self.index.dataset
            timed = [time_trip(dataset, roundtrip) for roundtrip in self.decode(trips)]
            steps = yard_steps(dataset, [*timed, *self.index.fixed])
            trips[:, YARD_ROUTE] += np.array(steps[: len(trips)], np.int32)
        return trips

    def _number(self, roundtrip: Roundtrip, stockpile: str) -> list[int]:
        model, numbers = self.model, self._numbers
        t, c = numbers["trains"][roundtrip.train], numbers["components"][roundtrip.component]
        f, r = (
            numbers["forwards"][roundtrip.forward_path],
            numbers["returns"][roundtrip.return_path],
        )
        where = model.trains.size[t], model.orders.point[c], f
        legs = range(model.out.legs_from[where], model.out.legs_to[where])
        leg = next(leg for leg in legs if model.legs.path[leg] == r)
        return [
            t,
            c,
            f,
            leg,
            numbers["routes"][Route(stockpile, roundtrip.dumper, roundtrip.stacker)],
        ]

    @cached_property
    def _numbers(self) -> dict[str, dict[object, int]]:
        return {
            table: {
                getattr(item, "name", item): i for i, item in enumerate(getattr(self.index, table))
            }
            for table in ("trains", "components", "forwards", "returns", "routes")
        }


def _ordinary_value(index: Index) -> float:
    """The most that a trip of the usual priority earns, which is the model's unit of value.

    It uses the median priority, so that a few urgent orders do not make all others look negligible.
    """
    weights = index.dataset.settings.weights
    usual = median_low(order.priority_factor for order in index.components)
    value = float(index.cargo_values(usual).max() + weights.equipment)
    return value + usual * weights.ships * USUAL_LOAD * _SHIPS_SHARE


def valid_alone(dataset: Dataset, roundtrips: Iterable[Roundtrip]) -> Iterator[Trip]:
    """The roundtrips that break no rule by themselves and are not fixed already, with times."""
    for roundtrip in roundtrips:
        try:
            trip = time_trip(dataset, roundtrip)
        except ValueError:
            continue
        if roundtrip not in dataset.fixed and not check_trip(dataset, trip):
            yield trip


@kernel
def _fill_values(model: Model, trips: Ints, values: np.ndarray) -> None:
    for i in range(len(trips)):
        values[i] = trip_value(model, trips[i])
