"""The forms for what has gone wrong today, and the list of what waits for the next replan."""

from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple

import streamlit as st

from hvcc_core import Outage
from hvcc_core.data import MINUTES_PER_DAY, OUTAGE_KINDS, Minute, size_limits
from hvcc_core.operations import (
    Disruption,
    OrderChange,
    OutageChange,
    applies_to,
    describe_disruption,
    open_outages,
    resources_of,
    running_late,
)
from hvcc_planner.dashboard.shell.session import bound, remembered
from hvcc_planner.dashboard.widgets.text import md
from hvcc_planner.figures.time_axis import outage_label
from hvcc_planner.vocabulary import heading
from hvcc_planner.workspace.replanning import REPLAN, add_disruptions, remove_disruption
from hvcc_planner.workspace.state import Workspace

_USUAL_HOURS = 8.0
USUAL_LATE_MIN = 60


class Form(NamedTuple):
    """`read` gives None for a form left empty, and raises ValueError for one half filled in."""

    keys: tuple[str, ...]  # of its widgets, the one that names its subject first
    read: Callable[[Workspace, datetime], Disruption | None]


def outage_form(space: Workspace, now: datetime) -> None:
    left, right = st.columns([3, 2])
    kind = right.selectbox(
        "Kind",
        OUTAGE_KINDS,
        format_func=heading,
        **remembered("outage_kind", "dumper"),
    )
    names = resources_of(space.dataset, kind)
    chosen = remembered("outage_of", None, names.__contains__)
    left.selectbox("What is out", names, index=None, placeholder="Nothing", **chosen)
    left.datetime_input("From", format="YYYY-MM-DD", **remembered("outage_from", now, bool))
    hours = remembered("outage_hours", _USUAL_HOURS)
    right.number_input("For hours", 0.25, 2400.0, step=1.0, format="%g", **hours)
    _buttons(space, now, OUTAGE, "Add outage", ":material/add:")


def late_form(space: Workspace, now: datetime) -> None:
    left, right = st.columns([3, 2])
    names = resources_of(space.dataset, "train")
    chosen = remembered("late_train", None, names.__contains__)
    left.selectbox("Which train", names, index=None, placeholder="None", **chosen)
    minutes = remembered("late_minutes", USUAL_LATE_MIN)
    right.number_input("Minutes late", 1, MINUTES_PER_DAY, step=15, **minutes)
    _buttons(space, now, LATE, "Add delay", ":material/add:")


def train_holds(space: Workspace, now: datetime) -> list[Outage]:
    """The trains' outages and delays that wait for a replan, with any still in its form."""
    entered = [*space.work.disruptions, st.session_state["late_train"] and _late(space, now)]
    return [
        one for one in dict.fromkeys(entered) if isinstance(one, Outage) and one.kind == "train"
    ]


def order_form(space: Workspace, now: datetime) -> None:
    orders = space.dataset.components
    left, right = st.columns([3, 2])
    name = left.selectbox(
        "Order",
        list(orders),
        index=None,
        placeholder="None",
        format_func=lambda name: f"{name}, from {orders[name].load_point}",
        **remembered("order_changed", None, orders.__contains__),
    )
    right.number_input(
        "New tonnes",
        0.0,
        float(size_limits.LARGEST_NUMBER),
        value=None,
        step=100.0,
        format="%.0f",
        placeholder=f"Now {orders[name].tonnes:,.0f}" if name else None,
        help="0 cancels the order.",
        **remembered("order_tonnes", None),
    )
    _buttons(space, now, ORDER, "Change order", ":material/edit:")


def retiming_form(space: Workspace, now: datetime) -> None:
    clock, minute = space.dataset.clock, _minute(space, now)
    outages = open_outages(space.dataset, minute)
    outage = st.selectbox(
        "Which outage",
        outages,
        index=None,
        placeholder="None" if outages else "No outage is still to come",
        format_func=partial(outage_label, clock),
        **remembered("retimed", None, outages.__contains__),
    )
    for column, label, end in zip(st.columns(2), ("Starts", "Ends"), ("start", "end"), strict=True):
        usual = clock.shown(getattr(outage, end)) if outage else now
        typed = space.memory.get(f"retimed_{end}")
        column.datetime_input(
            label,
            format="YYYY-MM-DD",
            disabled=outage is None,
            **bound(
                f"retimed_{end}",
                typed[1] if typed and typed[0] == outage and typed[1] else usual,
                partial(_keep_time, space, end, outage),
            ),
        )
    if st.button("End it now", icon=":material/check:", disabled=outage is None) and outage:
        add_disruptions(space, OutageChange(outage, outage.start, minute))
        _clear(space, RETIMED)
        st.rerun()
    _buttons(space, now, RETIMED, "Change outage", ":material/edit:")


def _keep_time(space: Workspace, end: str, outage: Outage | None, time: datetime | None) -> None:
    space.memory[f"retimed_{end}"] = outage, time


def _minute(space: Workspace, now: datetime) -> Minute:
    """For lists and previews, where a time that daylight saving makes doubtful need not fail."""
    try:
        return space.dataset.clock.minute(now)
    except ValueError:
        return space.dataset.clock.minute(now - timedelta(hours=2))


def take(space: Workspace, now: datetime, *forms: Form) -> bool:
    """Move what the forms hold to the list and empty them, or say why not and return False."""
    try:
        entered = [form.read(space, now) for form in forms]
    except ValueError as why:
        st.error(md(why))
        return False
    add_disruptions(space, *filter(None, entered))
    for form in forms:
        _clear(space, form)
    return True


def listing(space: Workspace) -> None:
    for number, one in enumerate(space.work.disruptions):
        text = describe_disruption(space.dataset, one)
        line = f":orange[:material/warning:] {md(text[0].upper() + text[1:])}"
        if not applies_to(space.dataset, one):
            line += " :red-badge[Not in this dataset]"
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(line, width="stretch")
            st.button(
                "Remove",
                key=f"remove_disruption_{number}",
                type="tertiary",
                disabled=space.is_running(REPLAN),
                on_click=remove_disruption,
                args=(space, one),
            )


def _buttons(space: Workspace, now: datetime, form: Form, label: str, icon: str) -> None:
    empty = st.session_state[form.keys[0]] is None
    with st.container(horizontal=True):
        adding = st.button(label, icon=icon, disabled=empty)
        st.button(
            "Clear", key=f"clear_{label}", type="tertiary", on_click=_clear, args=(space, form)
        )
    if adding and take(space, now, form):
        st.rerun()


def _clear(space: Workspace, form: Form) -> None:
    for key in form.keys:
        space.memory.pop(key, None)


def _outage(space: Workspace, now: datetime) -> Outage | None:
    resource, start, hours = (st.session_state[key] for key in OUTAGE.keys)
    if resource is None and (start, hours) == (now, _USUAL_HOURS):
        return None
    if resource is None:
        raise ValueError(
            "The outage has a time but no name. Choose what is out, or clear the form."
        )
    first, kind = space.dataset.clock.minute(start), st.session_state["outage_kind"]
    return Outage(kind, resource, first, first + round(60 * hours), "Disruption")


def _late(space: Workspace, now: datetime) -> Outage | None:
    train, minutes = (st.session_state[key] for key in LATE.keys)
    if train is None and minutes != USUAL_LATE_MIN:
        raise ValueError("The delay has minutes but no train. Choose one, or clear the form.")
    return None if train is None else running_late(train, _minute(space, now), minutes)


def _retimed(space: Workspace, now: datetime) -> OutageChange | None:
    outage, *times = (st.session_state[key] for key in RETIMED.keys)
    if outage is None:
        return None
    start, end = map(space.dataset.clock.minute, times)
    if end < start:
        raise ValueError("The outage would end before it starts.")
    return None if (start, end) == (outage.start, outage.end) else OutageChange(outage, start, end)


def _order_change(space: Workspace, now: datetime) -> OrderChange | None:
    name, tonnes = (st.session_state[key] for key in ORDER.keys)
    if name is None and tonnes is None:
        return None
    if name is None or tonnes is None:
        raise ValueError("To change an order, give both the order and its new tonnes.")
    return OrderChange(name, tonnes)


OUTAGE = Form(("outage_of", "outage_from", "outage_hours"), _outage)
LATE = Form(("late_train", "late_minutes"), _late)
ORDER = Form(("order_changed", "order_tonnes"), _order_change)
RETIMED = Form(("retimed", "retimed_start", "retimed_end"), _retimed)
FORMS = OUTAGE, LATE, ORDER, RETIMED
