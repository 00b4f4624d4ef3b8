"""The plan at a glance beside the sliders, with what changed since the last one."""

import streamlit as st

from hvcc_core import Schedule
from hvcc_core.analysis import listed, orders_met
from hvcc_planner.dashboard.solve.effect import Effect
from hvcc_planner.dashboard.widgets.gantt import gantt
from hvcc_planner.dashboard.widgets.results import chart, delays_caption, delivery, ships_lead
from hvcc_planner.dashboard.widgets.text import md
from hvcc_planner.figures.coverage import share_figure
from hvcc_planner.figures.view import View

_MOST_NAMED = 4


def show(schedule: Schedule, effect: Effect | None) -> None:
    before = effect.before if effect else None
    ships_lead(schedule)
    if effect:
        st.markdown(f"#### {md(effect.headline)}", anchors=False)
        st.caption(effect.account)
    *figures, short = st.columns([2, 2, 2, 4])
    delivery(figures, schedule, before)
    short.markdown(_who_is_short(schedule))
    delays_caption(schedule)
    coverage, trains = st.columns([2, 3])
    with coverage:
        st.page_link("pages/coverage.py", label="**Coverage**", icon=":material/bar_chart:")
        chart(share_figure(schedule, before), "shares")
    with trains:
        st.page_link("pages/schedule.py", label="**Trains**", icon=":material/view_timeline:")
        lines = effect.changes.lines if effect else ()
        words = {"changed": "Moved", "added": "New"}
        changed = {c.roundtrip: words[c.kind] for c in lines if c.kind in words}
        view = View(schedule, colour_by="change" if before else "phase", changed=changed)
        gantt(view, "glance", ["train"], compact=True)


def _who_is_short(schedule: Schedule) -> str:
    table = orders_met(schedule)
    short = [f"{name} ({int(share)}%)" for name, _, _, share, lacking in table.values if lacking]
    if not short:
        return "**Every order is filled.**"
    tonnes = table["short_tonnes"].sum()
    return f"**{tonnes:,.0f} t short:** {md(listed(short, most=_MOST_NAMED))}"
