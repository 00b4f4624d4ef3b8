"""The Gantt charts as a Streamlit component."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

import streamlit as st

from hvcc_core import Dataset
from hvcc_core.model import Minute
from hvcc_core.morning import look_back
from hvcc_planner.figures.gantt import GANTTS, SCRIPT, STYLE, drawing
from hvcc_planner.figures.view import View


def gantt(
    view: View,
    key: str,
    kinds: Iterable[str] = GANTTS,
    *,
    compact: bool = False,
    on_action: Callable[[dict[str, Any]], None] | None = None,
    landings: tuple[int, Mapping[str, Sequence[Minute]]] | None = None,
) -> None:
    """Draw the charts. Trips go by their places in `view.trips`.

    `on_action` gets `{"select": places}`, with `"dragging"` when a drag begins; `{"move": place,
    "minutes": …, "train": …}`; or `{"nudge": place, "across": ±1, "down": ±1}` from the keyboard.
    `landings` are the place of the trip that is dragged, and each train's free departures for it.
    """
    data = drawing(view, kinds, compact=compact) | {"editable": on_action is not None}
    if landings:
        start = view.axis.start
        departs = [(train, [at - start for at in times]) for train, times in landings[1].items()]
        data["landings"] = {"place": landings[0], "departs": departs}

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
