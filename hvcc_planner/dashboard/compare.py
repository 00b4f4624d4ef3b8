"""The plans that are ticked on the Plans page, side by side, as in the paper's Tables 8 and 9."""

from collections.abc import Mapping, Sequence
from string import ascii_uppercase

import pandas as pd
import streamlit as st

from hvcc_core import Result
from hvcc_core.analysis import meaningful, measures
from hvcc_planner.dashboard.widgets.changes import show_changes
from hvcc_planner.dashboard.widgets.results import chart
from hvcc_planner.dashboard.widgets.tables import show_table
from hvcc_planner.figures.tradeoffs import coverage_comparison
from hvcc_planner.store import PlanEntry, PlanStore
from hvcc_planner.vocabulary import FLOOR, IDLE_LIMIT, WEIGHTS, delays_in_words, headlines
from hvcc_planner.workspace.state import Workspace

MOST_COMPARED = 6
_OPENED = "compared_results"
_RESCORED = "Score under the first one’s weights"


def show(space: Workspace, plans: Sequence[PlanEntry]) -> None:
    """Compare saved plans, the oldest first. Raises StoreError if one cannot be opened."""
    if len(plans) > MOST_COMPARED:
        st.caption(f"Tick at most {MOST_COMPARED} plans to compare them.")
        return
    known = space.memory.get(_OPENED, {}) | {run.plan_id: run.result for run in space.runs}
    opened = {p.id: known.get(p.id) or PlanStore().open(p.id).result for p in plans}
    space.memory[_OPENED] = opened
    in_order = zip(ascii_uppercase, sorted(plans, key=lambda plan: plan.id), strict=False)
    results = {f"{letter}: {plan.name}": opened[plan.id] for letter, plan in in_order}
    tabs = st.tabs(["Figures", "Coverage by load point", "Trips"])
    for tab, draw in zip(tabs, (figures, coverage, _trips), strict=True):
        with tab:
            draw(results)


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
    units = meaningful(*(result.schedule.dataset for result in results.values()))
    columns = {}
    for name, result in results.items():
        schedule, settings = result.schedule, result.schedule.dataset.settings
        score = measures(schedule)
        on_time = sum(ship.state == "on_time" for ship in schedule.ships)
        cells = (
            {"Ships ready on time": f"{on_time} of {len(schedule.ships)}"}
            if "ship_days" in units
            else {}
        )
        cells |= {unit.label: unit.text(getattr(score, field)) for field, unit in units.items()}
        cells["Simulated with"] = delays_in_words(schedule.dataset)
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


def _trips(results: Mapping[str, Result]) -> None:
    left, right = st.columns(2)
    before = left.selectbox("From", list(results))
    after = right.selectbox("To", [name for name in results if name != before])
    show_changes(results[before].schedule, results[after].schedule)
