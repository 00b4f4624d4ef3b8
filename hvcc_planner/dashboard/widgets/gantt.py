"""The Gantt charts as a Streamlit component."""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any

import streamlit as st

from hvcc_core import Dataset
from hvcc_core.operations import look_back
from hvcc_planner.figures.gantt import GANTTS, SCRIPT, STYLE, drawing
from hvcc_planner.figures.view import View


def gantt(
    view: View,
    key: str,
    kinds: Iterable[str] = GANTTS,
    *,
    compact: bool = False,
    on_action: Callable[[dict[str, Any]], None] | None = None,
) -> None:
    """`on_action` gets `{"select": places}` or `{"move": place, "minutes": …, "train": …}`."""
    data = drawing(view, kinds, compact=compact) | {"editable": on_action is not None}

    def act() -> None:
        action = st.session_state[key]["action"]
        if on_action and action and action["version"] == data["version"]:
            on_action(action)
        elif action:
            st.toast("The plan changed just then, so nothing was done. Try again.")

    component = st.components.v2.component("gantt", css=STYLE, js=SCRIPT, isolate_styles=False)
    component(key=key, data=data, on_action_change=act)


def look_back_gantt(
    dataset: Dataset, key: str, only: Sequence[tuple[str, Collection[str]]] = ()
) -> None:
    """The trips that have left in the last two days, each above a line for its planned time."""
    past = look_back(dataset)
    if not (trips := past.schedule.trips):
        st.info("No trip has left in the last two days.")
        return
    window = trips[0].depart // 60 * 60 - 60, max(trip.free for trip in trips) + 60
    gantt(View(past.schedule, only, window, lost=past.cancelled), key)
