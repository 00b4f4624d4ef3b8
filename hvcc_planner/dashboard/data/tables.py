"""The Data page's table editor."""

import secrets
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd
import streamlit as st

from hvcc_core.data import ALL_TABLES, FIRST_ROW, NUMERIC
from hvcc_planner.dashboard.shell.session import remembered
from hvcc_planner.dashboard.widgets.problem_list import show_problems, show_warnings
from hvcc_planner.exports.template import PURPOSES
from hvcc_planner.workspace.editing import Cells, Editing, with_changes
from hvcc_planner.workspace.state import Workspace

_SHOWN, _EDITED = "data.shown", "data.edited"


@dataclass(frozen=True)
class _Shown:
    """What the editor started from. It reports changes by position in this, so the two go together.

    Keeping it while the planner types also keeps their place in the table.
    """

    table: str
    cells: Cells
    key: str = field(default_factory=lambda: f"editor_{secrets.token_hex(4)}")


def table_editor(space: Workspace) -> None:
    editing = _editing(space)
    table = st.pills(
        "Table",
        list(ALL_TABLES),
        format_func=lambda name: name.replace("_", " ").capitalize(),
        required=True,
        label_visibility="collapsed",
        **remembered("data_table", "components"),
    )
    shown: _Shown | None = st.session_state.get(_SHOWN)
    # The editor's own state is gone after a visit to another page.
    if shown is None or shown.table != table or shown.key not in st.session_state:
        shown = st.session_state[_SHOWN] = _Shown(table, editing.cells(table))
    st.caption(
        f"{PURPOSES[table]} Double-click a cell to edit it. Add a row at the bottom; "
        "select rows on the left to delete them. Valid edits apply at once."
    )
    headings, *rows = shown.cells
    st.data_editor(
        pd.DataFrame(rows, pd.RangeIndex(FIRST_ROW, FIRST_ROW + len(rows)), headings, dtype=object),
        key=shown.key,
        num_rows="dynamic",
        hide_index=False,
        placeholder="",
        height=300,
        column_config={"_index": st.column_config.Column("Row", width=50, disabled=True)}
        | {heading: _column(editing, shown, heading) for heading in headings},
        on_change=_apply,
        args=(space, shown),
    )
    _outcome(space, editing)


def _editing(space: Workspace) -> Editing:
    """The editor starts again whenever the tables have changed by any other hand."""
    editing = space.work.editing
    if st.session_state.get(_EDITED) is not editing:
        st.session_state.pop(_SHOWN, None)
    st.session_state[_EDITED] = editing
    return editing


def _column(editing: Editing, shown: _Shown, heading: str) -> Any:
    column = ALL_TABLES[shown.table].column.get(heading)
    if (choices := editing.choices(shown.table, heading)) is not None:
        index = shown.cells[0].index(heading)
        in_use = [row[index] for row in shown.cells[1:] if row[index]]
        return st.column_config.SelectboxColumn(options=list(dict.fromkeys(choices + in_use)))
    numeric = column is not None and column.kind in NUMERIC
    return st.column_config.TextColumn(alignment="right" if numeric else "left")


def _apply(space: Workspace, shown: _Shown) -> None:
    editing = _editing(space)
    if st.session_state.get(_SHOWN) is shown:  # else the data changed under the editor
        editing = editing.edit(shown.table, with_changes(shown.cells, st.session_state[shown.key]))
        st.session_state[_EDITED] = editing
        _use(space, editing)


def _outcome(space: Workspace, editing: Editing) -> None:
    if editing.problems:
        show_problems("Your latest edits are not applied yet.", editing.problems)
        st.button(
            "Discard them",
            on_click=_use,
            args=(space, Editing(editing.dataset, before=editing.before)),
        )
    elif editing.before and editing.before != editing.dataset:
        show_warnings(editing.warnings)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.success("Your edits are applied.", icon=":material/check_circle:")
            st.button("Undo all edits", on_click=_use, args=(space, Editing(editing.before)))


def _use(space: Workspace, editing: Editing) -> None:
    space.update(lambda work: replace(work, editing=editing))
