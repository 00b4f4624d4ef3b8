"""A sweep's points in a planner's units, and several plans' coverage side by side."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import plotly.graph_objects as go

from hvcc_core import Dataset, Schedule
from hvcc_core.analysis import UNITS, Measures, listed, meaningful, orders_met, unbeaten
from hvcc_planner.figures.style import (
    BLUE,
    CATEGORIES,
    GREY,
    GRID,
    ORANGE,
    lane_axis,
    new_figure,
    plain,
    shorten,
)
from hvcc_planner.sliders import SLIDERS

_SYMBOLS = ("circle", "diamond", "square", "x", "triangle-up", "cross")


class Point(NamedTuple):
    """One setting of the sliders that are varied, and the measures of its plan."""

    number: int
    values: Mapping[str, float]
    measures: Measures

    @property
    def label(self) -> str:
        return ", ".join(SLIDERS[setting].label(value) for setting, value in self.values.items())


def tradeoff_figure(
    points: Sequence[Point],
    dataset: Dataset,
    axes: Sequence[str],
    judged: Sequence[str],
    chosen: int | None = None,
) -> go.Figure:
    """A marker for each outcome, whose custom data is the number of a point that reached it.

    `axes` are the measures across and up, and `judged` those by which one point beats another.
    """
    alike: dict[Measures, list[Point]] = defaultdict(list)
    for point in points:
        alike[point.measures].append(point)
    front, (across, up) = dict(zip(alike, unbeaten(list(alike), judged), strict=True)), axes
    basis = listed([UNITS[name].label.lower() for name in judged])
    figure = new_figure(380, xaxis=_axis(across), yaxis=_axis(up), clickmode="event+select")
    for name, on_front, symbol, colour in (
        (f"Unbeaten on {basis}", True, "diamond", BLUE),
        ("Beaten by another point", False, "circle", GREY),
    ):
        scores = [score for score in alike if front[score] == on_front]
        figure.add_scatter(
            name=name,
            x=[getattr(score, across) for score in scores],
            y=[getattr(score, up) for score in scores],
            mode="markers+text",
            text=[", ".join(str(point.number) for point in alike[score]) for score in scores],
            textposition="top center",
            cliponaxis=False,
            showlegend=True,
            marker={"symbol": symbol, "color": colour, "size": 15},
            unselected={"marker": {"opacity": 1}},
            customdata=[[alike[score][0].number] for score in scores],
            hovertext=[_hover(dataset, alike[score]) for score in scores],
            hoverinfo="text",
        )
    for score in (point.measures for point in points if point.number == chosen):
        figure.add_scatter(
            name="Loaded",
            x=[getattr(score, across)],
            y=[getattr(score, up)],
            mode="markers",
            marker={"symbol": "circle-open", "color": ORANGE, "size": 24, "line_width": 3},
            hoverinfo="skip",
        )
    return figure


def coverage_comparison(schedules: Mapping[str, Schedule]) -> go.Figure:
    """Each load point's share of demand met, with a marker for each plan. Worst covered first."""
    coverage = {name: orders_met(s).set_index("load_point") for name, s in schedules.items()}
    points = list(dict.fromkeys(point for table in coverage.values() for point in table.index))
    figure = new_figure(
        60 + (14 + 3 * len(coverage)) * len(points),
        yaxis=lane_axis([plain(shorten(point, 30)) for point in points])
        | {"showgrid": True, "gridcolor": GRID},
        xaxis={
            "ticksuffix": "% of demand",
            "range": [-3, 103],
            "side": "top",
            "showgrid": True,
            "gridcolor": GRID,
        },
        legend={"x": 1, "y": 1},
    )
    for place, (name, table) in enumerate(coverage.items()):
        offset = 0.8 * ((place + 0.5) / len(coverage) - 0.5)  # equal coverage must not hide a plan
        figure.add_scatter(
            name=plain(shorten(name, 50)),
            x=table["percent"].tolist(),
            y=[points.index(point) + offset for point in table.index],
            mode="markers",
            marker={"color": CATEGORIES[place], "symbol": _SYMBOLS[place], "size": 9},
            hovertext=[
                f"{plain(name)}<br>{plain(point)}: {got:,.0f} of {wanted:,.0f} t"
                for point, wanted, got, *_ in table.itertuples()
            ],
            hoverinfo="text",
        )
    return figure


def _axis(measure: str) -> dict[str, object]:
    unit = UNITS[measure]
    title = f"{unit.label} ({unit.symbol}), {'more' if unit.sign > 0 else 'less'} is better"
    return {"title": title, "showgrid": True, "gridcolor": GRID, "tickformat": ",~f"}


def _hover(dataset: Dataset, points: list[Point]) -> str:
    units, score = meaningful(dataset), points[0].measures
    lines = [f"<b>Point {point.number}: {plain(point.label)}</b>" for point in points]
    lines += [f"{unit.label}: {unit.text(getattr(score, name))}" for name, unit in units.items()]
    return "<br>".join(lines)
