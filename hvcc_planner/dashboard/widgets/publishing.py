"""Publishing a plan, and saying so when the store refuses."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from hvcc_planner.dashboard.shell.session import workspace
from hvcc_planner.dashboard.widgets.text import md
from hvcc_planner.store import StoreError
from hvcc_planner.workspace.publishing import is_published, publish
from hvcc_planner.workspace.runs import Run


@contextmanager
def refusals_shown() -> Iterator[None]:
    try:
        yield
    except StoreError as why:
        st.error(f"{md(why)}.", icon=":material/error:")


def publish_button(run: Run | None, label: str = "Publish", *, primary: bool = False) -> None:
    """Draw the Publish button.

    It is disabled for a draft, which has no run, and for a run that could not be saved.
    """
    plan_id = run.plan_id if run else None
    with refusals_shown():
        done = run is not None and plan_id is not None and is_published(run)
        pressed = st.button(
            "Published" if done else label,
            type="primary" if primary else "secondary",
            icon=":material/campaign:",
            help="Marks this as the plan that operators hold. The Morning page starts from it.",
            disabled=done or plan_id is None,
        )
        if pressed and plan_id is not None:
            publish(workspace(), plan_id)
            st.rerun()
