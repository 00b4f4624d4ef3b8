"""The filters and limits, each stated once for the check, the solver's builder and the analyses.

docs/new-rule.md says where a new one goes.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple, cast

from hvcc_core.model.clock import FAR_FUTURE, LONG_AGO, Clock, Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.quantities import exact
from hvcc_core.model.records import Component, Direction, LoadPoint, Train, TrainPath, names_in
from hvcc_core.model.timing import Time, passings


def train_faults(dataset: Dataset, train: Train, order: Component) -> Iterator[tuple[str, str]]:
    """The (rule, reason) of each thing that bars a train from an order at any time."""
    if not order.allows(train.operator):
        yield "operator", f"the component needs a train of {order.operator}"
    point = dataset.load_points[order.load_point]
    if not point.accepts(train.tonnes):
        yield "train_size", f"{point.name} cannot take {train.tonnes:,g} t trains"
    if not point.accepts_type(train.train_type):
        own = f"is of type {train.train_type}" if train.train_type else "has no type"
        wanted = " or ".join(names_in(point.train_types))
        yield "train_type", f"{point.name} takes trains of type {wanted}, and {train.name} {own}"


def can_carry(dataset: Dataset, train: Train, order: Component) -> bool:
    return not any(train_faults(dataset, train, order))


def most_tonnes(dataset: Dataset, order: Component) -> Fraction:
    """The most that a plan may bring. With nothing left it gets none, despite its tolerance."""
    left = dataset.to_plan(order)
    return exact(left) + exact(dataset.tolerance(order)) if left else Fraction()


def short_tonnes(dataset: Dataset, order: Component, railed: Fraction) -> Fraction:
    """What an order still lacks after these tonnes. It is 0 once the order is filled."""
    short = exact(dataset.to_plan(order)) - railed
    return short if short > exact(dataset.tolerance(order)) else Fraction()


def earliest_departure(train: Train) -> Minute:
    return LONG_AGO if train.available_from is None else train.available_from


def earliest_arrival(order: Component) -> Minute:
    """The start of an order's time window. A fixed trip is exempt from both ends."""
    return LONG_AGO if order.load_from is None else order.load_from


def latest_dumped(order: Component) -> Minute:
    return FAR_FUTURE if order.dump_by is None else order.dump_by


def latest_leave(dataset: Dataset, loaded: Time) -> Time:
    """The last minute at which the idle limit lets a loaded train leave. Fixed trips are exempt."""
    return loaded + dataset.settings.max_idle_min


def closed_passings(
    dataset: Dataset, direction: Direction, path: TrainPath, junction: str
) -> list[tuple[str, Minute]]:
    """Where and when a train on this path, to or from `junction`, meets a closed junction."""
    closed = {
        (outage.resource, at)
        for outage in dataset.junction_outages
        if outage.start <= (at := path.at.get(outage.resource, path.port)) < outage.end
        and outage.stops(direction)
    }
    return [stop for stop in passings(path, junction) if stop in closed] if closed else []


def reaches(dataset: Dataset, direction: Direction, path: TrainPath, junction: str) -> bool:
    """Whether a train can use this path between the port and a junction."""
    return junction in path.at and not closed_passings(dataset, direction, path, junction)


def capacity(dataset: Dataset, kind: str, resource: str) -> int:
    """How many trips may hold a resource at once."""
    return dataset.places_in_loop(resource) if kind == "load_point" else 1


class Quota(NamedTuple):
    """A limit on the trains that arrive at a load point in one period."""

    rule: str
    label: str
    column: str  # of load_points
    period: Callable[[Clock, Minute], str]  # names the unbroken stretch of time around an arrival

    def limit(self, point: LoadPoint) -> int | None:
        return cast(int | None, getattr(point, self.column))


QUOTAS = (
    Quota(
        rule="daily_cap",
        label="the daily limit",
        column="max_trains_per_day",
        period=lambda clock, arrive: f"on {clock.local(arrive).date()}",
    ),
)


def quota_used_up(
    dataset: Dataset, point: LoadPoint, taken: Sequence[Minute], arrivals: Sequence[Minute]
) -> list[bool]:
    """For each of `arrivals`, whether the arrivals at the `taken` times have used up a quota."""
    used_up, earlier = [False] * len(arrivals), [*dataset.arrivals_before(point.name), *taken]
    for quota in QUOTAS:
        if (limit := quota.limit(point)) is not None:
            counts = Counter(quota.period(dataset.clock, time) for time in earlier)
            for place, time in enumerate(arrivals):
                used_up[place] |= counts[quota.period(dataset.clock, time)] >= limit
    return used_up
