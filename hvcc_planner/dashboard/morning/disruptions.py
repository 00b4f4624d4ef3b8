"""The forms for what has gone wrong today, and the list of what waits for the next update."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple

import streamlit as st

from hvcc_core import Dataset, Outage
from hvcc_core.io.schema import OUTAGE_KINDS, size_limits
from hvcc_core.model import MINUTES_PER_DAY, Minute
from hvcc_core.morning import (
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
from hvcc_planner.workspace.jobs.morning import UPDATE, add_disruptions, remove_disruption
from hvcc_planner.workspace.state import Workspace

_USUAL_HOURS = 8.0
USUAL_LATE_MIN = 60
_WAYS = {"both": "Both directions", "forward": "Forward paths", "return": "Return paths"}


class Form(NamedTuple):
    """One of the forms for a disruption.

    `read` gives None for a form left empty, and raises ValueError for one half filled in.
    """

    keys: tuple[str, ...]  # of its widgets, the one that names its subject first
    read: Callable[[Dataset, datetime], Disruption | None]


def forms(space: Workspace, dataset: Dataset, now: datetime) -> list[Disruption]:
    """Draw the forms and the list, and return what is filled in but not yet on the list."""
    tabs = st.tabs(["Outage", "Late train", "Change an order", "Change an outage"])
    for tab, draw in zip(
        tabs, (_outage_form, _late_form, _order_form, _retiming_form), strict=True
    ):
        with tab:
            draw(space, dataset, now)
    _listing(space, dataset)
    filled = []
    for form in _FORMS:
        with suppress(ValueError):  # `take` says what a form still lacks
            filled.append(form.read(dataset, now))
    return [one for one in filled if one]


def _outage_form(space: Workspace, dataset: Dataset, now: datetime) -> None:
    left, right = st.columns([3, 2])
    kind = right.selectbox(
        "Kind",
        OUTAGE_KINDS,
        format_func=heading,
        **remembered("outage_kind", "dumper"),
    )
    names = resources_of(dataset, kind)
    chosen = remembered("outage_of", None, names.__contains__)
    left.selectbox("What is out", names, index=None, placeholder="Nothing", **chosen)
    left.datetime_input("From", format="YYYY-MM-DD", **remembered("outage_from", now, bool))
    hours = remembered("outage_hours", _USUAL_HOURS)
    right.number_input("For hours", 0.25, 2400.0, step=1.0, format="%g", **hours)
    if kind == "junction":
        ways = remembered("outage_way", "both")
        st.radio("Closed to", list(_WAYS), format_func=_WAYS.__getitem__, horizontal=True, **ways)
    _buttons(space, dataset, now, OUTAGE, "Add outage", ":material/add:")


def _late_form(space: Workspace, dataset: Dataset, now: datetime) -> None:
    left, right = st.columns([3, 2])
    names = resources_of(dataset, "train")
    chosen = remembered("late_train", None, names.__contains__)
    left.selectbox("Which train", names, index=None, placeholder="None", **chosen)
    minutes = remembered("late_minutes", USUAL_LATE_MIN)
    right.number_input("Minutes late", 1, MINUTES_PER_DAY, step=15, **minutes)
    _buttons(space, dataset, now, LATE, "Add delay", ":material/add:")


def _order_form(space: Workspace, dataset: Dataset, now: datetime) -> None:
    orders = dataset.components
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
        "New total, in tonnes",
        0.0,
        float(size_limits.LARGEST_NUMBER),
        value=None,
        step=100.0,
        format="%.0f",
        placeholder=f"Now {orders[name].tonnes:,.0f}" if name else None,
        help="The total counts the coal that has been delivered. 0 cancels the order.",
        **remembered("order_tonnes", None),
    )
    if name and (delivered := dataset.delivered_tonnes(name)):
        st.caption(f"Up to the last update, {delivered:,.0f} t of it had been delivered.")
    _buttons(space, dataset, now, ORDER, "Change order", ":material/edit:")


def _retiming_form(space: Workspace, dataset: Dataset, now: datetime) -> None:
    clock, minute = dataset.clock, minute_of(dataset, now)
    outages = open_outages(dataset, minute)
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
    _buttons(space, dataset, now, RETIMED, "Change outage", ":material/edit:")


def _keep_time(space: Workspace, end: str, outage: Outage | None, time: datetime | None) -> None:
    space.memory[f"retimed_{end}"] = outage, time


def minute_of(dataset: Dataset, now: datetime) -> Minute:
    """The plan minute of `now`, for lists and previews.

    These need not fail at a time that daylight saving makes doubtful.
    """
    try:
        return dataset.clock.minute(now)
    except ValueError:
        return dataset.clock.minute(now - timedelta(hours=2))


def take(space: Workspace, dataset: Dataset, now: datetime, *forms: Form) -> bool:
    """Move what these forms, or all, hold to the list. Or say why not, and return False."""
    forms = forms or _FORMS
    try:
        entered = [form.read(dataset, now) for form in forms]
    except ValueError as why:
        st.error(md(why))
        return False
    add_disruptions(space, *filter(None, entered))
    for form in forms:
        _clear(space, form)
    return True


def _listing(space: Workspace, dataset: Dataset) -> None:
    for number, one in enumerate(space.work.disruptions):
        text = describe_disruption(dataset, one)
        line = f":orange[:material/warning:] {md(text[0].upper() + text[1:])}"
        if not applies_to(dataset, one):
            line += " :red-badge[Not in this dataset]"
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(line, width="stretch")
            st.button(
                "Remove",
                key=f"remove_disruption_{number}",
                type="tertiary",
                disabled=space.is_running(UPDATE),
                on_click=remove_disruption,
                args=(space, one),
            )


def _buttons(
    space: Workspace, dataset: Dataset, now: datetime, form: Form, label: str, icon: str
) -> None:
    empty = st.session_state[form.keys[0]] is None
    with st.container(horizontal=True):
        adding = st.button(label, icon=icon, disabled=empty)
        st.button(
            "Clear", key=f"clear_{label}", type="tertiary", on_click=_clear, args=(space, form)
        )
    if adding and take(space, dataset, now, form):
        st.rerun()


def _clear(space: Workspace, form: Form) -> None:
    for key in form.keys:
        space.memory.pop(key, None)


def _outage(dataset: Dataset, now: datetime) -> Outage | None:
    resource, start, hours = (st.session_state[key] for key in OUTAGE.keys[:3])
    if resource is None and (start, hours) == (now, _USUAL_HOURS):
        return None
    if resource is None:
        raise ValueError(
            "The outage has a time but no name. Choose what is out, or clear the form."
        )
    first, kind = dataset.clock.minute(start), st.session_state["outage_kind"]
    is_one_way = kind == "junction" and st.session_state["outage_way"] != "both"
    way = st.session_state["outage_way"] if is_one_way else None
    return Outage(kind, resource, first, first + round(60 * hours), "Disruption", way)


def _late(dataset: Dataset, now: datetime) -> Outage | None:
    train, minutes = (st.session_state[key] for key in LATE.keys)
    if train is None and minutes != USUAL_LATE_MIN:
        raise ValueError("The delay has minutes but no train. Choose one, or clear the form.")
    return None if train is None else running_late(train, minute_of(dataset, now), minutes)


def _retimed(dataset: Dataset, now: datetime) -> OutageChange | None:
    outage, *times = (st.session_state[key] for key in RETIMED.keys)
    if outage is None:
        return None
    start, end = map(dataset.clock.minute, times)
    if end < start:
        raise ValueError("The outage would end before it starts.")
    return None if (start, end) == (outage.start, outage.end) else OutageChange(outage, start, end)


def _order_change(dataset: Dataset, now: datetime) -> OrderChange | None:
    name, tonnes = (st.session_state[key] for key in ORDER.keys)
    if name is None and tonnes is None:
        return None
    if name is None or tonnes is None:
        raise ValueError("To change an order, give both the order and its new total.")
    return OrderChange(name, tonnes)


OUTAGE = Form(("outage_of", "outage_from", "outage_hours", "outage_way"), _outage)
LATE = Form(("late_train", "late_minutes"), _late)
ORDER = Form(("order_changed", "order_tonnes"), _order_change)
RETIMED = Form(("retimed", "retimed_start", "retimed_end"), _retimed)
_FORMS = OUTAGE, LATE, ORDER, RETIMED
