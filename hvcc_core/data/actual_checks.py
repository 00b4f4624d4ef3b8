"""What cannot be true in a log of actuals. No planning rule is applied to what has happened."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from numbers import Real
from typing import NamedTuple

from hvcc_core.actuals import NAMES, STATUSES, Actual, column_of
from hvcc_core.data.problems import DatasetError, Problem, Speller
from hvcc_core.data.tables import plain
from hvcc_core.dataset import Dataset
from hvcc_core.records import Roundtrip

TABLE = "actuals"
OVERLOAD = 1.5
"""No train carries this many times its own tonnes."""
_MINUTES = range(-(10**8), 10**9)  # about the years 1780 to 3870


class _Fault(NamedTuple):
    field: str
    value: str | None
    message: str
    suggestion: str | None


def ensure_possible(
    dataset: Dataset, planned: Iterable[Roundtrip], actuals: Sequence[Actual]
) -> None:
    """Raise DatasetError if any record cannot be true. The first record is called row 1."""
    for actual in actuals:
        if not isinstance(actual, Actual):
            raise TypeError(
                f"actuals must hold Actual records, not {actual!r}. "
                "To read a file or a DataFrame, use read_actuals"
            )
    if problems := actual_problems(dataset, planned, enumerate(actuals, 1)):
        raise DatasetError(problems)


def actual_problems(
    dataset: Dataset, planned: Iterable[Roundtrip], rows: Iterable[tuple[int, Actual]]
) -> list[Problem]:
    """Everything that cannot be true in these records, each of which comes with its row number."""
    judge = _Judge(dataset, planned)
    return [
        Problem(fault.message, TABLE, row, column_of(fault.field), fault.value, fault.suggestion)
        for row, actual in rows
        for fault in judge.faults(row, actual)
    ]


class _Judge:
    """Judges a log's rows in turn, and remembers the trips that it has seen."""

    def __init__(self, dataset: Dataset, planned: Iterable[Roundtrip]) -> None:
        self._dataset = dataset
        self._planned = {trip.forward_path: trip for trip in planned}
        self._spellers = {name: Speller(getattr(dataset, f"{name}s")) for name in NAMES}
        self._spellers["forward_path"] = Speller(self._planned)
        self._row_of_path: dict[str, int] = {}
        self._row_of_departure: dict[tuple[str, int], tuple[int, bool]] = {}

    def faults(self, row: int, actual: Actual) -> Iterator[_Fault]:
        plan = self._planned.get(actual.forward_path or "")
        train = actual.train or (plan.train if plan else None)
        yield from self._identity(row, actual)
        yield from self._unknown_names(actual, plan)
        if actual.status not in (None, *STATUSES):
            advice = "write cancelled or running, or leave it blank for a trip that has finished"
            yield _Fault("status", str(actual.status), "is not a status", advice)
        if not_minutes := list(_not_minutes(actual)):
            yield from not_minutes
        else:
            yield from self._out_of_order(actual)
            yield from self._repeated_departure(row, actual, train)
        yield from self._impossible_tonnes(actual.tonnes, train)

    def _identity(self, row: int, actual: Actual) -> Iterator[_Fault]:
        path = actual.forward_path
        if path is None:
            advice = "fill it in, or name a planned trip by forward_path or by train and depart"
            for field in ("train", "component", "depart"):
                if getattr(actual, field) is None:
                    yield _Fault(field, None, "a trip that was not planned needs this cell", advice)
        elif path not in self._planned:
            why = "is not the forward path of any trip in the schedule"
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
