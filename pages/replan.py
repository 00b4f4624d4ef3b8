"""Repair the published plan when the day goes wrong."""

import streamlit as st

from hvcc_planner.dashboard.replan import replanning
from hvcc_planner.dashboard.shell.session import workspace
from hvcc_planner.dashboard.widgets.results import require_run

space = workspace()
published = require_run("how to repair it after an outage, a late train or a changed order")
if replanning.starts_elsewhere(space, published):
    st.stop()
left, right = st.columns([1, 2], gap="medium")
with left:
    now = replanning.controls(space, published)
    replanning.recap(space)
with right:
    replanning.outcome(space, published, now)
