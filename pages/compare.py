"""Any plans, side by side."""

import streamlit as st

from hvcc_planner.dashboard import compare
from hvcc_planner.dashboard.shell.session import workspace
from hvcc_planner.dashboard.widgets.results import offer_solve

space = workspace()
results = compare.choose(space)
if results is None:
    offer_solve(space, "how it differs from other plans")
elif not results:
    st.info("Choose two or more plans above.", icon=":material/lightbulb:")
else:
    figures, coverage, trips = st.tabs(["Figures", "Coverage by load point", "Trips"])
    with figures:
        compare.figures(results)
    with coverage:
        compare.coverage(results)
    with trips:
        compare.trips(results)
