"""Demand by load point: the paper's Figure 3."""

import plotly.graph_objects as go

from hvcc_core import Dataset, Schedule
from hvcc_planner.figures import style

_FEWEST_SLOTS = 6  # so that one load point is a bar, not a wall


def demand_figure(dataset: Dataset) -> go.Figure:
    table = Schedule(dataset, ()).coverage().sort_values("demand_tonnes", ascending=False)
    names, tonnes = list(table["load_point"]), list(table["demand_tonnes"])
    whole = dataset.demand or 1.0
    positions = list(range(len(names)))
    figure = style.new_figure(
        260,
        margin={"l": 8, "r": 8, "t": 8, "b": 8},
        xaxis={
            "tickmode": "array",
            "tickvals": positions,
            "range": [-0.5, max(len(names), _FEWEST_SLOTS) - 0.5],
            "ticktext": [style.plain(style.shorten(name, 20)) for name in names],
            "fixedrange": True,
        },
        yaxis={
            "title": {"text": "Tonnes ordered"},
            "tickformat": ",.0f",
            "gridcolor": style.GRID,
            "fixedrange": True,
        },
    )
    figure.add_bar(
        x=positions,
        y=tonnes,
        marker_color=style.BLUE,
        hoverinfo="text",
        hovertext=[
            f"<b>{style.plain(name)}</b><br>{ordered:,.0f} t, {ordered / whole:.1%} of all"
            for name, ordered in zip(names, tonnes, strict=True)
        ],
    )
    return figure
