"""The Next day page: close the current plan at some time, and then bring in what is new."""

import math
from collections.abc import Sequence
from datetime import datetime

import streamlit as st

from hvcc_core import Dataset, Roll, Roundtrip, Schedule, Trip
from hvcc_core.operations import dated_timetables, next_morning, short_timetables
from hvcc_planner.dashboard.shell.session import remembered, workspace
from hvcc_planner.dashboard.widgets.intake import TABLE, table_intake
from hvcc_planner.dashboard.widgets.results import unapplied_notice
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.figures.time_axis import when
from hvcc_planner.workspace.next_day import in_force, preview, start_next_day, undo_next_day
from hvcc_planner.workspace.runs import Run
from hvcc_planner.workspace.solving import SOLVE, request_solve
from hvcc_planner.workspace.state import Workspace

_PATHS = {
    True: "Run the same paths a day later",
    False: "I will add the next day’s paths",
}
_PATH_CAPTIONS = (
    "Copies the timetable’s last 24 hours. Right only if every day is alike.",
    "Paste or upload them in the next step.",
)


def close_the_plan(space: Workspace, run: Run) -> None:
    plan = run.result.schedule
    left, right = st.columns([2, 3], gap="large")
    with left:
        now = _now(plan)
        not_run = _not_run(plan, now)
        is_dated = bool(dated_timetables(space.dataset))
        repeat = is_dated and st.radio(
            "The paths have dates, so the next day needs its own",
            list(_PATHS),
            format_func=_PATHS.__getitem__,
            captions=_PATH_CAPTIONS,
            **remembered("next_day_repeat", True),
        )
    with right:
        try:
            roll = preview(space.work, now, not_run, repeat_paths=repeat)
        except ValueError as why:
            st.error(f"The next day cannot start: {md(why)}.", icon=":material/error:")
            return
        st.markdown(f"**{md(run.name)}** at {when(plan.dataset.clock, roll.now)}")
        _figures(roll)
        if waiting := len(space.work.disruptions):
            said = f"This leaves out {count(waiting, 'disruption')} waiting on the Replan page."
            st.warning(said, icon=":material/warning:")
        if st.button("Start the next day", type="primary", icon=":material/wb_twilight:"):
            space.memory[TABLE] = "forward_paths" if is_dated and not repeat else "components"
            start_next_day(space, roll)
            st.rerun()
        st.caption("The current plan stays on the Plans page.")


def bring_in_the_day(space: Workspace) -> None:
    if rolled := in_force(space):
        roll = rolled.roll
        with st.container(horizontal=True, vertical_alignment="center"):
            st.success(
                f"**The day starts at {when(roll.dataset.clock, roll.now)}.** Delivered, and taken "
                f"off the orders: {_trips(roll.finished)}. Still running: {_trips(roll.running)}.",
                icon=":material/wb_twilight:",
            )
            st.button(
                "Go back", icon=":material/undo:", on_click=undo_next_day, args=(space, rolled)
            )
    _ask_for_paths(space.dataset, rolled.before.dataset if rolled else None)
    st.markdown("**Add the new orders**, or any other table that has changed")
    is_waiting = table_intake(space)
    unapplied_notice(space)
    with st.container(horizontal=True, vertical_alignment="center"):
        blocked = is_waiting or space.is_running(SOLVE)
        pressed = st.button("Solve the day", icon=":material/play_arrow:", disabled=blocked)
        if is_waiting:
            st.caption("First apply or clear the rows above.")
    if pressed and not blocked:  # a paste can arrive together with the press
        request_solve(space)
        st.switch_page("pages/solve.py")


def _now(plan: Schedule) -> datetime:
    usual = plan.dataset.clock.shown(next_morning(plan.dataset, plan.roundtrips))
    now: datetime = st.datetime_input(
        "The next day starts at",
        help="Trips that left before this count as run, and nothing new leaves before it.",
        format="YYYY-MM-DD",
        **remembered(f"next_day_{usual:%Y%m%d%H%M}", usual),
    )
    return now


def _not_run(plan: Schedule, now: datetime) -> list[Roundtrip]:
    clock = plan.dataset.clock
    gone = {
        f"{when(clock, t.depart)}: {t.train} to {t.load_point}, on {t.forward_path}": t.roundtrip
        for t in plan.trips
        if clock.shown(t.depart) < now
    }
    key, memory = "next_day_not_run", workspace().memory
    memory[key] = [label for label in memory.get(key, ()) if label in gone]
    chosen = st.multiselect(
        "Trips that did not run",
        list(gone),
        placeholder="None: all that were due ran",
        help="Their coal is planned again, and their trains are free.",
        **remembered(key, []),
    )
    return [gone[label] for label in chosen]


def _figures(roll: Roll) -> None:
    left, clock = roll.dataset, roll.dataset.clock
    on_the_way = _tonnes(roll.running)
    figures = {
        "Delivered": (_tonnes(roll.finished), count(len(roll.finished), "trip")),
        "Still running": (on_the_way, count(len(roll.running), "trip")),
        "Left to send": (left.demand - on_the_way, "before any new orders"),
    }
    for column, (label, (tonnes, note)) in zip(st.columns(3), figures.items(), strict=True):
        column.metric(label, f"{tonnes:,.0f} t", note, delta_color="off", delta_arrow="off")
    ports = [path.port for path in left.forward_paths.values() if path.port >= roll.now]
    until = f", the last at {when(clock, max(ports))}" if ports else ""
    st.markdown(
        f"The new plan has {count(len(ports), 'forward path')}{until}. Solving it starts from "
        f"the {count(len(left.starting_trips), 'trip')} that had yet to leave."
    )
    for note in roll.notes:
        st.info(f"{md(note)}.", icon=":material/info:")


def _ask_for_paths(dataset: Dataset, before: Dataset | None) -> None:
    start = dataset.patterns.plan_start or 0
    for table, last in short_timetables(dataset, before).items():
        ends = f"end at {when(dataset.clock, last)}" if last >= start else "have all run"
        said = f"**Add the next day’s {table.replace('_', ' ')}.** Those here {ends}."
        st.warning(said, icon=":material/schedule:")


def _tonnes(trips: Sequence[Trip]) -> float:
    return math.fsum(trip.tonnes for trip in trips)


def _trips(trips: Sequence[Trip]) -> str:
    return f"{count(len(trips), 'trip')} with {_tonnes(trips):,.0f} t"
