"""Moves a dataset's `now` forward. The replan, the roll and every added table go through this."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from hvcc_core.io.schema.actual_checks import checked_log
from hvcc_core.model import rules
from hvcc_core.model.actuals import Actual
from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.phrases import weigh
from hvcc_core.model.records import FixedTrip, Roundtrip, StartingTrip, Weights
from hvcc_core.morning.disrupted_trips import DisruptedTrip
from hvcc_core.morning.ledger import Ledger
from hvcc_core.schedules.check import check_trip, describe, split_feasible
from hvcc_core.schedules.published import Published
from hvcc_core.schedules.schedule import Schedule
from hvcc_core.schedules.trips import Trip, railed_tonnes, timed_trips


@dataclass(frozen=True)
class StateOfPlay:
    """A dataset at its new `now`, and what became of the published trips.

    Attributes:
        dataset: it has a row for each trip that has left, and the others as its starting trips.
        published: the published trips, apart from any that an earlier roll has dealt with.
        planned: those of them that have yet to leave.
        hits: the departed trips that are held up or lost.
        reported: the trips that are over, and that the log shows did not run as published.
        notes: anything else that the planner should know.
        assumptions: how much the log left to be assumed.
    """

    dataset: Dataset
    published: Published
    planned: list[Roundtrip]
    hits: list[DisruptedTrip]
    reported: list[DisruptedTrip]
    notes: list[str]
    assumptions: list[str]

    @cached_property
    def as_it_stands(self) -> Schedule:
        """The departed trips and the planned ones, which may no longer obey the rules."""
        trips = timed_trips(self.dataset, [*self.dataset.departed, *self.planned])
        return Schedule.of(self.dataset, (trip.roundtrip for trip in trips))

    @cached_property
    def ruled_out(self) -> dict[Roundtrip, str]:
        """The planned trips that can no longer run as published, each with the reason."""
        dataset = _for_timing(self.dataset)
        loose = (
            trip
            for trip in timed_trips(dataset, self.planned)
            if trip.roundtrip not in dataset.pins
        )
        broken = {
            trip.roundtrip: faults[0] for trip in loose if (faults := check_trip(dataset, trip))
        }
        rest = (
            FixedTrip(trip)
            for trip in self.planned
            if trip not in broken and trip not in dataset.pins
        )
        broken |= split_feasible(dataset, [*dataset.pins.values(), *rest])[1]
        return {
            trip: broken[trip].message.removeprefix(f"{describe(trip)}: ")
            for trip in self.planned
            if trip in broken
        }

    def with_dataset(self, dataset: Dataset) -> Self:
        """The same moment, after tables have been added to its dataset."""
        again = advance(dataset, self.published, dataset.settings.now or 0)
        return replace(
            self,
            dataset=again.dataset,
            hits=again.hits,
            notes=list(
                dict.fromkeys([*self.notes, *_released(self.dataset, dataset), *again.notes])
            ),
        )

    def without(self, finished: Iterable[Trip]) -> Self:
        """This state without trips that a roll has closed, or that were due and were cancelled."""
        over = {trip.roundtrip for trip in finished}
        now, stated = self.dataset.settings.now or 0, self.published
        over |= {hit.roundtrip for hit in self.hits if hit.repair in over}
        over |= {
            h.roundtrip for h in self.reported if stated.get(h.roundtrip, {}).get("depart", 0) < now
        }
        return replace(self, published={t: cells for t, cells in stated.items() if t not in over})


def advance(
    dataset: Dataset, published: Published, now: Minute, actuals: Sequence[Actual] = ()
) -> StateOfPlay:
    """Record the trips that have left by `now`, take in the log, and forecast the rest.

    Raises DatasetError if a line of the log cannot be true.
    """
    weights, dataset = dataset.settings.weights, _for_timing(dataset)
    actuals = checked_log(dataset, published, actuals)
    ledger = Ledger(dataset, published, now)
    ledger.take_departures(actuals)
    ledger.take_log(actuals)
    state = ledger.settled()
    pins, released = split_feasible(state, list(state.pins.values()))
    rest = (trip for trip in ledger.planned if trip not in state.pins or trip in released)
    state = state.replace(fixed_trips=pins, starting_trips=map(StartingTrip, rest))
    notes = [
        *ledger.notes,
        *(f"A pin was released: {violation.message}" for violation in released.values()),
        *_overfilled_orders(state),
    ]
    return StateOfPlay(
        state.with_settings(weights=weights),
        {trip: stated for trip, stated in published.items() if trip not in ledger.closed},
        ledger.planned,
        *ledger.differences(state),
        notes,
        list(ledger.assumptions(state)),
    )


def _for_timing(dataset: Dataset) -> Dataset:
    """The dataset without its ships weight, which takes far longer to score than a trip to time."""
    return dataset.with_settings(weights=Weights())


def _released(before: Dataset, after: Dataset) -> list[str]:
    lost = (trip for trip in before.pins if trip not in after.pins)
    return [f"A pin was released, because a new table rules it out: {describe(t)}" for t in lost]


def _overfilled_orders(state: Dataset) -> Iterator[str]:
    """Yield a note on the orders that were cut to less than their running trains carry.

    A load that is only a little heavy is not mentioned.
    """
    trips, now = timed_trips(state, state.departed), state.settings.now or 0
    railed, away = railed_tonnes(trips), {trip.component for trip in trips if trip.free > now}
    loads = [
        f"{weigh(float(railed[name]))} of {name}"
        for name, order in state.components.items()
        if name in away
        and railed[name] - rules.most_tonnes(state, order) > state.largest_train / 10
    ]
    if len(loads) > 1:
        yield f"Already left the port, for orders that take no new trips: {', '.join(loads)}"
    elif loads:
        yield f"{loads[0]} has already left the port, so it takes no new trips"
