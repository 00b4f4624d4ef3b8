"""How a solve closed in on the best score, and what the score is made of."""

from collections.abc import Sequence

import plotly.graph_objects as go

from hvcc_core import Progress, Schedule
from hvcc_planner.figures import style
from hvcc_planner.vocabulary import WEIGHTS

_HEIGHT = 250


def convergence_figure(history: Sequence[Progress], seconds: float | None = None) -> go.Figure:
    """The best score and the bound over time: the paper's Figure 4."""
    times = [progress.seconds for progress in history]
    figure = style.new_figure(
        _HEIGHT,
        hovermode="x unified",
        showlegend=True,
        xaxis={"title": {"text": "Seconds"}, "range": [0, 1.02 * max(seconds or 0, *times, 0.1)]},
        yaxis={"title": {"text": "Score"}, "range": _score_range(history), "gridcolor": style.GRID},
    )
    figure.update_yaxes(visible=bool(history))
    for name, values, colour, dash in (
        ("Best possible", [progress.bound for progress in history], style.ORANGE, "dash"),
        ("Best schedule", [progress.objective for progress in history], style.BLUE, "solid"),
    ):
        figure.add_scatter(
            name=name,
            x=times,
            y=values,
            mode="lines" if len(times) > 1 else "markers",
            line={"color": colour, "dash": dash, "shape": "hv", "width": 2.5},
            hovertemplate="%{y:,.2f}",
        )
    return figure


def _score_range(history: Sequence[Progress]) -> list[float] | None:
    """The range of the score's axis.

    It closes in on the end, which the first bounds and schedules are far enough out to hide.
    """
    if not history:
        return None
    low, high = history[-1].objective, history[-1].bound
    margin = max(1.5 * (high - low), 0.03 * abs(high)) or 1.0
    return [low - margin, high + margin]


def contribution_figure(schedule: Schedule) -> go.Figure:
    """The points that each term earns."""
    weights, terms = schedule.dataset.settings.weights, schedule.all_terms()
    if not terms["coverage"]:
        del terms["coverage"]
    points = [getattr(weights, name) * amount for name, amount in terms.items()]
    most, least = max(*points, 0.1), min(*points, 0)
    figure = style.new_figure(
        _HEIGHT,
        xaxis={
            "title": {"text": "Points"},
            "range": [least - 0.03 * most, most + 0.3 * (most - least)],
            "fixedrange": True,
        },
        yaxis=style.lane_axis([WEIGHTS[name].label for name in terms]),
        showlegend=False,
    )
    lanes = list(range(len(points)))
    figure.add_bar(
        x=points,
        y=lanes,
        orientation="h",
        marker_color=[style.BLUE if amount >= 0 else style.ORANGE for amount in points],
        hovertext=[
            f"{amount:,.2f} × weight {getattr(weights, name):g}" for name, amount in terms.items()
        ],
        hoverinfo="text",
    )
    return figure.add_scatter(
        x=[max(amount, 0) for amount in points],
        y=lanes,
        mode="text",
        text=[f"  {amount + 0.0:,.2f}" for amount in points],
        textposition="middle right",
        hoverinfo="skip",
    )
