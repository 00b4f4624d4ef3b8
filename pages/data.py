"""Edit the dataset's tables, with whatever is wrong beside them, or load another."""

import streamlit as st

from hvcc_planner.dashboard.data import source, tables
from hvcc_planner.dashboard.shell.session import remembered, workspace
from hvcc_planner.dashboard.widgets.intake import table_intake
from hvcc_planner.dashboard.widgets.results import chart
from hvcc_planner.figures.demand import demand_figure

space = workspace()
table = tables.picker(space)
left, right = st.columns([3, 1], gap="medium")
with left:
    with st.container():  # always there, so that opening it does not reset the editor below
        if st.toggle(
            "Paste or upload one table, such as new orders", **remembered("intake", False)
        ):
            table_intake(space, table)
    tables.editor(space, table)
with right:
    with st.container():
        tables.outcome(space)
        source.findings(space)
    source.facts(space.dataset)
    source.controls(space)

if space.dataset.components:
    st.markdown("**Demand by load point**")
    chart(demand_figure(space.dataset), "demand")
