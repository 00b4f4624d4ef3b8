"""The time-distance diagram of one branch: trains climb from the port, load, and come back down."""

from collections.abc import Iterable, Mapping
from typing import Any

import plotly.graph_objects as go

from hvcc_core import Trip
from hvcc_core.analysis import passings, time_trip
from hvcc_core.model import Minute
from hvcc_planner.figures import style
from hvcc_planner.figures.branches import Branch
from hvcc_planner.figures.gantt import PHASES
from hvcc_planner.figures.view import View

_PORT = "port"
OUT, LOADING, BACK = (PHASES[name] for name in ("Out", "Loading", "Back"))
_CLOSURES = {
    None: ("Junction closed", "solid"),
    "forward": ("Closed on the way out", "2px,2px"),
    "return": ("Closed on the way back", "8px,3px"),
}
_Line = list[tuple[str, Minute]]


def time_distance_figure(view: View, branch: Branch) -> go.Figure:
    """The time-distance diagram of one branch.

    Trips that turn off the branch are drawn as far as they share it.
    """
    heights = _heights(branch)
    legs = [_legs(view, trip) for trip in view.trips]
    here = [place for place, (_, stay, _) in enumerate(legs) if stay[0][0] in branch]
    passing = [leg for place, trip in enumerate(legs) if place not in here for leg in trip]
    opacity = 0.3 if view.chosen else 1.0

    def trace(name: str, lines: Iterable[_Line], colour: str, width: float) -> dict[str, Any]:
        points = _points(view, heights, lines)
        line = {"color": colour, "width": width}
        return {"mode": "lines", "name": name, "line": line, "hoverinfo": "skip", **points}

    traces = [
        trace("Unused paths", _unused_paths(view), style.FAINT, 0.6),
        trace("For other branches", passing, style.GREY, 0.9) | {"opacity": opacity},
        *(
            trace(name, (legs[place][leg] for place in here), colour, width) | {"opacity": opacity}
            for leg, (name, colour, width) in enumerate(
                [
                    ("Out", OUT.colour, 1.5),
                    ("At the mine", LOADING.colour, 3),
                    ("Back", BACK.colour, 1.5),
                ]
            )
        ),
        trace("Selected", (leg for place in view.chosen for leg in legs[place]), style.ORANGE, 3),
        *(_junction_outages(view, heights, way) for way in _CLOSURES),
        _handles(view, heights, {place: legs[place][1] for place in here}),
    ]
    figure = style.new_figure(
        490,
        hovermode="closest",
        showlegend=True,
        xaxis=view.axis.layout(),
        yaxis={
            "tickvals": list(heights.values()),
            "ticktext": ["Port", *map(style.plain, branch)],
            "tickfont": {"size": 11},
            "range": [-0.02 * max(heights.values()), 1.03 * max(heights.values())],
            "gridcolor": style.GRID,
            "zeroline": False,
        },
    )
    return figure.add_traces([trace for trace in traces if trace["x"]])


def _heights(branch: Branch) -> dict[str, float]:
    """Each junction's height: its running time from the port, stretched to keep labels apart."""
    least = max(*branch.values(), 1) / 14
    heights, height, last = {_PORT: 0.0}, 0.0, 0.0
    for junction, minutes in branch.items():
        height += max(minutes - last, least)
        heights[junction], last = round(height, 1), minutes
    return heights


def _legs(view: View, trip: Trip) -> tuple[_Line, _Line, _Line]:
    """A trip's three lines: out to the mine's junction, away at the mine, and back."""
    junction = view.dataset.load_points[trip.load_point].junction
    if trip.roundtrip in view.dataset.departed and not _kept_to_its_paths(view, trip):
        point = view.dataset.load_points[trip.load_point]
        out, home = (
            (junction, trip.arrive - point.minutes_in),
            (junction, trip.leave + point.minutes_out),
        )
        return [(_PORT, trip.depart), out], [out, home], [home, (_PORT, trip.dump)]
    forward = view.dataset.forward_paths[trip.forward_path]
    back = view.dataset.return_paths[trip.return_path]
    stay = [(junction, forward.at[junction]), (junction, back.at[junction])]
    return passings(forward, junction), stay, passings(back, junction)


def _kept_to_its_paths(view: View, trip: Trip) -> bool:
    """Whether a trip ran on its paths. If not, only its times at each end are known."""
    try:
        planned = time_trip(view.dataset.replace(departed_trips=()), trip.roundtrip, (0, 0))
    except ValueError:
        return False
    return (planned.depart, planned.leave) == (trip.depart, trip.leave)


def _unused_paths(view: View) -> list[_Line]:
    lines = []
    for kind in ("forward_path", "return_path"):
        used = {getattr(trip, kind) for trip in view.schedule.trips}
        for name, path in getattr(view.dataset, f"{kind}s").items():
            if name not in used:
                lines.append([(_PORT, path.port), *path.passes])
    return lines


def _points(view: View, heights: Mapping[str, float], lines: Iterable[_Line]) -> dict[str, Any]:
    """Many lines as one trace, with a gap after each."""
    xs: list[int | None] = []
    ys: list[float | None] = []
    for line in lines:
        points = sorted((minute, heights[place]) for place, minute in line if place in heights)
        if len(points) > 1 and points[0][0] < view.axis.end and points[-1][0] > view.axis.start:
            xs += [*(view.axis.at(minute) for minute, _ in points), None]
            ys += [*(height for _, height in points), None]
    return {"x": xs, "y": ys}


def _junction_outages(view: View, heights: Mapping[str, float], way: str | None) -> dict[str, Any]:
    closed = [
        [(junction, outage.start), (junction, outage.end)]
        for junction in heights
        for outage in view.dataset.outages_of("junction", junction)
        if outage.closed_to == way
    ]
    name, dashes = _CLOSURES[way]
    line = {"color": style.TROUBLE, "width": 6, "dash": dashes}
    looks = {"mode": "lines", "name": name, "line": line, "hovertemplate": f"{name}<extra></extra>"}
    return looks | _points(view, heights, closed)


def _handles(
    view: View, heights: Mapping[str, float], stays: Mapping[int, _Line]
) -> dict[str, Any]:
    """A dot at each stay at a mine, to hover over or click."""
    return {
        "mode": "markers",
        "name": "Trips",
        "x": [view.axis.at((start + end) // 2) for (_, start), (_, end) in stays.values()],
        "y": [heights[stay[0][0]] for stay in stays.values()],
        "marker": {"color": LOADING.colour, "size": 7, "line": style.INK},
        "customdata": list(stays),
        "hovertext": ["<br>".join(map(style.plain, view.hovers[place])) for place in stays],
        "hoverinfo": "text",
        "showlegend": False,
    }
