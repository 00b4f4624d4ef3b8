"""What surrounds every page: the menu and a line of status."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import streamlit as st

from hvcc_planner.dashboard.shell import session, status
from hvcc_planner.workspace.jobs.tuning import CURVES

_STYLE = Path(__file__).with_name("style.css")


def run_pages(pages: Mapping[str, Sequence[st.Page]]) -> None:
    # First, or the page's Material icon becomes the favicon, which the browser gets from the web.
    st.set_page_config(page_icon="🚆", layout="wide")
    # Until the browser has said which tab this is, its answer could cross a click on the menu.
    page = st.navigation(pages, position="top" if session.is_attached() else "hidden")
    st.set_page_config(f"{page.title} · HVCC Planner")
    st.html(_STYLE)
    space = session.attach()
    if page.title != "Solve":
        space.stop(CURVES)  # They would slow this page, and go on when Solve is next drawn.
    with st.container(horizontal=True, vertical_alignment="center", key="status"):
        st.title(page.title, anchor=False, width="content")
        line = st.container()
        status.undo_buttons(space)
    with line:
        status.line(space)
    with st.container():  # always there, so that a warning does not shift and redraw the page
        status.notices(space)
    page.run()
