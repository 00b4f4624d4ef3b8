"""Set the weights, solve, and see what the schedule achieves."""

import streamlit as st

from hvcc_planner.dashboard import outcome, tuning
from hvcc_planner.dashboard.session import workspace

space = workspace()
priorities, results = st.columns([5, 13], gap="medium")
with priorities, st.container(border=True, gap="xxsmall"):
    tuning.preset_picker(space)
    tuning.sliders(space)
with results:
    tuning.solve_bar(space)
    outcome.show(space)
