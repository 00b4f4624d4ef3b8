"""Gives each browser tab its workspace.

Streamlit starts a new session on every reload, so a cookie names the workspace. A tab that is
closing marks the cookie as left, and the next session takes that workspace over, jobs and all. A
session that finds it unmarked is a second tab, and works on a copy.

It also starts one when an open tab comes back from a restart or a spell offline. Tabs share their
cookies, but such a tab sends its widgets' values, so a hidden one names its own workspace.
"""

import functools
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import streamlit as st

from hvcc_core import Dataset, read_dataset, solver
from hvcc_planner.resources import SAMPLES, samples
from hvcc_planner.workspace import shelf
from hvcc_planner.workspace.jobs import JobQueue
from hvcc_planner.workspace.registry import Registry
from hvcc_planner.workspace.state import Workspace

T = TypeVar("T")

FIRST_SAMPLE = "ships"
_COOKIE = "hvcc_workspace"
_LEFT = ".left"
_REGISTRY = Registry(JobQueue(solver.available_cores()))


def workspace() -> Workspace:
    """This tab's workspace. Every page starts by asking for it."""
    if "workspace" not in st.session_state:
        _rerun_through_app()
        attach()  # that failed, so the page goes without its frame until app.py has run
    found: Workspace = st.session_state["workspace"]
    return found


def attach() -> Workspace:
    """Find or make this tab's workspace, and have the browser remember it."""
    st.html("<style>.st-key-tab { display: none; }</style>")
    space: Workspace | None = st.session_state.get("workspace")
    if space is not None:
        st.session_state["tab"] = space.id
    tab = st.text_area("Workspace", key="tab")
    if space is None:
        st.session_state["workspace"] = _claim(tab, str(st.context.cookies.get(_COOKIE, "")))
        st.rerun()
    _REGISTRY.touch(space)
    st.html(_cookie_script(space.id), unsafe_allow_javascript=True)
    return space


def bound(key: str, value: T, on_change: Callable[[T], object]) -> dict[str, Any]:
    """Arguments that make a widget show `value` and hand any change to `on_change`."""
    st.session_state[key] = value
    return {"key": key, "on_change": functools.partial(_changed, key, on_change)}


def bound_slider(key: str, value: T, on_change: Callable[[T], object]) -> dict[str, Any]:
    """Like `bound`, but never echoes a move back, which would undo a quick second move."""
    if st.session_state.get(key) != value:
        st.session_state[key] = value
    return {"key": key, "value": value, "on_change": functools.partial(_changed, key, on_change)}


def _changed(key: str, on_change: Callable[[Any], object]) -> None:
    if not _is_a_fragment_run():
        on_change(st.session_state[key])


def _is_a_fragment_run() -> bool:
    """A fragment's request can cross a redraw, and bring back a value that has just been replaced.

    What marks such a run is private to Streamlit. Without it, that rare echo gets through.
    """
    with suppress(ImportError, AttributeError):
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        return bool(getattr(get_script_run_ctx(), "fragment_ids_this_run", None))
    return False


def remembered(key: str, default: T, valid: Callable[[T], bool] = lambda _: True) -> dict[str, Any]:
    """Arguments that make a widget keep its value across pages and reloads, while it is `valid`."""
    memory = workspace().memory
    value = memory[key] if key in memory and valid(memory[key]) else default
    return bound(key, value, functools.partial(memory.__setitem__, key))


@functools.cache
def sample(name: str) -> Dataset:
    return read_dataset(samples()[name], settings={"name": f"Synthetic {name}: {SAMPLES[name]}"})


def _rerun_through_app() -> None:
    """A fresh server runs a deep-linked script in pages/ without app.py, until a flag is cleared.

    The flag is private to Streamlit, so this tries once and may come to nothing.
    """
    if not st.session_state.get("rerouted"):
        st.session_state["rerouted"] = True
        with suppress(ImportError, AttributeError):
            from streamlit.runtime.pages_manager import PagesManager

            PagesManager.uses_pages_directory = False
        st.rerun()


def _claim(tab: str, cookie: str) -> Workspace:
    _tidy_once()
    name, is_ours = tab or cookie.removesuffix(_LEFT), tab or cookie.endswith(_LEFT)
    return _REGISTRY.claim(name, copy=not is_ours, otherwise=sample(FIRST_SAMPLE))


@functools.cache
def _tidy_once() -> None:
    threading.Thread(target=shelf.tidy, name="tidy", daemon=True).start()


def _cookie_script(workspace_id: str) -> str:
    return f"""<script>{{
        const mark = (suffix) => () => {{
            document.cookie = `{_COOKIE}={workspace_id}${{suffix}}; path=/; SameSite=Strict; `
                + "max-age={shelf.KEPT_SECONDS}";
        }};
        window.onpagehide = mark("{_LEFT}");
        window.onpageshow = window.onpointerdown = mark("");
        mark("")();
    }}</script>"""
