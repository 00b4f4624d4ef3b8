"""The Schedule page's views of its trips. A selection in one shows in the others."""

from collections.abc import Callable, Iterable
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from hvcc_core import Schedule
from hvcc_core.editing import landings
from hvcc_planner.dashboard.schedule import moves
from hvcc_planner.dashboard.shell.session import remembered
from hvcc_planner.dashboard.widgets.gantt import gantt, look_back_gantt
from hvcc_planner.dashboard.widgets.results import chart
from hvcc_planner.dashboard.widgets.tables import show_table
from hvcc_planner.figures.branches import branches
from hvcc_planner.figures.time_distance import time_distance_figure
from hvcc_planner.figures.view import View
from hvcc_planner.vocabulary import trip_table
from hvcc_planner.workspace.state import Workspace

_DRAGGED = "schedule.dragged"


def _gantts(space: Workspace, view: View) -> None:
    def act(action: dict[str, Any]) -> None:
        if "select" in action:
            _select(space, view, action["select"])
            st.session_state[_DRAGGED] = space.selected if action.get("dragging") else None
        elif "nudge" in action:
            moves.nudge(
                space, view.schedule, view.trips[action["nudge"]], action["across"], action["down"]
            )
        else:
            trip = view.trips[action["move"]]
            moves.move(space, view.schedule, trip, trip.depart + action["minutes"], action["train"])

    is_dragged = len(view.chosen) == 1 and st.session_state.get(_DRAGGED) == space.selected
    place = min(view.chosen, default=0)
    free = (place, landings(view.schedule, view.trips[place])) if is_dragged else None
    gantt(view, "gantt", on_action=act, landings=free)


def _time_distance(space: Workspace, view: View) -> None:
    lines = branches(view.dataset)
    if not lines:
        st.info("No path passes a junction, so there is no line to draw.")
        return
    end = st.selectbox(
        "Branch",
        list(lines),
        format_func="Port to {}".format,
        label_visibility="collapsed",
        width=300,
        **remembered("branch", next(iter(lines)), lines.__contains__),
    )
    _selectable(space, view, time_distance_figure(view, lines[end]), "time_distance")


def _table(space: Workspace, view: View) -> None:
    table = trip_table(Schedule(view.dataset, view.trips))
    table.insert(0, "Pinned", ["◆" * (trip.roundtrip in view.pinned) for trip in view.trips])
    # Streamlit keeps a selection by row number, so other trips must be another widget.
    key = f"trips_{hash(tuple(trip.roundtrip for trip in view.trips))}"
    st.session_state[key] = {"selection": {"rows": sorted(view.chosen)}}
    show_table(
        table,
        key=key,
        height=500,
        column_config={"Tonnes": st.column_config.NumberColumn(format="localized")},
        on_select=lambda: _select(space, view, st.session_state[key]["selection"]["rows"]),
    )


def _selectable(space: Workspace, view: View, figure: go.Figure, key: str) -> None:
    def select() -> None:
        points = st.session_state[key]["selection"]["points"]
        _select(space, view, (point["customdata"] for point in points if "customdata" in point))

    # Streamlit ignores clicks in the mode where dragging selects.
    figure.update_layout(dragmode="zoom", clickmode="event+select")
    chart(figure, key, on_select=select, selection_mode=("points", "box"))


def _select(space: Workspace, view: View, places: Iterable[int]) -> None:
    space.selected = tuple(view.trips[place].roundtrip for place in sorted(set(places)))


LAYOUTS: dict[str, Callable[[Workspace, View], None]] = {
    "Gantt charts": _gantts,
    "Time and distance": _time_distance,
    "Trip table": _table,
    "Actual and planned": lambda space, view: look_back_gantt(view.dataset, "look_back", view.only),
}


def layouts(view: View) -> list[str]:
    """The ways to draw a schedule. The last is offered only once some trips have left."""
    return list(LAYOUTS)[: None if view.dataset.departed_trips else -1]
