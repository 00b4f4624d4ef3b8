"""The trips that concern one operator, mine or terminal, or only their changes, to hand over."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from hvcc_core import Schedule, Trip, changes
from hvcc_core.analysis import Change, Changes
from hvcc_core.io import workbook_bytes
from hvcc_planner.exports.html import document, html_table
from hvcc_planner.exports.plan_workbook import frame_page, trips_page
from hvcc_planner.figures.gantt import standalone
from hvcc_planner.figures.time_axis import when
from hvcc_planner.figures.view import View

_HEADINGS = (
    *("Train", "Departs", "Out on", "Load point", "Arrives", "Leaves", "Back on"),
    *("Dumps", "Dumper", "Stacker", "Stockpile", "Order", "Tonnes"),
)
_LANES = {"load_point": "load_point", "region": "load_point", "terminal": "dumper"}


@dataclass(frozen=True)
class Handout:
    view: View
    name: str
    earlier: tuple[str, Schedule] | None = None  # a plan, to list only what differs from

    @property
    def audience(self) -> str:
        """The filters in words. Empty if there are none."""
        parts = [
            f"{f.replace('_', ' ')} {', '.join(values)}" for f, values in self.view.only if values
        ]
        if self.view.window:
            parts.append(
                " to ".join(when(self.view.dataset.clock, end) for end in self.view.window)
            )
        return "; ".join(parts)

    def table(self) -> pd.DataFrame:
        """In the layout of schedule.csv, or of changes.csv."""
        if self.earlier:
            return Changes(tuple(line for line, _ in self._changes)).table()
        return Schedule(self.view.dataset, self.view.trips).table()

    def workbook(self) -> bytes:
        if self.earlier:
            return workbook_bytes([frame_page("Changes", self.table())])
        return workbook_bytes([trips_page("Trips", self.view.dataset, self.view.trips)])

    def html(self) -> str:
        title = ": ".join(filter(None, (self.view.dataset.settings.name, self.name)))
        scope = f"For {self.audience}." if self.audience else "Every trip."
        if self.earlier:
            lines = [
                (c.kind.capitalize(), *self._line(trip), c.detail) for c, trip in self._changes
            ]
            table = pd.DataFrame(lines, columns=["Change", *_HEADINGS, "What differs"])
            note = f"{scope} Only the changes from {self.earlier[0]}: {len(lines) or 'none'}."
            return document(title, note, html_table(table))
        own = replace(self.view, selected=(), blockers=(), shows_others=False)
        lanes = next((_LANES[f] for f, values in own.only if values and f in _LANES), "train")
        table = pd.DataFrame(map(self._line, own.trips), columns=list(_HEADINGS))
        note = f"{scope} Trips: {len(table):,}. Tonnes: {table['Tonnes'].sum():,.0f}."
        return document(title, note, standalone(own, [lanes]) + html_table(table))

    @cached_property
    def _changes(self) -> list[tuple[Change, Trip]]:
        return list(self._own_changes(self.earlier[1])) if self.earlier else []

    def _own_changes(self, before: Schedule) -> Iterator[tuple[Change, Trip]]:
        """A trip that has been moved away from someone is their change too."""
        after = self.view.schedule
        olds, news = ({trip.roundtrip: trip for trip in plan.trips} for plan in (before, after))
        for line in changes(before, after).lines:
            sides = [(after, news[line.after])] if line.after else []
            sides += [(before, olds[line.before])] if line.before else []
            if line.kind != "kept" and any(self.view.admits(s.dataset, trip) for s, trip in sides):
                yield line, sides[0][1]

    def _line(self, trip: Trip) -> tuple[object, ...]:
        times = trip.depart, trip.arrive, trip.leave, trip.dump
        depart, arrive, leave, dump = (when(self.view.dataset.clock, time) for time in times)
        return (
            *(trip.train, depart, trip.forward_path, trip.load_point, arrive, leave),
            *(trip.return_path, dump, trip.dumper, trip.stacker, trip.stockpile),
            *(trip.component, trip.tonnes),
        )
