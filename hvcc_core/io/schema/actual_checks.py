"""What cannot be true in a log of actuals. No planning rule is applied to what has happened."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from numbers import Real
from typing import NamedTuple

from hvcc_core.io.schema.problems import DatasetError, Problem, Speller
from hvcc_core.io.schema.rows import plain
from hvcc_core.model.actuals import EARLIEST_MIN, NAMES, STATUSES, Actual, column_of, merged_times
from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.departed import DepartedTrip
from hvcc_core.model.records import Roundtrip
from hvcc_core.schedules.known_trips import KnownTrips, identified, known_trips
from hvcc_core.schedules.published import Published

TABLE = "actuals"
OVERLOAD = 1.5
"""No train carries this many times its own tonnes."""
_MINUTES = range(-(10**8), 10**9)  # about the years 1780 to 3870


class _Fault(NamedTuple):
    field: str
    value: str | None
    message: str
    suggestion: str | None


def checked_log(dataset: Dataset, published: Published, actuals: Sequence[Actual]) -> list[Actual]:
    """The log with each trip identified.

    Raises DatasetError if any record cannot be true. The first record is called row 1.
    """
    for actual in actuals:
        if not isinstance(actual, Actual):
            raise TypeError(
                f"actuals must hold Actual records, not {actual!r}. "
                "To read a file or a DataFrame, use read_actuals"
            )
    known = known_trips(dataset, published) if actuals else {}
    log = list(identified(known, actuals))
    if problems := actual_problems(dataset, known, list(enumerate(log, 1))):
        raise DatasetError(problems)
    return log


def actual_problems(
    dataset: Dataset, known: KnownTrips, rows: Sequence[tuple[int, Actual]]
) -> list[Problem]:
    """Everything that cannot be true in these records, each of which comes with its row number."""
    judge = _Judge(dataset, known)
    faults = [(row, fault) for row, actual in rows for fault in judge.faults(row, actual)]
    return [
        Problem(fault.message, TABLE, row, column_of(fault.field), fault.value, fault.suggestion)
        for row, fault in faults or _in_two_places(dataset, known, rows)
    ]


class _Sighting(NamedTuple):
    """The reported times of one trip, with the row of the log that gives them, if one does."""

    times: dict[str, Minute]
    trip: str
    row: int | None

    def span(self) -> tuple[Minute, Minute]:
        return min(self.times.values()), max(self.times.values())


def _in_two_places(
    dataset: Dataset, known: KnownTrips, rows: Sequence[tuple[int, Actual]]
) -> Iterator[tuple[int, _Fault]]:
    """Find the rows that put a train on one trip while it is reported to be on another."""
    by_train, logged = defaultdict(list), {actual.forward_path for _, actual in rows}
    for name, trip in known.items():
        if trip and name not in logged and trip.status != "cancelled":
            by_train[trip.roundtrip.train].append(_Sighting(_facts(dataset, trip), name, None))
    for row, actual in rows:
        trip = known.get(actual.forward_path or "")
        if actual.status != "cancelled" and (train := actual.train or _train_of(trip)):
            times = merged_times(_facts(dataset, trip) if trip else {}, actual.times)
            by_train[train].append(_Sighting(times, actual.forward_path or f"row {row}", row))
    for train, sightings in by_train.items():
        timed = sorted((s for s in sightings if s.times), key=_Sighting.span)
        for first, second in pairwise(timed):
            if second.span()[0] < first.span()[1] and (first.row or second.row):
                own, other = (second, first) if second.row else (first, second)
                field = (min if own is second else max)(own.times, key=own.times.__getitem__)
                span = " to ".join(map(dataset.clock.text, other.span()))
                why = f"has {train} in two places: it is on {other.trip} from {span}"
                text = dataset.clock.text(own.times[field])
                yield own.row or 0, _Fault(field, text, why, "correct the times or train of either")


def _facts(dataset: Dataset, trip: DepartedTrip) -> dict[str, Minute]:
    """A recorded trip's reported times, without those that are still estimates."""
    now = dataset.settings.now or 0
    return {name: at for name, at in trip.reported.items() if trip.time(name) == at <= now}


def _train_of(trip: DepartedTrip | None) -> str | None:
    return trip.roundtrip.train if trip else None


class _Judge:
    """Judges a log's rows in turn, and remembers the trips that it has seen."""

    def __init__(self, dataset: Dataset, known: KnownTrips) -> None:
        self._dataset, self._known = dataset, known
        self._spellers = {name: Speller(getattr(dataset, f"{name}s")) for name in NAMES}
        self._spellers["forward_path"] = Speller(known)
        self._row_of_path: dict[str, int] = {}
        self._row_of_departure: dict[tuple[str, int], tuple[int, bool]] = {}

    def faults(self, row: int, actual: Actual) -> Iterator[_Fault]:
        trip = self._known.get(actual.forward_path or "")
        train = actual.train or _train_of(trip)
        yield from self._identity(row, actual)
        yield from self._unknown_names(actual, trip.roundtrip if trip else None)
        if actual.status not in (None, *STATUSES):
            advice = "write cancelled, running or finished, or leave it blank"
            yield _Fault("status", str(actual.status), "is not a status", advice)
        if not_minutes := list(_not_minutes(actual)):
            yield from not_minutes
        else:
            yield from self._out_of_order(actual)
            yield from self._before_leaving(actual, trip)
            yield from self._repeated_departure(row, actual, train)
        yield from self._impossible_tonnes(actual.tonnes, train)

    def _identity(self, row: int, actual: Actual) -> Iterator[_Fault]:
        path = actual.forward_path
        if path is None:
            advice = "fill it in, or name a planned trip by forward_path or by train and depart"
            for field in ("train", "component", "depart"):
                if getattr(actual, field) is None:
                    yield _Fault(field, None, "a trip that was not planned needs this cell", advice)
        elif path not in self._known:
            why = "is not the forward path of any trip in the schedule or on record"
            hint = self._spellers["forward_path"].suggest(str(path))
            blank = "leave it blank for a trip that was not planned"
            yield _Fault("forward_path", str(path), why, f"{hint} Or {blank}" if hint else blank)
        elif (first := self._row_of_path.setdefault(path, row)) != row:
            yield _Fault("forward_path", path, f"is also the trip of row {first}", "keep one row")

    def _unknown_names(self, actual: Actual, plan: Roundtrip | None) -> Iterator[_Fault]:
        for field in NAMES:
            name, known = getattr(actual, field), getattr(self._dataset, f"{field}s")
            if name not in (None, getattr(plan, field, None)) and name not in known:
                hint = self._spellers[field].suggest(str(name)) or f"add it to the {field}s table"
                yield _Fault(field, str(name), f"is not a {field} of the dataset", hint)

    def _out_of_order(self, actual: Actual) -> Iterator[_Fault]:
        text = self._dataset.clock.text
        for (before, earlier), (field, at) in pairwise(actual.times.items()):
            if at < earlier:
                why = f"is before {column_of(before)}, which is {text(earlier)}"
                yield _Fault(field, text(at), why, "check both dates and times")

    def _before_leaving(self, actual: Actual, trip: DepartedTrip | None) -> Iterator[_Fault]:
        """Find a time so long before the trip was to leave that its date must be wrong."""
        if trip and actual.depart is None:
            depart, text = trip.actual_depart or trip.planned_depart, self._dataset.clock.text
            for field, at in actual.times.items():
                if at < depart - EARLIEST_MIN:
                    why = f"is long before the trip's departure at {text(depart)}"
                    yield _Fault(field, text(at), why, "check the date, or give actual_depart too")

    def _repeated_departure(self, row: int, actual: Actual, train: str | None) -> Iterator[_Fault]:
        """Find a departure that the log gives twice.

        A trip that was not planned has no name, so it is known by its train and departure.
        """
        if train is None or actual.depart is None or actual.status == "cancelled":
            return
        unplanned = actual.forward_path is None
        key = train, actual.depart
        first, first_unplanned = self._row_of_departure.setdefault(key, (row, unplanned))
        if first != row and (unplanned or first_unplanned):
            why = f"is also when {train} leaves in row {first}"
            yield _Fault("depart", self._dataset.clock.text(actual.depart), why, "keep one row")

    def _impossible_tonnes(self, tonnes: object, train: str | None) -> Iterator[_Fault]:
        if tonnes is None:
            return
        if not isinstance(tonnes, Real) or tonnes != tonnes:
            yield _Fault("tonnes", str(tonnes), "is not a number", "give None if it is not known")
        elif (carried := float(tonnes)) < 0:
            yield _Fault("tonnes", plain(carried), "is negative", "write what the train carried")
        elif (own := self._dataset.trains.get(train or "")) and carried >= OVERLOAD * own.tonnes:
            why = f"is at least half as much again as the {own.tonnes:,.12g} t that {train} holds"
            yield _Fault("tonnes", plain(carried), why, "check the figure and the train")


def _not_minutes(actual: Actual) -> Iterator[_Fault]:
    for field, at in actual.times.items():
        if not (isinstance(at, int) and at in _MINUTES):
            yield _Fault(field, str(at), "is not a plan minute", "convert it with Clock.minute")
