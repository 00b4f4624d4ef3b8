"""The morning's entries: the time, what happened, and what is new."""

import math
from collections.abc import Sequence
from datetime import datetime
from functools import partial

import streamlit as st

from hvcc_core import Dataset, Roll, Schedule, Trip
from hvcc_core.analysis import orders_met
from hvcc_core.morning import dated_timetables, short_timetables
from hvcc_planner.dashboard.morning import disruptions, effects, log
from hvcc_planner.dashboard.shell.session import bound, remembered
from hvcc_planner.dashboard.widgets import intake
from hvcc_planner.dashboard.widgets.progress import job_panel
from hvcc_planner.dashboard.widgets.publishing import publish_button
from hvcc_planner.dashboard.widgets.results import unapplied_notice
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.figures.time_axis import when
from hvcc_planner.vocabulary import table_label
from hvcc_planner.workspace.editing.intake import NewTable
from hvcc_planner.workspace.jobs import morning
from hvcc_planner.workspace.jobs.morning import UPDATE, Start
from hvcc_planner.workspace.jobs.morning_preview import Entries, Preview, preview
from hvcc_planner.workspace.state import Workspace

_PREVIEW = "morning_preview"


def draw(space: Workspace, start: Start) -> None:
    """Draw the morning's form.

    The widgets come first, and their containers are then filled with what follows from them.
    """
    plan = start.run.result.schedule
    _origin(space, start)
    entry, figures = st.columns([2, 3], gap="large")
    with entry:
        now, repeat = _time(space, start)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            "**What happened.** :gray[A trip that you leave blank ran to plan. "
            "A time may be typed as 14:35.]",
            width="stretch",
        )
        with_closed = bool(start.dataset.delivered_paths) and st.toggle(
            "Show earlier trips",
            help="Any trip of the last 35 days can be corrected by logging it again.",
            **remembered("log_closed", False),
        )
        log.file_menu(space, start, now)
    log.editor(space, start, disruptions.minute_of(start.dataset, now), with_closed=with_closed)
    after_log = st.container()
    tables, outages = st.columns(2, gap="large")
    with tables:
        st.markdown("**New orders,** or any other table that has changed")
        pasted = intake.table_box(space, "components")
    with outages:
        st.markdown("**Outages and delays**")
        in_forms = disruptions.forms(space, start.dataset, now)

    work = space.work
    news = (*work.tables, *([pasted] if pasted else ()))
    disrupted = tuple(dict.fromkeys((*work.disruptions, *in_forms)))
    ready = _preview(space, Entries(plan, start.dataset, now, work.log, disrupted, news, repeat))
    with figures:
        _figures(ready)
    with after_log:
        log.outcome(space, ready)
        log.fitted_settings(space, ready)
    with tables:
        _new_tables(space, ready, pasted)
    if ready.state is not None:
        _ask_for_paths(ready, ready.state.dataset)
        effects.preview(ready.state)
    _update_button(space, start, ready, pasted)


def _origin(space: Workspace, start: Start) -> None:
    name, current = md(start.run.name), space.current
    if not start.is_published:
        st.caption(f"No plan has been published yet, so this starts from the open one, **{name}**.")
    elif start.is_open:
        st.caption(f"This starts from the published plan, **{name}**.")
    if not start.is_open:
        with st.container(horizontal=True, vertical_alignment="center"):
            is_other = current is not None and current.plan_id != start.run.plan_id
            other = f"**{md(current.name)}**" if current and is_other else "the data"
            which = "the published plan" if start.is_published else "the plan"
            st.info(
                f"This starts from {which}, **{name}**, and its own data. "
                f"It does not use {other} that you have open.",
                icon=":material/campaign:",
            )
            if is_other:
                publish_button(current, "Publish the open plan instead")
    unapplied_notice(space)


def _time(space: Workspace, start: Start) -> tuple[datetime, bool]:
    now: datetime = st.datetime_input(
        "The time now",
        help="Trips that were due before this have left, and nothing new leaves before it.",
        format="YYYY-MM-DD",
        **bound(
            "morning_now",
            space.work.now or morning.usual_now(start),
            partial(morning.set_now, space),
        ),
    )
    repeat = bool(dated_timetables(start.dataset)) and st.checkbox(
        "Run the last day’s paths again on the new days",
        help="These paths have dates. Copying them is right only if every day is alike. "
        "Otherwise clear this, and add the new paths below.",
        **remembered("morning_repeat", True),
    )
    return now, repeat


def _preview(space: Workspace, entries: Entries) -> Preview:
    last: Preview | None = space.memory.get(_PREVIEW)  # Pages are redrawn at every click.
    if (
        last is None
        or last.entries != entries
        or last.entries.dataset.patterns != entries.dataset.patterns
    ):
        last = space.memory[_PREVIEW] = preview(entries)
    return last


def _figures(ready: Preview) -> None:
    if ready.error:
        st.error(f"The plan cannot be updated: {md(ready.error)}.", icon=":material/error:")
    if (roll := ready.roll) is None:
        return
    figures = {
        "Delivered": (_tonnes(roll.finished), count(len(roll.finished), "trip")),
        "On the way": (_tonnes(roll.running), count(len(roll.running), "trip")),
        "Left to send": (_left_to_send(roll), _horizon(roll.dataset)),
    }
    for column, (label, (tonnes, note)) in zip(st.columns(3), figures.items(), strict=True):
        column.metric(label, f"{tonnes:,.0f} t", note, delta_color="off", delta_arrow="off")


def _left_to_send(roll: Roll) -> float:
    """What the orders lack beyond the coal that is on its way. That can only fill its own order."""
    lacking = orders_met(Schedule(roll.dataset, roll.running))["short_tonnes"]
    return float(lacking.sum())


def _horizon(left: Dataset) -> str:
    last = max((path.port for path in left.open_paths.values()), default=None)
    return "no paths" if last is None else f"paths to {when(left.clock, last)}"


def _new_tables(space: Workspace, ready: Preview, pasted: NewTable | None) -> None:
    read = dict(enumerate(ready.intakes))
    for place, table in enumerate(space.work.tables):
        with st.container(horizontal=True, vertical_alignment="center"):
            said = intake.summary(read[place]) if place in read else table_label(table.table)
            st.markdown(f":material/table: {said}", width="stretch")
            st.button(
                "Remove",
                key=f"remove_table_{place}",
                type="tertiary",
                disabled=space.is_running(UPDATE),
                on_click=morning.remove_table,
                args=(space, table),
            )
        if place in read:
            intake.faults(read[place])
    if pasted is None:
        return
    if last := read.get(len(space.work.tables)):
        intake.effects(last)
    with st.container(horizontal=True, vertical_alignment="center"):
        is_sound = last is not None and last.reading.dataset is not None
        st.button("Add another table", disabled=not is_sound, on_click=_keep, args=(space, pasted))
        intake.box_buttons(space, last)


def _keep(space: Workspace, pasted: NewTable) -> None:
    morning.add_table(space, pasted)
    intake.clear(space)


def _ask_for_paths(ready: Preview, dataset: Dataset) -> None:
    for table, last in short_timetables(dataset, ready.entries.dataset).items():
        has_some = last >= (dataset.settings.now or 0)
        ends = f"end at {when(dataset.clock, last)}" if has_some else "have all run"
        said = f"**Add the next day’s {table.replace('_', ' ')}.** Those here {ends}."
        st.warning(said, icon=":material/schedule:")


def _update_button(space: Workspace, start: Start, ready: Preview, pasted: NewTable | None) -> None:
    is_blocked = ready.state is None or space.is_running(UPDATE)
    with st.bottom:
        job_panel(UPDATE)
        with st.container(horizontal=True, vertical_alignment="center", key="update"):
            pressed = st.button(
                "Update the plan", type="primary", icon=":material/play_arrow:", disabled=is_blocked
            )
            if ready.state is None:
                st.caption("First mend what is marked in red above.")
        # What is in a box counts, whether or not its own button was pressed. A paste that cannot
        # be read may arrive together with the press.
        if pressed and not is_blocked and disruptions.take(space, start.dataset, ready.entries.now):
            if pasted:
                _keep(space, pasted)
            morning.request_update(space, start, ready)
            st.rerun()


def _tonnes(trips: Sequence[Trip]) -> float:
    return math.fsum(trip.tonnes for trip in trips)
