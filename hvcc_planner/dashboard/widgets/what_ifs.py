"""One-click what-ifs, and what they were measured to gain."""

from collections.abc import Sequence

import streamlit as st

from hvcc_core import Result
from hvcc_core.analysis import shortages
from hvcc_core.studies import CONTROLS, Trial, fixes
from hvcc_planner.dashboard.widgets.progress import job_panel
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.workspace.jobs.studies import WHAT_IF, start_what_ifs
from hvcc_planner.workspace.runs import Run, Tried
from hvcc_planner.workspace.state import Workspace

_MOST_FIXES = 6


def fixes_panel(space: Workspace, base: Run, load_point: str) -> None:
    """Offer to try every change that bears on a short load point's causes, and rank them."""
    if not (short := shortages(base.result.schedule, load_point)):
        return
    what_ifs = fixes(base.result.schedule.dataset, short)[:_MOST_FIXES]
    tried = [one for one in base.tried if one.trial.what_if.load_point == load_point]
    if not what_ifs:
        st.caption(
            "No extra train, path, speed or idle time would change this. What is left needs a "
            "change to the order or the network on the Data page, or another mix of train sizes: "
            "try a higher “Match train to order” on the Solve page."
        )
    elif len(tried) < len(what_ifs) and not space.is_running(WHAT_IF):
        done = {trial.what_if.label for trial, _ in tried}
        untried = [what_if for what_if in what_ifs if what_if.label not in done]
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                "What would fix it?",
                type="primary",
                icon=":material/build:",
                on_click=start_what_ifs,
                args=(space, base, untried),
            )
            st.caption(f"Tries {count(len(untried), 'change')}. Your plan stays as it is.")
    job_panel(WHAT_IF)
    tried.sort(key=lambda one: (-(one.trial.change_there or 0), -_gain(one.trial)))
    _show(space, base, tried)


def trials_panel(space: Workspace, base: Run) -> None:
    """Show every what-if that was tried on this run, the latest first."""
    job_panel(WHAT_IF)
    _show(space, base, base.tried)


def _show(space: Workspace, base: Run, tried: Sequence[Tried]) -> None:
    for number, (trial, run) in enumerate(tried):
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{md(trial.what_if.label)}**  \n{_verdict(trial)}", width="stretch")
            st.button("Open", key=f"open_trial_{number}", on_click=space.open, args=(run,))
    if tried:
        least, most = tried[0].trial.noise
        moved = f"by {least:+,.0f} t to {most:+,.0f} t" if least < most else "not at all"
        st.caption(
            f"Search noise: {CONTROLS} solves of the same length with nothing changed moved the "
            f"total {moved}. **Open** switches to that change and its plan."
        )
        _own_headroom(base.result, max(_gain(one.trial) for one in tried))


def _own_headroom(plan: Result, best_gain: float) -> None:
    """Say how much a longer search might gain with nothing changed.

    A real gain is still poor advice if the railway as it is may hold a larger one.
    """
    railed = plan.schedule.tonnes
    room = min(railed * plan.gap_percent / 100, plan.schedule.dataset.demand - railed)
    if room > best_gain > 0:
        st.info(
            f"Try a longer solve first. With nothing changed, a plan up to {plan.gap_percent:.1f}% "
            f"better may exist, which would be roughly {round(room, -2):,.0f} t."
        )


def _gain(trial: Trial) -> float:
    return 0.0 if trial.within_noise else trial.change


def _verdict(trial: Trial) -> str:
    """A what-if's outcome in words.

    A figure that the search alone could have produced is not shown at all.
    """
    total = f":blue-badge[{trial.change:+,.0f} t in all]"
    if trial.within_noise:
        total = ":gray-badge[No gain in all beyond search noise]"
    if trial.change_there is None:
        return total
    there = md(trial.what_if.load_point)
    if trial.change_there > 0:
        return f":blue-badge[{trial.change_there:+,.0f} t at {there}] {total}"
    return f":gray-badge[No gain at {there}] {total}"
