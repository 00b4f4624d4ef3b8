"""What late trains would do to the published plan if nobody replanned."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from hvcc_core import Outage, Schedule
from hvcc_core.simulation import knock_on
from hvcc_planner.dashboard.widgets.gantt import gantt
from hvcc_planner.dashboard.widgets.tables import show_table
from hvcc_planner.dashboard.widgets.text import count
from hvcc_planner.figures.time_axis import when
from hvcc_planner.figures.view import View


def preview(schedule: Schedule, holds: Sequence[Outage]) -> None:
    day = knock_on(schedule, holds)
    outcomes = zip(schedule.trips, day.cancelled, day.late_min, strict=True)
    found = {t: None if lost else int(late) for t, lost, late in outcomes if lost or late > 0}
    if not found:
        st.success(
            "The plan absorbs this: every trip still dumps on time.", icon=":material/check:"
        )
        return
    lost = sum(late is None for late in found.values())
    tonnes = schedule.tonnes - day.delivered_tonnes
    fate = f"{lost} would be cancelled, losing {tonnes:,.0f} t" if lost else "none would be lost"
    st.warning(
        f"**This hits {count(len(found), 'trip')}.** Left alone, {fate}. "
        "Press **Replan** to plan around it.",
        icon=":material/schedule:",
    )
    since = min(hold.start for hold in holds) // 60 * 60 - 120
    view = View(
        day.schedule,
        only=[("train", {trip.train for trip in found})],
        window=(since, max(trip.free + (late or 0) for trip, late in found.items()) + 60),
        selected=[trip.roundtrip for trip in found],
        knock_on={trip.roundtrip: late for trip, late in found.items()},
    )
    gantt(view, "knock_on", ["train"])
    lines = [
        (
            *(trip.train, when(schedule.dataset.clock, trip.depart), trip.load_point),
            "Cancelled" if late is None else f"Dumps {late} min late",
        )
        for trip, late in found.items()
    ]
    table = pd.DataFrame(lines, columns=["Train", "Departs", "Load point", "What happens"])
    show_table(table)
