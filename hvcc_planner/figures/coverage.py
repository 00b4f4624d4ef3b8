"""Scheduled against demanded tonnes: the paper's Figure 5."""

import plotly.graph_objects as go

from hvcc_core import Schedule
from hvcc_core.analysis import Grouping, orders_met
from hvcc_planner.figures import style


def coverage_figure(schedule: Schedule, by: Grouping, chosen: str | None = None) -> go.Figure:
    """A bar for each line of `orders_met`, whose position there is the bar's y."""
    table = orders_met(schedule, by)
    names, percents = list(table[by]), list(table["percent"])
    demand, scheduled = list(table["demand_tonnes"]), list(table["scheduled_tonnes"])
    short = list(table["short_tonnes"])
    ends = list(table["scheduled_tonnes"] + table["short_tonnes"])
    labels = [style.plain(style.shorten(name, 28)) for name in names]
    if chosen in names:
        labels[names.index(chosen)] = f"<b>▶ {labels[names.index(chosen)]}</b>"
    figure = tonnes_figure(labels, 1.1 * max(ends, default=1))
    shared = {
        "y": list(range(len(names))),
        "orientation": "h",
        "hoverinfo": "text",
        "hovertext": [
            f"<b>{style.plain(name)}</b><br>{got:,.0f} t of {wanted:,.0f} t scheduled"
            + (f"<br>{lacking:,.0f} t short" if lacking else "<br>Filled")
            for name, got, wanted, lacking in zip(names, scheduled, demand, short, strict=True)
        ],
    }
    figure.add_bar(name="Scheduled", x=scheduled, marker_color=style.SCHEDULED, **shared)
    figure.add_bar(name="Short", x=short, marker_color=style.ORANGE, **shared)
    figure.add_scatter(
        x=ends,
        y=shared["y"],
        mode="text",
        # Rounded down, so that 100% means all of it.
        text=[f"  {int(percent)}%" for percent in percents],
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


def share_figure(schedule: Schedule, before: Schedule | None = None) -> go.Figure:
    """A compact bar for each load point's share of its orders, with its change from `before`."""
    now = orders_met(schedule).set_index("load_point")["percent"]
    then = orders_met(before or schedule).set_index("load_point")["percent"].reindex(now.index)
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
