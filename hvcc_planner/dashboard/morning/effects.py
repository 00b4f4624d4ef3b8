"""What the morning's news does to the published plan: before the update, and after it."""

from collections.abc import Sequence

import streamlit as st

from hvcc_core import Schedule
from hvcc_core.morning import DisruptedTrip, StateOfPlay
from hvcc_planner.dashboard.widgets.changes import show_changes
from hvcc_planner.dashboard.widgets.gantt import gantt, look_back_gantt
from hvcc_planner.dashboard.widgets.publishing import publish_button
from hvcc_planner.dashboard.widgets.results import delays_caption, delivery, ships_lead
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.figures.time_axis import when
from hvcc_planner.figures.view import View
from hvcc_planner.workspace.state import Updated, Workspace

EDITING = "morning_editing"


def preview(state: StateOfPlay) -> None:
    """Show what would happen to the published trips if nobody updated the plan."""
    hits, ruled_out = state.hits, state.ruled_out
    if hits or ruled_out:
        st.warning(
            f"**This holds up or changes {count(len(hits), 'trip')} on the way, and rules out "
            f"{len(ruled_out)} still to leave.** Updating the plan works around it.",
            icon=":material/schedule:",
        )
        _trips_hit(state)
    else:
        st.success(
            "Every published trip that is still to come can run as planned.",
            icon=":material/check:",
        )
    _notes(state.notes)
    if st.toggle("Show what ran against what was planned"):
        look_back_gantt(state.dataset, "look_back")


def _trips_hit(state: StateOfPlay) -> None:
    plan, clock, now = state.as_it_stands, state.dataset.clock, state.dataset.settings.now or 0
    fates = {
        hit.roundtrip: f"{hit.outcome[0].upper()}{hit.outcome[1:]}: {hit.reason}"
        for hit in state.hits
    }
    fates |= {trip: f"Cannot run: {why}" for trip, why in state.ruled_out.items()}
    marked = {*state.ruled_out, *(hit.repair for hit in state.hits if hit.repair)}
    if drawn := [trip for trip in plan.trips if trip.roundtrip in marked]:
        view = View(
            plan,
            only=[("train", {trip.train for trip in drawn})],
            window=(now // 60 * 60 - 120, max(now, *(trip.free for trip in drawn)) + 60),
            selected=marked,
            lost=state.ruled_out,
        )
        gantt(view, "knock_on", ["train"])
    lines = []
    for trip, fate in fates.items():
        stated = state.published.get(trip, {})
        name = trip.train
        if stated:
            name += f" to {stated['load_point']}, {when(clock, stated['depart'])}"
        lines.append(f"- **{md(name)}.** {md(fate)}.")
    with st.container(height=200 if len(lines) > 5 else "content", border=False):
        st.markdown("\n".join(lines))


def result(space: Workspace, done: Updated) -> None:
    """Show the updated plan, how it differs from the published one, and the Publish button."""
    after = done.run.result.schedule
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"**{md(done.run.name)}** is ready. It follows **{md(done.published.name)}**.",
            width="stretch",
        )
        st.page_link(
            "pages/schedule.py", label="Open its Gantt charts", icon=":material/view_timeline:"
        )
        st.button("Report something else", on_click=space.memory.__setitem__, args=(EDITING, done))
        publish_button(done.run, primary=True)
    ships_lead(after)
    *first, kept = st.columns(4)
    delivery(first, after)
    kept.metric(
        *_kept(done.published.result.schedule, after),
        help="With the same train, paths, order, dumper and stacker.",
    )
    delays_caption(after)
    _hits(done.hits)
    _notes([*done.notes, *done.run.result.notes])
    show_changes(done.published.result.schedule, after)


def _kept(before: Schedule, after: Schedule) -> tuple[str, str]:
    now, minutes = after.dataset.settings.now or 0, after.dataset.settings.keep_min
    soon = {trip.roundtrip for trip in before.trips if now <= trip.depart < now + minutes}
    kept = soon.intersection(after.roundtrips)
    return f"Departures kept, next {minutes / 60:.3g} hours", f"{len(kept)} of {len(soon)}"


def _hits(hits: Sequence[DisruptedTrip]) -> None:
    if lost := [hit for hit in hits if not hit.repair]:
        st.error(_bullets(f"{count(len(lost), 'departed trip')} could not be kept", lost))
    if moved := [hit for hit in hits if hit.repair]:
        with st.expander(f"{count(len(moved), 'trip')} on the way will not run as published"):
            st.markdown(_bullets("", moved))


def _notes(notes: Sequence[str]) -> None:
    if notes:
        st.info("  \n".join(f"{md(note)}." for note in notes), icon=":material/info:")


def _bullets(heading: str, lines: Sequence[object]) -> str:
    return "\n".join([f"**{heading}**" if heading else "", *(f"- {md(line)}" for line in lines)])
