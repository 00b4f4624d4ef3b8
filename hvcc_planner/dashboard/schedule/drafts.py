"""Schedules edited by hand or made elsewhere: judged by the rules, then kept or solved from."""

import contextlib
import dataclasses
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd
import streamlit as st

import hvcc_core
from hvcc_core import Dataset, Roundtrip, Schedule, Violation
from hvcc_core.analysis import time_trip
from hvcc_core.data import first_violations
from hvcc_planner.dashboard.widgets.progress import job_panel
from hvcc_planner.dashboard.widgets.results import stale_notice
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.workspace.jobs import Job
from hvcc_planner.workspace.solving import QUICK_SECONDS, SOLVE, start_solve
from hvcc_planner.workspace.state import Draft, Workspace

_ALWAYS_DRAWN = 2000  # trips


class Shown(NamedTuple):
    schedule: Schedule
    violations: Sequence[Violation] = ()
    all_listed: bool = True


def on_show(space: Workspace) -> Shown | None:
    """The draft if there is one, judged against the working dataset, or else the current run."""
    if space.draft is None:
        return Shown(space.schedule) if space.schedule else None
    dataset, roundtrips = space.dataset, space.draft.roundtrips
    return Shown(_drawable(dataset, roundtrips), *first_violations(dataset, list(roundtrips)))


def edit(space: Workspace, replacements: Mapping[Roundtrip, Roundtrip | None]) -> None:
    """Replace trips on show, or remove those mapped to None. A pin follows its trip."""
    draft = space.draft
    if draft is None:
        assert space.current is not None
        name = f"{space.current.name.removesuffix(', edited')}, edited"
        draft = Draft(name, space.current.result.schedule.roundtrips)

    def replaced(roundtrips: Sequence[Roundtrip]) -> tuple[Roundtrip, ...]:
        return tuple(filter(None, (replacements.get(old, old) for old in roundtrips)))

    pins = [fixed.roundtrip for fixed in space.dataset.fixed_trips]
    space.draft = dataclasses.replace(
        draft,
        roundtrips=replaced(draft.roundtrips),
        pins_before=draft.pins_before or tuple(pins),
    )
    space.dataset = space.dataset.with_fixed(replaced(pins))
    space.selected = replaced(space.selected)


def notice(space: Workspace, shown: Shown) -> None:
    """Say how the schedule on show stands: a draft's score and faults, or a run's staleness."""
    if space.draft is None:
        stale_notice(space)
        return
    with st.container():
        with st.container(horizontal=True, vertical_alignment="center"):
            say = st.error if shown.violations else st.info
            say(_verdict(space, space.draft, shown), icon=":material/edit:")
            _draft_buttons(space, space.draft, valid=not shown.violations)
        if shown.violations:
            with st.expander("Broken rules, marked ✖ on the charts"):
                messages = [violation.message for violation in shown.violations]
                st.dataframe(pd.DataFrame({"What is wrong": messages}), hide_index=True)
        job_panel(SOLVE)


def load_menu(space: Workspace) -> None:
    with st.popover("Load a schedule", icon=":material/upload:", key="load"):
        st.file_uploader(
            "A schedule made elsewhere, to score and check against the current dataset",
            type=["csv", "xlsx"],
            help="One trip a line, under the headings " + md(", ".join(Roundtrip._fields)),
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
        roundtrips = hvcc_core.read_schedule({upload.name: upload.getvalue()}, space.dataset)
    except hvcc_core.DatasetError as why:
        st.session_state["schedule_error"] = str(why)
        return
    paths = len(space.dataset.forward_paths)
    if len(roundtrips) > max(2 * paths, _ALWAYS_DRAWN):
        st.session_state["schedule_error"] = (
            f"It has {len(roundtrips):,} trips, and this dataset has only {paths:,} forward paths."
        )
        return
    space.draft, space.selected = Draft(upload.name, tuple(roundtrips)), ()


def _drawable(dataset: Dataset, roundtrips: Sequence[Roundtrip]) -> Schedule:
    """Leave out the trips that have no times. The check reports them."""
    timed = []
    for roundtrip in roundtrips:
        with contextlib.suppress(ValueError):
            timed.append(time_trip(dataset, roundtrip).roundtrip)
    return Schedule.of(dataset, timed)


def _verdict(space: Workspace, draft: Draft, shown: Shown) -> str:
    schedule = shown.schedule
    score = f"scores **{schedule.objective:,.2f}** with {schedule.tonnes:,.0f} t"
    if space.schedule is not None:
        solved = space.schedule.terms.value(space.dataset.settings.weights)
        tonnes = schedule.tonnes - space.schedule.tonnes
        score += (
            f" ({schedule.objective - solved:+,.3f} and {tonnes:+,.0f} t against the current plan)"
        )
    broken = f"{'' if shown.all_listed else 'at least '}{count(len(shown.violations), 'rule')}"
    rules = f"breaks **{broken}**" if shown.violations else "obeys every rule"
    return f"**{md(draft.name)}** {score} and {rules}."


def _draft_buttons(space: Workspace, draft: Draft, valid: bool) -> None:
    busy = space.is_running(SOLVE)
    st.button(
        "Save as a plan",
        type="primary",
        disabled=busy or not valid,
        on_click=_keep,
        args=(space, draft),
    )
    st.button(
        "Solve from here",
        help="Drops what breaks a rule and improves the rest. Pin what must not change.",
        disabled=busy,
        on_click=start_solve,
        args=(space,),
    )
    st.button("Discard", on_click=_discard, args=(space, draft))


def _keep(space: Workspace, draft: Draft) -> None:
    dataset = space.dataset

    def work(job: Job) -> None:
        # A plan carries a true bound, so a short solve finds one. Its schedule is not used.
        solved = hvcc_core.solve(
            dataset,
            time_limit=QUICK_SECONDS,
            threads=job.threads,
            initial=draft.roundtrips,
            stop=job.stop,
        )
        schedule = Schedule.of(dataset, draft.roundtrips)
        kept = dataclasses.replace(solved, schedule=schedule, status="stopped", history=())
        space.add_run(kept, draft.name)
        space.drop_draft(draft)

    space.start(SOLVE, "Saving", work, QUICK_SECONDS)


def _discard(space: Workspace, draft: Draft) -> None:
    if draft.pins_before:
        space.dataset = space.dataset.with_fixed(draft.pins_before)
    space.drop_draft(draft)
