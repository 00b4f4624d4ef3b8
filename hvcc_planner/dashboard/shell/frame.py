"""What surrounds every page: the menu and a line of status."""

import streamlit as st

from hvcc_planner.dashboard.shell import session, status

# Streamlit's wide margins would cost a laptop screen a tenth of its charts, and its own Stop
# button would pass for ours while stopping only the redraw.
_STYLE = """<style>
[data-testid="stMainBlockContainer"], [data-testid="stBottomBlockContainer"] {
    padding-inline: 2rem;
}
[data-testid="stBottomBlockContainer"] { padding-block: 0.6rem; border-top: 1px solid #8885; }
/* A message beside a button wraps its own text before it pushes the button onto the next line. */
[data-testid="stHorizontalBlock"] > [data-testid="stElementContainer"]:has(> .stAlert) {
    flex: 1 1 18rem;
}
[data-testid="stStatusWidget"] button { display: none; }
</style>"""


def run_pages(pages: list[st.Page]) -> None:
    # First, or the page's Material icon becomes the favicon, which the browser gets from the web.
    st.set_page_config(page_icon="🚆", layout="wide")
    page = st.navigation(pages, position="top")
    st.set_page_config(f"{page.title} · HVCC Planner")
    st.html(_STYLE)
    with st.container(horizontal=True, vertical_alignment="center", key="status"):
        st.title(page.title, anchor=False, width="content")
        line = st.container()
        with st.container(width=1):
            space = session.attach()
    with line:
        status.line(space)
    with st.container():  # always there, so that a warning does not shift and redraw the page
        status.notices(space)
    page.run()
