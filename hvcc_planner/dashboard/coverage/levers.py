"""Giving one load point, ship or order more, and what that cost."""

import streamlit as st

from hvcc_core import Schedule
from hvcc_core.analysis import UNITS, listed, measures, tonnes_shifts, waiting_shifts
from hvcc_core.data import MINUTES_PER_DAY
from hvcc_planner.dashboard.widgets.dialogs import time_and_button
from hvcc_planner.dashboard.widgets.text import md
from hvcc_planner.figures.view import horizon
from hvcc_planner.vocabulary import WEIGHTS, duration, more_or_less, ship_verdict
from hvcc_planner.workspace.jobs import levers
from hvcc_planner.workspace.jobs.solving import SOLVE
from hvcc_planner.workspace.runs import Run, Subject
from hvcc_planner.workspace.state import Workspace

_MOST_LOSERS = 6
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
    if run.steered is None:
        return
    subject, wanted, earlier = run.steered
    before, after = earlier.result.schedule, run.result.schedule
    shifts, percent = tonnes_shifts(before, after, subject.by), levers.percent_of(after, subject)
    expected = UNITS["expected_tonnes"].change(
        *(measures(s).expected_tonnes for s in (before, after))
    )
    gained = shifts.pop(subject.name, 0)
    said = f"it gets {more_or_less(gained)}, and has {int(percent)}%"
    is_met = percent >= wanted
    if subject.by == "ship" and (sooner := _sooner(before, after, subject.name)):
        said = f"{sooner}. It has {int(percent)}%"
    elif subject.by == "ship" and not gained:
        said, is_met = f"no plan was found that has it ready sooner. It has {int(percent)}%", False
    lines = [
        f"**{md(run.note)}:** {said}{', which is all that could be found' * (percent < wanted)}.",
        *_who_pays(shifts, waiting_shifts(before, after)),
        f"The whole plan rails {more_or_less(after.tonnes - before.tonnes)} "
        f"({more_or_less(expected)} expected).",
    ]
    if after.dataset.settings.weights.ships and not before.dataset.settings.weights.ships:
        lines.append(f"The slider **{WEIGHTS['ships'].label}** was at 0, and is now at 1.")
    (st.success if is_met else st.warning)(" ".join(lines))


def _sooner(before: Schedule, after: Schedule, name: str) -> str | None:
    """What a ship has gained in time, if anything."""
    was, now = (levers.ship_named(schedule, name) for schedule in (before, after))
    if was is None or now is None or now.ready is None:
        return None
    if was.ready is None:
        return f"it is now complete ({ship_verdict(now)})"
    days = (was.ready - now.ready) / MINUTES_PER_DAY
    return f"it is ready {duration(days)} sooner ({ship_verdict(now)})" if days > 0 else None


def _who_pays(tonnes: dict[str, float], days: dict[str, float]) -> list[str]:
    losers = [f"{md(name)} ({-t:,.0f} t)" for name, t in reversed(tonnes.items()) if t < 0]
    waiting = [f"{md(name)} ({duration(more)})" for name, more in days.items() if more > 0]
    lines = [f"Waiting longer: {listed(waiting, most=_MOST_LOSERS)}."] if waiting else []
    lines += [f"Lost by {listed(losers, most=_MOST_LOSERS)}."] if losers else []
    return lines or ["Nobody loses coal, and no ship waits longer."]
