"""What each weight buys: sweep one or two settings, and pick a point."""

import streamlit as st

from hvcc_planner.dashboard import tradeoffs
from hvcc_planner.dashboard.shell.session import workspace
from hvcc_planner.dashboard.widgets.results import unapplied_notice

space = workspace()
with st.container():
    unapplied_notice(space)
grid = tradeoffs.controls(space)
if tradeoffs.reliability_button(space):
    st.rerun()
tradeoffs.outcome(space, grid)
