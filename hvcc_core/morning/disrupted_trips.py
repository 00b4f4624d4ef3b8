"""Says, in a planner's words, how and why a departed trip does not run as published."""

from dataclasses import dataclass

from hvcc_core.analysis.changes import differences
from hvcc_core.model import rules
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.departed import DepartedTrip
from hvcc_core.model.phrases import describe_outage, weigh
from hvcc_core.model.records import DIRECTIONS, Roundtrip
from hvcc_core.schedules.check import describe

REPORTED = "the log says so"
_SHOWN = {"depart": "departure", "arrive": "loading", "dump": "dumping"}
_ENDS = {"loaded": "end of loading", "dumped": "end of dumping"}


@dataclass(frozen=True)
class DisruptedTrip:
    """A departed trip that does not run as published, and its repair if it has one."""

    roundtrip: Roundtrip
    reason: str
    outcome: str
    repair: Roundtrip | None = None
    train_held: bool = False

    def __str__(self) -> str:
        return f"{describe(self.roundtrip)} is {self.outcome}: {self.reason}"


def disruption_of(
    dataset: Dataset, trip: Roundtrip, was: DepartedTrip, row: DepartedTrip, is_reported: bool
) -> DisruptedTrip | None:
    """How and why a trip differs from its plan, if it does.

    `was` is the trip's row as it was published, and `row` as it is now.
    """
    now, train = dataset.settings.now or 0, row.roundtrip.train
    if row.status == "cancelled":
        outcome = "cancelled" if is_reported else "cancelled, as it cannot have left"
        if why := None if is_reported else dataset.unknown_name(row):
            return DisruptedTrip(trip, why, "left out of the plan")
        return DisruptedTrip(trip, row.reason or REPORTED, outcome)
    if row.status == "delivered":
        free = row.free or dataset.ends
        outcome = f"off the plan, and {train} is away until {dataset.clock.text(free)}"
        return DisruptedTrip(trip, dataset.unknown_name(row) or "", outcome, train_held=free > now)
    if row.status == "stranded":
        why = "no path can bring it home"
        why = why if was.status == "stranded" else f"{_cause(dataset, was, row)}, and {why}"
        return DisruptedTrip(
            trip, why, f"stranded, and {train} is held out of the plan", None, True
        )
    if not (changes := "; ".join(_changes(dataset, trip, was, row))):
        return None
    if is_reported:
        return DisruptedTrip(
            trip, row.reason or REPORTED, f"not as planned ({changes})", row.roundtrip
        )
    return DisruptedTrip(trip, _cause(dataset, was, row), f"repaired ({changes})", row.roundtrip)


def _changes(dataset: Dataset, trip: Roundtrip, was: DepartedTrip, row: DepartedTrip) -> list[str]:
    def moved(labels: dict[str, str]) -> list[str]:
        pairs = ((label, was.time(name), row.time(name)) for name, label in labels.items())
        return [
            f"{label} {dataset.clock.text(old)} → {dataset.clock.text(new)}"
            for label, old, new in pairs
            if old and new and old != new
        ]

    load = (
        [f"load {weigh(was.tonnes)} → {weigh(row.tonnes)}"]
        if was.tonnes not in (0, row.tonnes)
        else []
    )
    return [*differences(trip, row.roundtrip), *(moved(_SHOWN) or moved(_ENDS)), *load]


def _cause(dataset: Dataset, was: DepartedTrip, row: DepartedTrip) -> str:
    """The first thing in the data that stops the trip from running as it was published."""
    if was.dump is None or (row.dump is not None and row.dump < was.dump):
        return (
            "there is room for it sooner"
            if any(was.waits) or was.dump is None
            else "its paths have changed"
        )
    for hold in was.holds(dataset.ends):
        for outage in dataset.outages_of(hold.kind, hold.resource):
            if hold.overlaps(outage.start, outage.end):
                return describe_outage(dataset, outage)
    junction = dataset.load_points[row.load_point or ""].junction
    for direction in DIRECTIONS:
        field = f"{direction}_path"
        path = getattr(dataset, f"{field}s").get(name := getattr(was.roundtrip, field))
        if path is None and getattr(row.roundtrip, field) != name:
            return f"the dataset has no {direction} path called {name}"
        if path and junction in path.at:
            for closed, at in rules.closed_passings(dataset, direction, path, junction):
                return f"{name} passes {closed} at {dataset.clock.text(at)}, when it is closed"
    if why := dataset.unknown_name(was):
        return why
    is_retimed = (was.arrive, was.dump) != (row.arrive, row.dump)
    return "another train is in its way" if is_retimed else "the data has changed since it left"
