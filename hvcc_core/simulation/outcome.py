"""What happened on the simulated days, and the tables that planners read."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from hvcc_core.model.frames import Frame, frame
from hvcc_core.schedules.schedule import Schedule, group_of


class Fate(IntEnum):
    """How one trip's day ended. A late trip is put down to whatever cost it most."""

    ON_TIME = 0
    LEFT_LATE = 1
    QUEUED_AT_MINE = 2
    MISSED_PATH = 3
    SLOW_RUN = 4
    QUEUED_AT_PORT = 5
    NO_PATH_OUT = 6
    NO_PATH_HOME = 7
    TRAIN_STRANDED = 8
    CALLED_OFF = 9


CANCELLED = Fate.NO_PATH_OUT  # and all after it
REASONS = {
    Fate.LEFT_LATE: "its train is late from the trip before",
    Fate.QUEUED_AT_MINE: "it queues at the mine and misses its path home",
    Fate.MISSED_PATH: "it has too little slack at the mine and misses its path home",
    Fate.SLOW_RUN: "it loses time on the run home",
    Fate.QUEUED_AT_PORT: "it queues for its dumper, stacker or stockpile",
    Fate.NO_PATH_OUT: "its train is late, and no spare path leaves in time",
    Fate.NO_PATH_HOME: "it misses its path home, and no spare one follows",
    Fate.TRAIN_STRANDED: "its train is stranded on an earlier trip",
    Fate.CALLED_OFF: "it is called off for a cause outside the plan, such as no crew or no coal",
}
PERCENTILES = (5, 25, 50, 75, 95)
_NAMES = ("forward_path", "train", "component", "load_point")


@dataclass(frozen=True, kw_only=True, eq=False)
class Simulation:
    """What `simulate` found. Every figure is a mean over the days.

    Attributes:
        schedule: what was played. The arrays below follow its trips.
        seed: None if the delays were given.
        daily_tonnes: delivered on each day.
        fates: for each trip, the share of days on which it met each `Fate`.
        kept_paths: the share on which it did not have to look for another path.
        delivered_as_planned: the share on which it was also delivered.
        late_min: how late it started dumping, when it was delivered.
        queue_min: how long it queued at the port.
    """

    schedule: Schedule = field(repr=False)
    seed: int | None
    daily_tonnes: NDArray[np.float64] = field(repr=False)
    fates: NDArray[np.float64] = field(repr=False)
    kept_paths: NDArray[np.float64] = field(repr=False)
    delivered_as_planned: NDArray[np.float64] = field(repr=False)
    late_min: NDArray[np.float64] = field(repr=False)
    queue_min: NDArray[np.float64] = field(repr=False)

    @property
    def delivered_tonnes(self) -> float:
        return float(self.daily_tonnes.mean())

    @property
    def on_time_percent(self) -> float:
        """The share of the planned trips that start dumping on time."""
        return self._percent(self.fates[:, Fate.ON_TIME])

    @property
    def cancelled(self) -> NDArray[np.float64]:
        """For each trip, the share of days on which it delivered nothing."""
        return np.asarray(self.fates[:, CANCELLED:].sum(axis=1))

    @property
    def late(self) -> NDArray[np.float64]:
        """For each trip, the share of days on which it was delivered, but not on time."""
        return np.asarray(self.fates[:, Fate.LEFT_LATE : CANCELLED].sum(axis=1))

    def summary(self) -> dict[str, Any]:
        """The contents of simulation.json."""
        spread = np.percentile(self.daily_tonnes, PERCENTILES).tolist()
        return {
            "planned_tonnes": self.schedule.tonnes,
            "delivered_tonnes": self.delivered_tonnes,
            "on_time_tonnes": float(self._tonnes @ self.fates[:, Fate.ON_TIME]),
            "on_time_percent": self.on_time_percent,
            "kept_paths_percent": self._percent(self.delivered_as_planned),
            "cancelled_trips": float(self.cancelled.sum()),
            "queue_hours": float(self.queue_min.sum() / 60),
            "delivered_tonnes_percentiles": dict(zip(map(str, PERCENTILES), spread, strict=True)),
            "days": len(self.daily_tonnes),
            "seed": self.seed,
        }

    def risks(self) -> Frame:
        """A table of the trips with the most tonnes at risk first, in the layout of risk.csv."""
        text, lines = self.schedule.dataset.clock.text, []
        for trip, fates, late in zip(self.schedule.trips, self.fates, self.late_min, strict=True):
            lost, delayed = fates[CANCELLED:], fates[1:CANCELLED]
            lines.append(
                (
                    *(getattr(trip, name) for name in _NAMES),
                    *(text(trip.depart), trip.tonnes, 100 * delayed.sum(), 100 * lost.sum()),
                    *(late, trip.tonnes * lost.sum()),
                    *(_commonest(delayed, Fate.LEFT_LATE), _commonest(lost, CANCELLED)),
                )
            )
        figures = ("late_percent", "cancelled_percent", "late_min", "tonnes_at_risk")
        table = frame(lines, (*_NAMES, "depart", "tonnes", *figures, "why_late", "why_cancelled"))
        ranked = table.sort_values(
            ["tonnes_at_risk", "late_percent"], ascending=False, kind="stable"
        )
        return ranked.round(2)

    def outcomes(self) -> Frame:
        """A table of how each trip fared on a single day, in the layout of outcome.csv."""
        if len(self.daily_tonnes) != 1:
            raise ValueError("only a single day has outcomes: use risks()")
        lines = [
            (trip.forward_path, not lost, bool(kept), "" if lost else int(late), int(queue))
            for trip, lost, kept, late, queue in zip(
                self.schedule.trips,
                self.cancelled,
                self.kept_paths,
                self.late_min,
                self.queue_min,
                strict=True,
            )
        ]
        return frame(lines, ("forward_path", "delivered", "kept_paths", "late_min", "queue_min"))

    def coverage(self, by: Literal["load_point", "component", "ship"] = "load_point") -> Frame:
        """`Schedule.coverage`, with expected_tonnes and expected_percent. Worst first."""
        table = self.schedule.coverage(by)
        lost = dict.fromkeys(table[by], 0.0)
        for trip, share in zip(self.schedule.trips, self.cancelled, strict=True):
            lost[group_of(self.schedule.dataset, trip.component, by)] += trip.tonnes * share
        table["expected_tonnes"] = table["scheduled_tonnes"] - list(lost.values())
        table["expected_percent"] = (
            100 * table["expected_tonnes"] / table["demand_tonnes"]
        ).fillna(100)
        return table.sort_values("expected_percent", kind="stable", ignore_index=True)

    @property
    def _tonnes(self) -> NDArray[np.float64]:
        return np.array([trip.tonnes for trip in self.schedule.trips])

    def _percent(self, shares: NDArray[np.float64]) -> float:
        return float(100 * shares.sum() / max(len(shares), 1))


def _commonest(shares: NDArray[np.float64], first: Fate) -> str:
    return REASONS[Fate(first + int(shares.argmax()))] if shares.any() else ""
