"""The charts' HTML, and what chart.js needs to know. Every name is escaped here."""

import json
import math
import re
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from pathlib import Path
from typing import Any

from hvcc_core import Trip, Violation
from hvcc_core.model import Minute
from hvcc_planner.figures.gantt.colours import Colouring, colouring
from hvcc_planner.figures.gantt.lanes import Lane, Slot, lanes
from hvcc_planner.figures.time_axis import when
from hvcc_planner.figures.view import View

GANTTS = {
    "train": "Trains",
    "load_point": "Load points",
    "dumper": "Dumpers",
    "stacker": "Stackers",
    "stockpile": "Stockpiles",
}
_MARKS = {
    "recharge": "Loader recharging",
    "outage": "Outage",
    "other": "Other trips",
    "pinned": "Pinned",
    "blocker": "In the way",
    "broken": "Broken rule",
    "planned": "As planned",
    "lost": "Cancelled",
}
_ROWS_ON_A_PAGE = 32
STYLE, SCRIPT = (
    Path(__file__).with_name(name).read_text("utf-8") for name in ("chart.css", "chart.js")
)


def drawing(view: View, kinds: Iterable[str] = GANTTS, *, compact: bool = False) -> dict[str, Any]:
    """The data for chart.js. Trips go by their places in `view.trips`, and times from its start."""
    colours, start, end = colouring(view), view.axis.start, view.axis.end
    charts = "".join(_chart(view, kind, colours) for kind in kinds)
    now = view.dataset.settings.now
    line = "" if now is None else f'<i class="now" style="--a:{now - start}"><b>Now</b></i>'
    html = (
        f'<div class="gantt by-{view.colour_by}{" compact" * compact}" '
        f'style="--t0:0;--span:{end - start}">'
        f'<header><div class="key">{"".join(_key(colours, charts))}</div>'
        f'<div class="lane"><span class="name tools"></span><div class="track ruler"></div></div>'
        f'</header><div class="charts"><div class="track grid"><div></div>{line}</div>{charts}'
        "</div></div>"
    )
    hours = (
        m for m in range(start - start % 15, end + 1, 15) if not view.dataset.clock.local(m).minute
    )
    return {
        "html": html,
        "version": zlib.crc32(repr((html, view.hovers)).encode()),
        "period": [start, end],
        "hours": [_hour(view, minute) for minute in hours],
        "hovers": view.hovers,
        "trips": [(trip.train, trip.depart - start) for trip in view.trips],
        "selected": sorted(view.chosen),
    }


def standalone(view: View, kinds: Iterable[str] = GANTTS) -> str:
    """The charts with their style and script, for a file that opens by itself."""
    data = json.dumps(drawing(view, kinds) | {"isForPaper": True}).replace("<", "\\u003c")
    start = f'draw({{data: {data}, parentElement: document.getElementById("gantt")}})'
    script = f'<script type="module">{SCRIPT}{start}</script>'
    return f'<style>{STYLE}</style><div id="gantt"></div>{script}'


def _hour(view: View, minute: Minute) -> tuple[int, int, str, str]:
    local = view.dataset.clock.local(minute)
    return minute - view.axis.start, local.hour, f"{local:%a} {local.day} {local:%b}", f"{local:%Z}"


def _key(colours: Colouring, charts: str) -> Iterator[str]:
    for name, colour in colours.key.items():
        yield f'<span><i style="background:{colour}"></i>{escape(name)}</span>'
    used = set(" ".join(re.findall(r'<div class="bar ([a-z ]+)"', charts)).split())
    yield from (
        f'<span><i class="{m}"></i>{name}</span>' for m, name in _MARKS.items() if m in used
    )


def _chart(view: View, kind: str, colours: Colouring) -> str:
    places = {trip.roundtrip: place for place, trip in enumerate(view.trips)}
    faults = _faults(view, kind)
    rows: list[tuple[int, str]] = []
    for lane in lanes(view, kind):
        bars = [*_outages(view, kind, lane)]
        for slot in lane.slots:
            if (place := places.get(slot.trip.roundtrip)) is not None:
                bars += _trip(view, slot, place, colours.background(slot.trip, slot.hold))
            elif view.filtered and view.shows_others:
                bars.append(_bar(view, "other", slot.hold.start, slot.hold.end, row=slot.row))
        for minute, messages in faults[lane.name].items():
            bars.append(_bar(view, "broken", minute, minute, title="\n".join(messages)))
        name = escape(lane.name)
        html = (
            f'<div class="lane" data-name="{name}" style="--rows:{lane.rows}">'
            f'<span class="name" title="{name}">{name}</span>'
            f'<div class="track">{"".join(bars)}</div>'
            f'<span class="used">{lane.percent_used:.0f}%</span></div>'
        )
        rows.append((lane.rows, html))
    heading = f'<div class="heading"><b>{GANTTS[kind]}</b><span class="used">Used</span></div>'
    ruler = (
        '<div class="lane printed"><span class="name"></span><div class="track ruler"></div></div>'
    )
    pages = (f'<div class="page">{heading}{ruler}{page}</div>' for page in _pages(rows))
    return f'<section data-kind="{kind}">{"".join(pages)}</section>'


def _pages(rows: Sequence[tuple[int, str]]) -> list[str]:
    """A chart's lanes in even parts that each fit on a printed page, with their own time axis."""
    total, done = sum(height for height, _ in rows), 0
    pages = [""] * max(math.ceil(total / _ROWS_ON_A_PAGE), 1)
    for height, html in rows:
        pages[done * len(pages) // total] += html
        done += height
    return [page for page in pages if page] or [""]


def _trip(view: View, slot: Slot, place: int, background: str) -> Iterator[str]:
    trip, hold, marks = slot.trip, slot.hold, ["trip"]
    marked = {"pinned": view.pinned, "blocker": view.blockers, "lost": view.lost}
    marks += [mark for mark, trips in marked.items() if trip.roundtrip in trips]
    label = escape(trip.load_point if hold.kind == "train" else trip.train)
    yield (
        f'<div class="bar {" ".join(marks)}" data-trip="{place}" style="'
        f'{_span(view, hold.start, hold.end, slot.row)};--fill:{background}">{label}</div>'
    )
    if (planned := _as_planned(view, slot)) != (hold.start, hold.end):
        yield _bar(view, "planned", *planned, row=slot.row)
    if hold.kind == "load_point" and view.colour_by == "phase":
        yield _bar(view, "recharge", trip.loaded, trip.recharged, row=slot.row)


def _as_planned(view: View, slot: Slot) -> tuple[Minute, Minute]:
    """When a departed trip was to hold this resource, from its planned departure and dump."""
    trip, (kind, _, start, end) = slot.trip, slot.hold
    row = view.dataset.departed.get(trip.roundtrip)
    if row is None or row.planned_dump is None:
        return start, end
    if kind == "load_point":
        arrive = row.planned_depart + row.run_out_min
        return (start, end) if arrive == start else (arrive, arrive + trip.loaded - trip.arrive)
    late = trip.dump - row.planned_dump
    return row.planned_depart if kind == "train" else start - late, end - late


def _outages(view: View, kind: str, lane: Lane) -> Iterator[str]:
    spans = [(o.start, o.end, o.reason) for o in view.dataset.outages_of(kind, lane.name)]
    ready = view.dataset.trains[lane.name].available_from if kind == "train" else None
    since = max(view.axis.start, view.dataset.settings.now or 0)  # The past is not an outage.
    if ready is not None and ready > since:
        spans.append((since, ready, "Not yet available"))
    for start, end, reason in spans:
        times = " to ".join(when(view.dataset.clock, time) for time in (start, end))
        yield _bar(view, "outage", start, end, title=f"{reason or 'Outage'}: {times}")


def _bar(view: View, mark: str, start: Minute, end: Minute, row: int = 0, title: str = "") -> str:
    span = _span(view, start, end, row)
    return f'<div class="bar {mark}" style="{span}" title="{escape(title)}"></div>'


def _span(view: View, start: Minute, end: Minute, row: int) -> str:
    return f"--a:{start - view.axis.start};--b:{end - view.axis.start};--row:{row}"


def _faults(view: View, kind: str) -> dict[str, dict[Minute, list[str]]]:
    faults: dict[str, dict[Minute, list[str]]] = defaultdict(lambda: defaultdict(list))
    for violation in view.violations:
        for name, minute in _where(view.trips, violation, kind):
            faults[name][minute].append(violation.message)
    return faults


def _where(trips: Sequence[Trip], violation: Violation, kind: str) -> list[tuple[str, Minute]]:
    """The lanes on which to mark a broken rule.

    A broken rule shows on its resource's lane, and on every train that is involved.
    """
    own_kind = "load_point" if violation.kind == "loader" else violation.kind
    if own_kind == kind and violation.resource is not None and violation.start is not None:
        return [(violation.resource, violation.start)]
    if kind != "train":
        return []
    involved = (trip for trip in trips if trip.roundtrip in violation.trips)
    return [(trip.train, violation.start or trip.depart) for trip in involved]
