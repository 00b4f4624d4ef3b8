"""Brings the departed trips up to date: new departures, then the log, then the forecast."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from hvcc_core.forecast import can_be_forecast, forecast
from hvcc_core.model.actuals import TIMES, Actual
from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.departed import DepartedTrip
from hvcc_core.model.phrases import listed
from hvcc_core.model.records import Roundtrip
from hvcc_core.morning.departures import departures, is_forgotten, with_own_names
from hvcc_core.morning.disrupted_trips import DisruptedTrip, disruption_of
from hvcc_core.morning.log import as_logged, ended_by, in_order, unplanned_row
from hvcc_core.morning.one_place import INFERRED, is_freed, overlaps, parted
from hvcc_core.schedules.check import describe
from hvcc_core.schedules.known_trips import with_dated_runs
from hvcc_core.schedules.published import Published
from hvcc_core.schedules.recording import as_published
from hvcc_core.schedules.trips import timed_trips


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

    def __init__(self, dataset: Dataset, published: Published, now: Minute) -> None:
        # If `now` is put back, a trip that was only assumed to have left has not left after all.
        rows = with_dated_runs(dataset).departed_trips
        self.rows = [row for row in rows if row.depart < now or _is_known(row)]
        self.dataset = dataset.replace(departed_trips=self.rows, fixed_trips=dataset.pins.values())
        self.published, self.now = published, now
        self.place_of: dict[Roundtrip, int] = {}
        self.was = dict(enumerate(self.rows))
        self.facts_until = dict.fromkeys(self.was, min(dataset.settings.now or now, now))
        self.logged: set[int] = set()
        self.closed: set[Roundtrip] = set()
        self.planned: list[Roundtrip] = []
        self.notes: list[str] = []
        self._named = {row.roundtrip.forward_path: place for place, row in enumerate(self.rows)}
        self._closed_until = dataset.patterns.plan_start or 0
        self._superseded: list[DepartedTrip] = []  # the rows that the log has changed, as they were
        self._changed_trains: set[str] = set()
        self._finished: set[int] = set()  # the rows that the log says are over

    def take_departures(self, actuals: Sequence[Actual]) -> None:
        logged = {actual.forward_path for actual in actuals if self._shows_departure(actual)}
        places = {row: place for place, row in enumerate(self.rows)}
        for trip, row in departures(self.dataset, self.published, self.now, logged).items():
            if row not in places:
                if is_forgotten(self.dataset, row):
                    self.closed.add(trip)
                    continue
                places[row] = self._add(row)
            self._named[trip.forward_path] = places[row]
            if self._is_closed(row):
                self.closed.add(trip)
                continue
            self.place_of[trip] = places[row]
            self.was[places[row]] = as_published(row, self.published.get(trip, {}))
        gone = self.closed | self.place_of.keys()
        self.planned = [trip for trip in self.published if trip not in gone]
        pins = (pin for trip, pin in self.dataset.pins.items() if trip not in gone)
        self.dataset = self.dataset.replace(fixed_trips=pins)

    def take_log(self, actuals: Sequence[Actual]) -> None:
        """Write each line into its trip's row. That may be the row of a trip that was closed."""
        trips, corrected = {trip.forward_path: trip for trip in self.published}, []
        for actual in (each for each in actuals if each != _blank(each)):
            path = actual.forward_path
            place = self._add_unplanned(actual) if path is None else self._named.get(path)
            if place is None:
                trip = trips[path or ""]
                why = "has yet to leave" if trip in self.planned else "is no longer on record"
                self.notes.append(f"The log's row for {describe(trip)} is not used: the trip {why}")
                continue
            old, taken = self.rows[place], {r.roundtrip.return_path for r in self.rows if r.is_open}
            row = as_logged(self.dataset, old, actual, self.now, taken)
            row = replace(row, reason=None) if row.reason in INFERRED else row
            self.logged.add(place)
            if actual.status == "finished" and max([row.depart, *actual.times.values()]) < self.now:
                self._finished.add(place)
            if row != old:
                self._changed_trains |= {old.roundtrip.train, row.roundtrip.train}
                self._superseded.append(old)
                self._revise(place, old, row)
                if self._is_closed(old):
                    corrected.append(row.roundtrip.forward_path)
        if corrected:
            self.notes.append(f"The log corrects trips that were closed: {listed(corrected)}")

    def settled(self) -> Dataset:
        """The dataset with every departed trip forecast, and each train in one place at a time."""
        for place, row in enumerate(self.rows):
            if is_freed(row, self._superseded, self.rows, self.now):
                self._revise(place, row, replace(row, status="running", reason=None))
        dataset, tried = self.dataset.with_settings(now=self.now), set[tuple[int, int]]()
        held = (trip.roundtrip for trip in dataset.starting_trips)
        planned = timed_trips(dataset, [*(self.planned if self.published else held), *dataset.pins])
        while True:
            dataset = with_own_names(dataset, self.rows)
            self.rows = [_unless_off_the_plan(dataset, row) for row in dataset.departed_trips]
            until = {
                row.roundtrip.forward_path: self.facts_until[place]
                for place, row in enumerate(self.rows)
                if row.is_open
            }
            state = forecast(dataset.replace(departed_trips=self.rows), planned, until)
            if not (self._end_finished(state) or self._part_an_overlap(state, tried)):
                return state

    def _revise(self, place: int, old: DepartedTrip, row: DepartedTrip) -> None:
        """Replace a row. One that was closed is not forecast, since its day's paths have gone."""
        if row.status == "cancelled":
            self.rows[place] = row
        elif self._is_closed(old):
            row = in_order(row)
            is_over = row.free is not None and row.free <= self._closed_until
            self.rows[place] = replace(row, status="delivered" if is_over else "running")
            self.facts_until[place] = min(self._closed_until, self.now)
        else:
            self.rows[place] = row
            if old.load_point != row.load_point or any(row.time(n) != old.time(n) for n in TIMES):
                self.facts_until[place] = min(row.depart, row.planned_depart)

    def _end_finished(self, state: Dataset) -> bool:
        """Cut short the forecast of a trip that the log says is over. Returns whether any was."""
        rows = state.departed_trips
        late = [n for n in self._finished if (rows[n].dumped or self.now + 1) > self.now]
        for place in late:
            self._finished.remove(place)
            self.rows[place] = ended_by(rows[place], self.now)
            self.facts_until[place] = self.now + 1
        return bool(late)

    def _part_an_overlap(self, state: Dataset, tried: set[tuple[int, int]]) -> bool:
        """Mend the first overlap of one train's trips that is news. Returns whether any was."""
        rows = state.departed_trips
        for first, second in overlaps(rows, state.ends):
            is_news = rows[second].is_open and rows[second].depart >= self.facts_until[second]
            is_news |= rows[second].roundtrip.train in self._changed_trains
            if is_news and (first, second) not in tried:
                tried.add((first, second))
                earlier, later = parted(state, rows[first], rows[second])
                if earlier != rows[first]:
                    self.rows[first], self.facts_until[first] = earlier, self.now + 1
                if later != rows[second]:
                    self._revise(second, rows[second], later)
                return True
        return False

    def _is_closed(self, row: DepartedTrip) -> bool:
        is_past = row.status == "cancelled" and row.planned_depart < self._closed_until
        return is_past or row.status == "delivered"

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
                is_logged |= was.status == "cancelled" and was.reason not in INFERRED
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

    def _add_unplanned(self, actual: Actual) -> int:
        used = {trip.forward_path for trip in self.published}
        spare = (path for path in self.dataset.forward_paths.values() if path.name not in used)
        row = unplanned_row(self.dataset.replace(forward_paths=spare), actual)
        is_over = (row.free or self.now) <= self._closed_until
        return self._add(replace(row, status="delivered") if is_over else row)


def _is_known(row: DepartedTrip) -> bool:
    return row.is_reported or row.status in ("cancelled", "delivered")


def _blank(actual: Actual) -> Actual:
    return Actual(forward_path=actual.forward_path, extra=actual.extra)


def _unless_off_the_plan(dataset: Dataset, row: DepartedTrip) -> DepartedTrip:
    """A trip's row, which is closed if the dataset has lost something that its forecast needs.

    A train that is taken out of the dataset before it has dumped delivers nothing.
    """
    if not row.is_open or can_be_forecast(dataset, row):
        return row
    is_dumped = row.dumped is not None and row.dumped <= (dataset.settings.now or 0)
    is_lost = row.roundtrip.train not in dataset.trains and not is_dumped
    return replace(in_order(row), status="cancelled" if is_lost else "delivered")
