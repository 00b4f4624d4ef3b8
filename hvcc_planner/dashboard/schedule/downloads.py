"""Download buttons, which follow the filters. Each file is made only when its button is pressed."""

import re
from collections.abc import Callable

import streamlit as st

from hvcc_core import Schedule
from hvcc_core.io import frame_csv
from hvcc_planner.dashboard.shell.session import remembered
from hvcc_planner.dashboard.widgets.publishing import refusals_shown
from hvcc_planner.dashboard.widgets.text import md
from hvcc_planner.exports.handout import Handout
from hvcc_planner.exports.plan_workbook import plan_workbook
from hvcc_planner.exports.report import html_report
from hvcc_planner.figures.view import View
from hvcc_planner.workspace.publishing import replanned_from, schedule_of
from hvcc_planner.workspace.runs import Run


def menu(view: View, name: str, run: Run | None) -> None:
    """Draw the menu of downloads.

    A draft has no `run`, and so no figures for a workbook or a report.
    """
    with st.popover("Download", icon=":material/download:", key="download"):
        handout = Handout(view, name, _earlier(run) if run else None)
        stem = re.sub(r"\W+", "-", f"{name} {handout.audience}").strip("-")[:80] or "plan"
        _button("Printable sheet (HTML)", f"{stem}-sheet.html", lambda: handout.html().encode())
        table = f"{stem}-changes.csv" if handout.earlier else "schedule.csv"
        _button("Trip table (CSV)", table, lambda: frame_csv(handout.table()))
        if run is None or handout.audience or handout.earlier:
            _button("Trip table (Excel)", f"{stem}.xlsx", handout.workbook)
        else:
            _button(
                "Plan workbook (Excel)", f"{stem}.xlsx", lambda: plan_workbook(run.result, name)
            )
            _button(
                "Report with charts (HTML)",
                f"{stem}.html",
                lambda: html_report(run.result, name).encode(),
            )
        st.caption(
            f"These hold only the trips of {md(handout.audience)}."
            if handout.audience
            else "Set a filter to get one operator’s, mine’s or terminal’s trips."
        )


def _earlier(run: Run) -> tuple[str, Schedule] | None:
    with refusals_shown():
        if (entry := replanned_from(run)) is not None:
            label = f"Only the changes from {md(entry.name)}"
            if st.toggle(label, **remembered("only_changes", True)):
                return entry.name, schedule_of(entry)
    return None


def _button(label: str, file_name: str, make: Callable[[], bytes]) -> None:
    st.download_button(label, make, file_name, on_click="ignore", width="stretch")
