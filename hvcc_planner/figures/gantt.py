"""Gantt charts of what the trips occupy. Bars that look alike share a trace, for speed."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import plotly.graph_objects as go

from hvcc_core import Trip, Violation
from hvcc_core.data import Minute
from hvcc_planner.figures import style
from hvcc_planner.figures.lanes import Lane, lanes
from hvcc_planner.figures.style import plain
from hvcc_planner.figures.time_axis import MS_PER_MINUTE, when
from hvcc_planner.figures.view import View

GANTTS = {
    "train": "Trains",
    "load_point": "Load points",
    "dumper": "Dumpers",
    "stacker": "Stackers",
    "stockpile": "Stockpiles",
}
_LANE_PIXELS = 14
_BAR_SHARE = 0.76
_LABEL_LENGTH = 22
_CLEAR = "rgba(0, 0, 0, 0)"


class Phase(NamedTuple):
    """A part of a trip, from one of its times to another."""

    label: str
    start: str
    end: str
    colour: str
    thickness: float = 1.0


OUT = Phase("Out", "depart", "arrive", style.SKY)
LOADING = Phase("Loading", "arrive", "loaded", style.GREEN)
IDLE = Phase("Idle", "loaded", "leave", style.ORANGE)
BACK = Phase("Back", "leave", "dump", style.BLUE)
DUMPING = Phase("Dumping", "dump", "dumped", style.PINK)
# Thin, since grey beside pink is the one pair that red-green colour blindness confuses.
CHANGEOVER = Phase("Changeover", "dumped", "free", style.GREY, 0.4)
_PHASES = {
    "train": (OUT, LOADING, IDLE, BACK, DUMPING, CHANGEOVER),
    "load_point": (
        LOADING,
        IDLE,
        Phase("Loader recharging", "loaded", "recharged", style.GREY, 0.3),
    ),
}

# A trip has the first level for which it is late, or cancelled, on at least these shares of days.
_RISK_LEVELS = (
    ("Cancelled 1 day in 10 or more", style.TROUBLE, math.inf, 0.1),
    ("Late 2 days in 5, or cancelled 1 in 50", style.ORANGE, 0.4, 0.02),
    ("Safer", style.SKY, 0.0, 0.0),
)


class _Bar(NamedTuple):
    y: float
    thickness: float
    start: Minute
    end: Minute


def gantt_figure(view: View, kind: str) -> go.Figure:
    """The occupancy of one of `GANTTS`. A point's `customdata` is its place in `view.trips`."""
    rows = lanes(view, kind)
    places = {trip: place for place, trip in enumerate(view.trips)}
    stays = list(_stays(rows))
    shown = [(places[trip], bar) for trip, bar in stays if trip in places]
    others = [bar for trip, bar in stays if trip not in places and view.filtered]
    traces = [
        *(_risk_levels(view, shown) if view.by_risk else _phases(view, kind, shown)),
        _outages(view, kind, rows),
        _bars(view, "Other trips", others, marker={"color": style.FAINT}, hoverinfo="skip"),
        _whole_trips(view, shown),
        _pins(view, shown),
        _broken_rules(view, kind, rows),
    ]
    figure = _frame(view, GANTTS[kind], rows)
    figure.add_traces([trace for trace in traces if trace["x"]])
    # Plotly draws an axis only if a trace uses it.
    figure.add_scatter(x=[None], y=[None], yaxis="y2", showlegend=False, hoverinfo="skip")
    return figure


def _frame(view: View, title: str, rows: Sequence[Lane]) -> go.Figure:
    # Fixed margins line the charts' times up, and spare the browser a second drawing.
    ticks = {"tickfont": {"size": 11}, "automargin": False}
    names = [plain(style.shorten(lane.name, _LABEL_LENGTH)) for lane in rows]
    used = [f"{lane.percent_used:.0f}%" for lane in rows]
    above = {"xref": "paper", "yref": "paper", "y": 1, "yanchor": "bottom", "showarrow": False}
    return style.new_figure(
        75 + _LANE_PIXELS * max(len(rows), 4) + 5 * min(len(rows), 8),
        barmode="overlay",
        hovermode="closest",
        showlegend=True,
        margin={"l": 130, "r": 42, "t": 28, "b": 42, "autoexpand": False},
        xaxis=view.axis.layout() | ticks,
        yaxis=style.lane_axis(names) | ticks,
        yaxis2=style.lane_axis(used) | ticks | {"overlaying": "y", "side": "right"},
        annotations=[
            above | {"text": f"<b>{title}</b>", "x": 0, "xanchor": "right", "font": {"size": 15}},
            above | {"text": "Used", "x": 1, "xanchor": "left", "font": {"size": 11}},
        ],
    )


def _stays(rows: Sequence[Lane]) -> Iterator[tuple[Trip, _Bar]]:
    for y, lane in enumerate(rows):
        thickness = _BAR_SHARE / lane.rows
        for slot in lane.slots:
            middle = y - _BAR_SHARE / 2 + (slot.row + 0.5) * thickness
            yield slot.trip, _Bar(round(middle, 3), thickness, slot.hold.start, slot.hold.end)


def _bars(view: View, name: str, bars: Sequence[_Bar], **looks: Any) -> dict[str, Any]:
    return {
        "type": "bar",
        "orientation": "h",
        "name": name,
        "y": [bar.y for bar in bars],
        "width": [bar.thickness for bar in bars],
        "base": [view.axis.at(bar.start) for bar in bars],
        "x": [max(bar.end - bar.start, 0) * MS_PER_MINUTE for bar in bars],
        **looks,
    }


def _phases(view: View, kind: str, shown: Sequence[tuple[int, _Bar]]) -> Iterator[dict[str, Any]]:
    for phase in _PHASES.get(kind, (DUMPING,)):
        parts = []
        for place, bar in shown:
            start, end = (getattr(view.trips[place], time) for time in (phase.start, phase.end))
            parts.append((place, _Bar(bar.y, bar.thickness * phase.thickness, start, end)))
        yield _coloured(view, phase.label, phase.colour, parts)


def _risk_levels(view: View, shown: Sequence[tuple[int, _Bar]]) -> Iterator[dict[str, Any]]:
    risks = {place: view.risks[view.trips[place].roundtrip] for place, _ in shown}
    for label, colour, late, cancelled in _RISK_LEVELS:
        level = {place for place, risk in risks.items() if risk[0] >= late or risk[1] >= cancelled}
        risks = {place: risk for place, risk in risks.items() if place not in level}
        # A train's trips often touch, and would then pass for one.
        parts = [(place, bar._replace(end=bar.end - 5)) for place, bar in shown if place in level]
        yield _coloured(view, label, colour, parts)


def _coloured(
    view: View, name: str, colour: str, parts: Sequence[tuple[int, _Bar]]
) -> dict[str, Any]:
    marker: dict[str, Any] = {"color": colour, "line": {"width": 0}}
    if view.chosen:
        marker["opacity"] = [1 if place in view.chosen else 0.22 for place, _ in parts]
    return _bars(view, name, [bar for _, bar in parts], marker=marker, hoverinfo="skip")


def _whole_trips(view: View, shown: Sequence[tuple[int, _Bar]]) -> dict[str, Any]:
    """A clear bar over each trip, which takes its hover and clicks, and outlines it if selected."""
    places = [place for place, _ in shown]
    outline = {"color": style.GREY, "width": [2 * (place in view.chosen) for place in places]}
    return _bars(
        view,
        "Trips",
        [bar for _, bar in shown],
        marker={"color": _CLEAR, "line": outline},
        customdata=places,
        hovertext=[view.hovers[place] for place in places],
        hoverinfo="text",
        showlegend=False,
    )


def _outages(view: View, kind: str, rows: Sequence[Lane]) -> dict[str, Any]:
    bars, notes = [], []
    for y, lane in enumerate(rows):
        spans = [(o.start, o.end, o.reason) for o in view.dataset.outages_of(kind, lane.name)]
        ready = view.dataset.trains[lane.name].available_from if kind == "train" else None
        if ready is not None and ready > view.axis.start:
            spans.append((view.axis.start, ready, "Not yet available"))
        for start, end, reason in spans:
            bars.append(_Bar(y, 0.96, start, end))
            since, until = (when(view.dataset.clock, time) for time in (start, end))
            notes.append(
                f"<b>{plain(lane.name)}: {plain(reason or 'Outage')}</b><br>{since} to {until}"
            )
    hatch = {
        "shape": "/",
        "fgcolor": style.GREY,
        "size": 5,
        "fillmode": "overlay",
        "solidity": 0.25,
    }
    marker = {"color": style.GRID, "pattern": hatch, "line": {"width": 0}}
    return _bars(view, "Outage", bars, marker=marker, hovertext=notes, hoverinfo="text")


def _pins(view: View, shown: Sequence[tuple[int, _Bar]]) -> dict[str, Any]:
    bars = [bar for place, bar in shown if view.trips[place].roundtrip in view.pinned]
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "Pinned",
        "x": [view.axis.at(bar.start) for bar in bars],
        "y": [bar.y for bar in bars],
        "marker": {"symbol": "diamond", "size": 8, "color": "white", "line": style.INK},
        "hoverinfo": "skip",
    }


def _broken_rules(view: View, kind: str, rows: Sequence[Lane]) -> dict[str, Any]:
    y_of = {lane.name: y for y, lane in enumerate(rows)}
    marks: dict[tuple[Minute, int], list[str]] = {}
    for violation in view.violations:
        for name, minute in _where(view, violation, kind):
            if name in y_of:
                lines = textwrap.wrap(textwrap.shorten(violation.message, 300), 70)
                marks.setdefault((minute, y_of[name]), []).extend(map(plain, lines))
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "Broken rule",
        "x": [view.axis.at(minute) for minute, _ in marks],
        "y": [y for _, y in marks],
        "marker": {"symbol": "x", "size": 13, "color": style.TROUBLE, "line": style.INK},
        "hovertext": ["<br>".join(lines) for lines in marks.values()],
        "hoverinfo": "text",
    }


def _where(view: View, violation: Violation, kind: str) -> list[tuple[str, Minute]]:
    """A broken rule shows on its resource's lane, and on every train that is involved."""
    own_kind = "load_point" if violation.kind == "loader" else violation.kind
    if own_kind == kind and violation.resource is not None and violation.start is not None:
        return [(violation.resource, violation.start)]
    if kind != "train":
        return []
    involved = (trip for trip in view.trips if trip.roundtrip in violation.trips)
    return [(trip.train, violation.start or trip.depart) for trip in involved]
