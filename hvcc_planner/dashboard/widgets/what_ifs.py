"""Trying what-ifs with one click, and ranking them by what they were measured to gain."""

from collections.abc import Sequence

import streamlit as st

from hvcc_core.analysis import UNITS, meaningful, shortages
from hvcc_core.studies import CONTROLS, Trial, WhatIf, fixes
from hvcc_planner.dashboard.shell.session import remembered
from hvcc_planner.dashboard.widgets.progress import job_panel
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.workspace.jobs.studies import WHAT_IF, start_what_ifs
from hvcc_planner.workspace.runs import Run
from hvcc_planner.workspace.state import Workspace

_MOST_FIXES = 6
_BY_TONNES, _BY_DAYS = "Most tonnes first", "Most ship-days first"


def fixes_panel(space: Workspace, base: Run, load_point: str) -> None:
    """Offer to try every change that bears on a short load point's causes, and rank them."""
    if not (short := shortages(base.result.schedule, load_point)):
        return
    if not (what_ifs := fixes(base.result.schedule.dataset, short)[:_MOST_FIXES]):
        st.caption(
            "No extra train, path, speed or idle time would change this. What is left needs a "
            "change to the order or the network on the Data page, or another mix of train sizes: "
            "try a higher “Match train to order” on the Solve page."
        )
    try_button(space, base, "What would fix it?", what_ifs)
    ranking(space, base, load_point)


def try_button(space: Workspace, base: Run, label: str, what_ifs: Sequence[WhatIf]) -> None:
    """Offer to try those of the what-ifs that have not been tried on this run."""
    done = {(trial.what_if.label, trial.what_if.load_point) for trial, _ in base.tried}
    untried = [one for one in what_ifs if (one.label, one.load_point) not in done]
    if untried and not space.is_running(WHAT_IF):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                label,
                type="primary",
                icon=":material/build:",
                on_click=start_what_ifs,
                args=(space, base, untried),
            )
            st.caption(
                f"Tries {count(len(untried), 'change')} to the railway, and measures what each "
                "gains. Your plan stays as it is."
            )
    job_panel(WHAT_IF)


def ranking(space: Workspace, base: Run, load_point: str | None = None) -> None:
    """Show the what-ifs that were tried for one load point, or for the whole plan, best first."""
    if not (tried := [one for one in base.tried if one.trial.what_if.load_point == load_point]):
        return
    order = _BY_TONNES
    if load_point is None and "ship_days" in meaningful(base.result.schedule.dataset):
        order = (
            st.segmented_control(
                "Order",
                [_BY_TONNES, _BY_DAYS],
                required=True,
                label_visibility="collapsed",
                **remembered("what_if_order", _BY_TONNES),
            )
            or order
        )
    tried.sort(key=lambda one: _gains(one.trial, order), reverse=True)
    with st.container(border=True, gap="xsmall", key="ranking"):
        for number, (trial, run) in enumerate(tried):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.button("Open", key=f"open_trial_{number}", on_click=space.open, args=(run,))
                st.markdown(f"**{md(trial.what_if.label)}** {_verdict(trial)}", width="stretch")
    least, most = tried[0].trial.noise
    moved = f"by {least:+,.0f} t to {most:+,.0f} t" if least < most else "not at all"
    st.caption(
        f"Search noise: {CONTROLS} solves of the same length with nothing changed moved the "
        f"total {moved}. Gains count from the best of those. **Open** switches to that change "
        "and its plan."
    )


def _gains(trial: Trial, order: str) -> tuple[float, ...]:
    there = trial.change_there or 0.0
    if trial.within_noise:
        return there, False
    gains = trial.change, UNITS["ship_days"].rounded(trial.days_saved)
    return there, True, *(gains if order == _BY_TONNES else reversed(gains))


def _verdict(trial: Trial) -> str:
    """A what-if's outcome in words.

    A figure that the search alone could have produced is not shown at all.
    """
    badges, days = [], UNITS["ship_days"].rounded(trial.days_saved)
    if trial.change_there is not None:
        there = md(trial.what_if.load_point)
        gained = f"{trial.change_there:+,.0f} t" if trial.change_there else "No gain"
        badges.append(_badge(trial.change_there, f"{gained} at {there}"))
    if trial.within_noise:
        return " ".join([*badges, _badge(0, "No gain in all beyond search noise")])
    in_all = f"{trial.change:+,.0f} t" if trial.change else "The same tonnes"
    badges.append(_badge(trial.change, f"{in_all} in all"))
    if days:
        waiting = f"{UNITS['ship_days'].text(abs(days))} {'less' if days > 0 else 'more'} waiting"
        badges.append(_badge(days, waiting))
    return " ".join(badges)


def _badge(gain: float, text: str) -> str:
    return f":{'blue' if gain > 0 else 'orange' if gain < 0 else 'gray'}-badge[{text}]"
