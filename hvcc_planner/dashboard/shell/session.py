"""Gives each browser tab its workspace.

Streamlit starts a new session on every reload, so a cookie names the workspace. A tab that is
closing marks the cookie as left, and the next session takes that workspace over, jobs and all. A
session that finds it unmarked is a second tab, and works on a copy.
"""

import functools
from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st
from streamlit.runtime.pages_manager import PagesManager

from hvcc_core import Dataset, Result, read_dataset, solver
from hvcc_planner import resources
from hvcc_planner.store import PlanStore
from hvcc_planner.workspace.jobs import JobQueue
from hvcc_planner.workspace.registry import IDLE_SECONDS, Registry
from hvcc_planner.workspace.state import Workspace
from hvcc_planner.workspace.work import Work

T = TypeVar("T")

FIRST_SAMPLE = "a"
_COOKIE = "hvcc_workspace"
_LEFT = ".left"
_REGISTRY = Registry()
_QUEUE = JobQueue(solver.available_cores())


def workspace() -> Workspace:
    """This tab's workspace. Every page starts by asking for it."""
    if "workspace" not in st.session_state:
        # A fresh server runs a deep-linked script in pages/ without app.py, until app.py has
        # once cleared this flag. Clearing it here sends the rerun through app.py.
        PagesManager.uses_pages_directory = False
        st.rerun()
    found: Workspace = st.session_state["workspace"]
    return found


def attach() -> Workspace:
    """Find or make this tab's workspace, and have the browser remember it."""
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = _claim(str(st.context.cookies.get(_COOKIE, "")))
    space = workspace()
    _REGISTRY.touch(space)
    st.html(_cookie_script(space.id), unsafe_allow_javascript=True)
    return space


def bound(key: str, value: T, on_change: Callable[[T], object]) -> dict[str, Any]:
    """Arguments that make a widget show `value` and hand any change to `on_change`."""
    st.session_state[key] = value
    return {"key": key, "on_change": lambda: on_change(st.session_state[key])}


def bound_slider(key: str, value: T, on_change: Callable[[T], object]) -> dict[str, Any]:
    """Like `bound`, but never echoes a move back, which would undo a quick second move."""
    if st.session_state.get(key) != value:
        st.session_state[key] = value
    return {"key": key, "value": value, "on_change": lambda: on_change(st.session_state[key])}


def remembered(key: str, default: T, valid: Callable[[T], bool] = lambda _: True) -> dict[str, Any]:
    """Arguments that make a widget keep its value across pages and reloads, while it is `valid`."""
    memory = workspace().memory
    value = memory[key] if key in memory and valid(memory[key]) else default
    return bound(key, value, functools.partial(memory.__setitem__, key))


def new_workspace(dataset: Dataset) -> Workspace:
    return Workspace(Work.on(dataset), _QUEUE, _save, lambda *_: None)


def _save(result: Result, name: str) -> int:
    return PlanStore().save(result, name)


def _claim(cookie: str) -> Workspace:
    known = _REGISTRY.find(cookie.removesuffix(_LEFT))
    if known is None:
        return new_workspace(_first_sample())
    return known if cookie.endswith(_LEFT) else known.fork()


@functools.cache
def _first_sample() -> Dataset:
    return read_dataset(resources.samples()[FIRST_SAMPLE])


def _cookie_script(workspace_id: str) -> str:
    return f"""<script>{{
        const mark = (suffix) => () => {{
            document.cookie = `{_COOKIE}={workspace_id}${{suffix}}; path=/; SameSite=Strict; `
                + "max-age={IDLE_SECONDS}";
        }};
        window.onpagehide = mark("{_LEFT}");
        window.onpageshow = window.onpointerdown = mark("");
        mark("")();
    }}</script>"""
