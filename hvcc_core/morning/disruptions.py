"""What has gone wrong since a plan was published, and the dataset that results."""

import dataclasses
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from hvcc_core.io.schema.folding import with_exceptions
from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset, Table
from hvcc_core.model.phrases import describe_outage, weigh
from hvcc_core.model.records import Outage


@dataclass(frozen=True)
class OrderChange:
    """An order's new total, with any coal that has been delivered. A total of 0 cancels it."""

    component: str
    tonnes: float


@dataclass(frozen=True)
class OutageChange:
    """New times for one of the dataset's outages. If they leave it no length, it is lifted."""

    outage: Outage
    start: Minute
    end: Minute


Disruption = Outage | OrderChange | OutageChange
_LATE = "Running late"


def running_late(train: str, now: Minute, minutes: int) -> Outage:
    """The outage that stands for a late train.

    A late train is one that stands still, wherever it is, for that long from now.
    """
    return Outage("train", train, now, now + minutes, _LATE)


def disrupted(dataset: Dataset, disruptions: Sequence[Disruption]) -> Dataset:
    """The dataset with these disruptions. Of two changes to one thing, the last wins.

    Raises ValueError for a disruption of something that the dataset does not have.
    """
    for one in disruptions:
        if not applies_to(dataset, one):
            what = describe_disruption(dataset, one)
            raise ValueError(f"this dataset has no {_subject(one)}, so remove “{what}”")
    outages = dict.fromkeys(one for one in disruptions if isinstance(one, Outage))
    tonnes = {one.component: one.tonnes for one in disruptions if isinstance(one, OrderChange)}
    moved = {one.outage: one for one in disruptions if isinstance(one, OutageChange)}
    retimed = (
        dataclasses.replace(o, start=moved[o].start, end=moved[o].end) if o in moved else o
        for o in dataset.outages
    )
    kept = [outage for outage in retimed if outage.start < outage.end]
    changed = dataset.replace(
        outages=(*kept, *(one for one in outages if one not in dataset.outages)),
        components=Table(
            dataclasses.replace(order, tonnes=tonnes.get(name, order.tonnes))
            for name, order in dataset.components.items()
        ),
    )
    return with_exceptions(dataset, changed) if moved else changed


def overridden_totals(
    before: Dataset, after: Dataset, changes: Sequence[OrderChange]
) -> Iterator[str]:
    """A note on each changed order to which a table that came with it gives another total."""
    for name, tonnes in {change.component: change.tonnes for change in changes}.items():
        listed = after.components.get(name)
        if listed and after is not before and listed.tonnes != tonnes:
            yield f"Your change of {name} to {weigh(tonnes)} stands, whatever an added table says"


def open_outages(dataset: Dataset, now: Minute) -> list[Outage]:
    """The outages that are not over yet, the soonest first."""
    own = (o for o in dataset.outages if o.end > now)
    return sorted(own, key=lambda outage: outage.start)


def applies_to(dataset: Dataset, disruption: Disruption) -> bool:
    if isinstance(disruption, OutageChange):
        return disruption.outage in dataset.outages
    if isinstance(disruption, Outage):
        return disruption.resource in resources_of(dataset, disruption.kind)
    return disruption.component in dataset.components


def resources_of(dataset: Dataset, kind: str) -> list[str]:
    """The names that an outage of this kind can have."""
    if kind != "junction":
        return list(getattr(dataset, f"{kind}s"))
    paths = (*dataset.forward_paths.values(), *dataset.return_paths.values())
    return sorted({junction for path in paths for junction in path.at})


def describe_disruption(dataset: Dataset, disruption: Disruption) -> str:
    if isinstance(disruption, Outage) and disruption.reason == _LATE:
        minutes, since = disruption.end - disruption.start, dataset.clock.text(disruption.start)
        return f"{_subject(disruption)} is {minutes} min late at {since}"
    if isinstance(disruption, Outage):
        return describe_outage(dataset, disruption)
    if isinstance(disruption, OutageChange):
        start, end = map(dataset.clock.text, (disruption.start, disruption.end))
        fate = f"runs from {start} to {end}" if disruption.start < disruption.end else "is lifted"
        return f"the {_subject(disruption)} {fate}"
    order = dataset.components.get(disruption.component)
    was = f" from {weigh(order.tonnes)}" if order else ""
    return f"{_subject(disruption)} goes{was} to {weigh(disruption.tonnes)}"


def _subject(disruption: Disruption) -> str:
    if isinstance(disruption, OutageChange):
        return f"outage of {disruption.outage.resource}"
    if isinstance(disruption, Outage):
        return f"{disruption.kind.replace('_', ' ')} {disruption.resource}"
    return f"order {disruption.component}"
