"""The trips that a late train hits, drawn against the plan."""

from typing import NamedTuple

import plotly.graph_objects as go

from hvcc_core import Simulation, Trip
from hvcc_core.data import Minute
from hvcc_planner.figures import style
from hvcc_planner.figures.gantt import gantt_figure
from hvcc_planner.figures.time_axis import MS_PER_MINUTE, when
from hvcc_planner.figures.view import View


class Hit(NamedTuple):
    trip: Trip
    late_min: int | None  # at the dumper; None if the trip is cancelled


def hits(day: Simulation) -> list[Hit]:
    outcomes = zip(day.schedule.trips, day.cancelled, day.late_min, strict=True)
    return [Hit(t, None if lost else int(late)) for t, lost, late in outcomes if lost or late > 0]


def knock_on_figure(day: Simulation, since: Minute) -> go.Figure:
    """The lanes of the trains that are hit, of which there must be one."""
    found = hits(day)
    trains = [
        name for name in day.schedule.dataset.trains if any(h.trip.train == name for h in found)
    ]
    window = since // 60 * 60 - 120, max(trip.free + (late or 0) for trip, late in found) + 60
    view = View(
        day.schedule, [("train", trains)], window, selected=[h.trip.roundtrip for h in found]
    )
    figure = gantt_figure(view, "train").update_layout(height=110 + 34 * len(trains))
    figure.update_traces(showlegend=False)
    late = [hit for hit in found if hit.late_min]
    figure.add_bar(
        name="Late at the dumper, from its planned time",
        orientation="h",
        y=[trains.index(hit.trip.train) for hit in late],
        base=[view.axis.at(hit.trip.dump) for hit in late],
        x=[(hit.late_min or 0) * MS_PER_MINUTE for hit in late],
        width=0.4,
        marker={"color": style.TROUBLE, "line": style.INK},
        hovertext=[
            f"Dumps {minutes} min late, at {when(view.dataset.clock, trip.dump + (minutes or 0))}"
            for trip, minutes in late
        ],
        hoverinfo="text",
    )
    lost = [hit.trip for hit in found if hit.late_min is None]
    return figure.add_scatter(
        name="Cancelled",
        mode="markers",
        x=[view.axis.at((trip.depart + trip.free) // 2) for trip in lost],
        y=[trains.index(trip.train) for trip in lost],
        marker={"symbol": "x", "size": 15, "color": style.TROUBLE, "line": style.INK},
        hoverinfo="skip",
    )
