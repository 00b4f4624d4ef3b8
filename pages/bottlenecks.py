"""What holds the plan back, measured by what relieving it would gain."""

import streamlit as st

from hvcc_core.studies import remedies
from hvcc_planner.dashboard.bottlenecks import what_if_buttons
from hvcc_planner.dashboard.shell.session import workspace
from hvcc_planner.dashboard.widgets.results import require_run
from hvcc_planner.dashboard.widgets.what_ifs import ranking, try_button

space = workspace()
run = require_run("what holds the plan back")
try_button(space, run, "Find the bottlenecks", remedies(run.result))
ranking(space, run)
st.markdown("**Or try a change of your own**")
what_if_buttons(space, run)
