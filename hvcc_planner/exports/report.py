"""A plan as one HTML file, charts included, that opens with no network."""

from collections.abc import Iterable, Iterator
from html import escape

import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from hvcc_core import Result, Schedule, shortfall
from hvcc_core.analysis import CAUSES, hold_up, meaningful, measures, missed_floors
from hvcc_core.simulation import DEFAULT_DAYS, outlook
from hvcc_planner.exports.html import FONT, document, html_table
from hvcc_planner.figures import style
from hvcc_planner.figures.branches import branches
from hvcc_planner.figures.coverage import coverage_figure
from hvcc_planner.figures.gantt import standalone
from hvcc_planner.figures.reliability import expected_coverage_figure, spread_figure
from hvcc_planner.figures.score import contribution_figure, convergence_figure
from hvcc_planner.figures.ships import ships_figure
from hvcc_planner.figures.time_distance import time_distance_figure
from hvcc_planner.figures.view import View
from hvcc_planner.store import day_of
from hvcc_planner.vocabulary import (
    IDLE_LIMIT,
    METHODS,
    WEIGHTS,
    assumptions,
    ending,
    headlines,
    risk_table,
    ships_summary,
    simulation_note,
    trip_table,
)

_RISKIEST = 15


def html_report(result: Result, name: str | None = None) -> str:
    """The report of a result, headed by its plan's `name` or else by its day."""
    schedule = result.schedule
    view = View(schedule, pinned=schedule.dataset.pins)
    title = name or day_of(schedule.dataset)
    sections = {
        **({"Ships": _ships(schedule)} if schedule.ships else {}),
        "Schedule": [standalone(view)],
        "Coverage": _coverage(schedule),
        "Reliability": _reliability(schedule),
        "Branches": [
            _chart(f"Port to {end}", time_distance_figure(view, branch))
            for end, branch in branches(schedule.dataset).items()
        ],
        "Score": _score(result),
        "Trips": [html_table(trip_table(schedule), "trips")],
    }
    since, until = map(schedule.dataset.clock.text, (view.axis.start, view.axis.end))
    links = "".join(f'<a href="#{heading.lower()}">{heading}</a>' for heading in sections)
    body = "".join(
        f'<section id="{heading.lower()}"><h2>{heading}</h2>{"".join(parts)}</section>'
        for heading, parts in sections.items()
    )
    lead = escape(" ".join(ships_summary(schedule)))
    top = f"<p><b>{lead}</b></p><nav>{links}</nav>{_cards(result)}"
    note = ". ".join(filter(None, (schedule.dataset.settings.name, f"{since} to {until}")))
    return document(title, note, top + body, get_plotlyjs())


def _cards(result: Result) -> str:
    amounts = measures(result.schedule)._asdict()
    units = meaningful(result.schedule.dataset)
    cards = [(unit.label, unit.text(amounts[name]), unit.meaning) for name, unit in units.items()]
    simulated = simulation_note(result.schedule.dataset)
    cells = (
        f'<div title="{escape(meaning)}">{label}<b>{value}</b></div>'
        for label, value, meaning in [*cards, *headlines(result)]
    )
    return f'<div class="cards">{"".join(cells)}</div><p>{simulated}</p>'


def _ships(schedule: Schedule) -> Iterator[str]:
    yield _chart("Each ship’s loads, and when it is ready", ships_figure(schedule))
    reasons = [(ship.name, hold_up(schedule, ship)) for ship in schedule.ships]
    if held_up := [(name, why) for name, why in reasons if why]:
        yield html_table(pd.DataFrame(held_up, columns=["Ship", "What holds it up"]))


def _coverage(schedule: Schedule) -> Iterator[str]:
    yield _pair(
        _chart("By load point", coverage_figure(schedule, "load_point")),
        _chart("By ship", coverage_figure(schedule, "ship")),
    )
    yield from (f"<p><b>{escape(str(floor))}.</b></p>" for floor in missed_floors(schedule))
    short = shortfall(schedule)
    if not short.empty:
        short["cause"] = short["cause"].map(CAUSES)
        short.columns = pd.Index(["Component", "Load point", "Short (t)", "Cause", "Detail"])
        yield f"<h3>What is short, and why</h3>{html_table(short)}"


def _reliability(schedule: Schedule) -> Iterator[str]:
    played = outlook(schedule)
    yield f"<p>{assumptions(schedule.dataset)}</p>"
    yield _pair(
        _chart(f"What {DEFAULT_DAYS:,} simulated days delivered", spread_figure(played)),
        _chart("Expected coverage", expected_coverage_figure(played, "load_point")),
    )
    if not (risks := risk_table(schedule)).empty:
        yield f"<h3>The riskiest trips</h3>{html_table(risks.head(_RISKIEST))}"


def _score(result: Result) -> Iterable[str]:
    settings = result.schedule.dataset.settings
    weights = (f"{w.label} {getattr(settings.weights, name):g}" for name, w in WEIGHTS.items())
    return (
        f"<p>Weights: {'; '.join(weights)}. {IDLE_LIMIT.label} {settings.max_idle_min} min.<br>"
        f"{ending(result)}. Method: {METHODS[result.method].label}. Seed {result.seed}.</p>",
        _pair(
            _chart("How the search went", convergence_figure(result.history)),
            _chart("What makes up the score", contribution_figure(result.schedule)),
        ),
    )


def _chart(title: str, figure: go.Figure) -> str:
    figure.update_layout(font_family=FONT)
    drawing = figure.to_html(include_plotlyjs=False, full_html=False, config=style.CONFIG)
    return f"<figure><h3>{escape(title)}</h3>{drawing}</figure>"


def _pair(left: str, right: str) -> str:
    return f'<div class="pair">{left}{right}</div>'
