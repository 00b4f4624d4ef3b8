"""The Gantt charts as a Streamlit component."""

from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st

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
