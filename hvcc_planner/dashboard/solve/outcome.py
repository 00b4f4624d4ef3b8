"""The Solve page's results: live while solving, then what the schedule achieves."""

import streamlit as st

from hvcc_core import Dataset, Result
from hvcc_planner.dashboard.solve import glance
from hvcc_planner.dashboard.solve.effect import last_effect
from hvcc_planner.dashboard.widgets.progress import job_panel
from hvcc_planner.dashboard.widgets.results import (
    chart,
    floors_notice,
    recommend,
    recommended_notice,
    stale_message,
    unapplied_notice,
)
from hvcc_planner.dashboard.widgets.text import md
from hvcc_planner.figures.score import contribution_figure, convergence_figure
from hvcc_planner.vocabulary import METHODS, ending, headlines
from hvcc_planner.workspace.background import Job
from hvcc_planner.workspace.jobs.solving import SOLVE
from hvcc_planner.workspace.jobs.tuning import IMPROVE
from hvcc_planner.workspace.state import Workspace


def show(space: Workspace) -> None:
    """Draw the result.

    Each part keeps its place during a solve, so that the eye can stay on a figure.
    """
    result, solving = space.result, space.is_running(SOLVE)
    with st.container():
        unapplied_notice(space)
        recommended_notice(space)
        job_panel(SOLVE)
        if not (space.is_running(IMPROVE) and space.work.is_up_to_date):
            job_panel(IMPROVE)  # Otherwise the badge will do, and the figures keep their places.
        if result is not None and not solving:
            _warnings(space, result)
    if result is not None:
        glance.show(result.schedule, last_effect(space))
        _standing(space, result, solving)
        _figures(result)
        _charts(space, result, solving)
    elif solving:
        _live_chart(space.jobs[SOLVE])
    elif not space.is_running(IMPROVE):
        _welcome(space.dataset)


@st.fragment(run_every=1)  # no faster: drawing takes a core from the solver
def _live_chart(job: Job) -> None:
    seconds = min(job.seconds or 0, 10)  # the axis grows from there
    chart(convergence_figure(tuple(job.history), seconds), "live")


def _welcome(dataset: Dataset) -> None:
    name, weights = md(dataset.settings.name or "Your dataset"), dataset.settings.weights
    said = f"**{name}** is loaded. Press **Solve** to schedule its trains."
    if not (weights.ships and weights.reliability):
        said += (
            " For a plan that serves the ships and holds up when trains run late, first choose "
            "**Recommended** under What matters most."
        )
    st.info(said, icon=":material/lightbulb:")
    facts: dict[str, str | int] = {
        "Demand": f"{dataset.demand:,.0f} t",
        "Orders": len(dataset.components),
        "Trains": len(dataset.trains),
        "Load points": len(dataset.load_points),
        "Paths out and back": f"{len(dataset.forward_paths):,} + {len(dataset.return_paths):,}",
    }
    for column, (label, value) in zip(st.columns(len(facts)), facts.items(), strict=True):
        column.metric(label, value)
    st.page_link("pages/data.py", label="Or load your own orders", icon=":material/upload:")


def _warnings(space: Workspace, result: Result) -> None:
    for note in result.notes:
        st.warning(f"{md(note)}.", icon=":material/warning:")
    if stale := stale_message(space):
        if space.draft:
            stale += " Sliders leave the plan alone until you save or discard your draft."
        if not space.is_running(IMPROVE):
            st.warning(stale, icon=":material/update:")
    elif not result.schedule.trips:
        st.warning("No trip was scheduled. The Coverage page says why.", icon=":material/info:")
    else:
        floors_notice(result.schedule)
        recommend(space, result.schedule)


def _standing(space: Workspace, result: Result, solving: bool) -> None:
    note = f"{ending(result)}. Method: {METHODS[result.method].label}."
    if solving:
        note = "The figures are the last plan’s."
    elif not result.has_bound and not space.is_running(IMPROVE):
        note = f"{ending(result)}. Press Solve to learn how good it is."
    st.markdown(f"**Score and search** :gray[{note}]")


def _figures(result: Result) -> None:
    with st.container(horizontal=True, key="secondary"):
        for line in headlines(result):
            st.metric(line.label, line.value, help=line.meaning)


def _charts(space: Workspace, result: Result, solving: bool) -> None:
    progress, points = st.columns(2)
    with progress:
        st.markdown(f"**How the search {'is going' if solving else 'went'}**")
        if solving:
            _live_chart(space.jobs[SOLVE])
        else:
            chart(convergence_figure(result.history), "convergence")
    with points:
        st.markdown("**What makes up the score**")
        chart(contribution_figure(result.schedule), "contributions")
