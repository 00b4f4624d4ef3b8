"""What surrounds every page: the menu and a line of status."""

import streamlit as st

from hvcc_planner.dashboard import session
from hvcc_planner.dashboard.compiler import is_compiling
from hvcc_planner.dashboard.jobs import Job
from hvcc_planner.dashboard.progress import POLL_SECONDS, job_status
from hvcc_planner.dashboard.text import count, md
from hvcc_planner.dashboard.workspace import Workspace
from hvcc_planner.figures.style import shorten

# Streamlit's wide margins would cost a laptop screen a tenth of its charts, and its own Stop
# button would pass for ours while stopping only the redraw.
_STYLE = """<style>
[data-testid="stMainBlockContainer"], [data-testid="stBottomBlockContainer"] {
    padding-inline: 2rem;
}
[data-testid="stBottomBlockContainer"] { padding-block: 0.6rem; border-top: 1px solid #8885; }
[data-testid="stStatusWidget"] button { display: none; }
</style>"""


def run_pages(pages: list[st.Page]) -> None:
    page = st.navigation(pages, position="top")
    st.set_page_config(f"{page.title} · HVCC Planner", ":material/train:", layout="wide")
    st.html(_STYLE)
    with st.container(horizontal=True, vertical_alignment="center", key="status"):
        st.title(page.title, anchor=False, width="content")
        line = st.container()
        with st.container(width=1):
            space = session.attach()
    jobs, compiling = space.active_jobs, is_compiling()
    with line:
        poll = POLL_SECONDS if jobs or compiling else None
        st.fragment(_status_line, run_every=poll)(space, jobs, compiling)
    with st.container():  # always there, so that a warning does not shift and redraw the page
        _unsaved_warning(space)
    page.run()


def _status_line(space: Workspace, jobs: list[Job], compiling: bool) -> None:
    if compiling != is_compiling() or not all(job.active for job in jobs):
        st.rerun()
    parts = [_badge("gray", "database", space.dataset.settings.name or "Unnamed")]
    if space.current:
        parts.append(_badge("gray", "event_note", space.current.name))
    if space.dataset.fixed:
        parts.append(_badge("gray", "keep", count(len(space.dataset.fixed), "pin")))
    if space.draft:
        parts.append(_badge("orange", "edit", "Unsaved draft on the Schedule page"))
    if compiling:
        parts.append(_badge("orange", "build", "Preparing the solver, the first time only"))
    parts += [f":blue-badge[:material/autorenew: {job_status(job)}]" for job in jobs]
    st.markdown(" ".join(parts), text_alignment="right", width="stretch")


def _badge(colour: str, icon: str, text: str) -> str:
    return f":{colour}-badge[:material/{icon}: {md(shorten(text, 60))}]"


def _unsaved_warning(space: Workspace) -> None:
    run = space.current
    if run is None or run.save_error is None:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(
            f"**This plan is not saved.** {md(run.save_error)} "
            "You can still download it from the Schedule page.",
            icon=":material/save:",
        )
        st.button("Save again", on_click=space.save_run, args=(run,))
