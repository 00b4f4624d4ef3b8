"""The Coverage page's chart, and the choice of one of its bars."""

import streamlit as st

from hvcc_core import Schedule
from hvcc_planner.dashboard.shell.session import bound, remembered
from hvcc_planner.dashboard.widgets.results import chart
from hvcc_planner.figures.coverage import Grouping, coverage_figure
from hvcc_planner.vocabulary import expectation
from hvcc_planner.workspace.runs import Subject
from hvcc_planner.workspace.state import Workspace

_GROUPINGS: dict[Grouping, str] = {
    "load_point": "Load points",
    "ship": "Ships",
    "component": "Orders",
}


def grouping() -> Grouping:
    by: Grouping = st.segmented_control(
        "Group by",
        _GROUPINGS,
        format_func=_GROUPINGS.__getitem__,
        required=True,
        label_visibility="collapsed",
        **remembered("coverage_by", "load_point"),
    )
    return by


def summary(schedule: Schedule) -> str:
    demand = schedule.dataset.demand
    short = f"{demand - schedule.tonnes:,.0f} t short of {demand:,.0f} t"
    return f"{short} ({expectation(schedule)}). Click a bar to see why."


def bars(space: Workspace, schedule: Schedule, by: Grouping) -> None:
    names = list(schedule.coverage(by)[by])

    def choose() -> None:
        for point in st.session_state["coverage"]["selection"]["points"]:
            space.memory[f"coverage_{by}"] = names[point["point_index"]]

    figure = coverage_figure(schedule, by, _chosen(space, by, names))
    chart(figure, "coverage", on_select=choose, selection_mode="points")


def subject(space: Workspace, schedule: Schedule, by: Grouping) -> Subject:
    percents = dict(schedule.coverage(by)[[by, "percent"]].itertuples(index=False, name=None))
    key = f"coverage_{by}"
    name = st.selectbox(
        _GROUPINGS[by],
        list(percents),
        format_func=lambda name: f"{name}: {int(percents[name])}% scheduled",
        label_visibility="collapsed",
        **bound(key, _chosen(space, by, list(percents)), lambda v: space.memory.update({key: v})),
    )
    return Subject(by, name)


def _chosen(space: Workspace, by: Grouping, names: list[str]) -> str:
    kept = space.memory.get(f"coverage_{by}")
    return kept if kept in names else names[0]
