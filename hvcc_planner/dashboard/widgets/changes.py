"""Trips kept, changed, cancelled and added, as the Compare and Morning pages show them."""

import streamlit as st

from hvcc_core.analysis import Changes
from hvcc_core.io import frame_csv
from hvcc_planner.dashboard.widgets.tables import show_table
from hvcc_planner.vocabulary import heading

_TONNES = {"Tonnes change": st.column_config.NumberColumn(format="localized")}
_SHOWN = ["change", "operator", "train", "depart", "component", "load_point", "detail"]


def show_changes(changes: Changes) -> None:
    operators = changes.by_operator()
    if len(operators) > 1:
        operators.loc[len(operators)] = ["All operators", *operators.iloc[:, 1:].sum()]
    show_table(operators.rename(columns=heading), column_config=_TONNES)
    table = changes.table()
    moved = table[table["change"] != "kept"]
    if moved.empty:
        st.caption("No trip differs.")
    else:
        show_table(moved[_SHOWN].rename(columns=heading), height=min(250, 38 + 35 * len(moved)))
    st.download_button(
        "Download changes", frame_csv(table), "changes.csv", "text/csv", icon=":material/download:"
    )
