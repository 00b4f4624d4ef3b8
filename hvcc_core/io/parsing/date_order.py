"""Deciding once, from every date in a dataset, whether 1/03/2027 is in March or in January."""

from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from hvcc_core.io.parsing.times import DATE_ORDERS, DateOrder, read_date
from hvcc_core.io.schema.columns import TIMETABLES
from hvcc_core.io.schema.headings import heading_key
from hvcc_core.io.schema.problems import Problem
from hvcc_core.io.schema.rows import Row

# Swapping day and month moves a date by at least 27 days, so nearer than this is one cluster.
_NEAR_DAYS = 14
_SPELLINGS: dict[str, DateOrder] = {
    **dict.fromkeys(("dayfirst", "dmy", "ddmmyyyy", "day"), "day_first"),
    **dict.fromkeys(("monthfirst", "mdy", "mmddyyyy", "month"), "month_first"),
}
ASK_FOR_ORDER = "set date_order to day_first or month_first"


@dataclass(frozen=True)
class Sighting:
    """Where a date's text was first seen in a table."""

    text: str
    row: Row
    column: str
    cell: str

    def reading(self, order: DateOrder) -> date | None:
        return read_date(self.text)[order]

    @property
    def sets_horizon(self) -> bool:
        return self.row.table in (*TIMETABLES, "settings")


@dataclass(frozen=True)
class Decision:
    """The date order that was chosen, and why.

    `order` is None if no date depends on it.

    Without `certain`, the order only lets reading go on to find the other problems.
    """

    order: DateOrder | None
    certain: bool = True
    remark: Problem | None = None


def order_named(text: str) -> DateOrder | None:
    return _SPELLINGS.get(heading_key(text))


def decide(sightings: list[Sighting], usual: DateOrder | None = None) -> Decision:
    """Choose between day first and month first for a dataset's dates.

    `usual` is the order of the dataset that these dates are added to, if that is known.
    """
    ambiguous = [s for s in sightings if s.reading("day_first") != s.reading("month_first")]
    if not ambiguous:
        return Decision(None)
    if usual and all(sighting.reading(usual) for sighting in ambiguous):
        return Decision(usual)
    possible = {order: sum(bool(s.reading(order)) for s in ambiguous) for order in DATE_ORDERS}
    if min(possible.values()) < len(ambiguous):
        return _by_proof(sightings, max(DATE_ORDERS, key=possible.__getitem__))
    example = ambiguous[0]
    spelt = {order: _in_words(example.reading(order)) for order in DATE_ORDERS}
    for test in (_horizon_is_unbroken, _all_are_near_the_horizon):
        fitting = [order for order in DATE_ORDERS if test(sightings, order)]
        if len(fitting) == 1:
            why = f"was read as {spelt[fitting[0]]}, which keeps the dataset's dates together"
            remark = example.row.problem(
                example.column, example.cell, why, f"to confirm or change that, {ASK_FOR_ORDER}"
            )
            return Decision(fitting[0], remark=remark)
    why = f"could be {spelt['day_first']} or {spelt['month_first']}, and no other date settles it"
    question = example.row.problem(example.column, example.cell, why, ASK_FOR_ORDER)
    return Decision("day_first", certain=False, remark=question)


def _by_proof(sightings: list[Sighting], order: DateOrder) -> Decision:
    """The decision when some date fits only this order.

    Any dates that fit only the other order are reported as they are read.
    """
    (other,) = set(DATE_ORDERS) - {order}
    if _horizon_is_unbroken(sightings, order) or not _horizon_is_unbroken(sightings, other):
        return Decision(order)
    # One mistyped date must not turn consecutive days into consecutive months.
    proof = next(s for s in sightings if s.reading(order) and not s.reading(other))
    why = (
        f"can only be {order.replace('_', ' ')}, "
        f"but the timetable's days are consecutive only if read {other.replace('_', ' ')}"
    )
    question = proof.row.problem(proof.column, proof.cell, why, f"correct it, or {ASK_FOR_ORDER}")
    return Decision(order, certain=False, remark=question)


def _horizon(sightings: list[Sighting], order: DateOrder) -> list[date]:
    return sorted({day for s in sightings if s.sets_horizon and (day := s.reading(order))})


def _horizon_is_unbroken(sightings: list[Sighting], order: DateOrder) -> bool:
    return all((b - a).days <= _NEAR_DAYS for a, b in pairwise(_horizon(sightings, order)))


def _all_are_near_the_horizon(sightings: list[Sighting], order: DateOrder) -> bool:
    horizon = _horizon(sightings, order)
    days = [day for s in sightings if (day := s.reading(order))]
    return bool(horizon) and all(
        max(horizon[0] - day, day - horizon[-1]).days <= _NEAR_DAYS for day in days
    )


def _in_words(day: date | None) -> str:
    return f"{day.day} {day:%B %Y}" if day else ""
