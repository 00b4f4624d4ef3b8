"""A sweep's points in a planner's units, and several plans' coverage side by side."""

from collections import defaultdict
from collections.abc import Mapping

import plotly.graph_objects as go

from hvcc_core import Schedule, Sweep
from hvcc_core.analysis import (
    PLANNED,
    UNITS,
    Measures,
    listed,
    meaningful,
    measures,
    orders_met,
    unbeaten,
)
from hvcc_core.studies import SweepRun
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
from hvcc_planner.vocabulary import FLOOR, IDLE_LIMIT, WEIGHTS

_SYMBOLS = ("circle", "diamond", "square", "x", "triangle-up", "cross")


def setting_label(setting: str) -> str:
    if setting == "max_idle_min":
        return f"{IDLE_LIMIT.label} (min)"
    if setting == "min_coverage_percent":
        return f"{FLOOR.label} (%)"
    return WEIGHTS[setting.removeprefix("weight_")].label


def point_label(run: SweepRun) -> str:
    return ", ".join(f"{setting_label(name)} {value:g}" for name, value in run.settings.items())


def tradeoff_figure(sweep: Sweep, across: str, up: str, chosen: int | None = None) -> go.Figure:
    """A marker for each outcome, whose custom data is the number of a run that reached it."""
    alike: dict[Measures, list[SweepRun]] = defaultdict(list)
    for run in sweep.runs:
        alike[measures(run.result.schedule)].append(run)
    front = dict(zip(alike, unbeaten(list(alike), sweep.judged_on), strict=True))
    labels = [UNITS[name].label.lower() for name in sweep.judged_on]
    basis = "the five planned measures" if sweep.judged_on == PLANNED else listed(labels)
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
            text=[", ".join(str(run.number) for run in alike[score]) for score in scores],
            textposition="top center",
            cliponaxis=False,
            showlegend=True,
            marker={"symbol": symbol, "color": colour, "size": 15},
            unselected={"marker": {"opacity": 1}},
            customdata=[[alike[score][0].number] for score in scores],
            hovertext=[_hover(score, alike[score]) for score in scores],
            hoverinfo="text",
        )
    for score in (measures(run.result.schedule) for run in sweep.runs if run.number == chosen):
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


def _hover(score: Measures, runs: list[SweepRun]) -> str:
    units = meaningful(runs[0].result.schedule.dataset)
    lines = [f"<b>Point {run.number}: {point_label(run)}</b>" for run in runs]
    lines += [f"{unit.label}: {unit.text(getattr(score, name))}" for name, unit in units.items()]
    return "<br>".join(lines)
