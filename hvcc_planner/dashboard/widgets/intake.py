"""Pasting or uploading one table, with a preview of what it changes."""

from collections import Counter

import pandas as pd
import streamlit as st

from hvcc_core.data import ALL_TABLES, size_limits
from hvcc_core.io import DATE_ORDERS, TEXT_SUFFIXES, WORKBOOK_SUFFIXES
from hvcc_planner.dashboard.shell.session import remembered
from hvcc_planner.dashboard.widgets.ordered_twice import twice_message
from hvcc_planner.dashboard.widgets.problem_list import show_problems, show_warnings
from hvcc_planner.dashboard.widgets.tables import show_table
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.vocabulary import DATE_ORDER_LABELS, table_label
from hvcc_planner.workspace.intake import Intake
from hvcc_planner.workspace.next_day import ordered_twice
from hvcc_planner.workspace.state import Workspace

TABLE = "intake_table"
_ADD, _TEXT, _FILE, _ORDER, _LAST, _DONE, _OPEN = (
    f"intake_{part}" for part in ("add", "text", "file", "order", "last", "done", "open")
)
_TABLES = [name for name, spec in ALL_TABLES.items() if not spec.carried]
_WAYS = {True: "Add or update rows", False: "Replace the table"}


def table_intake(space: Workspace, open_table: str | None = None) -> bool:
    """Returns whether something has been pasted or uploaded but not applied.

    The box turns to each table that is opened beside it, unless it holds rows for another.
    """
    memory = space.memory
    is_empty = not (memory.get(_FILE) or memory.get(_TEXT, "").strip())
    if is_empty and memory.get(_OPEN) != open_table:
        memory[_OPEN] = open_table
        if open_table in _TABLES:
            memory[TABLE] = open_table
    with st.container(border=True):
        file = _controls(space)
    return file is not None


def _controls(space: Workspace) -> dict[str, bytes] | None:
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
    if file := _source(space, table):
        wanted = Intake(space.dataset, table, file, add, space.memory.get(_ORDER))
        last = space.memory.get(_LAST)  # reading takes a moment, and pages are redrawn often
        intake = last if last == wanted and last.dataset is space.dataset else wanted
        space.memory[_LAST] = intake
        _preview(space, intake)
    elif (done := space.memory.get(_DONE)) and done[0] is space.dataset:
        st.success(done[1], icon=":material/check_circle:")
    return file


def _source(space: Workspace, table: str) -> dict[str, bytes] | None:
    if file := space.memory.get(_FILE):
        st.caption(f"From {md(next(iter(file)))}")
        return dict(file)
    pasting, uploading = st.columns([2, 1])
    text = pasting.text_area(
        "Paste rows from Excel, with their headings",
        placeholder=", ".join(space.work.editing.cells(table)[0]),
        height=110,
        **remembered(_TEXT, ""),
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
    reading = intake.reading
    if reading.dataset is None:
        show_problems("Nothing is changed yet.", reading.problems)
    else:
        _changes(intake)
        twice = ordered_twice(space, reading.dataset)
        if twice and twice != ordered_twice(space, space.dataset):
            st.warning(twice_message(twice), icon=":material/content_copy:")
    show_warnings(reading.warnings)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Apply",
            type="primary",
            disabled=not intake.changes,
            on_click=_apply,
            args=(space, intake),
        )
        st.button("Clear", on_click=_clear, args=(space,))
        for order in DATE_ORDERS if reading.date_order_unconfirmed or intake.date_order else ():
            choose = space.memory.__setitem__
            st.button(DATE_ORDER_LABELS[order], on_click=choose, args=(_ORDER, order))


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
    if space.dataset is intake.dataset:  # otherwise a fresh preview is drawn
        space.update(intake.applied_to)
        _clear(space)
        said = f"{table_label(intake.table)}: {_tally(intake)}. {_demand(intake)}"
        space.memory[_DONE] = space.dataset, said


def _clear(space: Workspace) -> None:
    for key in (_TEXT, _FILE, _ORDER, _LAST):
        space.memory.pop(key, None)
