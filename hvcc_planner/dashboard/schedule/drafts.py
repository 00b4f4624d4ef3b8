"""Schedules edited by hand or made elsewhere: judged by the rules, then kept or solved from."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd
import streamlit as st

from hvcc_core import Problem, Roundtrip, Schedule, Violation
from hvcc_core.editing import Draft
from hvcc_core.io import misstated
from hvcc_core.io.schema import first_violations, size_limits
from hvcc_planner.dashboard.widgets.progress import job_panel
from hvcc_planner.dashboard.widgets.results import stale_message, stale_notice, unapplied_notice
from hvcc_planner.dashboard.widgets.tables import show_table
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.workspace.drafting import discard_draft, load_schedule
from hvcc_planner.workspace.jobs.solving import SOLVE, save_draft, start_solve
from hvcc_planner.workspace.state import Workspace


class Shown(NamedTuple):
    name: str
    schedule: Schedule
    violations: Sequence[Violation] = ()
    all_listed: bool = True
    misstated: Sequence[tuple[Roundtrip, Problem]] = ()


def on_show(space: Workspace) -> Shown | None:
    """The draft if there is one, judged against the working dataset, or else the current run."""
    if space.draft is None:
        return Shown(space.current.name, space.current.result.schedule) if space.current else None
    dataset, draft = space.dataset, space.draft
    violations, all_listed = first_violations(dataset, list(draft.roundtrips))
    return Shown(
        draft.name,
        draft.schedule(dataset),
        violations,
        all_listed,
        misstated(dataset, {t: draft.stated[t] for t in draft.roundtrips if t in draft.stated}),
    )


def notice(space: Workspace, shown: Shown) -> None:
    """Say how the schedule on show stands: a draft's score and faults, or a run's staleness."""
    if space.draft is None:
        if (
            space.work.editing.pending
            or stale_message(space)
            or (SOLVE in space.jobs and space.jobs[SOLVE].state != "done")
        ):
            stale_notice(space)  # An empty bar would still cover the charts.
        return
    with st.container():
        unapplied_notice(space)
        with st.container(horizontal=True, vertical_alignment="center"):
            say = st.error if shown.violations else st.warning if shown.misstated else st.info
            say(_verdict(space, space.draft, shown), icon=":material/edit:")
            _draft_buttons(space, valid=not shown.violations)
        job_panel(SOLVE)


def faults(shown: Shown) -> None:
    if shown.violations:
        with st.expander("Broken rules, marked ✖ on the charts"):
            messages = [violation.message for violation in shown.violations]
            show_table(pd.DataFrame({"What is wrong": messages}))
    if shown.misstated:
        with st.expander("Times that disagree with their paths"):
            show_table(_misstated_table(shown))


def load_menu(space: Workspace) -> None:
    with st.popover("Load", help="A schedule made elsewhere", icon=":material/upload:", key="load"):
        st.file_uploader(
            "A schedule made elsewhere, to score and check against the current dataset",
            type=["csv", "xlsx"],
            help="One trip a line, under the headings " + md(", ".join(Roundtrip._fields)),
            max_upload_size=size_limits.FILE_BYTES // 10**6,
            key="schedule_file",
            on_change=_load,
            args=(space,),
        )
        if st.session_state.get("schedule_error"):
            st.error("That file could not be read. Nothing was changed.")
            st.text(st.session_state["schedule_error"])


def _load(space: Workspace) -> None:
    upload = st.session_state["schedule_file"]
    st.session_state["schedule_error"] = None
    if upload is None:
        return
    try:
        load_schedule(space, {upload.name: upload.getvalue()})
    except ValueError as why:
        st.session_state["schedule_error"] = str(why)


def _verdict(space: Workspace, draft: Draft, shown: Shown) -> str:
    schedule = shown.schedule
    score = f"scores **{schedule.objective:,.2f}** with {schedule.tonnes:,.0f} t"
    if space.schedule is not None:
        solved = space.schedule.score(space.dataset.settings)
        tonnes = schedule.tonnes - space.schedule.tonnes
        score += (
            f" ({schedule.objective - solved:+,.3f} and {tonnes:+,.0f} t against the current plan)"
        )
    broken = f"{'' if shown.all_listed else 'at least '}{count(len(shown.violations), 'rule')}"
    fine = "breaks no rule" if shown.misstated else "obeys every rule"
    rules = f"breaks **{broken}**" if shown.violations else fine
    if shown.misstated:
        return (
            f"The times in **{md(draft.name)}** disagree with its paths for "
            f"**{count(len(shown.misstated), 'trip')}**. To move a trip, change its paths. "
            f"Run at its paths’ times, as drawn here, it {score} and {rules}."
        )
    return f"**{md(draft.name)}** {score} and {rules}."


def _misstated_table(shown: Shown) -> pd.DataFrame:
    lines = [
        (trip.train, trip.forward_path, f"{fault.column} {fault.value} {fault.message}")
        for trip, fault in shown.misstated
    ]
    return pd.DataFrame(lines, columns=["Train", "Forward path", "What is wrong"])


def _draft_buttons(space: Workspace, valid: bool) -> None:
    busy = space.is_running(SOLVE)
    st.button(
        "Save as a plan",
        type="primary",
        disabled=busy or not valid,
        on_click=save_draft,
        args=(space,),
    )
    st.button(
        "Solve from here",
        help="Drops what breaks a rule and improves the rest. Pin what must not change.",
        disabled=busy,
        on_click=start_solve,
        args=(space,),
    )
    st.button("Discard", on_click=discard_draft, args=(space,))
