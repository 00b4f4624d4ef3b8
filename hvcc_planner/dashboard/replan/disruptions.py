"""What has gone wrong today: outages and order changes that wait for the next replan."""

import dataclasses
from dataclasses import dataclass
from datetime import datetime

import streamlit as st

from hvcc_core import Dataset, Outage, Table
from hvcc_core.analysis import describe_outage, weigh
from hvcc_core.data import OUTAGE_KINDS
from hvcc_planner.dashboard.shell.session import remembered
from hvcc_planner.dashboard.widgets.text import md
from hvcc_planner.workspace.state import Workspace

PENDING = "disruptions"


@dataclass(frozen=True)
class OrderChange:
    """No tonnes at all cancels the order."""

    component: str
    tonnes: float


Disruption = Outage | OrderChange


def pending(space: Workspace) -> tuple[Disruption, ...]:
    """The disruptions entered so far, less any that name what the dataset no longer has."""
    return tuple(
        one
        for one in space.memory.get(PENDING, ())
        if (
            one.resource in _resources(space.dataset, one.kind)
            if isinstance(one, Outage)
            else one.component in space.dataset.components
        )
    )


def disrupted(dataset: Dataset, disruptions: tuple[Disruption, ...]) -> Dataset:
    outages = [one for one in disruptions if isinstance(one, Outage)]
    tonnes = {one.component: one.tonnes for one in disruptions if isinstance(one, OrderChange)}
    orders = (
        dataclasses.replace(order, tonnes=tonnes.get(name, order.tonnes))
        for name, order in dataset.components.items()
    )
    return dataset.replace(
        outages=(*dataset.outages, *outages),
        components=Table(order for order in orders if order.tonnes),
    )


def describe(dataset: Dataset, disruption: Disruption) -> str:
    if isinstance(disruption, Outage):
        return describe_outage(dataset, disruption)
    was = dataset.components[disruption.component].tonnes
    return f"order {disruption.component} goes from {weigh(was)} to {weigh(disruption.tonnes)}"


def outage_form(space: Workspace, now: datetime) -> None:
    dataset = space.dataset
    left, right = st.columns([3, 2])
    kind = right.selectbox(
        "Kind",
        OUTAGE_KINDS,
        format_func=lambda kind: kind.replace("_", " ").capitalize(),
        **remembered("outage_kind", "dumper"),
    )
    resource = left.selectbox("What is out", _resources(dataset, kind))
    start = left.datetime_input("From", now, format="YYYY-MM-DD")
    hours = right.number_input("For hours", 0.25, 2400.0, 8.0, step=1.0, format="%g")
    if st.button("Add outage", icon=":material/add:", disabled=resource is None):
        try:
            first = dataset.clock.minute(start)
        except ValueError as why:
            st.error(md(why))
        else:
            _add(space, Outage(kind, resource, first, first + round(60 * hours), "Disruption"))


def order_form(space: Workspace) -> None:
    orders = space.dataset.components
    left, right = st.columns([3, 2])
    name = left.selectbox(
        "Order", list(orders), format_func=lambda name: f"{name}, from {orders[name].load_point}"
    )
    if name is None:
        return
    tonnes = right.number_input(
        "New tonnes",
        min_value=0.0,
        value=float(orders[name].tonnes),
        step=100.0,
        format="%.0f",
        help="0 cancels the order.",
        key=f"order_tonnes_{name}",
    )
    if st.button("Change order", icon=":material/edit:"):
        _add(space, OrderChange(name, tonnes))


def listing(space: Workspace) -> None:
    disruptions = pending(space)
    for number, one in enumerate(disruptions):
        text = describe(space.dataset, one)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                f":orange[:material/warning:] {md(text[0].upper() + text[1:])}", width="stretch"
            )
            st.button(
                "Remove",
                key=f"remove_disruption_{number}",
                type="tertiary",
                on_click=space.memory.update,
                args=({PENDING: disruptions[:number] + disruptions[number + 1 :]},),
            )


def _add(space: Workspace, disruption: Disruption) -> None:
    space.memory[PENDING] = tuple(dict.fromkeys([*pending(space), disruption]))


def _resources(dataset: Dataset, kind: str) -> list[str]:
    if kind != "junction":
        return list(getattr(dataset, f"{kind}s"))
    return sorted({name for path in dataset.return_paths.values() for name in path.at})
