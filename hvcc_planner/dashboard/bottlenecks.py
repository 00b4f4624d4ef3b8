"""The Bottlenecks page: the ranking, and a what-if of each kind with the likeliest first."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import streamlit as st

from hvcc_core import Outage, studies
from hvcc_core.analysis import Bottleneck
from hvcc_planner.dashboard.shell.session import remembered
from hvcc_planner.dashboard.widgets.progress import job_panel
from hvcc_planner.dashboard.widgets.results import chart
from hvcc_planner.figures.bottlenecks import bottleneck_figure
from hvcc_planner.figures.time_axis import outage_label
from hvcc_planner.workspace.jobs.studies import ESTIMATE, WHAT_IF, start_estimate, start_what_ifs
from hvcc_planner.workspace.runs import Run
from hvcc_planner.workspace.state import Workspace

T = TypeVar("T")

_LANES = 10
_ESTIMATED = "bottlenecks_of"
_KINDS = {
    "All": (),
    "Fleets": ("fleet",),
    "Load points": ("load_point",),
    "Dumpers": ("dumper",),
    "Stackers": ("stacker",),
    "Stockpiles": ("stockpile",),
    "Paths": ("forward_path", "return_path"),
}


def ranking(space: Workspace, run: Run) -> None:
    """The bottlenecks of the current plan, once they have been estimated.

    The first visit with a plan starts the estimate, and the page is redrawn when that ends.
    """
    if run.bottlenecks is None and space.memory.get(_ESTIMATED) is not run:
        space.memory[_ESTIMATED] = run
        start_estimate(space, run)
    job_panel(ESTIMATE)
    if (ranked := run.bottlenecks) is None:
        return
    if not ranked:
        st.info("By the estimates, more trains, machines or paths would rail no more coal.")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        choice = st.segmented_control(
            "Show",
            list(_KINDS),
            required=True,
            label_visibility="collapsed",
            **remembered("bottleneck_kind", "All"),
        )
        st.caption(
            ":orange-badge[Estimates] point the way, and a what-if measures the gain.",
            help="They are the solver’s prices when only tonnes count, summed by the hour.",
            width="stretch",
        )
    shown = [one for one in ranked if choice == "All" or one.kind in _KINDS[choice]][:_LANES]
    if shown:
        chart(bottleneck_figure(shown, run.result.schedule.dataset.clock), "bottlenecks")
    else:
        st.info(f"By the estimates, no {choice.lower()} hold this plan back.")


def what_if_buttons(space: Workspace, base: Run, ranked: list[Bottleneck]) -> None:
    dataset = base.result.schedule.dataset
    worth = {(one.kind, one.resource): one.loads for one in ranked}

    def outage_worth(outage: Outage) -> float:
        """The resource's worth, which is spread over the plan, times the length of the outage."""
        train = dataset.trains[outage.resource] if outage.kind == "train" else None
        key = ("fleet", train.fleet) if train else (outage.kind, outage.resource)
        return worth.get(key, 0.0) * (outage.end - outage.start)

    def offer(
        action: str,
        options: Sequence[T],
        name: Callable[[T], str],
        make: Callable[[T], studies.WhatIf],
    ) -> None:
        with next(columns):
            choice = st.selectbox(action, options, format_func=name, label_visibility="collapsed")
            if st.button(
                action, width="stretch", disabled=choice is None or space.is_running(WHAT_IF)
            ):
                assert choice is not None
                start_what_ifs(space, base, [make(choice)])
                st.rerun()

    fleets = {train.fleet: train for train in dataset.trains.values()}
    rated = [("load_point", name) for name in dataset.load_points]
    rated += [("dumper", name) for name in dataset.dumpers]
    columns = iter(st.columns([2, 4, 3, 2]))
    offer(
        "Add a train",
        sorted(fleets, key=lambda fleet: -worth.get(("fleet", fleet), 0.0)),
        str,
        lambda fleet: studies.add_train(dataset, fleets[fleet]),
    )
    offer(
        "Lift an outage",
        sorted(dataset.outages, key=outage_worth, reverse=True),
        lambda outage: outage_label(dataset.clock, outage),
        lambda outage: studies.lift_outage(dataset, outage),
    )
    offer(
        f"Raise a load or dump rate by {studies.FASTER_PERCENT}%",
        sorted(rated, key=lambda resource: -worth.get(resource, 0.0)),
        lambda resource: f"{resource[1]} ({resource[0].replace('_', ' ')})",
        lambda resource: studies.raise_rate(dataset, *resource),
    )
    offer(
        "Allow more idle",
        [dataset.settings.max_idle_min + studies.MORE_IDLE_MIN * step for step in (1, 2, 3)],
        lambda minutes: f"Up to {minutes} min",
        lambda minutes: studies.allow_more_idle(dataset, at_least=minutes),
    )
