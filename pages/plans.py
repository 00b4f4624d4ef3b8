"""The saved plans: open, name, compare, export, import and delete them."""

import streamlit as st

from hvcc_planner.dashboard import compare, plans
from hvcc_planner.dashboard.shell.session import workspace
from hvcc_planner.dashboard.widgets.publishing import keep_button, refusals_shown
from hvcc_planner.dashboard.widgets.results import offer_solve
from hvcc_planner.dashboard.widgets.text import md
from hvcc_planner.store import PlanStore

space = workspace()
store = PlanStore()

st.caption(f"Plans are saved, with their data, in {md(store.location)}")
keep_button(space)
plans.notices()
with refusals_shown():
    if saved := store.plans():
        plans.actions(space, store, chosen := plans.choose(space, saved))
        if len(chosen) > 1:
            compare.show(space, chosen)
    else:
        offer_solve(space, "the saved plan")
plans.import_control(store)
