"""Read the schedule on Gantt charts, a time-distance diagram or a table, and pin or edit trips."""

import streamlit as st

from hvcc_planner.dashboard.schedule import downloads, drafts, filters, pins, selection, views
from hvcc_planner.dashboard.shell.session import remembered, workspace
from hvcc_planner.dashboard.widgets.results import offer_solve

space = workspace()
shown = drafts.on_show(space)
if shown is None:
    offer_solve(space, "every train, load point, dumper and stacker through time")
    drafts.load_menu(space)
    st.stop()

drafts.notice(space, shown)
view = filters.filter_bar(space, shown)
with st.container(horizontal=True, vertical_alignment="center"):
    layout = st.segmented_control(
        "Show",
        views.LAYOUTS,
        required=True,
        label_visibility="collapsed",
        **remembered("layout", "Gantt charts"),
    )
    st.caption(filters.summary(view), width="stretch")
    pins.menu(space, view)
    drafts.load_menu(space)
    downloads.menu(shown.schedule, None if space.draft else space.current)
views.LAYOUTS[layout](space, view)
selection.bar(space, view)
