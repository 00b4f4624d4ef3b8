"""The Data page's table editor."""

import secrets
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd
import streamlit as st

from hvcc_core.io.schema import ALL_TABLES, FIRST_ROW, NUMERIC
from hvcc_planner.dashboard.shell.session import remembered
from hvcc_planner.dashboard.widgets.problem_list import show_problems, show_warnings
from hvcc_planner.dashboard.widgets.text import md
from hvcc_planner.exports.template import PURPOSES
from hvcc_planner.vocabulary import table_label
from hvcc_planner.workspace.editing.pasting import OVERFLOW, ROW_NUMBER, Changes, with_changes
from hvcc_planner.workspace.editing.tables import Cells, Editing
from hvcc_planner.workspace.state import Workspace
from hvcc_planner.workspace.work import Work

_SHOWN, _EDITED, _NOTE = "data.shown", "data.edited", "data.note"
_MOST_CHOICES = 40


@dataclass
class _Shown:
    """The table that the editor started from. The editor reports changes by position in it.

    Keeping it while the planner types also keeps their place in the table.
    """

    table: str
    cells: Cells
    columns: dict[str, Any]
    changes: Changes | None = None  # its last report
    key: str = field(default_factory=lambda: f"editor_{secrets.token_hex(4)}")


def picker(space: Workspace) -> str:
    editing = space.work.editing
    tables = [t for t, spec in ALL_TABLES.items() if not spec.carried or editing.cells(t)[1:]]
    table: str = st.pills(
        "Table",
        tables,
        format_func=table_label,
        required=True,
        label_visibility="collapsed",
        **remembered("data_table", "components", tables.__contains__),
    )
    return table


def editor(space: Workspace, table: str) -> None:
    editing = _editing(space)
    shown: _Shown | None = st.session_state.get(_SHOWN)
    # The editor's own state is gone after a visit to another page.
    if shown is None or shown.table != table or shown.key not in st.session_state:
        shown = st.session_state[_SHOWN] = _Shown(
            table, editing.cells(table), _columns(editing, table)
        )
    st.data_editor(
        _frame(shown.cells),
        key=shown.key,
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        height=520,
        column_config=shown.columns,
        on_change=_apply,
        args=(space, shown),
    )
    st.caption(
        f"{PURPOSES[table]} Double-click a cell to edit it, or paste rows. Add a row at the "
        "bottom; select rows on the left to delete them. Valid edits apply at once."
    )


def _editing(space: Workspace) -> Editing:
    """The tables that the editor shows.

    The editor starts again whenever the tables have changed by any other hand.
    """
    editing = space.work.editing
    if st.session_state.get(_EDITED) is not editing:
        st.session_state.pop(_SHOWN, None)
    st.session_state[_EDITED] = editing
    return editing


def _frame(cells: Cells) -> pd.DataFrame:
    headings, *rows = cells
    width = len(headings)
    lines = [
        [str(number), *row[:width], " ".join(row[width:])]
        for number, row in enumerate(rows, FIRST_ROW)
    ]
    return pd.DataFrame(lines, columns=[ROW_NUMBER, *headings, OVERFLOW], dtype=object)


def _columns(editing: Editing, table: str) -> dict[str, Any]:
    """The editor's columns.

    All are text, since a drop-down would silently drop a pasted value that it does not offer.
    """
    columns = {
        ROW_NUMBER: st.column_config.TextColumn(width=70, pinned=True),
        OVERFLOW: st.column_config.TextColumn(width=50),
    }
    for heading in editing.cells(table)[0]:
        column, names = ALL_TABLES[table].column.get(heading), editing.choices(table, heading)
        more = "…" if names and len(names) > _MOST_CHOICES else ""
        columns[heading] = st.column_config.TextColumn(
            alignment="right" if column is not None and column.kind in NUMERIC else "left",
            help=md(f"One of: {', '.join(names[:_MOST_CHOICES])}{more}") if names else None,
        )
    return columns


def _apply(space: Workspace, shown: _Shown) -> None:
    changes = deepcopy(dict(st.session_state[shown.key]))
    cells, note = with_changes(shown.table, shown.cells, changes, shown.changes)
    shown.changes = changes
    drawn: Editing = st.session_state[_EDITED]
    overtaken = space.work.editing is not drawn
    space.update(lambda work: work.with_table(drawn, shown.table, cells))
    st.session_state[_NOTE] = space.work.editing, note
    st.session_state[_EDITED] = space.work.editing
    if note or overtaken:
        st.session_state.pop(_SHOWN, None)


def outcome(space: Workspace) -> None:
    """Show what came of the latest edits."""
    editing = space.work.editing
    noted, note = st.session_state.get(_NOTE, (None, None))
    if note and noted is editing:
        st.info(md(note), icon=":material/content_paste:")
    if editing.problems:
        show_problems("Your latest edits are not applied yet.", editing.problems)
        st.button("Discard them", on_click=space.update, args=(_without_pending,))
    elif noted is editing:
        show_warnings(editing.warnings)
        st.success("Your edit is applied.", icon=":material/check_circle:")


def _without_pending(work: Work) -> Work:
    return replace(work, editing=Editing(work.dataset))
