"""Download buttons. Each file is made only when its button is pressed."""

import re

import streamlit as st

from hvcc_core import Schedule
from hvcc_planner.exports.plan_workbook import plan_workbook
from hvcc_planner.exports.report import html_report
from hvcc_planner.exports.result_files import schedule_csv
from hvcc_planner.workspace.runs import Run


def menu(schedule: Schedule, run: Run | None) -> None:
    """The trip table, and for a schedule that is a run's, its workbook and report too."""
    files = [("Trip table (CSV)", "schedule.csv", lambda: schedule_csv(schedule))]
    if run is not None:
        stem = re.sub(r"\W+", "-", run.name).strip("-")[:80] or "plan"
        files += [
            ("Plan workbook (Excel)", f"{stem}.xlsx", lambda: plan_workbook(run.result)),
            (
                "Report with charts (HTML)",
                f"{stem}.html",
                lambda: html_report(run.result, run.name).encode(),
            ),
        ]
    with st.popover("Download", icon=":material/download:", key="download"):
        for label, name, make in files:
            st.download_button(label, make, name, on_click="ignore", width="stretch")
        whole = "Every trip is included, whatever the filters."
        st.caption(whole if run else "Save this as a plan to get its workbook and report.")
