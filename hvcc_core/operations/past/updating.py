"""Brings the departed trips up to date: new departures, then the log, then the forecast."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from hvcc_core.actuals import TIMES, Actual
from hvcc_core.check import describe
from hvcc_core.clock import Minute
from hvcc_core.dataset import Dataset
from hvcc_core.departed import DepartedTrip
from hvcc_core.forecast import can_be_forecast, forecast
from hvcc_core.operations.past.deliveries import with_delivered
from hvcc_core.operations.past.departures import departures, is_forgotten, with_own_names
from hvcc_core.operations.past.disrupted_trips import NEVER_LEFT, DisruptedTrip, disruption_of
from hvcc_core.operations.past.log import as_logged, unplanned_row
from hvcc_core.recording import as_published
from hvcc_core.records import Roundtrip
from hvcc_core.stated import TripList
from hvcc_core.trips import timed_trips


class Ledger:
    """The table of departed trips while it is brought up to date. A row is known by its place.

    Attributes:
        rows: the table. New rows are added at its end, and none is moved.
        place_of: the row of each published trip that has left.
        was: each row as it was published, to compare with its new forecast.
        facts_until: for each row, the time before which its times can no longer change.
        logged: the rows of which the log says something.
        closed: the published trips that an earlier roll has dealt with.
        planned: the published trips that have yet to leave.
    """

    def __init__(self, dataset: Dataset, published: TripList, now: Minute) -> None:
        # If `now` is put back, a trip that was only assumed to have left has not left after all.
        self.rows = [row for row in dataset.departed_trips if row.depart < now or _is_known(row)]
        self.dataset = dataset.replace(departed_trips=self.rows, fixed_trips=dataset.pins.values())
        self.published, self.now = published, now
        self.place_of: dict[Roundtrip, int] = {}
        self.was = dict(enumerate(self.rows))
        self.facts_until = dict.fromkeys(self.was, min(dataset.settings.now or now, now))
        self.logged: set[int] = set()
        self.closed: set[Roundtrip] = set()
        self.planned: list[Roundtrip] = []
        self.notes: list[str] = []

    def take_departures(self, actuals: Sequence[Actual]) -> None:
        logged = {actual.forward_path for actual in actuals if self._shows_departure(actual)}
        places, start = (
            {row: n for n, row in enumerate(self.rows)},
            self.dataset.patterns.plan_start,
        )
        for trip, row in departures(self.dataset, self.published, self.now, logged).items():
            if row not in places:
                if is_forgotten(self.dataset, row):
                    self.closed.add(trip)
                    continue
                places[row] = self._add(row)
            elif row.status == "delivered" or (
                row.status == "cancelled"
                and row.depart < (start or 0)
                and trip.forward_path not in logged
            ):
                self.closed.add(trip)
                continue
            self.place_of[trip] = places[row]
            self.was[places[row]] = as_published(row, self.published.stated.get(trip, {}))
        gone = self.closed | self.place_of.keys()
        self.planned = [trip for trip in self.published if trip not in gone]
        pins = (pin for trip, pin in self.dataset.pins.items() if trip not in gone)
        self.dataset = self.dataset.replace(fixed_trips=pins)

    def take_log(self, actuals: Sequence[Actual]) -> None:
        places = {trip.forward_path: place for trip, place in self.place_of.items()}
        trips = {trip.forward_path: trip for trip in self.published}
        for actual in (each for each in actuals if each != _blank(each)):
            path = actual.forward_path
            place = self._place_of_unplanned(actual) if path is None else places.get(path)
            if place is None or self.rows[place].status == "delivered":
                trip = self.rows[place].roundtrip if place is not None else trips[path or ""]
                why = (
                    "has yet to leave" if trip in self.planned else "was closed by an earlier roll"
                )
                self.notes.append(f"The log's row for {describe(trip)} is not used: the trip {why}")
                continue
            taken = {row.roundtrip.return_path for row in self.rows if row.is_open}
            row = as_logged(self.dataset, self.rows[place], actual, self.now, taken)
            if (
                row.reported != self.rows[place].reported
                or row.load_point != self.rows[place].load_point
            ):
                self.facts_until[place] = row.depart
            self.rows[place] = row
            self.logged.add(place)

    def settled(self) -> Dataset:
        """The dataset with every departed trip forecast, or closed if that cannot be done."""
        dataset = with_own_names(self.dataset.with_settings(now=self.now), self.rows)
        rows = [_without_train(dataset, row) for row in dataset.departed_trips]
        lost = [row for row in rows if row.is_open and not can_be_forecast(dataset, row)]
        dataset = with_delivered(dataset.replace(departed_trips=rows), lost)
        held = (trip.roundtrip for trip in dataset.starting_trips)
        planned = timed_trips(dataset, [*(self.planned if self.published else held), *dataset.pins])
        while True:
            rows = list(dataset.departed_trips)
            until = {
                r.roundtrip.forward_path: self.facts_until[n]
                for n, r in enumerate(rows)
                if r.is_open
            }
            state = forecast(dataset, planned, until)
            if (place := self._first_that_never_left(state)) is None:
                return state
            rows[place] = replace(rows[place], status="cancelled", reason=NEVER_LEFT)
            dataset = dataset.replace(departed_trips=rows)

    def differences(self, state: Dataset) -> tuple[list[DisruptedTrip], list[DisruptedTrip]]:
        """The departed trips that differ from their plan, in two lists.

        The second has those that the log reports as finished or cancelled, and the first has the
        rest.
        """
        trips = {place: trip for trip, place in self.place_of.items()}
        hits: list[DisruptedTrip] = []
        reported: list[DisruptedTrip] = []
        for place, row in enumerate(state.departed_trips):
            was, is_logged = self.was[place], place in self.logged
            if place in trips or (was.is_open and not is_logged):
                is_logged |= any(was.time(name) != at for name, at in row.reported.items())
                is_logged |= was.tonnes not in (0, row.tonnes)
                is_logged |= was.status == "cancelled" and was.reason != NEVER_LEFT
                published = trips.get(place, was.roundtrip)
                if hit := disruption_of(state, published, was, row, is_logged):
                    is_over = is_logged and row.status in ("finished", "cancelled")
                    (reported if is_over else hits).append(hit)
        return hits, reported

    def assumptions(self, state: Dataset) -> Iterator[str]:
        """How much of what has happened since the last `now` was not reported."""
        since = self.dataset.settings.now or 0
        rows: Mapping[int, DepartedTrip] = {
            place: row
            for place in self.place_of.values()
            if (row := state.departed_trips[place]).is_open and (row.free or state.ends) > since
        }
        silent = sum(place not in self.logged and not row.reported for place, row in rows.items())
        blanks = sum(
            name not in row.reported and (row.time(name) or self.now) < self.now
            for place, row in rows.items()
            if place in self.logged
            for name in TIMES
        )
        if silent:
            what = "Departed trips with nothing in the log are assumed to run to plan"
            yield f"{what}: {silent:,} of {len(rows):,}"
        if blanks:
            what = "Past times that the log leaves blank follow from the plan and the times given"
            yield f"{what}: {blanks:,}"

    def _add(self, row: DepartedTrip) -> int:
        self.was[len(self.rows)], self.facts_until[len(self.rows)] = row, row.depart
        self.rows.append(row)
        return len(self.rows) - 1

    def _shows_departure(self, actual: Actual) -> bool:
        """Whether a line of the log makes a trip a matter of record, even if it is not yet due."""
        path = self.dataset.forward_paths.get(actual.forward_path or "")
        leaves_late = path is not None and (actual.depart or 0) > path.port
        return bool(
            actual.status or leaves_late or any(at <= self.now for at in actual.times.values())
        )

    def _place_of_unplanned(self, actual: Actual) -> int:
        for place, row in enumerate(self.rows):
            if (row.roundtrip.train, row.actual_depart) == (actual.train, actual.depart):
                return place
        used = {trip.forward_path for trip in self.published}
        spare = (path for path in self.dataset.forward_paths.values() if path.name not in used)
        return self._add(unplanned_row(self.dataset.replace(forward_paths=spare), actual))

    def _first_that_never_left(self, state: Dataset) -> int | None:
        """A trip that is only assumed to have left, when its train had not finished dumping."""
        by_train = defaultdict(list)
        for place, row in sorted(enumerate(state.departed_trips), key=lambda pair: pair[1].depart):
            if row.is_open:
                by_train[row.roundtrip.train].append((place, row))
        impossible = (
            (row.depart, place)
            for trips in by_train.values()
            for (_, before), (place, row) in pairwise(trips)
            if (before.dumped or state.ends) > row.depart >= self.facts_until[place]
            and place not in self.logged
            and not row.reported
        )
        return min(impossible, default=(0, None))[1]


def _is_known(row: DepartedTrip) -> bool:
    return bool(row.reported) or row.status in ("cancelled", "delivered")


def _blank(actual: Actual) -> Actual:
    return Actual(forward_path=actual.forward_path, extra=actual.extra)


def _without_train(dataset: Dataset, row: DepartedTrip) -> DepartedTrip:
    """A departed trip's row once its train has left the dataset.

    A train that is taken out of the dataset before it has dumped delivers nothing.
    """
    is_dumped = row.dumped is not None and row.dumped <= (dataset.settings.now or 0)
    is_lost = row.is_open and row.roundtrip.train not in dataset.trains and not is_dumped
    return replace(row, status="cancelled") if is_lost else row
