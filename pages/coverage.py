"""Scheduled against ordered tonnes, and why the rest was left behind."""

import streamlit as st

from hvcc_planner.dashboard import drill_down
from hvcc_planner.dashboard.session import remembered, workspace
from hvcc_planner.dashboard.widgets import require_result

space = workspace()
schedule = require_result("which orders are short, and why").schedule
overview, detail = st.columns(2, gap="medium")
with overview:
    with st.container(horizontal=True, vertical_alignment="center"):
        by = st.segmented_control(
            "Group by",
            drill_down.GROUPINGS,
            format_func=drill_down.GROUPINGS.__getitem__,
            required=True,
            label_visibility="collapsed",
            **remembered("coverage_by", "load_point"),
        )
        st.caption(drill_down.summary(schedule), width="stretch")
    drill_down.overview(space, schedule, by)
with detail:
    drill_down.detail(space, schedule, by)
