"""Schedules edited by hand or made elsewhere, and the pins that go with them.

A pin is one of the dataset's fixed trips. Its record holds more than its roundtrip, so pins are
moved and put back as whole records.
"""

import dataclasses
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Self

from hvcc_core.model.dataset import Dataset
from hvcc_core.model.records import FixedTrip, Roundtrip
from hvcc_core.schedules.arguments import published_trips
from hvcc_core.schedules.check import Violation, check_schedule
from hvcc_core.schedules.published import Published
from hvcc_core.schedules.schedule import Schedule
from hvcc_core.schedules.trips import timed_trips

Replacements = Mapping[Roundtrip, Roundtrip | None]
"""What each trip becomes. None removes it."""


@dataclass(frozen=True)
class Draft:
    """The trips of a plan that is being edited by hand. They may break rules.

    `inherited` are the trips that were planned or pinned before the draft began, and `displaced`
    the pins of those that it has since changed or removed. `placed` are the trips that were moved
    or added by hand, and `stated` has the other columns of a schedule that was read from a file.
    """

    name: str
    roundtrips: tuple[Roundtrip, ...]
    inherited: frozenset[Roundtrip] = frozenset()
    displaced: tuple[FixedTrip, ...] = ()
    placed: frozenset[Roundtrip] = frozenset()
    stated: Published = field(default_factory=dict, compare=False)

    @classmethod
    def begin(
        cls, name: str, roundtrips: Iterable[Roundtrip], dataset: Dataset, plan: Schedule | None
    ) -> Self:
        inherited = dataset.fixed.union(plan.roundtrips if plan else ())
        trips = list(roundtrips)
        stated = {trip: cells for trip, cells in published_trips(name, trips).items() if cells}
        return cls(name, tuple(map(Roundtrip._make, trips)), inherited, stated=stated)

    def edit(
        self, dataset: Dataset, replacements: Replacements, added: Iterable[Roundtrip] = ()
    ) -> tuple[Self, Dataset]:
        """The draft with trips changed, and the dataset with each pin following its trip."""
        records = {pin.roundtrip: pin for pin in (*self.displaced, *dataset.fixed_trips)}
        pins = {
            new: records.get(new) or FixedTrip(new, extra=pin.extra)
            for pin in dataset.fixed_trips
            if (new := replacements.get(pin.roundtrip, pin.roundtrip))
        }
        unpinned = self.inherited.difference(pins)
        displaced = (pin for old, pin in records.items() if old in unpinned)
        roundtrips = (*replaced(self.roundtrips, replacements), *added)
        placed = self.placed.union(set(roundtrips) - set(self.roundtrips)).intersection(roundtrips)
        draft = dataclasses.replace(
            self, roundtrips=roundtrips, displaced=tuple(displaced), placed=placed - self.inherited
        )
        return draft, dataset.replace(fixed_trips=tuple(pins.values()))

    def discard(self, dataset: Dataset) -> tuple[Dataset, list[Violation]]:
        """The dataset without the pins of the draft's own trips, and with the displaced ones back.

        A pin that the data no longer allows stays off, and the rules that it breaks are returned.
        """
        dataset = unpin_trips(dataset, set(self.roundtrips) - self.inherited)
        broken = _broken_by(dataset, self.displaced)
        refused = {roundtrip for violation in broken for roundtrip in violation.trips}
        allowed = [pin for pin in self.displaced if pin.roundtrip not in refused]
        return _with_pins(dataset, allowed), broken

    def schedule(self, dataset: Dataset) -> Schedule:
        """The trips that have times. The schedule check reports the others."""
        return Schedule.of(dataset, (t.roundtrip for t in timed_trips(dataset, self.roundtrips)))


def replaced(roundtrips: Iterable[Roundtrip], replacements: Replacements) -> tuple[Roundtrip, ...]:
    return tuple(filter(None, (replacements.get(old, old) for old in roundtrips)))


def pin_trips(
    dataset: Dataset, roundtrips: Iterable[Roundtrip], known: Iterable[FixedTrip] = ()
) -> tuple[Dataset, list[Violation]]:
    """Pin all of the trips, or pin none and say which rules they would break.

    One bad pin would make every later solve fail.

    A trip that has a record among `known` is pinned with it.
    """
    records = {record.roundtrip: record for record in known}
    pins = [records.get(roundtrip) or FixedTrip(roundtrip) for roundtrip in roundtrips]
    broken = _broken_by(dataset, pins)
    return dataset if broken else _with_pins(dataset, pins), broken


def unpin_trips(dataset: Dataset, roundtrips: Collection[Roundtrip]) -> Dataset:
    """The dataset without these pins. Trips that have departed are not pins, and stay."""
    released = dataset.pins.keys() & set(roundtrips)
    kept = (pin for pin in dataset.fixed_trips if pin.roundtrip not in released)
    return dataset.replace(fixed_trips=tuple(kept))


def _with_pins(dataset: Dataset, pins: Iterable[FixedTrip]) -> Dataset:
    added = {pin.roundtrip: pin for pin in pins if pin.roundtrip not in dataset.fixed}
    return dataset.replace(fixed_trips=(*dataset.fixed_trips, *added.values()))


def _broken_by(dataset: Dataset, pins: Collection[FixedTrip]) -> list[Violation]:
    pinned, new = _with_pins(dataset, pins), {pin.roundtrip for pin in pins}
    violations = check_schedule(pinned, [*pinned.departed, *pinned.pins])
    return [violation for violation in violations if not new.isdisjoint(violation.trips)]
