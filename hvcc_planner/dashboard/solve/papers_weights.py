"""The paper's weights C, D and E side by side, as in its Table 8 and Figure 5."""

import streamlit as st

from hvcc_core import Settings
from hvcc_core.studies import with_sliders, with_values
from hvcc_planner.dashboard import compare
from hvcc_planner.dashboard.widgets.progress import job_panel
from hvcc_planner.sliders import preset_values
from hvcc_planner.vocabulary import COMPARED_PRESETS
from hvcc_planner.workspace.jobs.solving import time_limit
from hvcc_planner.workspace.jobs.tuning import SWEEP, start_sweep
from hvcc_planner.workspace.state import Workspace

_SHOWN = "papers_weights"
_SHARE_OF_TIME_LIMIT = 0.5


def button(space: Workspace) -> None:
    st.button(
        "Compare C, D and E",
        type="tertiary",
        icon=":material/view_column:",
        help="Solves with three of the published paper’s weights, and sets the plans side by side.",
        disabled=space.is_running(SWEEP),
        on_click=_start,
        args=(space,),
    )


def _points(space: Workspace) -> dict[str, Settings]:
    return {p: with_values(space.dataset.settings, preset_values(p)) for p in COMPARED_PRESETS}


def _start(space: Workspace) -> None:
    space.memory[_SHOWN] = points = _points(space)
    if unsolved := [point for point in points.values() if not space.pool.is_solved(point)]:
        start_sweep(space, "Solving C, D and E", unsolved, _SHARE_OF_TIME_LIMIT * time_limit(space))


def show(space: Workspace) -> None:
    """Draw the comparison, until it is closed or the data changes."""
    if (points := space.memory.get(_SHOWN)) is None:
        return
    job_panel(SWEEP)
    pool = space.pool
    if space.is_running(SWEEP) or not all(map(pool.is_solved, points.values())):
        return
    found = {name: pool.best(with_sliders(space.dataset, at)) for name, at in points.items()}
    results = {name: result for name, result in found.items() if result}
    with st.container(border=True, key=_SHOWN):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                "**The paper’s weights** :gray[To open a plan, choose its preset on the left.]",
                width="stretch",
            )
            st.button("Close", on_click=space.memory.pop, args=(_SHOWN, None))
        compare.coverage(results)
        compare.figures(results)
