"""The Compare page: plans side by side, as in the paper's Tables 8 and 9."""

from collections.abc import Iterable, Mapping
from string import ascii_uppercase

import pandas as pd
import streamlit as st

from hvcc_core import Result, changes
from hvcc_core.analysis import UNITS, measures
from hvcc_planner.dashboard.shell.session import remembered
from hvcc_planner.dashboard.widgets.changes import show_changes
from hvcc_planner.dashboard.widgets.results import chart
from hvcc_planner.dashboard.widgets.tables import show_table
from hvcc_planner.dashboard.widgets.text import md
from hvcc_planner.figures.tradeoffs import coverage_comparison
from hvcc_planner.store import PlanStore, StoreError
from hvcc_planner.vocabulary import FLOOR, IDLE_LIMIT, WEIGHTS, headlines
from hvcc_planner.workspace.runs import Run
from hvcc_planner.workspace.state import Workspace

MOST_COMPARED = 6
_CHOSEN = "compared"
_RESCORED = "Score under A’s weights"


def compare_plans(space: Workspace, plan_ids: Iterable[int]) -> None:
    """Have the Compare page show these saved plans."""
    space.memory[_CHOSEN] = [f"plan {plan_id}" for plan_id in plan_ids][:MOST_COMPARED]


def choose(space: Workspace) -> dict[str, Result] | None:
    """The chosen results under lettered names, or None if there are none to choose from."""
    runs = {_key(run): run for run in reversed(space.runs)}
    names = {key: run.name for key, run in runs.items()}
    try:
        names |= {f"plan {plan.id}": plan.name for plan in PlanStore().plans()}
    except StoreError as why:
        st.warning(f"Saved plans are not listed. {md(why)}")
    if not names:
        return None
    latest = [_key(run) for run in (space.previous, space.current) if run is not None]
    keys = st.multiselect(
        "Plans",
        list(names),
        format_func=lambda key: f"{names[key]} ({key})" if key.startswith("plan") else names[key],
        max_selections=MOST_COMPARED,
        label_visibility="collapsed",
        placeholder="Choose plans",
        **remembered(
            _CHOSEN, [key for key in latest if key in names], lambda keys: set(keys) <= set(names)
        ),
    )
    opened = space.memory.get("compared_results", {}) | {k: run.result for k, run in runs.items()}
    results = {}
    for key in keys:
        try:
            results[key] = opened.get(key) or PlanStore().open(int(key.split()[1])).result
        except StoreError as why:
            st.error(f"**{md(names[key])}** cannot be opened. {md(why)}")
    space.memory["compared_results"] = results
    return {f"{ascii_uppercase[n]}: {names[key]}": results[key] for n, key in enumerate(results)}


def figures(results: Mapping[str, Result]) -> None:
    table = side_by_side(results)
    wide = {"_index": st.column_config.Column(width=280)}
    show_table(
        table, hide_index=False, height=38 + 24 * len(table), row_height=24, column_config=wide
    )
    if _RESCORED in table.index:
        st.caption(
            ":orange-badge[Different weights] Each score is under its own plan’s weights, so a "
            "higher one is not a better plan. Compare the measures, or the last row."
        )


def side_by_side(results: Mapping[str, Result]) -> pd.DataFrame:
    """A column of text for each result. Nothing is sorted or marked as best."""
    first = next(iter(results.values())).schedule.dataset.settings
    mixed = any(
        result.schedule.dataset.settings.weights != first.weights for result in results.values()
    )
    columns = {}
    for name, result in results.items():
        schedule, settings = result.schedule, result.schedule.dataset.settings
        score = measures(schedule)
        on_time = sum(ship.state == "on_time" for ship in schedule.ships)
        cells = {"Ships ready on time": f"{on_time} of {len(schedule.ships)}"}
        cells |= {unit.label: unit.text(getattr(score, field)) for field, unit in UNITS.items()}
        cells[IDLE_LIMIT.label] = f"{settings.max_idle_min} min"
        cells[FLOOR.label] = f"{settings.min_coverage_percent:g}%"
        terms = schedule.all_terms()
        for term, words in WEIGHTS.items():
            amount = f" × {terms[term]:,.2f}" if term in terms else ""
            cells[f"{words.label}: weight × term"] = f"{getattr(settings.weights, term):g}{amount}"
        cells |= {line.label: line.value for line in headlines(result)}
        cells["Solving time"] = f"{result.seconds:.1f} s"
        if mixed:
            cells[_RESCORED] = f"{schedule.score(first):,.2f}"
        columns[name] = cells
    return pd.DataFrame(columns)


def coverage(results: Mapping[str, Result]) -> None:
    schedules = {name: result.schedule for name, result in results.items()}
    chart(coverage_comparison(schedules), "compared_coverage")


def trips(results: Mapping[str, Result]) -> None:
    if len(results) < 2:
        st.info("Choose a second plan to see which trips were added, dropped or changed.")
        return
    left, right = st.columns(2)
    before = left.selectbox("From", list(results))
    after = right.selectbox("To", [name for name in results if name != before])
    show_changes(changes(results[before].schedule, results[after].schedule))


def _key(run: Run) -> str:
    return f"run {id(run)}" if run.plan_id is None else f"plan {run.plan_id}"
