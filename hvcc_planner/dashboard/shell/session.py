"""Gives each browser tab its workspace.

A tab that is reloaded, or comes back after being discarded, takes its workspace over again, jobs
and all. No two connected tabs ever share one: whichever comes second works on a copy.
"""

import functools
import threading
import uuid
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import streamlit as st

from hvcc_core import Dataset, read_dataset, solver
from hvcc_planner.dashboard.shell.tab import Tab, identify
from hvcc_planner.resources import samples
from hvcc_planner.workspace.background import JobQueue
from hvcc_planner.workspace.jobs.tuning import CURVES
from hvcc_planner.workspace.keeping import shelf
from hvcc_planner.workspace.keeping.registry import Lease, Registry
from hvcc_planner.workspace.state import Workspace

T = TypeVar("T")

FIRST_SAMPLE = "ships"
_HIDDEN = "<style>div:has(> .st-key-identity) { display: none; }</style>"
_REGISTRY = Registry(JobQueue(solver.available_cores()))


def workspace() -> Workspace:
    """This tab's workspace. Every page starts by asking for it."""
    if not is_attached():
        _rerun_through_app()
        attach()  # that failed, so the page goes without its frame until app.py has run
    found: Workspace = st.session_state["workspace"]
    return found


def is_attached() -> bool:
    """Whether this session has its workspace yet."""
    return "workspace" in st.session_state


def attach() -> Workspace:
    """Find or make this tab's workspace. The first run stops here, until the browser answers."""
    space: Workspace | None = st.session_state.get("workspace")
    st.html(_HIDDEN)
    with st.container(key="identity"):
        tab = identify(space.id if space else None)
    if space is None:
        if tab is None:
            st.stop()
        st.session_state["workspace"] = _claim(tab)
        st.rerun()
    if tab and tab.token and _lease(space.id, tab.token) is None:
        st.session_state["workspace"] = copy = space.fork()
        copy.keep_work()
        st.rerun()
    _REGISTRY.touch(space)
    return space


def bound(key: str, value: T, on_change: Callable[[T], object]) -> dict[str, Any]:
    """Arguments that make a widget show `value` and hand any change to `on_change`."""
    st.session_state[key] = value
    return {"key": key, "on_change": functools.partial(_changed, key, on_change)}


def bound_without_echo(name: str, value: T, on_change: Callable[[T], object]) -> dict[str, Any]:
    """Like `bound`, but never sends a value back, which would undo what was entered since.

    A value that was changed elsewhere gets a new widget. A request that crosses the redraw still
    holds the old widget's value, and would otherwise count as a change back to it.
    """
    keys = st.session_state.setdefault("widget_keys", {})
    if st.session_state.get(keys.setdefault(name, name), value) != value:
        keys[name] = f"{name}_{uuid.uuid4().hex}"
    key = keys[name]
    st.session_state.setdefault(key, value)

    def changed() -> None:
        if keys[name] == key:
            _changed(key, on_change)

    return {"key": key, "on_change": changed}


def _changed(key: str, on_change: Callable[[Any], object]) -> None:
    if not _is_a_fragment_run():
        on_change(st.session_state[key])


def _is_a_fragment_run() -> bool:
    """Whether only a fragment of the page is being run.

    A fragment's request can cross a redraw, and bring back a value that has just been replaced.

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
    return read_dataset(samples()[name])


def _rerun_through_app() -> None:
    """Run the page again, this time through app.py.

    A fresh server runs a deep-linked script in pages/ without app.py, until a flag is cleared.

    The flag is private to Streamlit, so this tries once and may come to nothing.
    """
    if not st.session_state.get("rerouted"):
        st.session_state["rerouted"] = True
        with suppress(ImportError, AttributeError):
            from streamlit.runtime.pages_manager import PagesManager

            PagesManager.uses_pages_directory = False
        st.rerun()


def _claim(tab: Tab) -> Workspace:
    _tidy_once()
    copy = not tab.may_take_over
    return _REGISTRY.claim(tab.workspace, copy=copy, otherwise=sample(FIRST_SAMPLE))


def _release(lease: Lease | None) -> None:
    if lease is not None:
        _REGISTRY.release(lease)
        if space := _REGISTRY.find(lease.workspace_id):
            space.stop(CURVES)  # Nobody is looking. The page starts them again if the tab returns.


@st.cache_resource(scope="session", on_release=_release, show_spinner=False)
def _lease(workspace_id: str, token: str) -> Lease | None:
    """Reserve a workspace for this tab. Streamlit releases the lease when the tab disconnects."""
    return _REGISTRY.lease(workspace_id, token)


@functools.cache
def _tidy_once() -> None:
    threading.Thread(target=shelf.tidy, name="tidy", daemon=True).start()
