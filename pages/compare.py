"""An earlier address. Plans are compared on the Plans page, where the last two are now ticked."""

import streamlit as st

from hvcc_planner.dashboard.plans import tick
from hvcc_planner.dashboard.shell.session import workspace

space = workspace()
tick(run.plan_id for run in (space.previous, space.current) if run)
st.switch_page("pages/plans.py")
