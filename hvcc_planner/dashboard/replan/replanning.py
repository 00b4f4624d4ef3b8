"""The Replan page: say what has happened, replan, and see what changed."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import streamlit as st

from hvcc_core import Dataset, Replan, Schedule, replan
from hvcc_core.operations import default_stability
from hvcc_planner.dashboard.replan import disruptions
from hvcc_planner.dashboard.shell.session import remembered
from hvcc_planner.dashboard.widgets.changes import show_changes
from hvcc_planner.dashboard.widgets.progress import job_panel
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.figures.time_axis import when
from hvcc_planner.workspace.jobs import Job
from hvcc_planner.workspace.state import Run, Workspace

REPLAN = "replan"
_SHARE_OF_TIME_LIMIT = 0.5


@dataclass(frozen=True)
class _Replanned:
    """A finished replan, and everything needed to go back on it."""

    replan: Replan
    run: Run
    published: Run
    dataset: Dataset
    disruptions: tuple[disruptions.Disruption, ...]


def controls(space: Workspace, published: Run) -> None:
    schedule = published.result.schedule
    left, right = st.columns([3, 2])
    now = left.datetime_input(
        "Now",
        help="Trips that left before this stay, and nothing new leaves before it.",
        format="YYYY-MM-DD",
        **remembered(_now_key(space), _usual_now(schedule)),
    )
    usual = float(f"{default_stability(space.dataset.settings.weights):.3g}")
    stability = right.number_input(
        "Stability",
        min_value=0.0,
        step=usual or 0.1,
        format="%.3g",
        help="Points for each published trip that is kept. More means fewer changes; "
        "0 plans the rest afresh.",
        **remembered(f"replan_stability_{usual}", usual),
    )
    outage, order = st.tabs(["Add an outage", "Change an order"])
    with outage:
        disruptions.outage_form(space, now)
    with order:
        disruptions.order_form(space)
    disruptions.listing(space)
    st.button(
        "Replan",
        type="primary",
        width="stretch",
        disabled=space.is_running(REPLAN) or now is None,
        on_click=start_replan,
        args=(space, published, now, stability),
    )


def start_replan(space: Workspace, published: Run, now: datetime, stability: float) -> None:
    dataset, pending, options = space.dataset, disruptions.pending(space), space.options
    space.memory[_now_key(space)] = now  # or the suggested time would move with the new plan
    seconds = _SHARE_OF_TIME_LIMIT * options.time_limit

    def work(job: Job) -> None:
        done = replan(
            disruptions.disrupted(dataset, pending),
            published.result.schedule.roundtrips,
            now=now,
            stability=stability,
            method=options.method,
            time_limit=seconds,
            gap_limit=options.gap_limit,
            seed=options.seed,
            threads=job.threads,
            stop=job.stop,
        )
        name = f"Replanned at {when(dataset.clock, done.now)}"
        run = space.add_run(done.result, name)
        if space.dataset is dataset:  # edits made meanwhile are not ours to undo
            space.open(run)
        space.memory[REPLAN] = _Replanned(done, run, published, dataset, pending)
        later = tuple(one for one in disruptions.pending(space) if one not in pending)
        space.memory[disruptions.PENDING] = later

    space.start(REPLAN, "Replanning", work, seconds)


def outcome(space: Workspace, current: Run) -> None:
    job_panel(REPLAN)
    if (done := _on_show(space)) is None:
        st.info(
            f"The published plan is **{md(current.name)}**. Set the time, say what has gone wrong "
            "and press **Replan**. The published plan is kept as it is.",
            icon=":material/lightbulb:",
        )
        return
    _figures(done)
    _casualties(done.replan)
    show_changes(done.replan.changes)


def recap(space: Workspace) -> None:
    """What the replan on show answered, and the ways on from it."""
    if (done := _on_show(space)) is None:
        return
    causes = [disruptions.describe(done.dataset, one) for one in done.disruptions]
    st.markdown(_bullets(f"{md(done.published.name)} was replanned", causes))
    st.page_link(
        "pages/schedule.py",
        label="Open the new plan’s Gantt charts",
        icon=":material/view_timeline:",
    )
    st.button(
        "Back to the published plan", icon=":material/undo:", on_click=_undo, args=(space, done)
    )


def _on_show(space: Workspace) -> _Replanned | None:
    done: _Replanned | None = space.memory.get(REPLAN)
    return done if done is not None and done.run is space.current else None


def _now_key(space: Workspace) -> str:
    return f"replan_now_{space.dataset.settings.name}"


def _usual_now(schedule: Schedule) -> datetime:
    """On the hour, when about a third of the trips have left."""
    ports = [trip.depart for trip in schedule.trips]
    ports = ports or sorted(path.port for path in schedule.dataset.return_paths.values()) or [0]
    return schedule.dataset.clock.local(ports[len(ports) // 3]).replace(minute=0, tzinfo=None)


def _figures(done: _Replanned) -> None:
    replanned, before = done.replan, done.published.result.schedule
    after = replanned.result.schedule
    tonnes, kept, score, bonus = st.columns(4)
    change = after.tonnes - before.tonnes
    tonnes.metric(
        "Tonnes",
        f"{after.tonnes:,.0f} t",
        f"{change:+,.0f} t" if change else None,
        delta_color="blue" if change > 0 else "orange",
    )
    kept.metric("Trips kept", f"{replanned.changes.count('kept')} of {len(before.trips)}")
    score.metric("Score", f"{after.objective:,.2f}", help="The objective, without the bonus.")
    bonus.metric(
        "Stability bonus",
        f"{replanned.stability_bonus:,.2f}",
        help=f"{replanned.stability:.3g} for each trip kept that had yet to depart.",
    )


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


def _undo(space: Workspace, done: _Replanned) -> None:
    space.open(done.published)
    space.dataset, space.memory[disruptions.PENDING] = done.dataset, done.disruptions
