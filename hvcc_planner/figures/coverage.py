"""Scheduled against demanded tonnes: the paper's Figure 5."""

from typing import Literal

import plotly.graph_objects as go

from hvcc_core import Schedule
from hvcc_planner.figures import style

Grouping = Literal["load_point", "ship"]


def coverage_figure(
    schedule: Schedule, by: Grouping = "load_point", chosen: str | None = None
) -> go.Figure:
    """A bar for each line of `schedule.coverage(by)`, whose position there is the bar's y."""
    table = schedule.coverage(by)
    names, percents = list(table[by]), list(table["percent"])
    demand, scheduled = list(table["demand_tonnes"]), list(table["scheduled_tonnes"])
    short = [wanted - got for wanted, got in zip(demand, scheduled, strict=True)]
    labels = [style.plain(style.shorten(name, 28)) for name in names]
    if chosen in names:
        labels[names.index(chosen)] = f"<b>▶ {labels[names.index(chosen)]}</b>"
    figure = style.new_figure(
        90 + 16 * len(names) + 10 * min(len(names), 8),
        barmode="stack",
        hovermode="closest",
        xaxis={
            "title": {"text": "Tonnes ordered"},
            "tickformat": ",.0f",
            "range": [0, 1.1 * max(demand, default=1)],
            "showgrid": True,
            "gridcolor": style.GRID,
            "fixedrange": True,
        },
        yaxis=style.lane_axis(labels),
    )
    shared = {
        "y": list(range(len(names))),
        "orientation": "h",
        "hoverinfo": "text",
        "hovertext": [
            f"<b>{style.plain(name)}</b><br>{got:,.0f} t of {wanted:,.0f} t scheduled"
            f"<br>{wanted - got:,.0f} t short"
            for name, got, wanted in zip(names, scheduled, demand, strict=True)
        ],
    }
    figure.add_bar(name="Scheduled", x=scheduled, marker_color=style.SCHEDULED, **shared)
    figure.add_bar(name="Short", x=short, marker_color=style.ORANGE, **shared)
    figure.add_scatter(
        x=demand,
        y=shared["y"],
        mode="text",
        text=[f"  {int(percent)}%" for percent in percents],  # rounded down: 100% means all of it
        textposition="middle right",
        hoverinfo="skip",
        showlegend=False,
    )
    return figure
