"""What holds the plan back, and what relieving it would gain."""

import streamlit as st

from hvcc_planner.dashboard.bottlenecks import ranking, what_if_buttons
from hvcc_planner.dashboard.shell.session import workspace
from hvcc_planner.dashboard.widgets.results import require_run
from hvcc_planner.dashboard.widgets.what_ifs import trials_panel

space = workspace()
run = require_run("what holds the plan back, and when")
ranking(space, run)
st.markdown("**What if…** :gray[Solves again from this plan, and measures the change in tonnes.]")
what_if_buttons(space, run, run.bottlenecks or [])
trials_panel(space, run)
