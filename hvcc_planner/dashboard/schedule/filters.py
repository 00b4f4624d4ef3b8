"""The Schedule page's filters."""

import math

import streamlit as st

from hvcc_core import Schedule
from hvcc_core.model import Minute
from hvcc_planner.dashboard.schedule.drafts import Shown
from hvcc_planner.dashboard.schedule.moves import refusal
from hvcc_planner.dashboard.shell.session import bound, remembered
from hvcc_planner.dashboard.widgets.text import count
from hvcc_planner.figures.gantt import COLOURINGS
from hvcc_planner.figures.time_axis import when
from hvcc_planner.figures.view import FACETS, View, facets, horizon
from hvcc_planner.vocabulary import expectation
from hvcc_planner.workspace.state import Workspace

_MOST_STEPS = 400


def filter_bar(space: Workspace, shown: Shown) -> View:
    about = [facets(shown.schedule.dataset, trip) for trip in shown.schedule.trips]
    with st.container(horizontal=True, vertical_alignment="center", key="filters"):
        only = [(f, _pick(space, f, sorted({trip[f] for trip in about}))) for f in FACETS]
        is_narrowed = any(space.memory.get("window", ()))
        with st.popover("Some days" if is_narrowed else "All days"), st.container(width=460):
            window = time_slider(space, "window", shown.schedule)
    colour_by, refused = space.memory.get("colour_by", "phase"), refusal(space)
    return View(
        shown.schedule,
        only=only,
        window=window if window != horizon(shown.schedule) else None,
        selected=space.selected,
        pinned=space.dataset.pins,
        violations=shown.violations,
        colour_by="phase" if colour_by == "risk" and shown.violations else colour_by,
        blockers=refused.blockers if refused else (),
    )


def colour_picker() -> None:
    st.selectbox(
        "Colour by",
        COLOURINGS,
        format_func=lambda name: f"Colour by {name.replace('_', ' ')}",
        label_visibility="collapsed",
        width=195,
        **remembered("colour_by", "phase"),
    )


def summary(view: View) -> str:
    total = count(len(view.schedule.trips), "trip")
    trips = (
        total if len(view.trips) == len(view.schedule.trips) else f"{len(view.trips)} of {total}"
    )
    likely = f" ({expectation(view.schedule)})" if trips == total and not view.violations else ""
    tonnes = sum(trip.tonnes for trip in view.trips)
    return f"{trips}, {tonnes:,.0f} t{likely}. Click or drag a trip, or use Tab and the arrow keys."


def time_slider(space: Workspace, key: str, schedule: Schedule) -> tuple[Minute, Minute]:
    start, end = horizon(schedule)
    steps = [*range(start, end, 60 * math.ceil((end - start) / 60 / _MOST_STEPS)), end]
    # An end left alone is remembered as open, so that it follows the next schedule's horizon.
    since, until = space.memory.get(key, (None, None))
    since, until = since if since in steps else start, until if until in steps else end

    def store(window: tuple[Minute, Minute]) -> None:
        space.memory[key] = tuple(None if m in (start, end) else m for m in window)

    labels = {minute: when(schedule.dataset.clock, minute) for minute in steps}
    if len(set(labels.values())) < len(steps):  # the slider tells steps apart by their labels
        labels = {minute: schedule.dataset.clock.text(minute) for minute in steps}
    st.select_slider(
        "Time",
        steps,
        value=(start, end),
        format_func=labels.__getitem__,
        label_visibility="collapsed",
        **bound(key, (since, until), store),
    )
    return since, max(until, since + 60)


def _pick(space: Workspace, facet: str, options: list[str]) -> list[str]:
    key, name = f"only_{facet}", facet.replace("_", " ")
    kept = [value for value in space.memory.get(key, ()) if value in options]
    return st.multiselect(
        name.capitalize(),
        options,
        placeholder=f"All {name}s",
        label_visibility="collapsed",
        **bound(key, kept, lambda values: space.memory.update({key: values})),
    )
