"""One-click what-ifs, and what they were measured to gain."""

from collections.abc import Sequence

import streamlit as st

from hvcc_core import Result, SolveOptions
from hvcc_core.analysis import shortages
from hvcc_core.studies import CONTROLS, Experiment, Trial, WhatIf, fixes
from hvcc_planner.dashboard.shell.session import workspace
from hvcc_planner.dashboard.widgets.progress import job_panel
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.workspace.jobs import Job
from hvcc_planner.workspace.state import Run, Workspace

WHAT_IF = "what_if"
_SHARE_OF_TIME_LIMIT = 0.3
_MOST_FIXES = 6


def start_what_ifs(space: Workspace, result: Result, what_ifs: Sequence[WhatIf]) -> None:
    experiment, runs = _experiment(space, result)

    def work(job: Job) -> None:
        def report(fraction: float) -> None:
            job.fraction = fraction

        job.note = "solving again with each change, and with none to measure the noise"
        for trial in experiment.run(
            what_ifs, threads=job.threads, on_progress=report, stop=job.stop
        ):
            runs.insert(0, (trial, space.add_run(trial.result, trial.what_if.label, show=False)))

    space.start(WHAT_IF, "What if", work)


def fixes_panel(load_point: str) -> None:
    """Under a short load point's causes: try every change that bears on them, and rank them."""
    space = workspace()
    if space.result is None or not (short := shortages(space.result.schedule, load_point)):
        return
    what_ifs = fixes(space.result.schedule.dataset, short)[:_MOST_FIXES]
    tried = [
        (trial, run)
        for trial, run in _experiment(space, space.result)[1]
        if trial.what_if.load_point == load_point
    ]
    if not what_ifs:
        st.caption(
            "No extra train, load rate or idle time would change this. What is left needs a "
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
                args=(space, space.result, untried),
            )
            st.caption(f"Tries {count(len(untried), 'change')}. Your plan stays as it is.")
    job_panel(WHAT_IF)
    tried.sort(key=lambda pair: (-(pair[0].change_there or 0), -pair[0].change))
    _show(space, tried)


def trials_panel(space: Workspace, result: Result) -> None:
    """Every what-if tried on this result, the latest first."""
    job_panel(WHAT_IF)
    _show(space, _experiment(space, result)[1])


def _experiment(space: Workspace, result: Result) -> tuple[Experiment, list[tuple[Trial, Run]]]:
    """What has been tried on a result. It is kept for as long as the result's run is."""
    kept = [
        (experiment, runs)
        for experiment, runs in space.memory.get(WHAT_IF, [])
        if any(experiment.base is run.result for run in space.runs)
    ]
    found = next((pair for pair in kept if pair[0].base is result), None)
    if found is None:
        seconds = _SHARE_OF_TIME_LIMIT * space.options.time_limit
        found = Experiment(result, SolveOptions(time_limit=seconds)), []
        kept.append(found)
    space.memory[WHAT_IF] = kept
    return found


def _show(space: Workspace, tried: list[tuple[Trial, Run]]) -> None:
    for number, (trial, run) in enumerate(tried):
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{md(trial.what_if.label)}**  \n{_verdict(trial)}", width="stretch")
            st.button("Open", key=f"open_trial_{number}", on_click=space.open, args=(run,))
    if tried:
        least, most = tried[0][0].noise
        moved = f"by {least:+,.0f} t to {most:+,.0f} t" if least < most else "not at all"
        st.caption(
            f"Search noise: {CONTROLS} solves of the same length with nothing changed moved the "
            f"total {moved}. **Open** switches to that change and its plan."
        )


def _verdict(trial: Trial) -> str:
    total = f"{trial.change:+,.0f} t in all"
    if trial.within_noise:
        total = f":gray-badge[{total}: within search noise]"
    else:
        total = f":{'blue' if trial.change > 0 else 'orange'}-badge[{total}]"
    if trial.change_there is None:
        return total
    colour = "blue" if trial.change_there > 0 else "gray"
    return (
        f":{colour}-badge[{trial.change_there:+,.0f} t at {md(trial.what_if.load_point)}] {total}"
    )
