"""A plan's charts and measures, and the notices that it is missing, out of date or fragile."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hvcc_core import Schedule
from hvcc_core.analysis import SIMULATED, UNITS, measures, missed_floors
from hvcc_core.simulation import outlook
from hvcc_planner.dashboard.shell.session import workspace
from hvcc_planner.dashboard.widgets.progress import job_panel
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.figures.style import CONFIG
from hvcc_planner.vocabulary import ships_summary, simulation_note, table_label
from hvcc_planner.workspace.jobs.solving import SOLVE, request_solve, solve_as_recommended
from hvcc_planner.workspace.runs import Run
from hvcc_planner.workspace.state import Workspace
from hvcc_planner.workspace.work import differences

_NOTICEABLE = 0.01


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
        tables = " and ".join(map(table_label, editing.pending))
        st.warning(
            f"**Your edits to {tables} are not applied,** so solving leaves them out. The Data "
            f"page lists {count(len(editing.problems), 'problem')} to mend.",
            icon=":material/edit_off:",
        )


def recommended_notice(space: Workspace) -> None:
    upload = space.upload
    if upload and upload.is_recommended and upload.reading.dataset is space.dataset:
        st.info(
            "This dataset has ships’ ETAs and gives no weights, so it opens on **Recommended**, "
            "which serves the ships and allows for delays.",
            icon=":material/tune:",
        )


def stale_message(space: Workspace) -> str | None:
    changed = differences(space.schedule.dataset, space.dataset) if space.schedule else []
    if not changed:
        return None
    return (
        f"**Out of date.** You have changed the {' and the '.join(changed)} since this was solved."
    )


def floors_notice(schedule: Schedule) -> None:
    if missed := missed_floors(schedule):
        lines = [f"**{count(len(missed), 'floor')} missed**", *(f"- {md(one)}" for one in missed)]
        st.warning("\n".join(lines), icon=":material/vertical_align_bottom:")


def recommend(space: Workspace, schedule: Schedule) -> None:
    """Offer the recommended weights to a plan that suffers for lack of one of them."""
    weights, faults = space.dataset.settings.weights, []
    if not weights.ships and any(s.waiting_days or s.state == "short" for s in schedule.ships):
        faults.append("**This plan does not try to have the ships ready on time.**")
    lost = float(f"{schedule.tonnes - outlook(schedule).delivered_tonnes:.2g}")
    if not weights.reliability and lost > _NOTICEABLE * schedule.tonnes:
        faults.append(
            f"**This plan leaves no room for delays,** which would cost it about {lost:,.0f} t."
        )
    if not faults:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.info(" ".join(faults), icon=":material/lightbulb:")
        st.button(
            "Solve as recommended",
            type="primary",
            help="Serves the ships and allows for delays. The other sliders stay as they are.",
            disabled=space.is_running(SOLVE),
            on_click=solve_as_recommended,
            args=(space,),
        )


def ships_lead(schedule: Schedule) -> None:
    """Show how the ships fare, which every result begins with."""
    if lines := [md(line) for line in ships_summary(schedule)]:
        st.markdown(" ".join([f":material/directions_boat: **{lines[0]}**", *lines[1:]]))


def delivery(
    columns: Sequence[DeltaGenerator], schedule: Schedule, before: Schedule | None = None
) -> None:
    """Show the planned tonnes, the expected tonnes and the punctuality, in three columns."""
    for column, name in zip(columns, ("tonnes", *SIMULATED), strict=True):
        with column:
            measure(name, schedule, before)


def delays_caption(schedule: Schedule) -> None:
    st.caption(simulation_note(schedule.dataset))


def measure(
    name: str, schedule: Schedule, before: Schedule | None = None, *, explained: bool = True
) -> None:
    """Show one of a schedule's `measures`, with its change from `before`."""
    unit, now = UNITS[name], getattr(measures(schedule), name)
    change = unit.change(getattr(measures(before or schedule), name), now)
    st.metric(
        unit.label,
        unit.text(now),
        None if before is None else unit.signed(change) if change else "no change",
        delta_color="off" if not change else "blue" if change * unit.sign > 0 else "orange",
        delta_arrow="auto" if change else "off",
        help=unit.meaning if explained else None,
    )
