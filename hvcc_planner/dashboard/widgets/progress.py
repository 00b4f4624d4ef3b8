"""Shows background work, and redraws the page when it ends."""

from collections.abc import Callable

import streamlit as st

from hvcc_planner.dashboard.shell.session import workspace
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.workspace.background import Job
from hvcc_planner.workspace.jobs.compiling import is_compiling

POLL_SECONDS = 0.5


def job_panel(kind: str, live: Callable[[Job], object] | None = None) -> None:
    """Show progress and Stop while `jobs[kind]` is active, and its error if it failed.

    `live` draws more under the bar, twice a second.
    """
    job = workspace().jobs.get(kind)
    if job is not None and job.active:
        _active_job(kind, job, live)
    elif job is not None and job.error:
        st.error(f"**{md(job.label)} failed.** {md(job.error)}", icon=":material/error:")


def job_status(job: Job) -> str:
    """What a job is doing or waiting for, as Markdown."""
    queue = workspace().queue
    if place := queue.place(job):
        doing = f"queued, number {place} in line for this computer's {count(queue.cores, 'core')}"
    elif is_compiling():
        doing = "waiting for the solver to be prepared"
    else:
        doing = "stopping" if job.stop.is_set() else md(job.note)
    return f"{md(job.label)}: {doing}" if doing else f"{md(job.label)}…"


@st.fragment(run_every=POLL_SECONDS)
def _active_job(kind: str, job: Job, live: Callable[[Job], object] | None) -> None:
    if not job.active:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.progress(job.share_done, job_status(job))
        st.button(
            "Stop",
            key=f"stop_{kind}",
            icon=":material/stop_circle:",
            on_click=workspace().stop,
            args=(kind,),
        )
    if live is not None:
        live(job)
