"""What a bar's colour means, and the key to it."""

import math
from collections.abc import Callable
from typing import NamedTuple

from hvcc_core import Trip
from hvcc_core.analysis import Hold
from hvcc_planner.figures import style
from hvcc_planner.figures.view import View, facets

COLOURINGS = ("phase", "load_point", "terminal", "ship", "operator", "risk")


class Phase(NamedTuple):
    """A part of a trip, which lasts until one of its times."""

    end: str
    colour: str


PHASES = {
    "Out": Phase("arrive", style.SKY),
    "Loading": Phase("loaded", style.GREEN),
    "Idle": Phase("leave", style.ORANGE),
    "Back": Phase("dump", style.BLUE),
    "Dumping": Phase("dumped", style.PINK),
    # Faint, since grey beside pink is the one pair that red-green colour blindness confuses.
    "Changeover": Phase("free", style.FAINT),
}
# A trip has the first level for which it is late, or cancelled, on at least these shares of days.
_RISK_LEVELS = (
    ("Cancelled 1 day in 10 or more", style.TROUBLE, math.inf, 0.1),
    ("Late 2 days in 5, or cancelled 1 in 50", style.ORANGE, 0.4, 0.02),
    ("Safer", style.SKY, 0.0, 0.0),
)
_CHANGES = {"Unchanged": style.SKY, "Moved": style.ORANGE, "New": style.GREEN}


class Colouring(NamedTuple):
    key: dict[str, str]
    background: Callable[[Trip, Hold], str]


def colouring(view: View) -> Colouring:
    if view.colour_by == "phase":
        return Colouring({name: phase.colour for name, phase in PHASES.items()}, _stripes)
    if view.colour_by == "risk":
        key = {label: colour for label, colour, *_ in _RISK_LEVELS}
        return Colouring(key, lambda trip, _: _risk_colour(*view.risks[trip.roundtrip]))
    if view.colour_by == "change":
        return Colouring(
            _CHANGES, lambda trip, _: _CHANGES[view.changed.get(trip.roundtrip, "Unchanged")]
        )

    def name_of(trip: Trip) -> str:
        return facets(view.dataset, trip)[view.colour_by]

    # Numbered over the whole schedule, so that a filter changes nothing's colour.
    colours = {
        name: _hue(n) for n, name in enumerate(sorted(set(map(name_of, view.schedule.trips))))
    }
    key = {name: colours[name] for name in sorted(set(map(name_of, view.trips)))}
    return Colouring(key, lambda trip, _: colours[name_of(trip)])


def _stripes(trip: Trip, hold: Hold) -> str:
    stops, done = [], 0.0
    for end, colour in PHASES.values():
        share = min(100 * (getattr(trip, end) - hold.start) / max(hold.end - hold.start, 1), 100)
        if share > done:
            stops.append(f"{colour} {done:.4g}% {share:.4g}%")
            done = share
    return f"linear-gradient(90deg,{','.join(stops)})" if stops else style.GREY


def _risk_colour(late: float, cancelled: float) -> str:
    return next(
        colour for _, colour, often, lost in _RISK_LEVELS if late >= often or cancelled >= lost
    )


def _hue(number: int) -> str:
    if number < len(style.CATEGORIES):
        return style.CATEGORIES[number]
    return f"hsl({137.5 * number % 360:.0f} 55% {38 + 11 * (number % 3)}%)"  # the golden angle
