"""What differs between two plans, as the Plans and Morning pages show it."""

import pandas as pd
import streamlit as st

from hvcc_core import Schedule
from hvcc_core.io import frame_csv
from hvcc_planner.dashboard.widgets.tables import show_table
from hvcc_planner.exports.change_sheet import change_lines, change_table, change_totals

_TONNES = {"Change in tonnes": st.column_config.NumberColumn(format="localized")}
_SHOWN = ["Train", "Change", "Departs", "Load point", "Dumps", "Dumper", "Order", "Note"]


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
