"""The plan at a glance beside the sliders, with what changed since the last one."""

import streamlit as st

from hvcc_core import Schedule, changes
from hvcc_core.analysis import Changes, listed, orders_met, tonnes_shifts
from hvcc_planner.dashboard.widgets.gantt import gantt
from hvcc_planner.dashboard.widgets.results import chart, delivery, ships_lead
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.figures.coverage import share_figure
from hvcc_planner.figures.view import View
from hvcc_planner.vocabulary import more_or_less

_MOST_NAMED = 4
_KEPT = "solve.changes"


def show(schedule: Schedule, before: Schedule | None) -> None:
    differences = _changes(before or schedule, schedule)
    ships_lead(schedule)
    if before:
        st.markdown(f"#### {md(_sentence(before, schedule, differences))}", anchors=False)
    *figures, short = st.columns([2, 2, 2, 4])
    delivery(figures, schedule, before)
    short.markdown(_who_is_short(schedule))
    coverage, trains = st.columns([2, 3])
    with coverage:
        st.page_link("pages/coverage.py", label="**Coverage**", icon=":material/bar_chart:")
        chart(share_figure(schedule, before), "shares")
    with trains:
        st.page_link("pages/schedule.py", label="**Trains**", icon=":material/view_timeline:")
        words = {"changed": "Moved", "added": "New"}
        changed = {c.roundtrip: words[c.kind] for c in differences.lines if c.kind in words}
        view = View(schedule, colour_by="change" if before else "phase", changed=changed)
        gantt(view, "glance", ["train"], compact=True)


def _changes(before: Schedule, after: Schedule) -> Changes:
    """Kept, since every move of a slider redraws the same two schedules."""
    kept = st.session_state.get(_KEPT)
    if kept is None or kept[0] is not before or kept[1] is not after:
        kept = st.session_state[_KEPT] = before, after, changes(before, after)
    found: Changes = kept[2]
    return found


def _sentence(before: Schedule, after: Schedule, differences: Changes) -> str:
    """Such as "8,500 t more; Narrabri up, Ulan down; 12 trips moved"."""
    shifts, tonnes = list(tonnes_shifts(before, after).items()), after.tonnes - before.tonnes
    extremes = dict.fromkeys([*shifts[:1], *shifts[-1:]])
    who = [f"{name} {'up' if shift > 0 else 'down'}" for name, shift in extremes]
    fates = {"changed": "moved", "added": "added", "cancelled": "dropped"}
    trips = [(n, fates[kind]) for kind, n in differences.counts().items() if n and kind in fates]
    moved = [f"{n if place else count(n, 'trip')} {fate}" for place, (n, fate) in enumerate(trips)]
    amount = more_or_less(tonnes) if round(tonnes) else "The same tonnes"
    return "; ".join(filter(None, [amount, ", ".join(who), ", ".join(moved) or "no trip moved"]))


def _who_is_short(schedule: Schedule) -> str:
    table = orders_met(schedule)
    short = [f"{name} ({int(share)}%)" for name, _, _, share, lacking in table.values if lacking]
    if not short:
        return "**Every order is filled.**"
    tonnes = table["short_tonnes"].sum()
    return f"**{tonnes:,.0f} t short:** {md(listed(short, most=_MOST_NAMED))}"
