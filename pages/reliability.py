"""What the plan is likely to deliver when trains run late, and where it is weakest."""

import streamlit as st

from hvcc_planner.dashboard import reliability
from hvcc_planner.dashboard.shell.session import workspace
from hvcc_planner.dashboard.widgets.results import recommend, require_run

space = workspace()
schedule = require_run("what it delivers when trains run late").result.schedule
with st.container():
    recommend(space, schedule)
reliability.figures(schedule)
left, right = st.columns(2, gap="medium")
with left:
    reliability.spread(space, schedule)
with right:
    reliability.coverage(schedule)
reliability.riskiest(space, schedule)
