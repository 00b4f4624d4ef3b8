"""What differs between two plans, train by train, as the crews need to be told it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from hvcc_core import Clock, Roundtrip, Schedule, Trip, changes
from hvcc_planner.figures.time_axis import when

COLUMNS = {
    "Train": "train",
    "Departs": "depart",
    "Out on": "forward_path",
    "Load point": "load_point",
    "Arrives": "arrive",
    "Leaves": "leave",
    "Back on": "return_path",
    "Dumps": "dump",
    "Dumper": "dumper",
    "Stacker": "stacker",
    "Stockpile": "stockpile",
    "Order": "component",
    "Tonnes": "tonnes",
}
"""The headings of an operator's sheet, and the field of a trip that each shows."""
_CHANGES = ("Changed", "Cancelled", "New")
_TIMES = ("depart", "arrive", "leave", "dump")


class SheetRow(NamedTuple):
    """One departure of one train. A withdrawn one has no `new`, and an added one has no `old`."""

    old: Trip | None
    new: Trip | None
    note: str

    @property
    def trip(self) -> Trip:
        trip = self.new or self.old
        assert trip is not None
        return trip

    @property
    def change(self) -> str:
        return "Cancelled" if self.new is None else "New" if self.old is None else "Changed"


def cells(clock: Clock, trip: Trip) -> list[str]:
    def text(field: str) -> str:
        value = getattr(trip, field)
        if field in _TIMES:
            return when(clock, value)
        return f"{value:,.0f}" if field == "tonnes" else str(value)

    return [text(field) for field in COLUMNS.values()]


def change_lines(before: Schedule, after: Schedule) -> list[SheetRow]:
    """The rows of the change sheet, by train and then by departure.

    Trips that are over are left out.
    """
    lines = (
        line for line in _lines(before, after) if line.trip.free > (after.dataset.settings.now or 0)
    )
    return sorted(lines, key=lambda line: (line.trip.train, line.trip.depart, line.new is not None))


def change_table(clock: Clock, lines: list[SheetRow]) -> pd.DataFrame:
    """The change sheet as a table.

    A cell that has changed shows what it was, and what it is now.
    """
    rows = []
    for line in lines:
        old, new = cells(clock, line.old or line.trip), cells(clock, line.trip)
        train, *rest = (
            now if was == now else f"{was} → {now}" for was, now in zip(old, new, strict=True)
        )
        rows.append((train, line.change, *rest, line.note))
    return pd.DataFrame(rows, columns=["Train", "Change", *list(COLUMNS)[1:], "Note"])


def change_totals(before: Schedule, after: Schedule, lines: list[SheetRow]) -> pd.DataFrame:
    """How many departures of each operator are changed, cancelled and new."""

    def row(name: str, own: list[SheetRow]) -> tuple[object, ...]:
        counts = Counter(line.change for line in own)
        gained = sum(line.new.tonnes for line in own if line.new)
        lost = sum(line.old.tonnes for line in own if line.old)
        return name, *(counts[change] for change in _CHANGES), gained - lost

    trains = {**before.dataset.trains, **after.dataset.trains}
    operators = defaultdict(list)
    for line in lines:
        operators[trains[line.trip.train].operator].append(line)
    rows = [row(name, operators[name]) for name in sorted(operators)]
    if len(operators) > 1:
        rows.append(row("All operators", lines))
    return pd.DataFrame(rows, columns=["Operator", *_CHANGES, "Change in tonnes"])


def _lines(before: Schedule, after: Schedule) -> Iterator[SheetRow]:
    """The rows that one change makes.

    A departure is a train on a forward path. If either changes, the old one is withdrawn.
    """
    clock, compared = after.dataset.clock, changes(before, after).lines
    trips = [{trip.roundtrip: trip for trip in plan.trips} for plan in (before, after)]

    def side(number: int, roundtrip: Roundtrip | None) -> Trip | None:
        return trips[number][roundtrip] if roundtrip else None

    pairs = [(side(0, line.before), side(1, line.after)) for line in compared]
    olds = {(old.train, old.forward_path): (old, new) for old, new in pairs if old}
    news = {(new.train, new.forward_path): (old, new) for old, new in pairs if new}
    for key, (old, successor) in olds.items():
        if key not in news:
            yield SheetRow(
                old, None, f"Its load now goes with {_named(clock, successor)}" if successor else ""
            )
        elif cells(clock, old) != cells(clock, news[key][1]):
            yield SheetRow(old, news[key][1], "")
    for key, (earlier, new) in news.items():
        if key not in olds:
            yield SheetRow(
                None, new, f"Takes the load of {_named(clock, earlier)}" if earlier else ""
            )


def _named(clock: Clock, trip: Trip) -> str:
    return f"{trip.train} at {when(clock, trip.depart)}"
