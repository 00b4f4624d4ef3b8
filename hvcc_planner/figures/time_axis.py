"""A time axis that keeps durations true across daylight saving."""

from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import Any

from hvcc_core import Clock, Outage
from hvcc_core.model import MINUTES_PER_DAY, Minute
from hvcc_planner.figures.style import GRID

_MS_PER_MINUTE = 60_000
_MOST_TICKS = 16


@dataclass(frozen=True)
class TimeAxis:
    """Places plan minutes from `start` to `end` on a Plotly date axis.

    Plotly knows no time zones. So the axis runs evenly, at the UTC offset in force at `start`, and
    where the clocks change within it, the ticks are labelled here with the true clock times.
    """

    clock: Clock
    start: Minute
    end: Minute

    def at(self, minute: Minute) -> int:
        """The x of a plan minute."""
        return (minute + self._shift) * _MS_PER_MINUTE

    def layout(self) -> dict[str, Any]:
        axis = {
            "type": "date",
            "range": [self.at(self.start), self.at(self.end)],
            "tickformat": "%H:%M\n%a %-d %b",
            "showgrid": True,
            "gridcolor": GRID,
            "automargin": True,
        }
        days = [*range(self.start, self.end, MINUTES_PER_DAY), self.end]
        if all(self._offset(minute) == self._shift for minute in days):
            return axis
        ticks = self._ticks()
        return axis | {
            "tickmode": "array",
            "tickvals": [self.at(minute) for minute in ticks],
            "ticktext": [f"{self.clock.local(m):%H:%M %Z<br>%a %d %b}" for m in ticks],
        }

    @cached_property
    def _shift(self) -> int:
        return self._offset(self.start)

    def _offset(self, minute: Minute) -> int:
        return (self.clock.local(minute).utcoffset() or timedelta()) // timedelta(minutes=1)

    def _ticks(self) -> list[Minute]:
        hours = (self.end - self.start) / 60
        step = next((h for h in (1, 2, 3, 6, 12) if hours / h <= _MOST_TICKS), 24)
        quarters = range(self.start + -self.start % 15, self.end + 1, 15)
        ticks = [m for m in quarters if (m + self._offset(m)) % (60 * step) == 0]
        return ticks[:: 1 + len(ticks) // (_MOST_TICKS + 2)]


def when(clock: Clock, minute: Minute) -> str:
    """A short clock time for labels: `Mon 1 Mar 14:35`, with the zone if there is one."""
    local = clock.local(minute)
    return f"{local:%a} {local.day} {local:%b %H:%M %Z}".rstrip()


def outage_label(clock: Clock, outage: Outage) -> str:
    way = f" ({outage.closed_to} paths)" if outage.closed_to else ""
    return f"{outage.resource}{way}, {when(clock, outage.start)} to {when(clock, outage.end)}"
