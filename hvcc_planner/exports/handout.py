"""The trips that concern one operator, mine or terminal, or only their changes, to hand over."""

from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from hvcc_core import Schedule
from hvcc_core.io import workbook_bytes
from hvcc_planner.exports.change_sheet import COLUMNS, SheetRow, cells, change_lines, change_table
from hvcc_planner.exports.html import document, html_table, issued
from hvcc_planner.exports.plan_workbook import frame_page, trips_page
from hvcc_planner.figures.gantt import standalone
from hvcc_planner.figures.time_axis import when
from hvcc_planner.figures.view import View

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
        """The handout's trips, in the layout of schedule.csv or of the change sheet."""
        if self.earlier:
            return change_table(self.view.dataset.clock, self._changes)
        return Schedule(self.view.dataset, self.view.trips).table()

    def workbook(self) -> bytes:
        if self.earlier:
            return workbook_bytes([frame_page("Changes", self.table())], issued(self.name))
        return workbook_bytes(
            [trips_page("Trips", self.view.dataset, self.view.trips)], issued(self.name)
        )

    def html(self) -> str:
        name = self.view.dataset.settings.name
        scope = f"For {self.audience}." if self.audience else "For all operators."
        scope = f"{name}. {scope}" if name else scope
        if self.earlier:
            note = (
                f"{scope} Only the changes from {self.earlier[0]}: {len(self._changes) or 'none'}."
            )
            return document(self.name, note, html_table(self.table(), "changes"))
        own = replace(self.view, selected=(), blockers=(), shows_others=False)
        lanes = next((_LANES[f] for f, values in own.only if values and f in _LANES), "train")
        rows = (cells(own.dataset.clock, trip) for trip in own.trips)
        table = html_table(pd.DataFrame(rows, columns=list(COLUMNS)), "trips")
        tonnes = sum(trip.tonnes for trip in own.trips)
        note = f"{scope} Trips: {len(own.trips):,}. Tonnes: {tonnes:,.0f}."
        return document(self.name, note, standalone(own, [lanes]) + table)

    @cached_property
    def _changes(self) -> list[SheetRow]:
        """The changes that concern the handout's readers.

        A trip that has been moved away from someone is their change too.
        """
        before, view = self.earlier[1] if self.earlier else self.view.schedule, self.view
        return [
            line
            for line in change_lines(before, view.schedule)
            if (line.old and view.admits(before.dataset, line.old))
            or (line.new and view.admits(view.dataset, line.new))
        ]
