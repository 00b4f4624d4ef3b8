"""Keeping and publishing a plan, and saying so when the store refuses."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from hvcc_planner.dashboard.shell.session import workspace
from hvcc_planner.dashboard.widgets.text import md
from hvcc_planner.store import StoreError
from hvcc_planner.workspace.publishing import is_published, publish
from hvcc_planner.workspace.runs import Run
from hvcc_planner.workspace.state import Workspace


@contextmanager
def refusals_shown() -> Iterator[None]:
    try:
        yield
    except StoreError as why:
        st.error(f"{md(why)}.", icon=":material/error:")


def keep_button(space: Workspace) -> None:
    """Offer to save the current plan, if it is not among the saved ones."""
    if (run := space.current) is not None and not run.is_kept and space.draft is None:
        st.button(
            "Keep this plan",
            icon=":material/save:",
            help="Saves it on the Plans page. A slider’s plan is not saved until then.",
            on_click=_keep_current,
            args=(space,),
        )


def _keep_current(space: Workspace) -> None:
    if space.current is not None:
        space.keep_run(space.current)


def publish_button(run: Run | None, label: str = "Publish", *, primary: bool = False) -> None:
    """Draw the Publish button, which also keeps the plan.

    It is disabled for a draft, which has no run, and for a run that could not be saved.
    """
    with refusals_shown():
        done = run is not None and run.plan_id is not None and is_published(run)
        pressed = st.button(
            "Published" if done else label,
            type="primary" if primary else "secondary",
            icon=":material/campaign:",
            help="Marks this as the plan that operators hold. The Morning page starts from it.",
            disabled=done or run is None or run.save_error is not None,
        )
        if pressed and run is not None:
            workspace().keep_run(run)
            if run.plan_id is not None:
                publish(workspace(), run.plan_id)
            st.rerun()
