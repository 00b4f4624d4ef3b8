"""A timeline of the ships: each one's loads, when it is ready, and its ETA."""

from typing import Any

import plotly.graph_objects as go

from hvcc_core import Schedule
from hvcc_core.analysis import Ship
from hvcc_planner.figures import style
from hvcc_planner.figures.time_axis import TimeAxis, when
from hvcc_planner.figures.view import horizon
from hvcc_planner.vocabulary import ship_verdict

_ROOM_AFTER = 0.04  # of the axis, so that the last marker is drawn whole


def ships_figure(schedule: Schedule, chosen: str | None = None) -> go.Figure:
    """A lane for each of `schedule.ships`. The y of every point is its ship's position there."""
    ships, clock = schedule.ships, schedule.dataset.clock
    start, end = horizon(schedule)
    # An ETA that is far off would squeeze the loads together, so it is drawn at the edge.
    etas = [ship.eta for ship in ships if ship.eta is not None]
    first = max(min([start, *etas]), start - (end - start) // 2)
    last = min(max([end, *etas]), end + (end - start))
    room = round(_ROOM_AFTER * (last - first))
    axis = TimeAxis(clock, first - room, last + room)
    figure = style.new_figure(
        110 + 22 * len(ships),
        hovermode="closest",
        showlegend=True,
        xaxis=axis.layout() | {"fixedrange": True},
        yaxis=style.lane_axis([_label(ship, chosen) for ship in ships])
        | {"showgrid": True, "gridcolor": style.GRID},
    )

    def add(name: str, points: list[tuple[int, int, str]], **look: Any) -> None:
        figure.add_scatter(
            name=name,
            x=[axis.at(min(max(minute, first), last)) for _, minute, _ in points],
            y=[lane for lane, _, _ in points],
            hovertext=[
                f"<b>{style.plain(ships[lane].name)}</b><br>{what} {when(clock, minute)}"
                for lane, minute, what in points
            ],
            hoverinfo="text",
            mode="markers",
            marker=look,
            unselected={"marker": {"opacity": 1}},
        )

    _add_waits(figure, axis, ships)
    lanes = list(enumerate(ships))
    loads = [
        (lane, t.dumped, f"{t.tonnes:,.0f} t from {style.plain(t.load_point)}, dumped")
        for lane, ship in lanes
        for t in ship.trips
    ]
    add("Load dumped", loads, color=style.SKY, size=8)
    ready = [(lane, ship.ready, "Ready") for lane, ship in lanes if ship.ready is not None]
    add("Ready", ready, color=style.GREEN, size=11, symbol="square")
    due = [(lane, ship.eta, "Due") for lane, ship in lanes if ship.eta is not None]
    add("ETA", due, color=style.YELLOW, size=12, symbol="triangle-down", line=style.INK)
    return figure


def _label(ship: Ship, chosen: str | None) -> str:
    name, verdict = style.plain(style.shorten(ship.name, 22)), ship_verdict(ship)
    if ship.waiting_days or ship.state == "short":
        verdict = f'<span style="color:{style.TROUBLE}">{verdict}</span>'
    return f"<b>▶ {name}: {verdict}</b>" if ship.name == chosen else f"{name}: {verdict}"


def _add_waits(figure: go.Figure, axis: TimeAxis, ships: tuple[Ship, ...]) -> None:
    """Draw the time that each ship waits.

    All the waits are one trace, which a gap after each one keeps apart.
    """
    xs: list[int | None] = []
    ys: list[int | None] = []
    for lane, ship in enumerate(ships):
        if ship.eta is not None and ship.waiting_days:
            until = ship.eta + round(ship.waiting_days * 24 * 60)
            xs += [axis.at(max(ship.eta, axis.start)), axis.at(until), None]
            ys += [lane, lane, None]
    line = {"color": style.TROUBLE, "width": 5}
    figure.add_scatter(name="Waiting", x=xs, y=ys, mode="lines", line=line, hoverinfo="skip")
