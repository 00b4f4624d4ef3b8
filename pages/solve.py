"""Set the weights, solve, and see what the schedule achieves."""

import streamlit as st

from hvcc_planner.dashboard.shell.session import workspace
from hvcc_planner.dashboard.solve import outcome, papers_weights, tuning
from hvcc_planner.dashboard.widgets.publishing import keep_button

space = workspace()
priorities, results = st.columns([6, 14], gap="medium")
with results:
    with st.container(horizontal=True, vertical_alignment="center"):
        tuning.solve_button(space)
        keep_button(space)
        papers_weights.button(space)
        st.space("stretch")
        tuning.solve_caption(space)
    with st.container():
        papers_weights.show(space)
    outcome.show(space)
with priorities, st.container(border=True, gap="xxsmall"):  # last, since the results are awaited
    tuning.preset_picker(space)
    tuning.sliders(space)
