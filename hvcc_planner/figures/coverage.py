"""Scheduled against demanded tonnes: the paper's Figure 5."""

from typing import Literal

import plotly.graph_objects as go

from hvcc_core import Schedule
from hvcc_core.analysis import ship_arrivals
from hvcc_planner.figures import style
from hvcc_planner.figures.time_axis import when

Grouping = Literal["load_point", "ship", "component"]


def coverage_figure(schedule: Schedule, by: Grouping, chosen: str | None = None) -> go.Figure:
    """A bar for each line of `schedule.coverage(by)`, whose position there is the bar's y."""
    table = schedule.coverage(by)
    names, percents = list(table[by]), list(table["percent"])
    demand, scheduled = list(table["demand_tonnes"]), list(table["scheduled_tonnes"])
    short = [wanted - got for wanted, got in zip(demand, scheduled, strict=True)]
    labels = [style.plain(style.shorten(name, 28)) for name in names]
    if chosen in names:
        labels[names.index(chosen)] = f"<b>▶ {labels[names.index(chosen)]}</b>"
    figure = tonnes_figure(labels, (1.6 if by == "ship" else 1.1) * max(demand, default=1))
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
    notes = _ship_notes(schedule) if by == "ship" else {}
    figure.add_scatter(
        x=demand,
        y=shared["y"],
        mode="text",
        # Rounded down, so that 100% means all of it.
        text=[f"  {int(p)}%{notes.get(name, '')}" for name, p in zip(names, percents, strict=True)],
        textposition="middle right",
        hoverinfo="skip",
        showlegend=False,
    )
    if by == "load_point" and (floors := _floors(schedule, names, demand)):
        figure.add_scatter(
            name="Floor",
            x=list(floors.values()),
            y=list(floors),
            mode="markers",
            marker={"symbol": "diamond-tall", "size": 9, "color": "white", "line": style.INK},
            hoverinfo="skip",
        )
    return figure


def tonnes_figure(labels: list[str], most: float) -> go.Figure:
    """An empty figure for stacked bars of up to `most` tonnes, with a lane for each label."""
    return style.new_figure(
        90 + 16 * len(labels) + 10 * min(len(labels), 8),
        barmode="stack",
        hovermode="closest",
        xaxis={
            "title": {"text": "Tonnes ordered"},
            "tickformat": ",.0f",
            "range": [0, most],
            "showgrid": True,
            "gridcolor": style.GRID,
            "fixedrange": True,
        },
        yaxis=style.lane_axis(labels),
    )


def _floors(schedule: Schedule, names: list[str], demand: list[float]) -> dict[int, float]:
    """The tonnes of each bar's floor, if it has one."""
    percents = map(schedule.dataset.floor_percent, names)
    return {y: percent / 100 * demand[y] for y, percent in enumerate(percents) if percent}


def _ship_notes(schedule: Schedule) -> dict[str, str]:
    return {
        ship: f", by {when(schedule.dataset.clock, arrivals.last_dumped)}"
        + (f' <b style="color:{style.TROUBLE}">after its ETA</b>' if arrivals.late_tonnes else "")
        for ship, arrivals in ship_arrivals(schedule).items()
    }


def share_figure(schedule: Schedule, before: Schedule | None = None) -> go.Figure:
    """A compact bar for each load point's share of its orders, with its change from `before`."""
    now = schedule.coverage().set_index("load_point")["percent"]
    then = (before or schedule).coverage().set_index("load_point")["percent"].reindex(now.index)
    then = then.fillna(now)
    figure = style.new_figure(
        60 + 14 * len(now),
        barmode="stack",
        bargap=0.25,
        margin={"l": 0, "r": 0, "t": 22, "b": 0},
        font={"size": 10},
        xaxis={"range": [0, 150], "visible": False, "fixedrange": True},
        yaxis=style.lane_axis([style.plain(style.shorten(name, 18)) for name in now.index])
        | {"tickfont": {"size": 10}},
        showlegend=before is not None,
    )
    for name, percents, colour in (
        ("Scheduled", now.clip(upper=then), style.SKY),
        ("Gained", (now - then).clip(lower=0), style.GREEN),
        ("Lost", (then - now).clip(lower=0), style.TROUBLE),
    ):
        figure.add_bar(
            name=name, x=percents, orientation="h", marker_color=colour, hoverinfo="skip"
        )
    moves = [
        "" if abs(shift) < 0.5 else f" {'▲' if shift > 0 else '▼'}{abs(shift):.0f}"
        for shift in now - then
    ]
    return figure.add_scatter(
        x=now.clip(lower=then),
        mode="text",
        text=[f" {int(percent)}%{move}" for percent, move in zip(now, moves, strict=True)],
        textposition="middle right",
        hoverinfo="skip",
        showlegend=False,
    )
