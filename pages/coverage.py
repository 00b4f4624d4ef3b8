"""When the ships are ready, which orders are short and why, and how to steer that."""

import streamlit as st

from hvcc_planner.dashboard.coverage import levers, orders, overview
from hvcc_planner.dashboard.shell.session import workspace
from hvcc_planner.dashboard.widgets.results import floors_notice, require_run, ships_lead

space = workspace()
run = require_run("which orders are short, and why")
schedule = run.result.schedule
if not schedule.dataset.components:
    st.info("Nothing has been ordered.")
    st.stop()
with st.container():
    levers.outcome(run)
    ships_lead(schedule)
    floors_notice(schedule)
left, right = st.columns([3, 2], gap="medium")
with left:
    with st.container(horizontal=True, vertical_alignment="center"):
        by = overview.grouping(schedule)
        st.caption(overview.summary(schedule), width="stretch")
    overview.show_chart(space, schedule, by)
with right:
    subject = overview.subject(space, schedule, by)
    levers.buttons(space, schedule, subject)
    orders.show(space, run, subject)
