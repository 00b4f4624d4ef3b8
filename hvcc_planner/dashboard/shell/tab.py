"""Asks the browser which workspace a tab had, and has it remember the one that the tab has now.

Streamlit starts a new session whenever a page is loaded, and whenever an open page comes back from
a restart or a long spell offline. Only the browser knows that it is still the same tab.
"""

import hashlib
from pathlib import Path
from typing import NamedTuple

import streamlit as st

from hvcc_planner.store import data_folder
from hvcc_planner.workspace.keeping import shelf

_SCRIPT = Path(__file__).with_name("tab.js").read_text("utf-8")


class Tab(NamedTuple):
    """What a browser tab says of itself.

    Attributes:
        token: tells this tab from every other, even from a duplicate of it.
        workspace: the id of the tab's own workspace. A new tab gives the one that was used last at
            this address, or else at any port of this computer, or else nothing.
        may_take_over: whether that workspace is the tab's own, or was left by a tab that closed.
            Any other may be in use by a discarded tab or by another server, so it is only copied.
    """

    token: str = ""
    workspace: str = ""
    may_take_over: bool = False


def identify(workspace_id: str | None) -> Tab | None:
    """Draw the hidden widgets that talk to the browser. None means that it has yet to answer."""
    if st.context.url is None:  # no browser is there to ask, as under Streamlit's AppTest
        return Tab()
    if workspace_id is not None:
        st.session_state["tab"] = workspace_id
    # A page that reconnects sends its widgets' values again. The server can keep this one up to
    # date without a rerun, which it cannot do for the report that the page made when it loaded.
    reconnected = st.text_area("Workspace", key="tab")
    data = {"key": _storage_key(), "workspace": workspace_id, "seconds": shelf.KEPT_SECONDS}
    component = st.components.v2.component("tab", js=_SCRIPT)
    report = component(key="tab_report", data=data, on_report_change=lambda: None).get("report")
    if not isinstance(report, dict):
        return None
    token = str(report.get("token"))
    if reconnected:
        return Tab(token, reconnected, may_take_over=True)
    return Tab(token, str(report.get("workspace")), bool(report.get("may_take_over")))


def _storage_key() -> str:
    """The key under which a browser keeps its workspace for this dashboard.

    Dashboards can share an address: by turns with other folders, or under a proxy's paths.
    """
    dashboard = repr((str(data_folder()), st.get_option("server.baseUrlPath")))
    return f"hvcc-{hashlib.sha256(dashboard.encode()).hexdigest()[:16]}"
