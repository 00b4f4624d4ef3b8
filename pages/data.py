"""Load a dataset, see what is in it and what is wrong with it, and edit it."""

import streamlit as st

from hvcc_planner.dashboard.data.source import findings, source_controls
from hvcc_planner.dashboard.data.tables import table_editor
from hvcc_planner.dashboard.shell.session import remembered, workspace
from hvcc_planner.dashboard.widgets.intake import table_intake
from hvcc_planner.dashboard.widgets.results import chart
from hvcc_planner.figures.demand import demand_figure

space = workspace()
dataset = space.dataset

source_controls(space)
with st.container():  # always there, so that a message does not reset the editor below
    findings(space)

ports = [path.port for path in (*dataset.forward_paths.values(), *dataset.return_paths.values())]
ends = (min(ports), max(ports)) if ports else ()
days = [f"{dataset.clock.local(minute):%d %b %Y}".lstrip("0") for minute in ends]
figures = {
    "Demand": f"{dataset.demand:,.0f} t",
    "Components": f"{len(dataset.components):,}",
    "Trains": f"{len(dataset.trains):,}",
    "Paths out and back": f"{len(dataset.forward_paths):,} + {len(dataset.return_paths):,}",
    "Timetable": " – ".join(dict.fromkeys(days)) or "Empty",
}
for column, (label, value) in zip(st.columns([3, 2, 2, 3, 5]), figures.items(), strict=True):
    column.metric(label, value)

st.subheader("Demand by load point", anchor=False)
if dataset.components:
    chart(demand_figure(dataset), "demand")
else:
    st.info("There are no orders yet. Add them in the Components table below.")

st.subheader("Tables", anchor=False)
with st.container():
    if st.toggle("Paste or upload one table, such as new orders", **remembered("intake", False)):
        table_intake(space)
table_editor(space)
