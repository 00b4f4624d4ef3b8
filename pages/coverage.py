"""Scheduled against ordered tonnes, and why the rest was left behind."""

import streamlit as st

from hvcc_planner.dashboard import coverage
from hvcc_planner.dashboard.shell.session import remembered, workspace
from hvcc_planner.dashboard.widgets.results import require_run

space = workspace()
schedule = require_run("which orders are short, and why").result.schedule
overview, detail = st.columns(2, gap="medium")
with overview:
    with st.container(horizontal=True, vertical_alignment="center"):
        by = st.segmented_control(
            "Group by",
            coverage.GROUPINGS,
            format_func=coverage.GROUPINGS.__getitem__,
            required=True,
            label_visibility="collapsed",
            **remembered("coverage_by", "load_point"),
        )
        st.caption(coverage.summary(schedule), width="stretch")
    coverage.overview(space, schedule, by)
with detail:
    coverage.detail(space, schedule, by)
