"""Giving one load point, ship or order more, and what that cost."""

import math

import streamlit as st

from hvcc_core import Schedule
from hvcc_core.analysis import UNITS, listed, measures, tonnes_shifts
from hvcc_planner.dashboard.widgets.changes import who_pays
from hvcc_planner.dashboard.widgets.dialogs import time_and_button
from hvcc_planner.dashboard.widgets.text import md
from hvcc_planner.figures.view import horizon
from hvcc_planner.vocabulary import WEIGHTS, duration, more_or_less, ship_verdict
from hvcc_planner.workspace.jobs import levers
from hvcc_planner.workspace.jobs.solving import SOLVE
from hvcc_planner.workspace.runs import Run, Subject
from hvcc_planner.workspace.state import Workspace

_SHIP_FIRST = (
    "This ship first",
    "Raises its priority and solves again, so that it is ready as soon as it can be.",
    levers.ship_first,
)
_RAISE_PRIORITY = (
    "Raise priority",
    f"Makes its coal count {levers.PRIORITY_STEP} times as much, and solves again.",
    levers.raise_priority,
)


def buttons(space: Workspace, schedule: Schedule, subject: Subject) -> None:
    # New keys close the menus, and start them from what suits this subject and plan.
    busy = space.is_running(SOLVE)
    key = f"{subject}_{id(schedule)}_{busy}"
    with st.container(horizontal=True):
        label, meaning, pull = _SHIP_FIRST if subject.by == "ship" else _RAISE_PRIORITY
        if st.button(label, help=meaning, disabled=busy):
            _chose(space, subject)
            pull(space, subject)
            st.rerun()
        with (
            st.popover("At least…", key=f"floor_{key}", disabled=busy),
            st.form("floor", border=False),
        ):
            usual = min(100, 25 * (int(levers.percent_of(schedule, subject)) // 25 + 1))
            percent = st.number_input("Share of its orders (%)", 0, 100, usual, step=5)
            if subject.by != "load_point":
                st.caption("Its priority is raised in steps until it gets that much.")
            if st.form_submit_button("Solve with this share", type="primary"):
                _chose(space, subject)
                levers.at_least(space, subject, percent)
                st.rerun()
        with (
            st.popover("Needed by…", key=f"due_{key}", disabled=busy),
            st.form("due", border=False),
        ):
            end = schedule.dataset.clock.shown(horizon(schedule)[1])
            st.caption("Coal that cannot be dumped by then is not railed at all.")
            time, is_chosen = time_and_button("Dumped by", end, "Solve with this time")
            if is_chosen:
                _chose(space, subject)
                levers.needed_by(space, subject, time)
                st.rerun()


def _chose(space: Workspace, subject: Subject) -> None:
    """Keep the chosen line selected, or the page would move on to whoever is now worst off."""
    space.memory[f"coverage_{subject.by}"] = subject.name


def outcome(run: Run) -> None:
    """Say what a lever did. Only a gain for its subject is shown as a success."""
    if run.steered is None:
        return
    subject, _, before, caught_up = run.steered
    after = run.result.schedule
    shifts, percent = tonnes_shifts(before, after, subject.by), levers.percent_of(after, subject)
    gained = shifts.pop(subject.name, 0)
    days = levers.days_sooner(before, after, subject)
    said = [
        f"**{md(run.note)}:** it gets {more_or_less(gained)}, and has {int(percent)}%.",
        _readiness(after, subject, days),
    ]
    has_lost = gained < 0 or days < 0
    is_met = levers.is_met(run.steered, after)
    if not is_met and run.result.status == "stopped":
        said.append("The search was stopped early, so a full one may do better.")
    elif not is_met and not has_lost:
        said.append("That is all that the search could find.")
    expected = UNITS["expected_tonnes"].change(
        *(measures(s).expected_tonnes for s in (before, after))
    )
    said += who_pays(before, after, shifts)
    in_all = f"The whole plan rails {more_or_less(after.tonnes - before.tonnes)}"
    said.append(f"{in_all} ({more_or_less(expected)} expected)." if expected else f"{in_all}.")
    if after.dataset.settings.weights.ships and not before.dataset.settings.weights.ships:
        said.append(f"That includes raising **{WEIGHTS['ships'].label}** from 0 to 1.")
    if caught_up:
        said.append(
            f"The plan was first solved for your changes to the {listed(caught_up)}, and these "
            "figures count from there."
        )
    (st.success if is_met and not has_lost else st.warning)(" ".join(filter(None, said)))


def _readiness(after: Schedule, subject: Subject, days: float) -> str:
    """A sentence on a ship that is ready so many days sooner, if that is any change."""
    if not days or (ship := levers.ship_named(after, subject.name)) is None:
        return ""
    if math.isinf(days):
        return f"It is {'now' if days > 0 else 'no longer'} complete ({ship_verdict(ship)})."
    when = "sooner" if days > 0 else "later"
    return f"It is ready {duration(abs(days))} {when} ({ship_verdict(ship)})."
