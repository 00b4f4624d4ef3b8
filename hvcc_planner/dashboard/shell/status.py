"""What every page says about the workspace: a line of badges, and any notices."""

import streamlit as st

from hvcc_planner.dashboard.widgets.progress import POLL_SECONDS, job_status
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.figures.style import shorten
from hvcc_planner.workspace.compiler import is_compiling
from hvcc_planner.workspace.jobs import Job
from hvcc_planner.workspace.state import Workspace


def line(space: Workspace) -> None:
    jobs, compiling = space.active_jobs, is_compiling()
    poll = POLL_SECONDS if jobs or compiling else None
    st.fragment(_status_line, run_every=poll)(space, jobs, compiling)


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


def notices(space: Workspace) -> None:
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
