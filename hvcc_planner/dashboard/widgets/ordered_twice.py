"""The warning that new dates are being planned with coal that has already been railed."""

import streamlit as st

from hvcc_core import Dataset
from hvcc_core.analysis import listed
from hvcc_core.morning import delivered_again
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.workspace.state import Workspace

_DISMISSED = "ordered_twice_dismissed"


def ordered_twice(space: Workspace, dataset: Dataset) -> dict[str, float]:
    """The tonnes of each order that a dataset asks for, although a recent plan has railed them."""
    plans = [run.result.schedule for run in (space.current, space.previous) if run]
    return next(filter(None, (delivered_again(plan, dataset) for plan in plans)), {})


def twice_notice(space: Workspace) -> None:
    twice = ordered_twice(space, space.dataset)
    if twice and twice != space.memory.get(_DISMISSED):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(twice_message(twice), icon=":material/content_copy:")
            st.button("It is new coal", on_click=space.memory.__setitem__, args=(_DISMISSED, twice))


def twice_message(tonnes: dict[str, float]) -> str:
    return (
        f"**{sum(tonnes.values()):,.0f} t may be railed twice.** The earlier plan delivers it "
        f"before these dates, but this dataset has no record of that for "
        f"{count(len(tonnes), 'order')}: {md(listed(list(tonnes), most=6))}. Lower them, or go on "
        "from that plan on the Morning page."
    )
