"""Pinned trips, which every solve keeps. They are the fixed trips that have yet to depart."""

from collections.abc import Collection, Sequence

import streamlit as st

from hvcc_core import Roundtrip, Trip
from hvcc_planner.dashboard.schedule.filters import time_slider
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.figures.view import View
from hvcc_planner.workspace.drafting import pin, unpin
from hvcc_planner.workspace.state import Workspace


def buttons(space: Workspace, trips: Sequence[Trip], key: str) -> None:
    """Draw Pin and Unpin, each for those of the trips that it would change."""
    fixed, pins = space.dataset.fixed, space.dataset.pins
    loose = [trip.roundtrip for trip in trips if trip.roundtrip not in fixed]
    pinned = [trip.roundtrip for trip in trips if trip.roundtrip in pins]
    for label, icon, action, targets in (
        ("Pin", ":material/keep:", _pin, loose),
        ("Unpin", ":material/keep_off:", unpin, pinned),
    ):
        st.button(
            f"{label} {len(targets)}" if len(trips) > 1 and targets else label,
            key=f"{label.lower()}_{key}",
            icon=icon,
            disabled=not targets,
            on_click=action,
            args=(space, targets),
        )


def menu(space: Workspace, view: View) -> None:
    """Draw the menu that pins or unpins many trips at once."""
    with st.popover("Pins", icon=":material/keep:", key="pins"), st.container(width=400):
        st.caption("Every solve keeps the pinned trips and plans around them.")
        trains = st.multiselect(
            "Trips of these trains", list(view.dataset.trains), placeholder="All trains"
        )
        st.markdown(":small[that depart between]")
        since, until = time_slider(space, "pin_window", view.schedule)
        trips = [
            trip
            for trip in view.schedule.trips
            if since <= trip.depart < until and (trip.train in trains or not trains)
        ]
        with st.container(horizontal=True):
            buttons(space, trips, "many")
            st.button(
                "Clear all pins",
                type="tertiary",
                disabled=not space.dataset.pins,
                on_click=unpin,
                args=(space, space.dataset.fixed),
            )


def _pin(space: Workspace, roundtrips: Collection[Roundtrip]) -> None:
    if broken := pin(space, roundtrips):
        why = f"It would break {count(len(broken), 'rule')}. {md(broken[0].message)}."
        st.toast(f"**Nothing was pinned.** {why}", icon=":material/error:", duration="long")
