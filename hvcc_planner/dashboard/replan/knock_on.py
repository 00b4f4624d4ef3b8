"""What late trains would do to the published plan if nobody replanned."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from hvcc_core import Outage, Schedule
from hvcc_core.simulation import knock_on
from hvcc_planner.dashboard.widgets.results import chart
from hvcc_planner.dashboard.widgets.text import count
from hvcc_planner.figures.knock_on import hits, knock_on_figure
from hvcc_planner.figures.time_axis import when


def preview(schedule: Schedule, holds: Sequence[Outage]) -> None:
    day = knock_on(schedule, holds)
    if not (found := hits(day)):
        st.success(
            "The plan absorbs this: every trip still dumps on time.", icon=":material/check:"
        )
        return
    lost = sum(hit.late_min is None for hit in found)
    tonnes = schedule.tonnes - day.delivered_tonnes
    fate = f"{lost} would be cancelled, losing {tonnes:,.0f} t" if lost else "none would be lost"
    st.warning(
        f"**This hits {count(len(found), 'trip')}.** Left alone, {fate}. "
        "Press **Replan** to plan around it.",
        icon=":material/schedule:",
    )
    chart(knock_on_figure(day, min(hold.start for hold in holds)), "knock_on")
    lines = [
        (
            *(trip.train, when(schedule.dataset.clock, trip.depart), trip.load_point),
            "Cancelled" if late is None else f"Dumps {late} min late",
        )
        for trip, late in found
    ]
    table = pd.DataFrame(lines, columns=["Train", "Departs", "Load point", "What happens"])
    st.dataframe(table, hide_index=True)
