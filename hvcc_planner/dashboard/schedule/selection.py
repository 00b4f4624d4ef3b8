"""The bar under the Schedule page that acts on the selected trips."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from hvcc_core import Schedule, Trip, alternatives
from hvcc_core.model import MINUTES_PER_DAY
from hvcc_planner.dashboard.morning.disruptions import USUAL_LATE_MIN
from hvcc_planner.dashboard.schedule import moves, pins
from hvcc_planner.dashboard.widgets.dialogs import close_dialog, dialog_button
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.figures.time_axis import when
from hvcc_planner.figures.view import View
from hvcc_planner.workspace.drafting import edit_trips
from hvcc_planner.workspace.jobs.morning import report_late
from hvcc_planner.workspace.state import Workspace


def bar(space: Workspace, view: View) -> None:
    trips = [view.trips[place] for place in sorted(view.chosen)]
    if not trips:
        return
    if refused := moves.refusal(space):
        st.error(f"**Nothing was changed:** {md(refused.why)}.", icon=":material/block:")
    with st.container(horizontal=True, vertical_alignment="center", key="selection"):
        st.markdown(_describe(view.schedule, trips), width="stretch")
        if space.dataset.departed.keys().isdisjoint(trip.roundtrip for trip in trips):
            _editing_buttons(space, view.schedule, trips)
        if len(trips) == 1 and not space.draft:
            late = partial(_running_late, space, view.schedule)
            dialog_button("Running late", "This train is running late", late, trips[0])
        pins.buttons(space, trips, "selected")
        st.button("Deselect", type="tertiary", on_click=setattr, args=(space, "selected", ()))


def _editing_buttons(space: Workspace, schedule: Schedule, trips: Sequence[Trip]) -> None:
    if len(trips) == 1:
        move, others = (
            partial(draw, space, schedule) for draw in (moves.move_dialog, _alternatives)
        )
        dialog_button("Move", "Move this trip", move, trips[0])
        dialog_button(
            "Alternatives", "Other ways to run this trip", others, trips[0], width="large"
        )
    elif len(trips) == 2:
        st.button(
            "Swap",
            help="Each takes the other’s train or, on one train, the other’s turn.",
            on_click=moves.swap,
            args=(space, schedule, *trips),
        )
    removed = dict.fromkeys(trip.roundtrip for trip in trips)
    st.button("Remove", on_click=edit_trips, args=(space, removed))


def _describe(schedule: Schedule, trips: Sequence[Trip]) -> str:
    gone = sum(trip.roundtrip in schedule.dataset.departed for trip in trips)
    if len(trips) > 1:
        total = f"**{count(len(trips), 'trip')}**, {sum(trip.tonnes for trip in trips):,.0f} t"
        return total + (f", {gone} already departed" if gone else "")
    trip = trips[0]
    return (
        f"**{md(trip.train)} to {md(trip.load_point)}**, {trip.tonnes:,.0f} t of "
        f"{md(trip.component)}, {'departed' if gone else 'departs'} "
        f"{when(schedule.dataset.clock, trip.depart)}"
    )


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
    now = max(moments[st.radio("Where", list(moments))], schedule.dataset.settings.now or 0)
    st.caption(f"This sets the time on the Morning page to {when(schedule.dataset.clock, now)}.")
    if st.button("See which trips are hit", type="primary"):
        report_late(space, trip.train, now, minutes)
        close_dialog("pages/morning.py")
