"""What simulated delays do to a plan: in all, and by load point or ship."""

import numpy as np
import plotly.graph_objects as go

from hvcc_core import Simulation
from hvcc_core.analysis import Grouping
from hvcc_planner.figures import style
from hvcc_planner.figures.coverage import tonnes_figure


def spread_figure(played: Simulation) -> go.Figure:
    """How often each total is delivered, against what was planned."""
    planned, totals = played.schedule.tonnes, played.daily_tonnes
    # Totals differ by whole trainloads, so narrower bins would come out as a comb.
    width = planned / max(len(played.schedule.trips), 1) or 1.0
    counts = np.bincount(np.rint((planned - totals) / width).astype(int))
    figure = style.new_figure(
        260,
        bargap=0.05,
        showlegend=False,
        xaxis={"title": {"text": "Tonnes delivered"}, "tickformat": ",.0f", "fixedrange": True},
        yaxis={"ticksuffix": "% of days", "gridcolor": style.GRID, "fixedrange": True},
    )
    figure.add_bar(
        x=planned - width * np.arange(len(counts)),
        y=100 * counts / len(totals),
        width=0.95 * width,
        marker_color=style.SCHEDULED,
        hovertemplate="About %{x:,.3r} t on %{y:.0f}% of days<extra></extra>",
    )
    for label, tonnes, colour, side in (
        ("Expected", played.delivered_tonnes, style.ORANGE, "right"),
        ("Planned", planned, style.GREY, "left"),
    ):
        figure.add_vline(tonnes, line={"color": colour, "dash": "dash", "width": 2})
        above = {"yref": "paper", "y": 1, "yanchor": "bottom", "showarrow": False}
        figure.add_annotation(text=label, x=tonnes, xanchor=side, **above)
    return figure


def expected_coverage_figure(played: Simulation, by: Grouping) -> go.Figure:
    """Each load point's or ship's demand: expected, lost to delays, and not planned."""
    table = played.coverage(by)
    demand, planned, expected = (table[f"{c}_tonnes"] for c in ("demand", "scheduled", "expected"))
    labels = [style.plain(style.shorten(name, 28)) for name in table[by]]
    figure = tonnes_figure(labels, 1.12 * max(demand, default=1))
    for name, tonnes, colour in (
        ("Expected", expected, style.SCHEDULED),
        ("Lost to delays", planned - expected, style.TROUBLE),
        ("Not planned", demand - planned, style.DEMAND),
    ):
        hover = f"{name}: %{{x:,.3r}} t<extra></extra>"
        figure.add_bar(
            name=name, x=tonnes, orientation="h", marker_color=colour, hovertemplate=hover
        )
    return figure.add_scatter(
        x=demand,
        mode="text",
        text=[f"  {int(percent)}%" for percent in table["expected_percent"]],
        textposition="middle right",
        hoverinfo="skip",
        showlegend=False,
    )
