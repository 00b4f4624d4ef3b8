"""The ways to give a load point, a ship or an order more of its coal, or give it sooner."""

from collections.abc import Callable
from dataclasses import replace

from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.records import Component
from hvcc_core.schedules.schedule import group_of


def with_floor(dataset: Dataset, load_point: str, percent: float) -> Dataset:
    _orders_of(dataset, "load_point", load_point)
    point = replace(dataset.load_points[load_point], min_coverage_percent=percent)
    return dataset.replace(load_points={**dataset.load_points, load_point: point})


def with_priority(dataset: Dataset, by: str, name: str, times: float) -> Dataset:
    """The dataset with a higher priority for the orders of one load point, ship or order.

    `by` says which, as it does for `Schedule.coverage`.
    """
    return _changed(
        dataset, by, name, lambda c: replace(c, priority_factor=times * c.priority_factor)
    )


def with_ship_first(dataset: Dataset, ship: str, times: float) -> Dataset:
    """The dataset with one ship's orders ahead of the others.

    Priority buys an earlier dump only through the ships term, so that is switched on too.
    """
    weights = dataset.settings.weights
    dataset = dataset.with_settings(weights=replace(weights, ships=weights.ships or 1.0))
    return with_priority(dataset, "ship", ship, times)


def with_deadline(dataset: Dataset, by: str, name: str, dump_by: Minute) -> Dataset:
    return _changed(dataset, by, name, lambda order: replace(order, dump_by=dump_by))


def _changed(
    dataset: Dataset, by: str, name: str, change: Callable[[Component], Component]
) -> Dataset:
    changed = {order.name: change(order) for order in _orders_of(dataset, by, name)}
    return dataset.replace(components={**dataset.components, **changed})


def _orders_of(dataset: Dataset, by: str, name: str) -> list[Component]:
    orders = [c for c in dataset.components.values() if group_of(dataset, c.name, by) == name]
    if not orders:
        raise ValueError(f"the data no longer has an order for {name}")
    return orders
