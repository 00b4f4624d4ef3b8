"""Small pieces that several pages show."""

from typing import Any

import plotly.graph_objects as go
import streamlit as st

from hvcc_core import Schedule
from hvcc_core.analysis import UNITS, measures
from hvcc_planner.dashboard.shell.session import workspace
from hvcc_planner.dashboard.widgets.progress import job_panel
from hvcc_planner.dashboard.widgets.text import count
from hvcc_planner.figures.style import CONFIG
from hvcc_planner.workspace.runs import Run
from hvcc_planner.workspace.solving import SOLVE, request_solve
from hvcc_planner.workspace.state import Workspace
from hvcc_planner.workspace.work import differences


def chart(figure: go.Figure, key: str, **options: Any) -> Any:
    """Show a figure. In the browser it is inside the element of class `st-key-<key>`."""
    return st.plotly_chart(figure, key=key, config=CONFIG, **options)


def require_run(shows: str) -> Run:
    """The current run. Without one, say what the page `shows`, offer to solve, and end it."""
    space = workspace()
    if (run := space.current) is None:
        offer_solve(space, shows)
        st.stop()
    stale_notice(space)
    return run


def offer_solve(space: Workspace, shows: str) -> None:
    message = f"There is no schedule yet. Solve, and this page shows {shows}."
    st.info(message, icon=":material/lightbulb:")
    unapplied_notice(space)
    if not space.is_running(SOLVE):
        st.button("Solve now", type="primary", on_click=request_solve, args=(space,))
    job_panel(SOLVE)


def stale_notice(space: Workspace) -> None:
    """Say so if the current result no longer matches the data, sliders or pins."""
    with st.container():
        unapplied_notice(space)
        if not space.is_running(SOLVE) and (message := stale_message(space)):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.warning(message, icon=":material/update:")
                st.button("Solve again", type="primary", on_click=request_solve, args=(space,))
        job_panel(SOLVE)


def unapplied_notice(space: Workspace) -> None:
    editing = space.work.editing
    if editing.pending:
        tables = " and ".join(table.replace("_", " ").capitalize() for table in editing.pending)
        st.warning(
            f"**Your edits to {tables} are not applied,** so solving leaves them out. The Data "
            f"page lists {count(len(editing.problems), 'problem')} to mend.",
            icon=":material/edit_off:",
        )


def stale_message(space: Workspace) -> str | None:
    changed = differences(space.schedule.dataset, space.dataset) if space.schedule else []
    if not changed:
        return None
    return (
        f"**Out of date.** You have changed the {' and the '.join(changed)} since this was solved."
    )


def measure_row(schedule: Schedule, before: Schedule | None = None) -> None:
    """The five planner's measures of a schedule, each with its change from `before`."""
    now = measures(schedule)
    then = measures(before) if before else now
    for column, (name, unit) in zip(st.columns(len(UNITS)), UNITS.items(), strict=True):
        change = round(getattr(now, name) - getattr(then, name), unit.decimals)
        column.metric(
            unit.label,
            unit.text(getattr(now, name)),
            None if before is None else unit.text(change, signed=True) if change else "no change",
            delta_color="off" if not change else "blue" if change * unit.sign > 0 else "orange",
            delta_arrow="auto" if change else "off",
            help=unit.meaning,
        )
