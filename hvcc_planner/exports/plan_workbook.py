"""A result as a workbook: trips, ships, a sheet per operator, coverage, settings and risk."""

from collections.abc import Iterable

import pandas as pd

from hvcc_core import Dataset, Result, Schedule, Trip, shortfall
from hvcc_core.analysis import TIME_COLUMNS, TRIP_COLUMNS, UNITS, hold_up
from hvcc_core.io import Page, settings_page, time_cell, workbook_bytes
from hvcc_core.simulation import outlook
from hvcc_planner.exports.html import issued
from hvcc_planner.store import day_of
from hvcc_planner.vocabulary import assumptions, ending, ships_summary

_FORMATS = {
    **dict.fromkeys(("tonnes", "demand_tonnes", "scheduled_tonnes", "short_tonnes"), "#,##0"),
    **dict.fromkeys(("expected_tonnes", "tonnes_at_risk"), "#,##0"),
    **dict.fromkeys(("percent", "expected_percent"), "0.0"),
    "value": "0.000",
    "waiting_days": "0.0",
}


def plan_workbook(result: Result, name: str | None = None) -> bytes:
    """A plan as an Excel workbook.

    It opens on the ships. Trips stays the first sheet, and reads back as the same schedule.
    """
    schedule, dataset = result.schedule, result.schedule.dataset
    operators = sorted({train.operator for train in dataset.trains.values()})
    by_train = sorted(schedule.trips, key=lambda trip: (trip.train, trip.depart))
    settings = settings_page(dataset)
    return workbook_bytes(
        [
            trips_page("Trips", dataset, schedule.trips),
            *([_ships(schedule)] if schedule.ships else []),
            *(
                # The prefix keeps an operator called Trips or Schedule from passing for the plan.
                trips_page(
                    f"Operator {operator}",
                    dataset,
                    (t for t in by_train if dataset.trains[t.train].operator == operator),
                )
                for operator in operators
            ),
            frame_page("Coverage", _coverage(schedule)),
            frame_page("Shortfall", shortfall(schedule)),
            Page("Settings", settings.headings, settings.rows),
            _summary(result),
            frame_page("Risk", outlook(schedule).risks()),
        ],
        issued(name or day_of(dataset)),
    )


def trips_page(title: str, dataset: Dataset, trips: Iterable[Trip]) -> Page:
    def cell(trip: Trip, column: str) -> object:
        value = getattr(trip, column)
        return time_cell(dataset.clock, value) if column in TIME_COLUMNS else value

    rows = [[cell(trip, column) for column in TRIP_COLUMNS] for trip in trips]
    return Page(title, TRIP_COLUMNS, rows, _FORMATS)


def _ships(schedule: Schedule) -> Page:
    def cell(minute: int | None) -> object:
        return None if minute is None else time_cell(schedule.dataset.clock, minute)

    rows = [
        (
            *(ship.name, ship.state.replace("_", " "), cell(ship.eta), cell(ship.ready)),
            *(ship.waiting_days, len(ship.trips), sum(ship.short_tonnes.values())),
            hold_up(schedule, ship),
        )
        for ship in schedule.ships
    ]
    headings = ("ship", "state", "eta", "ready", "waiting_days", "loads", "short_tonnes", "why")
    return Page("Ships", headings, rows, _FORMATS, in_front=True)


def _coverage(schedule: Schedule) -> pd.DataFrame:
    """The coverage sheet, in the order of coverage.csv."""
    return schedule.coverage()[["load_point"]].merge(outlook(schedule).coverage())


def frame_page(title: str, frame: pd.DataFrame) -> Page:
    return Page(title, list(frame.columns), list(frame.itertuples(index=False)), _FORMATS)


def _summary(result: Result) -> Page:
    figures = result.summary()
    figures["status"] = ending(result)
    figures |= {f"term_{name}": value for name, value in figures.pop("terms").items()}
    played = outlook(result.schedule)
    figures["expected_tonnes"] = UNITS["expected_tonnes"].rounded(played.delivered_tonnes)
    figures["on_time_percent"] = round(played.on_time_percent)
    figures["delays"] = assumptions(result.schedule.dataset)
    figures["ships"] = " ".join(ships_summary(result.schedule))
    return Page("Summary", ("figure", "value"), list(figures.items()))
