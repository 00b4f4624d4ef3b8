"""An earlier address of the Morning page."""

import streamlit as st

from hvcc_planner.dashboard.shell.session import workspace

workspace()
st.switch_page("pages/morning.py")
