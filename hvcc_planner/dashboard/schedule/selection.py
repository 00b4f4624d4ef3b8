"""The bar under the Schedule page that acts on the selected trips."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from hvcc_core import Schedule, Trip, alternatives
from hvcc_core.data import MINUTES_PER_DAY
from hvcc_core.operations import departed_trips
from hvcc_planner.dashboard.replan.disruptions import USUAL_LATE_MIN
from hvcc_planner.dashboard.schedule import pins
from hvcc_planner.dashboard.widgets.dialogs import close_dialog, dialog_button
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.figures.time_axis import when
from hvcc_planner.figures.view import View
from hvcc_planner.workspace.drafting import edit_trips
from hvcc_planner.workspace.replanning import report_late
from hvcc_planner.workspace.state import Workspace


def bar(space: Workspace, view: View) -> None:
    trips = [view.trips[place] for place in sorted(view.chosen)]
    if not trips:
        return
    with st.bottom, st.container(horizontal=True, vertical_alignment="center", key="selection"):
        st.markdown(_describe(view.schedule, trips), width="stretch")
        pins.buttons(space, trips, "selected")
        st.button(
            "Whole train",
            icon=":material/train:",
            help="Select every trip of the same train.",
            on_click=_select_trains,
            args=(space, view.schedule, {trip.train for trip in trips}),
        )
        dialog_button(
            "Alternatives",
            "Other ways to run this trip",
            partial(_alternatives, space, view.schedule),
            trips[0],
            width="large",
            icon=":material/alt_route:",
            disabled=len(trips) > 1,
        )
        dialog_button(
            "Running late",
            "This train is running late",
            partial(_running_late, space, view.schedule),
            trips[0],
            icon=":material/schedule:",
            disabled=len(trips) > 1 or bool(space.draft),
        )
        st.button(
            "Remove",
            icon=":material/delete:",
            on_click=edit_trips,
            args=(space, dict.fromkeys(trip.roundtrip for trip in trips)),
        )
        st.button("Deselect", type="tertiary", on_click=setattr, args=(space, "selected", ()))


def _describe(schedule: Schedule, trips: Sequence[Trip]) -> str:
    gone = len(departed_trips(schedule.dataset).intersection(trip.roundtrip for trip in trips))
    if len(trips) > 1:
        total = f"**{count(len(trips), 'trip')}**, {sum(trip.tonnes for trip in trips):,.0f} t"
        return total + (f", {gone} already departed" if gone else "")
    trip = trips[0]
    return (
        f"**{md(trip.train)} to {md(trip.load_point)}**, {trip.tonnes:,.0f} t of "
        f"{md(trip.component)}, {'departed' if gone else 'departs'} "
        f"{when(schedule.dataset.clock, trip.depart)}"
    )


def _select_trains(space: Workspace, schedule: Schedule, trains: set[str]) -> None:
    space.selected = tuple(trip.roundtrip for trip in schedule.trips if trip.train in trains)


def _alternatives(space: Workspace, schedule: Schedule, trip: Trip) -> None:
    st.markdown(_describe(schedule, [trip]))
    found = alternatives(schedule, trip.roundtrip)
    if not found:
        st.info("No other train, path, dumper or stacker fits around the rest of the schedule.")
        return
    st.caption("Best first, with the change in score. Each fits around all the other trips.")
    for rank, option in enumerate(found):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{option.gain:+.3f}**", width=70)
            departs = when(schedule.dataset.clock, option.trip.depart)
            timing = f":gray[departs {departs}, idles {option.trip.idle} min]"
            st.markdown(f"{md(option.detail)} {timing}", width="stretch")
            if st.button("Use this", key=f"alternative_{rank}"):
                edit_trips(space, {trip.roundtrip: option.trip.roundtrip})
                close_dialog()


def _running_late(space: Workspace, schedule: Schedule, trip: Trip) -> None:
    st.markdown(_describe(schedule, [trip]))
    moments = {
        "On the way to the mine": trip.depart + 1,
        "On the way home": trip.leave + 1,
        "Before it leaves the port": trip.depart,
    }
    minutes = st.number_input("Minutes late", 1, MINUTES_PER_DAY, USUAL_LATE_MIN, step=15)
    now = moments[st.radio("Where", list(moments))]
    st.caption(f"This sets **Now** on the Replan page to {when(schedule.dataset.clock, now)}.")
    if st.button("See which trips are hit", type="primary"):
        report_late(space, trip.train, now, minutes)
        close_dialog("pages/replan.py")
