"""The Coverage page's chart, and the components and causes behind one of its bars."""

from typing import Any

import pandas as pd
import streamlit as st

from hvcc_core import Schedule, shortfall
from hvcc_core.analysis import CAUSES, NO_SHIP
from hvcc_planner.dashboard.shell.session import bound
from hvcc_planner.dashboard.widgets.results import chart
from hvcc_planner.dashboard.widgets.text import md
from hvcc_planner.dashboard.widgets.what_ifs import fixes_panel
from hvcc_planner.figures.coverage import Grouping, coverage_figure
from hvcc_planner.vocabulary import expectation
from hvcc_planner.workspace.state import Workspace

GROUPINGS: dict[Grouping, str] = {"load_point": "Load points", "ship": "Ships"}


def summary(schedule: Schedule) -> str:
    demand = schedule.dataset.demand
    short = f"{demand - schedule.tonnes:,.0f} t short of {demand:,.0f} t"
    return f"{short} ({expectation(schedule)}). Click a bar to see why."


def overview(space: Workspace, schedule: Schedule, by: Grouping) -> None:
    names = list(schedule.coverage(by)[by])
    if not names:
        st.info("Nothing has been ordered.")
        return

    def choose() -> None:
        for point in st.session_state["coverage"]["selection"]["points"]:
            space.memory[f"coverage_{by}"] = names[point["point_index"]]

    figure = coverage_figure(schedule, by, _chosen(space, by, names))
    chart(figure, "coverage", on_select=choose, selection_mode="points")


def detail(space: Workspace, schedule: Schedule, by: Grouping) -> None:
    percents = dict(schedule.coverage(by)[[by, "percent"]].itertuples(index=False, name=None))
    if not percents:
        return
    key = f"coverage_{by}"
    name = st.selectbox(
        GROUPINGS[by],
        list(percents),
        format_func=lambda name: f"{name}: {int(percents[name])}% scheduled",
        label_visibility="collapsed",
        **bound(key, _chosen(space, by, list(percents)), lambda v: space.memory.update({key: v})),
    )
    causes = _causes(space, schedule)
    lines = schedule.coverage("component").to_dict("records")
    lines = [line for line in lines if _group_of(schedule, line["component"], by) == name]
    short = [line for line in lines if line["component"] in set(causes["component"])]
    for line in short:
        _component(schedule, line, causes[causes["component"] == line["component"]])
    if by == "load_point":
        fixes_panel(name)
    else:
        _links_to_fixes(space, schedule, [line["component"] for line in short])
    for line in lines:
        if line not in short:
            _component(schedule, line, causes[:0])


def _links_to_fixes(space: Workspace, schedule: Schedule, components: list[str]) -> None:
    for point in dict.fromkeys(schedule.dataset.components[c].load_point for c in components):
        st.button(
            f"What would fix {md(point)}?",
            icon=":material/build:",
            on_click=space.memory.update,
            args=({"coverage_by": "load_point", "coverage_load_point": point},),
        )


def _chosen(space: Workspace, by: Grouping, names: list[str]) -> str:
    remembered = space.memory.get(f"coverage_{by}")
    return remembered if remembered in names else names[0]


def _group_of(schedule: Schedule, name: str, by: Grouping) -> str:
    component = schedule.dataset.components[name]
    ship = schedule.dataset.stockpiles[component.stockpile].ship or NO_SHIP
    return component.load_point if by == "load_point" else ship


def _causes(space: Workspace, schedule: Schedule) -> pd.DataFrame:
    """The shortfall of a schedule, worked out once however often the page is redrawn."""
    if space.memory.get("shortfall", (None,))[0] is not schedule:
        with st.spinner("Working out why…"):
            space.memory["shortfall"] = schedule, shortfall(schedule)
    causes: pd.DataFrame = space.memory["shortfall"][1]
    return causes


def _component(schedule: Schedule, line: dict[Any, Any], causes: pd.DataFrame) -> None:
    component = schedule.dataset.components[line["component"]]
    ship = schedule.dataset.stockpiles[component.stockpile].ship
    route = f"{component.load_point} to {component.stockpile}" + (f" for {ship}" if ship else "")
    with st.container(border=True, gap="xsmall"):
        st.progress(
            line["percent"] / 100,
            f"**{md(component.name)}**: {line['scheduled_tonnes']:,.0f} t of "
            f"{component.tonnes:,.0f} t :gray[· {md(route)} · "
            f"{md(component.operator or 'any operator')}]",
        )
        for cause in causes.to_dict("records"):
            st.markdown(
                f":orange-badge[{cause['short_tonnes']:,.0f} t short] "
                f"**{CAUSES[cause['cause']]}.** {md(cause['detail'])}"
            )
