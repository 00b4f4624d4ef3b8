"""The table of what happened to the trips that were due, and the delay settings that fit it."""

import re
import secrets
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

import pandas as pd
import streamlit as st

import hvcc_core
from hvcc_core import Clock, DatasetError, Problem, Review
from hvcc_core.io import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, cell_text, csv_bytes
from hvcc_core.io.schema import FIRST_ROW, size_limits
from hvcc_core.model import DepartedTrip, Minute
from hvcc_core.reviewing import FEWEST_TRIPS
from hvcc_planner.dashboard.widgets.problem_list import show_problems, show_warnings
from hvcc_planner.dashboard.widgets.tables import show_table
from hvcc_planner.dashboard.widgets.text import count
from hvcc_planner.figures.time_axis import when
from hvcc_planner.vocabulary import DELAY_SETTINGS
from hvcc_planner.workspace.editing import log_table
from hvcc_planner.workspace.editing.intake import NewTable
from hvcc_planner.workspace.editing.log_table import Line, Log
from hvcc_planner.workspace.jobs.morning import Start, add_table, edit_log
from hvcc_planner.workspace.jobs.morning_preview import Preview
from hvcc_planner.workspace.state import Workspace

_SHOWN, _FILE_OUTCOME, _FIT = "morning.log", "morning.log_file", "morning_fit"
_TICKS = {"cancelled": "Cancelled", "running": "Still running"}
_HEADINGS = {
    "actual_tonnes": "Tonnes",
    "actual_depart": "Departed",
    "actual_arrive": "Began loading",
    "actual_loaded": "Loaded",
    "actual_leave": "Left the mine",
    "actual_dump": "Began dumping",
    "actual_dumped": "Dumped",
    "reason": "Reason",
    "actual_train": "Other train",
    "actual_component": "Other order",
    "actual_dumper": "Other dumper",
    "actual_stacker": "Other stacker",
}
_OTHER_HEADINGS = {"forward_path": "Trip", "status": "Cancelled"}
_ROW_PIXELS, _MOST_ROWS = 26, 20
_FITTED = "the fitted delay settings.csv"


@dataclass
class _Shown:
    """The log that the editor started from. The editor reports changes by position in it."""

    trips: dict[str, DepartedTrip]
    lines: dict[str, Line]  # as they were drawn, with what earlier logs have said
    now: Minute
    log: Log  # as it is after the editor's last report
    reported: dict[int, dict[str, Any]] = field(default_factory=dict)
    key: str = field(default_factory=lambda: f"log_{secrets.token_hex(4)}")


def editor(space: Workspace, start: Start, now: Minute, *, with_closed: bool) -> None:
    log, plan, clock = space.work.log, start.run.result.schedule, start.dataset.clock
    trips = log_table.trips_to_log(plan, start.dataset, now, log, with_closed=with_closed)
    lines = {key: log_table.recorded_line(row, clock) for key, row in trips.items()}
    lines |= {key: {**lines.get(key, {}), **line} for key, line in log.items()}
    shown: _Shown | None = st.session_state.get(_SHOWN)
    is_same = shown is not None and shown.log is log and shown.trips == trips
    if shown is None or not is_same or shown.key not in st.session_state:
        shown = st.session_state[_SHOWN] = _Shown(trips, lines, now, log)
    if not lines:
        st.caption("No trip was due to leave before this time.")
        return
    columns: dict[str, Any] = {
        "Row": st.column_config.NumberColumn(width=45, pinned=True),
        "Trip": st.column_config.TextColumn(width=270, pinned=True),
        "Order": st.column_config.TextColumn(width="small"),
        "Plan": st.column_config.TextColumn("Was to carry and dump"),
        **{name: st.column_config.CheckboxColumn(label) for name, label in _TICKS.items()},
        **{name: st.column_config.TextColumn(label) for name, label in _HEADINGS.items()},
    }
    st.data_editor(
        _frame(shown, clock),
        key=shown.key,
        hide_index=True,
        placeholder="",
        height=38 + _ROW_PIXELS * min(len(lines), _MOST_ROWS),
        row_height=_ROW_PIXELS,
        disabled=["Row", "Trip", "Order", "Plan"],
        column_config=columns,
        on_change=_take_edits,
        args=(space, shown),
    )


def _frame(shown: _Shown, clock: Clock) -> pd.DataFrame:
    rows = []
    for number, (key, line) in enumerate(shown.lines.items(), 1):
        name, order, planned = f"Not in the plan: {key}", line.get("actual_component", ""), ""
        if trip := shown.trips.get(key):
            name = (
                f"{trip.roundtrip.train} to {trip.load_point}, {when(clock, trip.planned_depart)}"
            )
            order, dump = trip.component, trip.planned_dump or trip.dump
            planned = f"{trip.tonnes:,.0f} t" + (f", {when(clock, dump)}" if dump else "")
        ticks = (line.get("status") == status for status in _TICKS)
        rows.append(
            [number, name, order, planned, *ticks, *(line.get(column, "") for column in _HEADINGS)]
        )
    return pd.DataFrame(rows, columns=["Row", "Trip", "Order", "Plan", *_TICKS, *_HEADINGS])


def _take_edits(space: Workspace, shown: _Shown) -> None:
    edited = {
        int(row): dict(cells) for row, cells in st.session_state[shown.key]["edited_rows"].items()
    }
    log, is_as_typed = space.work.log, True
    for row, (key, first) in enumerate(shown.lines.items()):
        before, after = shown.reported.get(row, {}), edited.get(row, {})
        # A cell that is put back as it began drops out of the editor's report.
        began = {name: first.get(name, first.get("status") == name or None) for name in before}
        news = {n: value for n, value in (began | after).items() if before.get(n, ...) != value}
        cells = {name: cell_text(value) for name, value in news.items() if name in _HEADINGS}
        trip = shown.trips.get(key)
        is_off = trip is not None and trip.status == "cancelled"
        status = log.get(key, {}).get("status", "cancelled" if is_off else None)
        for tick in (tick for tick in _TICKS if tick in news and (news[tick] or tick == status)):
            cells["status"] = tick if news[tick] else _unticked(trip, shown.now)
            is_as_typed &= not (news[tick] and status) and not is_off
        if cells:
            log = log_table.with_cells(log, key, cells, is_known=trip is not None)
            is_as_typed &= not (trip and trip.is_reported and "" in cells.values())
    edit_log(space, lambda _: log)
    shown.log, shown.reported = log, edited
    if not is_as_typed:  # The table is drawn afresh, with one tick and whatever stays on record.
        st.session_state.pop(_SHOWN, None)


def _unticked(trip: DepartedTrip | None, now: Minute) -> str:
    """The status for a tick that is cleared. A blank one would leave a cancellation on record."""
    if trip is None or trip.status != "cancelled":
        return ""
    return "finished" if (trip.dumped or now) < now else "running"


def file_menu(space: Workspace, start: Start, now: datetime) -> None:
    """Paste or upload a log, whose rows then show in the table."""
    turn = space.memory.setdefault("log_files", 0)  # a new key empties the boxes
    with (
        st.popover("Paste or upload a log", icon=":material/upload:", key=f"log_menu_{turn}"),
        st.container(width=520),
    ):
        st.text_area(
            "Paste a log from Excel, with its headings",
            placeholder="forward_path, status, actual_depart, actual_dump, actual_tonnes, reason",
            key=f"log_text_{turn}",
            on_change=_take_file,
            args=(space, start, now, f"log_text_{turn}"),
        )
        st.button("Read it")  # leaving the box is what sends its text
        st.file_uploader(
            "Or upload the log",
            type=[*WORKBOOK_SUFFIXES, *TEXT_SUFFIXES],
            max_upload_size=size_limits.FILE_BYTES // 10**6,
            key=f"log_upload_{turn}",
            on_change=_take_file,
            args=(space, start, now, f"log_upload_{turn}"),
        )
    if space.work.log:
        st.button("Clear the log", type="tertiary", on_click=edit_log, args=(space, lambda _: {}))


def _take_file(space: Workspace, start: Start, now: datetime, key: str) -> None:
    given, problems = st.session_state[key], []
    warnings: list[Problem] = []
    if is_text := isinstance(given, str):
        given = given if given.strip() else None
    if given:
        file = (
            {"the pasted log.csv": given.encode(errors="replace")}
            if is_text
            else {given.name: given.getvalue()}
        )
        plan = start.run.result.schedule
        try:
            actuals = hvcc_core.read_actuals(
                file, start.dataset, plan, now=now, on_warning=warnings.append
            )
            edit_log(space, lambda log: log_table.with_actuals(log, actuals, plan.dataset.clock))
            space.memory["log_files"] += 1
        except DatasetError as error:
            problems = list(error.problems)
    st.session_state[_FILE_OUTCOME] = space.work.log, problems, warnings


def outcome(space: Workspace, ready: Preview) -> None:
    """Show what is wrong with the table, or with the file that was last given."""
    log, problems, warnings = st.session_state.get(_FILE_OUTCOME, (None, [], []))
    if log is space.work.log and problems:
        show_problems("That log was not taken in.", problems)
    if ready.log_problems:
        show_problems("The table cannot be right yet.", _as_on_page(ready, ready.log_problems))
    is_of_file = log is space.work.log and warnings
    show_warnings(warnings if is_of_file else _as_on_page(ready, ready.log_warnings))


def _as_on_page(ready: Preview, problems: Sequence[Problem]) -> list[Problem]:
    """Problems with the log, under the rows and headings of the page's table."""
    shown: _Shown = st.session_state[_SHOWN]
    rows = {key: number for number, key in enumerate(shown.lines, 1)}
    numbers = {number: rows.get(key) for number, key in enumerate(ready.entries.log, FIRST_ROW)}

    def worded(text: str) -> str:
        text = re.sub(r"\brow (\d+)", lambda found: f"row {numbers.get(int(found[1]))}", text)
        return re.sub(r"actual_\w+", lambda found: f"“{_HEADINGS.get(found[0], found[0])}”", text)

    return [
        replace(
            problem,
            table=None,
            row=numbers.get(problem.row or 0),
            column=(_HEADINGS | _OTHER_HEADINGS).get(problem.column or "", problem.column),
            message=worded(problem.message),
            suggestion=problem.suggestion and worded(problem.suggestion),
        )
        for problem in problems
    ]


def fitted_settings(space: Workspace, ready: Preview) -> None:
    """Offer the delay settings that explain the log, once it has enough trips."""
    timed = sum(bool(actual.forward_path and actual.times) for actual in ready.actuals)
    is_taken = any(_FITTED in table.file for table in space.work.tables)
    if (
        timed < FEWEST_TRIPS
        or is_taken
        or not st.toggle("Show the delay settings that fit this log")
    ):
        return
    done, plan = _review(space, ready), ready.entries.plan
    if not done.fitted:
        st.info(done.why_not_fitted)
        return
    lines = [
        (
            label,
            getattr(plan.dataset.settings, name),
            done.fitted[name],
            count(done.rests_on[name], "trip"),
        )
        for name, label in DELAY_SETTINGS.items()
    ]
    show_table(pd.DataFrame(lines, columns=["Setting", "In use", "Fits the log", "Rests on"]))
    rows = [
        ("setting", "value"),
        *((n, f"{v}%" if "percent" in n else v) for n, v in done.fitted.items()),
    ]
    with st.container(horizontal=True, vertical_alignment="center"):
        table = NewTable("settings", {_FITTED: csv_bytes(rows)})
        st.button("Use these settings", on_click=add_table, args=(space, table))
        st.caption("One day gives only a rough fit. A few hundred trips give a good one.")


def _review(space: Workspace, ready: Preview) -> Review:
    plan, last = ready.entries.plan, space.memory.get(_FIT)
    paths = {None, *(trip.forward_path for trip in plan.trips)}
    own = [actual for actual in ready.actuals if actual.forward_path in paths]
    if last is None or last[0] is not plan or last[1] != ready.actuals:
        with st.spinner("Fitting the delay settings"):
            last = plan, ready.actuals, hvcc_core.review(plan.dataset, plan, own)
        space.memory[_FIT] = last
    done: Review = last[2]
    return done
