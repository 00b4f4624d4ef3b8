"""The dearest resources, and the hours in which each one binds."""

from collections.abc import Sequence

import plotly.graph_objects as go

from hvcc_core import Clock
from hvcc_core.analysis import Bottleneck
from hvcc_planner.figures.style import GRID, HEAT, ORANGE, lane_axis, new_figure, plain, shorten
from hvcc_planner.figures.time_axis import TimeAxis, when

_MOST_COLUMNS = 240


def bottleneck_figure(ranked: Sequence[Bottleneck], clock: Clock) -> go.Figure:
    """A lane for each resource, with its total as a bar and its hours as a heat map."""
    starts = [start for one in ranked for start in one.by_hour]
    first, last = min(starts), max(starts)
    width = 60 * (1 + (last - first) // (60 * _MOST_COLUMNS))
    edges = range(first, last + width + 1, width)
    heat = [[0.0] * (len(edges) - 1) for _ in ranked]
    for lane, one in zip(heat, ranked, strict=True):
        for start, loads in one.by_hour.items():
            lane[(start - first) // width] += loads
    labels = [
        plain(shorten(f"{one.resource} ({one.kind.replace('_', ' ')})", 40)) for one in ranked
    ]
    axis, lanes = TimeAxis(clock, first, edges[-1]), list(range(len(ranked)))

    figure = new_figure(
        85 + 22 * len(ranked),
        yaxis=lane_axis(labels),
        xaxis={
            "domain": [0, 0.2],
            "title": "Trainloads gained<br>by one more",
            "range": [0, 1.3 * ranked[0].loads],
            "gridcolor": GRID,
        },
        xaxis2=axis.layout() | {"domain": [0.23, 1], "anchor": "y"},
        margin={"l": 8, "r": 8, "t": 4, "b": 8},
        showlegend=False,
    )
    figure.add_bar(
        x=[one.loads for one in ranked],
        y=lanes,
        orientation="h",
        marker_color=ORANGE,
        texttemplate="%{x:.2f}",
        textposition="outside",
        hoverinfo="skip",
    )
    figure.add_heatmap(
        x=[axis.at(edge) for edge in edges],
        y=lanes,
        z=heat,
        zmin=0,
        xaxis="x2",
        ygap=2,
        colorscale=HEAT,
        colorbar={
            "title": {"text": f"Loads per {width // 60} h", "side": "right"},
            "thickness": 12,
        },
        text=[[f"{label}<br>{when(clock, edge)}" for edge in edges[:-1]] for label in labels],
        hovertemplate="%{text}<br>Estimate: %{z:.3f} trainloads<extra></extra>",
    )
    return figure
