"""Giving one load point, ship or order more, and what that cost."""

import streamlit as st

from hvcc_core import Schedule
from hvcc_core.analysis import listed, measures, tonnes_shifts
from hvcc_planner.dashboard.widgets.text import md
from hvcc_planner.figures.view import horizon
from hvcc_planner.vocabulary import more_or_less
from hvcc_planner.workspace import steering
from hvcc_planner.workspace.runs import Run, Subject
from hvcc_planner.workspace.solving import SOLVE
from hvcc_planner.workspace.state import Workspace

_MOST_LOSERS = 6


def buttons(space: Workspace, schedule: Schedule, subject: Subject) -> None:
    # New keys close the menus, and start them from what suits this subject and plan.
    busy = space.is_running(SOLVE)
    key = f"{subject}_{id(schedule)}_{busy}"
    with st.container(horizontal=True):
        with (
            st.popover("At least…", key=f"floor_{key}", disabled=busy),
            st.form("floor", border=False),
        ):
            usual = min(100, 25 * (int(steering.percent_of(schedule, subject)) // 25 + 1))
            percent = st.number_input("Share of its orders (%)", 0, 100, usual, step=5)
            if subject.by != "load_point":
                st.caption("Its priority is raised in steps until it gets that much.")
            if st.form_submit_button("Solve with this share", type="primary"):
                _chose(space, subject)
                steering.at_least(space, subject, percent)
                st.rerun()
        if st.button(
            "Raise priority",
            help=f"Makes its coal count {steering.PRIORITY_STEP} times as much, and solves again.",
            disabled=busy,
        ):
            _chose(space, subject)
            steering.raise_priority(space, subject)
            st.rerun()
        with (
            st.popover("Needed by…", key=f"due_{key}", disabled=busy),
            st.form("due", border=False),
        ):
            end = schedule.dataset.clock.shown(horizon(schedule)[1])
            time = st.datetime_input("Dumped by", end, format="YYYY-MM-DD")
            st.caption("Coal that cannot be dumped by then is not railed at all.")
            if st.form_submit_button("Solve with this time", type="primary"):
                _chose(space, subject)
                steering.needed_by(space, subject, time)
                st.rerun()


def _chose(space: Workspace, subject: Subject) -> None:
    """Or the page would move on to whoever is worst off afterwards."""
    space.memory[f"coverage_{subject.by}"] = subject.name


def outcome(space: Workspace, run: Run) -> None:
    if run.steered is None:
        return
    subject, wanted, earlier = run.steered
    before, after = earlier.result.schedule, run.result.schedule
    shifts, percent = tonnes_shifts(before, after, subject.by), steering.percent_of(after, subject)
    expected = measures(after).expected_tonnes - measures(before).expected_tonnes
    lines = [
        f"**{md(run.name)}:** it gets {more_or_less(shifts.pop(subject.name, 0))}, and has "
        f"{int(percent)}%{', which is all that could be found' if percent < wanted else ''}.",
        f"The whole plan rails {more_or_less(after.tonnes - before.tonnes)} "
        f"({more_or_less(expected)} expected).",
    ]
    losers = [f"{md(name)} ({-t:,.0f} t)" for name, t in reversed(shifts.items()) if t < 0]
    lines.append(
        f"Lost by {listed(losers, most=_MOST_LOSERS)}." if losers else "Nobody loses coal."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        (st.warning if percent < wanted else st.success)(" ".join(lines))
        st.button("Go back", icon=":material/undo:", on_click=space.open, args=(earlier,))
