"""The Replan page: say what has happened, replan, and see what changed."""

from collections.abc import Sequence
from datetime import datetime
from functools import partial

import streamlit as st

from hvcc_core import Replan, Schedule
from hvcc_core.operations import default_stability, describe_disruption
from hvcc_planner.dashboard.replan import disruptions, knock_on
from hvcc_planner.dashboard.shell.session import bound, remembered
from hvcc_planner.dashboard.widgets.changes import show_changes
from hvcc_planner.dashboard.widgets.progress import job_panel
from hvcc_planner.dashboard.widgets.publishing import publish_button, refusals_shown
from hvcc_planner.dashboard.widgets.results import delivery, ships_lead
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.workspace.publishing import open_plan, other_published
from hvcc_planner.workspace.replanning import REPLAN, on_show, request_replan, set_now, undo_replan
from hvcc_planner.workspace.runs import Run
from hvcc_planner.workspace.state import Replanned, Workspace


def starts_elsewhere(space: Workspace, current: Run) -> bool:
    """If another plan is the published one, offer it, since that is what operators are running."""
    with refusals_shown():
        if (published := other_published(current)) is None:
            return False
        st.info(
            f"A replan starts from the published plan, **{md(published.name)}**, and you have "
            f"**{md(current.name)}** open.",
            icon=":material/campaign:",
        )
        with st.container(horizontal=True):
            if st.button("Open the published plan", type="primary"):
                open_plan(space, published.id)
                st.rerun()
            publish_button(current, "Publish this one instead")
        return True
    return False


def controls(space: Workspace, published: Run) -> datetime:
    """Returns the time that is set as now."""
    schedule = published.result.schedule
    left, right = st.columns([3, 2])
    now: datetime = left.datetime_input(
        "Now",
        help="Trips that left before this stay, and nothing new leaves before it.",
        format="YYYY-MM-DD",
        **bound("replan_now", space.work.now or _usual_now(schedule), partial(set_now, space)),
    )
    usual = float(f"{default_stability(space.dataset):.3g}")
    stability = right.number_input(
        "Stability",
        min_value=0.0,
        step=usual or 0.1,
        format="%.3g",
        help="Points for each published trip that is kept. More means fewer changes; "
        "0 plans the rest afresh.",
        **remembered(f"replan_stability_{usual}", usual),
    )
    outage, late, order, retimed = st.tabs(["Outage", "Late train", "Order", "Change an outage"])
    with outage:
        disruptions.outage_form(space, now)
    with late:
        disruptions.late_form(space, now)
    with order:
        disruptions.order_form(space, now)
    with retimed:
        disruptions.retiming_form(space, now)
    disruptions.listing(space)
    pressed = st.button(
        "Replan", type="primary", width="stretch", disabled=space.is_running(REPLAN)
    )
    # A form that is filled in counts, whether or not its own button was pressed.
    if pressed and disruptions.take(space, now, *disruptions.FORMS):
        request_replan(space, now, stability)
        st.rerun()
    return now


def outcome(space: Workspace, current: Run, now: datetime) -> None:
    job_panel(REPLAN)
    if holds := disruptions.train_holds(space, now):
        knock_on.preview(current.result.schedule, holds)
        return
    if (done := on_show(space)) is None:
        st.info(
            f"This starts from **{md(current.name)}**, which is kept as it is. Set the time, say "
            "what has gone wrong and press **Replan**.",
            icon=":material/lightbulb:",
        )
        return
    _figures(done)
    _casualties(done.replan)
    show_changes(done.replan.changes)


def recap(space: Workspace) -> None:
    """What the replan on show answered, and the ways on from it."""
    if (done := on_show(space)) is None:
        return
    causes = [describe_disruption(done.before.dataset, one) for one in done.before.disruptions]
    st.markdown(_bullets(f"{md(done.published.name)} was replanned", causes))
    st.page_link(
        "pages/schedule.py",
        label="Open the new plan’s Gantt charts",
        icon=":material/view_timeline:",
    )
    publish_button(done.run, "Publish the new plan")
    st.button(
        "Back to the plan before",
        icon=":material/undo:",
        on_click=undo_replan,
        args=(space, done),
    )


def _usual_now(schedule: Schedule) -> datetime:
    """On the hour, when about a third of the trips have left."""
    ports = [trip.depart for trip in schedule.trips]
    ports = ports or sorted(path.port for path in schedule.dataset.return_paths.values()) or [0]
    return schedule.dataset.clock.shown(ports[len(ports) // 3]).replace(minute=0)


def _figures(done: Replanned) -> None:
    replanned, before = done.replan, done.published.result.schedule
    after = replanned.result.schedule
    ships_lead(after)
    *first, kept = st.columns(4)
    delivery(first, after, before)
    kept.metric("Trips kept", f"{replanned.changes.count('kept')} of {len(before.trips)}")


def _casualties(replanned: Replan) -> None:
    lost = [hit for hit in replanned.hits if not hit.repair]
    repaired = [hit for hit in replanned.hits if hit.repair]
    if lost:
        st.error(_bullets(f"{count(len(lost), 'departed trip')} could not be repaired", lost))
    if repaired:
        st.info(_bullets(f"{count(len(repaired), 'departed trip')} repaired", repaired))
    for note in replanned.notes:
        st.warning(md(note))


def _bullets(heading: str, lines: Sequence[object]) -> str:
    return "\n".join([f"**{heading}**", *(f"- {md(line)}" for line in lines)])
