"""Read the schedule on Gantt charts, a time-distance diagram or a table, and edit or publish it."""

import streamlit as st

from hvcc_planner.dashboard.schedule import (
    downloads,
    drafts,
    filters,
    moves,
    pins,
    selection,
    views,
)
from hvcc_planner.dashboard.shell.session import remembered, workspace
from hvcc_planner.dashboard.widgets.publishing import publish_button
from hvcc_planner.dashboard.widgets.results import offer_solve, ships_lead

space = workspace()
shown = drafts.on_show(space)
if shown is None:
    offer_solve(space, "every train, load point, dumper and stacker through time")
    drafts.load_menu(space)
    st.stop()

run = None if space.draft else space.current
with st.container(key="one_line"):
    ships_lead(shown.schedule)
view = filters.filter_bar(space, shown)
with st.container(horizontal=True, vertical_alignment="center"):
    layout = st.segmented_control(
        "Show",
        views.layouts(view),
        required=True,
        label_visibility="collapsed",
        **remembered("layout", "Gantt charts", views.layouts(view).__contains__),
    )
    if layout == "Gantt charts":
        filters.colour_picker()
    st.space("stretch")
    moves.add_button(space, shown.schedule)
    pins.menu(space, view)
    drafts.load_menu(space)
    publish_button(run)
    downloads.menu(view, shown.name, run)
st.caption(filters.summary(view))
views.LAYOUTS[layout](space, view)
drafts.faults(shown)
with st.bottom:  # Whatever comes and goes with an edit is here, so that the charts never move.
    selection.bar(space, view)
    drafts.notice(space, shown)
