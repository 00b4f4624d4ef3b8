"""Phrases that the explanations share."""

from collections.abc import Sequence

from hvcc_core.model.dataset import Dataset
from hvcc_core.model.records import Component, Outage


def weigh(tonnes: float) -> str:
    return f"{tonnes:,.12g} t"


def listed(items: Sequence[str], separator: str = ", ", most: int = 12) -> str:
    """Items in words, as `a, b and c`, with a count in place of those past `most`."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return " and ".join(filter(None, [separator.join(items[:-1]), *items[-1:]]))


def describe_outage(dataset: Dataset, outage: Outage) -> str:
    start, end = map(dataset.clock.text, (outage.start, outage.end))
    subject = f"{outage.resource_kind.replace('_', ' ')} {outage.resource}"
    state = f"closed to {outage.closed_to} paths" if outage.closed_to else "out"
    return f"{subject} is {state} from {start} to {end}"


def describe_window(dataset: Dataset, order: Component) -> str:
    """An order's time window, in words that can follow "a trip that"."""
    ends = (("arrives at or after", order.load_from), ("is dumped by", order.dump_by))
    return " and ".join(f"{does} {dataset.clock.text(at)}" for does, at in ends if at is not None)
