"""The Coverage page's chart, and the choice of one of its ships or bars."""

from functools import partial

import streamlit as st

from hvcc_core import Schedule
from hvcc_core.analysis import Grouping, orders_met
from hvcc_planner.dashboard.shell.session import bound, remembered
from hvcc_planner.dashboard.widgets.results import chart
from hvcc_planner.figures.coverage import coverage_figure
from hvcc_planner.figures.ships import ships_figure
from hvcc_planner.vocabulary import expectation, ship_verdict
from hvcc_planner.workspace.runs import Subject
from hvcc_planner.workspace.state import Workspace

_GROUPINGS: dict[Grouping, str] = {
    "ship": "Ships",
    "load_point": "Load points",
    "component": "Orders",
}


def grouping(schedule: Schedule) -> Grouping:
    offered = [by for by in _GROUPINGS if by != "ship" or schedule.ships]
    by: Grouping = st.segmented_control(
        "Group by",
        offered,
        format_func=_GROUPINGS.__getitem__,
        required=True,
        label_visibility="collapsed",
        **remembered("coverage_by", offered[0], offered.__contains__),
    )
    return by


def summary(schedule: Schedule) -> str:
    lacking, demand = orders_met(schedule)["short_tonnes"].sum(), schedule.dataset.demand
    short = f"{lacking:,.0f} t short of {demand:,.0f} t" if lacking else "Every order is filled"
    return f"{short} ({expectation(schedule)}). Click the chart to see why."


def show_chart(space: Workspace, schedule: Schedule, by: Grouping) -> None:
    """Draw the coverage chart: a timeline for ships, and bars for anything else."""
    names = list(_lines(schedule, by))

    def choose() -> None:
        for point in st.session_state["coverage"]["selection"]["points"]:
            space.memory[f"coverage_{by}"] = names[point["y"]]

    chosen = _chosen(space, schedule, by, names)
    draw = ships_figure if by == "ship" else partial(coverage_figure, by=by)
    chart(draw(schedule, chosen=chosen), "coverage", on_select=choose, selection_mode="points")


def subject(space: Workspace, schedule: Schedule, by: Grouping) -> Subject:
    lines, key = _lines(schedule, by), f"coverage_{by}"
    chosen = _chosen(space, schedule, by, list(lines))
    name = st.selectbox(
        _GROUPINGS[by],
        list(lines),
        format_func=lambda name: f"{name}: {lines[name]}",
        label_visibility="collapsed",
        **bound(key, chosen, lambda name: space.memory.update({key: name})),
    )
    return Subject(by, name)


def _lines(schedule: Schedule, by: Grouping) -> dict[str, str]:
    """The chart's names from the top down, and how each fares."""
    if by == "ship":
        return {ship.name: ship_verdict(ship) for ship in schedule.ships}
    table = orders_met(schedule, by)
    shares = zip(table[by], table["percent"], strict=True)
    return {name: f"{int(percent)}% scheduled" for name, percent in shares}


def _chosen(space: Workspace, schedule: Schedule, by: Grouping, names: list[str]) -> str:
    """The planner's choice, or else whichever is worst off."""
    if (kept := space.memory.get(f"coverage_{by}")) in names:
        return str(kept)
    if by == "ship":
        return max(schedule.ships, key=lambda s: (s.waiting_days, bool(s.short_tonnes))).name
    return names[0]
