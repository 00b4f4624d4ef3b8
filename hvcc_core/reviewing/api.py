"""`review`, and the `Review` that it returns."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from hvcc_core.io.schema.actual_checks import checked_log
from hvcc_core.io.schema.validation import ensure_valid
from hvcc_core.model.actuals import NAMES, TIMES, Actual, column_of
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.frames import Frame, frame
from hvcc_core.reviewing.fitting import fit
from hvcc_core.reviewing.outcomes import TripOutcome, as_recorded, outcomes_of
from hvcc_core.schedules.arguments import Trips, published_trips, roundtrips_of
from hvcc_core.schedules.schedule import Schedule

_COMPARED = (*NAMES, "tonnes", *TIMES)
_COLUMNS = (
    *("forward_path", "outcome", "reported", "delivered_tonnes", "late_min", "on_time", "reason"),
    *(heading for name in _COMPARED for heading in (name, column_of(name))),
)


@dataclass(frozen=True, kw_only=True)
class Review:
    """How a plan went, and the delay settings that explain it.

    Attributes:
        schedule: the plan.
        outcomes: what became of each planned trip, and then of each unplanned one.
        fitted: the value of each delay_ setting that best explains the log, in the form that
            `Dataset.with_settings` takes. It is empty if the log has times for too few trips, or
            if no settings explain it.
        rests_on: for each fitted setting, the number of trips that it was fitted to.
        measured_on: how many of those show it directly, as both ends of a loading show a stoppage.
            For the others it is inferred from its effect on later times.
        why_not_fitted: a sentence, if `fitted` is empty.
    """

    schedule: Schedule = field(repr=False)
    outcomes: tuple[TripOutcome, ...] = field(repr=False)
    fitted: Mapping[str, float]
    rests_on: Mapping[str, int]
    measured_on: Mapping[str, int]
    why_not_fitted: str | None

    @property
    def delivered_tonnes(self) -> float:
        """The coal delivered, including by trips that were not planned or are still running."""
        return math.fsum(outcome.tonnes for outcome in self.outcomes)

    @property
    def cancelled_trips(self) -> int:
        """The planned trips that deliver nothing."""
        return sum(bool(outcome.plan) and not outcome.delivers for outcome in self.outcomes)

    @property
    def on_time_percent(self) -> float:
        """The planned trips that start dumping at most on_time_min late."""
        return 100 * sum(map(self._is_on_time, self.outcomes)) / max(len(self.schedule.trips), 1)

    @property
    def assumed(self) -> dict[str, int]:
        """How many trips the figures assume something about, by what they assume."""
        told = [outcome for outcome in self.outcomes if outcome.is_reported and outcome.delivers]
        return {
            "ran_to_plan": sum(not outcome.is_reported for outcome in self.outcomes),
            "dump_time": sum(bool(each.plan) and each.actual.dump is None for each in told),
            "full_load": sum(outcome.actual.tonnes is None for outcome in told),
            "will_finish": sum(outcome.state == "running" for outcome in told),
        }

    def summary(self) -> dict[str, Any]:
        """The contents of review.json."""
        return {
            "planned_tonnes": self.schedule.tonnes,
            "delivered_tonnes": self.delivered_tonnes,
            "cancelled_trips": self.cancelled_trips,
            "on_time_percent": self.on_time_percent,
            "planned_trips": len(self.schedule.trips),
            "unplanned_trips": len(self.outcomes) - len(self.schedule.trips),
            "assumed": self.assumed,
            "fitted": dict(self.fitted),
            "rests_on": dict(self.rests_on),
            "measured_on": dict(self.measured_on),
            "why_not_fitted": self.why_not_fitted,
        }

    def table(self) -> Frame:
        """A table of each trip's plan against what happened, in the layout of trips.csv."""
        return frame(map(self._line, self.outcomes), _COLUMNS)

    def _line(self, outcome: TripOutcome) -> list[object]:
        actual, text = outcome.actual, self.schedule.dataset.clock.text
        line: list[object] = [actual.forward_path, outcome.state, outcome.is_reported]
        on_time = self._is_on_time(outcome) if outcome.plan else None
        line += [outcome.tonnes, outcome.late_min, on_time, actual.reason]
        for name in _COMPARED:
            values = getattr(outcome.plan, name, None), getattr(actual, name)
            line += [text(v) if name in TIMES and v is not None else v for v in values]
        return line

    def _is_on_time(self, outcome: TripOutcome) -> bool:
        limit = self.schedule.dataset.settings.on_time_min
        return outcome.late_min is not None and outcome.late_min <= limit


def review(dataset: Dataset, schedule: Trips, actuals: Iterable[Actual]) -> Review:
    """Compare a plan with what happened, and fit the delay settings. See docs/actuals.md.

    Args:
        dataset: the plan's.
        schedule: the plan: a result, a schedule, or trips from `read_schedule`.
        actuals: the log, as `read_actuals` returns it. A trip with no record ran to plan.

    Returns:
        The figures in all and trip by trip, and the fitted settings. The dataset is not changed.

    Raises:
        DatasetError: the dataset is not valid, or a record cannot be true.
        ValueError: the schedule names something that the dataset lacks, or uses a path twice.
    """
    ensure_valid(dataset.with_fixed(()))  # an outage that was entered since may break a fixed trip
    planned, log = roundtrips_of("schedule", schedule), list(actuals)
    for path, uses in Counter(trip.forward_path for trip in planned).items():
        if uses > 1:
            raise ValueError(f"the schedule has {uses} trips on {path}, which a log cannot name")
    plan = Schedule.of(dataset, planned)
    published = published_trips("schedule", plan)
    log = as_recorded(plan, checked_log(dataset, published, log))
    return Review(schedule=plan, outcomes=outcomes_of(plan, log), **fit(plan, log)._asdict())
