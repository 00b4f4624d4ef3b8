"""The Bottlenecks page: a what-if of each kind for the planner to choose."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import streamlit as st

from hvcc_core import studies
from hvcc_planner.figures.time_axis import outage_label
from hvcc_planner.workspace.jobs.studies import WHAT_IF, start_what_ifs
from hvcc_planner.workspace.runs import Run
from hvcc_planner.workspace.state import Workspace

T = TypeVar("T")


def what_if_buttons(space: Workspace, base: Run) -> None:
    dataset = base.result.schedule.dataset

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
        sorted(fleets),
        str,
        lambda fleet: studies.add_train(dataset, fleets[fleet]),
    )
    offer(
        "Lift an outage",
        sorted(dataset.outages, key=lambda outage: outage.start - outage.end),
        lambda outage: outage_label(dataset.clock, outage),
        lambda outage: studies.lift_outage(dataset, outage),
    )
    offer(
        f"Raise a load or dump rate by {studies.FASTER_PERCENT}%",
        rated,
        lambda resource: f"{resource[1]} ({resource[0].replace('_', ' ')})",
        lambda resource: studies.raise_rate(dataset, *resource),
    )
    offer(
        "Allow more idle",
        [dataset.settings.max_idle_min + studies.MORE_IDLE_MIN * step for step in (1, 2, 3)],
        lambda minutes: f"Up to {minutes} min",
        lambda minutes: studies.allow_more_idle(dataset, at_least=minutes),
    )
