"""The Reliability page: a plan played through many simulated days."""

import streamlit as st

from hvcc_core import Schedule
from hvcc_core.analysis import UNITS
from hvcc_core.simulation import DEFAULT_DAYS, outlook
from hvcc_planner.dashboard.coverage.overview import grouping
from hvcc_planner.dashboard.tradeoffs import reliability_button
from hvcc_planner.dashboard.widgets.results import chart, delivery
from hvcc_planner.dashboard.widgets.tables import show_table
from hvcc_planner.figures.reliability import expected_coverage_figure, spread_figure
from hvcc_planner.vocabulary import assumptions, risk_table
from hvcc_planner.workspace.state import Workspace


def figures(schedule: Schedule) -> None:
    *first, bad_day, cancelled = st.columns(5)
    delivery(first, schedule)
    summary = outlook(schedule).summary()
    bad_day.metric(
        "On a bad day",
        UNITS["expected_tonnes"].text(summary["delivered_tonnes_percentiles"]["5"]),
        help="One simulated day in twenty delivers this much or less.",
    )
    cancelled.metric("Trips cancelled", f"{summary['cancelled_trips']:.1f}", help="On average.")


def spread(space: Workspace, schedule: Schedule) -> None:
    st.markdown(f"**What {DEFAULT_DAYS:,} simulated days delivered**")
    chart(spread_figure(outlook(schedule)), "spread")
    st.caption(assumptions(schedule.dataset))
    with st.container(horizontal=True, vertical_alignment="center"):
        if reliability_button(space):
            st.switch_page("pages/tradeoffs.py")
        if st.button("Change them in Settings", type="tertiary", icon=":material/tune:"):
            space.memory["data_table"] = "settings"
            st.switch_page("pages/data.py")


def coverage(schedule: Schedule) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**Expected coverage**", width="stretch")
        by = grouping(schedule)
    chart(expected_coverage_figure(outlook(schedule), by), "expected_coverage")


def riskiest(space: Workspace, schedule: Schedule) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**The riskiest trips**", width="stretch")
        if st.button("See them on the Gantt charts", icon=":material/view_timeline:"):
            space.memory.update(layout="Gantt charts", colour_by="risk")
            st.switch_page("pages/schedule.py")
    table = risk_table(schedule)
    if table.empty:
        st.info("No trip was late or cancelled on any simulated day.")
    else:
        tonnes = st.column_config.NumberColumn(format="localized")
        show_table(table, column_config={"At risk (t)": tonnes})
