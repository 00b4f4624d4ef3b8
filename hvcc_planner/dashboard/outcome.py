"""The Solve page's results: live while solving, then what the schedule achieves."""

import streamlit as st

from hvcc_core import Dataset, Result, Schedule
from hvcc_planner.dashboard.jobs import Job
from hvcc_planner.dashboard.progress import job_panel
from hvcc_planner.dashboard.solving import SOLVE
from hvcc_planner.dashboard.text import count, md
from hvcc_planner.dashboard.widgets import chart, measure_row, stale_message
from hvcc_planner.dashboard.workspace import Workspace
from hvcc_planner.figures.score import contribution_figure, convergence_figure
from hvcc_planner.wording import METHODS, ending, headlines


def show(space: Workspace) -> None:
    solving = space.is_running(SOLVE)
    with st.container():
        job_panel(SOLVE, live=_live_chart)
    with st.container():
        if space.result is not None:
            _result(space, space.result, solving)
        elif not solving:
            _welcome(space.dataset)


def _live_chart(job: Job) -> None:
    chart(convergence_figure(tuple(job.history), job.seconds), "live")


def _welcome(dataset: Dataset) -> None:
    st.info(
        f"**{md(dataset.settings.name or 'Your dataset')}** is loaded. "
        "Press **Solve** to schedule its trains.",
        icon=":material/lightbulb:",
    )
    facts: dict[str, str | int] = {
        "Ordered": f"{dataset.demand:,.0f} t",
        "Components": len(dataset.components),
        "Trains": len(dataset.trains),
        "Load points": len(dataset.load_points),
        "Paths": f"{len(dataset.forward_paths) + len(dataset.return_paths):,}",
    }
    for column, (label, value) in zip(st.columns(len(facts)), facts.items(), strict=True):
        column.metric(label, value)
    st.page_link("pages/data.py", label="Or load your own orders", icon=":material/upload:")


def _result(space: Workspace, result: Result, solving: bool) -> None:
    schedule = result.schedule
    if not solving:
        _standing(space, result)
    before = space.previous.result.schedule if space.previous else None
    if before and before.dataset.settings.name != schedule.dataset.settings.name:
        before = None
    measure_row(schedule, before)
    lines = headlines(result)
    for column, line in zip(st.columns(len(lines)), lines, strict=True):
        column.metric(line.label, line.value, help=line.meaning)
    if solving:
        return
    progress, points = st.columns(2)
    weights = space.dataset.settings.weights
    with progress:
        st.markdown("**How the search went**")
        chart(convergence_figure(result.history), "convergence")
    with points:
        moved = weights != schedule.dataset.settings.weights
        st.markdown(f"**What makes up the score{' under the sliders now' if moved else ''}**")
        chart(contribution_figure(schedule.terms, weights), "contributions")


def _standing(space: Workspace, result: Result) -> None:
    if stale := stale_message(space):
        st.warning(f"{stale} {_rescored(result.schedule, space.dataset)}", icon=":material/update:")
    elif not result.schedule.trips:
        st.warning("No trip was scheduled. The Coverage page says why.", icon=":material/info:")
    with st.container(horizontal=True, vertical_alignment="center"):
        changes = " Changes are from the previous run." if space.previous else ""
        method = METHODS[result.method].label
        st.caption(f"{ending(result)}. Method: {method}.{changes}", width="stretch")
        st.page_link("pages/schedule.py", label="See the schedule", icon=":material/view_timeline:")
        st.page_link("pages/coverage.py", label="See what is short", icon=":material/bar_chart:")


def _rescored(schedule: Schedule, dataset: Dataset) -> str:
    """What the sliders as they now stand make of a schedule."""
    settings, notes = dataset.settings, []
    if settings.weights != schedule.dataset.settings.weights:
        score = schedule.terms.value(settings.weights)
        notes.append(f"With the new weights it scores **{score:,.2f}**.")
    free = (trip for trip in schedule.trips if trip.roundtrip not in dataset.fixed)
    if late := sum(trip.idle > settings.max_idle_min for trip in free):
        notes.append(f"It has {count(late, 'trip')} over the idle limit.")
    return " ".join(notes)
