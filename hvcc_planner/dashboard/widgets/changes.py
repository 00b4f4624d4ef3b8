"""What differs between two plans, as the pages show it."""

from collections.abc import Mapping

import pandas as pd
import streamlit as st

from hvcc_core import Schedule
from hvcc_core.analysis import listed, waiting_shifts
from hvcc_core.io import frame_csv
from hvcc_planner.dashboard.widgets.tables import show_table
from hvcc_planner.dashboard.widgets.text import md
from hvcc_planner.exports.change_sheet import change_lines, change_table, change_totals
from hvcc_planner.vocabulary import duration

_MOST_LOSERS = 4
_TONNES = {"Change in tonnes": st.column_config.NumberColumn(format="localized")}
_SHOWN = ["Train", "Change", "Departs", "Load point", "Dumps", "Dumper", "Order", "Note"]


def who_pays(before: Schedule, after: Schedule, shifts: Mapping[str, float]) -> list[str]:
    """Sentences on the ships that wait longer, and on those who lose by these `tonnes_shifts`."""
    losers = [f"{md(name)} ({-t:,.0f} t)" for name, t in reversed([*shifts.items()]) if t < 0]
    days = waiting_shifts(before, after)
    waiting = [f"{md(name)} ({duration(more)})" for name, more in days.items() if more > 0]
    lines = [f"Waiting longer: {listed(waiting, most=_MOST_LOSERS)}."] if waiting else []
    lines += [f"Lost by {listed(losers, most=_MOST_LOSERS)}."] if losers else []
    return lines or ["Nobody loses coal, and no ship waits longer."]


def show_changes(before: Schedule, after: Schedule) -> None:
    """Show the change sheet's totals by operator, and then its lines."""
    if not (lines := change_lines(before, after)):
        st.caption("No trip differs.")
        return
    show_table(change_totals(before, after, lines), column_config=_TONNES)
    sheet = change_table(after.dataset.clock, lines)
    needed = {*_SHOWN, *_explaining(sheet)}
    shown = [name for name in sheet if name in needed]
    show_table(sheet[shown], height=min(320, 38 + 35 * len(sheet)))
    st.download_button(
        "Download changes", frame_csv(sheet), "changes.csv", "text/csv", icon=":material/download:"
    )


def _explaining(sheet: pd.DataFrame) -> set[str]:
    """The further columns without which a changed line would show no change."""
    has_changed = sheet.map(lambda cell: "→" in cell)
    unexplained = has_changed[~has_changed[_SHOWN].any(axis="columns")]
    return set(unexplained.columns[unexplained.any()])
