"""Trips kept, changed, cancelled and added, as the Plans and Morning pages show them."""

import streamlit as st

from hvcc_core import Schedule
from hvcc_core.analysis import Changes
from hvcc_core.io import frame_csv
from hvcc_planner.dashboard.widgets.tables import show_table
from hvcc_planner.exports.change_sheet import change_lines, change_table
from hvcc_planner.vocabulary import heading

_TONNES = {"Tonnes change": st.column_config.NumberColumn(format="localized")}
_SHOWN = ["Train", "Change", "Departs", "Load point", "Dumps", "Dumper", "Stacker", "Order", "Note"]


def show_changes(before: Schedule, after: Schedule, changes: Changes) -> None:
    """The totals by operator, and then the change sheet's lines."""
    operators = changes.by_operator()
    if len(operators) > 1:
        operators.loc[len(operators)] = ["All operators", *operators.iloc[:, 1:].sum()]
    show_table(operators.rename(columns=heading), column_config=_TONNES)
    if lines := change_lines(before, after):
        sheet = change_table(after.dataset.clock, lines)[_SHOWN]
        show_table(sheet, height=min(320, 38 + 35 * len(sheet)))
    else:
        st.caption("No trip differs.")
    st.download_button(
        "Download changes",
        frame_csv(changes.table()),
        "changes.csv",
        "text/csv",
        icon=":material/download:",
    )
