"""Set the weights, solve, and see what the schedule achieves."""

import streamlit as st

from hvcc_planner.dashboard.shell.session import workspace
from hvcc_planner.dashboard.solve import outcome, tuning

space = workspace()
priorities, results = st.columns([6, 14], gap="medium")
with priorities, st.container(border=True, gap="xxsmall"):
    tuning.preset_picker(space)
    tuning.sliders(space)
with results:
    tuning.solve_bar(space)
    outcome.show(space)
