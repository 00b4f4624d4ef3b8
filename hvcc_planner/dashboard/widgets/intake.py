"""Pasting or uploading one table, with a preview of what it changes."""

from collections import Counter
from functools import partial

import pandas as pd
import streamlit as st

from hvcc_core.io import DATE_ORDERS, TEXT_SUFFIXES, WORKBOOK_SUFFIXES
from hvcc_core.io.schema import ALL_TABLES, size_limits
from hvcc_planner.dashboard.shell.session import bound_without_echo, remembered
from hvcc_planner.dashboard.widgets.ordered_twice import ordered_twice, twice_message
from hvcc_planner.dashboard.widgets.problem_list import show_problems, show_warnings
from hvcc_planner.dashboard.widgets.tables import show_table
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.vocabulary import DATE_ORDER_LABELS, table_label
from hvcc_planner.workspace.editing.intake import Intake, NewTable
from hvcc_planner.workspace.state import Workspace

TABLE = "intake_table"
_ADD, _TEXT, _FILE, _ORDER, _LAST, _DONE, _OPEN = (
    f"intake_{part}" for part in ("add", "text", "file", "order", "last", "done", "open")
)
_TABLES = [name for name, spec in ALL_TABLES.items() if not spec.carried]
_WAYS = {True: "Add or update rows", False: "Replace the table"}


def table_intake(space: Workspace, open_table: str | None = None) -> None:
    """Draw the Data page's box, whose table is applied to the dataset as an edit."""
    with st.container(border=True):
        if new := table_box(space, open_table):
            wanted = Intake(space.dataset, *new)
            last = space.memory.get(_LAST)  # reading takes a moment, and pages are redrawn often
            intake = last if last == wanted and last.dataset is space.dataset else wanted
            space.memory[_LAST] = intake
            _preview(space, intake)
        elif (done := space.memory.get(_DONE)) and done[0] is space.dataset:
            st.success(done[1], icon=":material/check_circle:")


def table_box(space: Workspace, open_table: str | None) -> NewTable | None:
    """Draw the box for pasting or uploading one table.

    The box turns to each table that is opened beside it, unless it holds rows for another.
    """
    memory = space.memory
    is_empty = not (memory.get(_FILE) or memory.get(_TEXT, "").strip())
    if is_empty and memory.get(_OPEN) != open_table:
        memory[_OPEN] = open_table
        if open_table in _TABLES:
            memory[TABLE] = open_table
    with st.container(horizontal=True, vertical_alignment="bottom"):
        table = st.selectbox(
            "Table",
            _TABLES,
            format_func=table_label,
            width=220,
            **remembered(TABLE, "components"),
        )
        add = st.radio(
            "What to do with it",
            list(_WAYS),
            format_func=_WAYS.__getitem__,
            horizontal=True,
            label_visibility="collapsed",
            **remembered(_ADD, True),
        )
    file = _source(space, table)
    return NewTable(table, file, add, memory.get(_ORDER)) if file else None


def _source(space: Workspace, table: str) -> dict[str, bytes] | None:
    if file := space.memory.get(_FILE):
        st.caption(f"From {md(next(iter(file)))}")
        return dict(file)
    pasting, uploading = st.columns([2, 1])
    text = pasting.text_area(
        "Paste rows from Excel, with their headings",
        placeholder=", ".join(space.work.editing.cells(table)[0]),
        height=110,
        **bound_without_echo(
            _TEXT, space.memory.get(_TEXT, ""), partial(space.memory.__setitem__, _TEXT)
        ),
    )
    key = f"intake_upload_{space.memory.setdefault('intake_uploads', 0)}"
    uploading.file_uploader(
        "Or upload the table",
        type=[*WORKBOOK_SUFFIXES, *TEXT_SUFFIXES],
        max_upload_size=size_limits.FILE_BYTES // 10**6,
        key=key,
        on_change=_take_file,
        args=(space, key),
    )
    if not text.strip():
        st.button("Preview", key="intake_preview")  # leaving the box is what sends its text
        return None
    return {"the pasted text.csv": text.encode(errors="replace")}


def _take_file(space: Workspace, key: str) -> None:
    if file := st.session_state[key]:
        space.memory[_FILE] = {file.name: file.getvalue()}
    space.memory["intake_uploads"] += 1  # a new key empties the box


def _preview(space: Workspace, intake: Intake) -> None:
    effects(intake)
    twice = ordered_twice(space, intake.reading.dataset or space.dataset)
    if twice and twice != ordered_twice(space, space.dataset):
        st.warning(twice_message(twice), icon=":material/content_copy:")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Apply",
            type="primary",
            disabled=not intake.changes,
            on_click=_apply,
            args=(space, intake),
        )
        box_buttons(space, intake)


def effects(intake: Intake) -> None:
    """Show what a table would change, or what is wrong with it."""
    if intake.reading.dataset is not None:
        _changes(intake)
    faults(intake)


def faults(intake: Intake) -> None:
    if intake.reading.problems:
        show_problems("Nothing is changed yet.", intake.reading.problems)
    show_warnings(intake.reading.warnings)


def box_buttons(space: Workspace, intake: Intake | None) -> None:
    """Draw Clear and, if the table's dates can be read both ways, the choice between those."""
    st.button("Clear", key="intake_clear", on_click=clear, args=(space,))
    if intake and (intake.reading.date_order_unconfirmed or intake.date_order):
        for order in DATE_ORDERS:
            choose = space.memory.__setitem__
            st.button(DATE_ORDER_LABELS[order], on_click=choose, args=(_ORDER, order))


def summary(intake: Intake) -> str:
    return f"{table_label(intake.table)}: {_tally(intake) or 'no change'}. {_demand(intake)}"


def _changes(intake: Intake) -> None:
    if not intake.changes:
        st.info("The dataset has all of this already.", icon=":material/info:")
        return
    st.markdown(f"**This would mean {_tally(intake)}.** {_demand(intake)}")
    lines = pd.DataFrame(intake.changes, columns=["Change", "Table", "Row", "Details"])
    lines["Table"] = lines["Table"].map(table_label)
    show_table(lines, height=248 if len(lines) > 6 else "content")


def _tally(intake: Intake) -> str:
    kinds = Counter(one.change for one in intake.changes)
    return ", ".join(f"{count(number, 'row')} {kind}" for kind, number in sorted(kinds.items()))


def _demand(intake: Intake) -> str:
    before, after = intake.dataset.demand, (intake.reading.dataset or intake.dataset).demand
    return "" if before == after else f"Demand goes from {before:,.0f} t to {after:,.0f} t."


def _apply(space: Workspace, intake: Intake) -> None:
    changed = intake.reading.dataset
    if changed and space.dataset is intake.dataset:  # otherwise a fresh preview is drawn
        space.update(lambda w: w.with_dataset(changed) if w.dataset is intake.dataset else w)
        clear(space)
        space.memory[_DONE] = space.dataset, summary(intake)


def clear(space: Workspace) -> None:
    for key in (_TEXT, _FILE, _ORDER, _LAST):
        space.memory.pop(key, None)
