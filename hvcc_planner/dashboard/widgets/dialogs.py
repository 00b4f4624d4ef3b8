"""Dialogs that stay open when a background job ends and the page is redrawn."""

from collections.abc import Callable
from datetime import datetime
from typing import Any, Literal, NoReturn

import streamlit as st

_OPEN = "open_dialog"


def dialog_button(
    label: str,
    title: str,
    draw: Callable[..., None],
    *arguments: object,
    width: Literal["small", "medium", "large"] = "small",
    **button: Any,
) -> None:
    """A button that opens `draw(*arguments)`, until it is closed or its arguments change."""
    if st.button(label, **button):
        st.session_state[_OPEN] = title, arguments
    if st.session_state.get(_OPEN) == (title, arguments):
        st.dialog(title, width=width, on_dismiss=_forget)(lambda: draw(*arguments))()


def time_and_button(label: str, usual: datetime, action: str) -> tuple[datetime, bool]:
    """Draw the time and the button that end a form.

    The button stands beside the time, where the calendar cannot cover it.
    """
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        time = st.datetime_input(label, usual, format="YYYY-MM-DD", width=300)
        return time, st.form_submit_button(action, type="primary")


def close_dialog(then_page: str | None = None) -> NoReturn:
    _forget()
    if then_page:
        st.switch_page(then_page)
    st.rerun()


def _forget() -> None:
    st.session_state.pop(_OPEN, None)
