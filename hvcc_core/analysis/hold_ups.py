"""What keeps a ship from being ready by its ETA."""

from dataclasses import replace

from hvcc_core.analysis.shortfall import CAUSES, Shortage, shortages
from hvcc_core.model.clock import Minute
from hvcc_core.model.phrases import describe_outage, listed, weigh
from hvcc_core.schedules.readiness import Ship
from hvcc_core.schedules.schedule import Schedule
from hvcc_core.schedules.trips import Trip


def hold_up(schedule: Schedule, ship: Ship) -> str | None:
    """Why a ship is late, incomplete or short, in a sentence or two. None if it is on time."""
    if ship.short_tonnes:
        return _missing_coal(schedule, ship)
    if ship.state == "on_time" or ship.eta is None or (last := ship.last_needed) is None:
        return None
    text = schedule.dataset.clock.text
    said = f"Its last load, for {last.component} from {last.load_point}, is dumped at"
    return f"{said} {text(last.dumped)}. {_why_not_in_time(schedule, last, ship.eta)}"


def _missing_coal(schedule: Schedule, ship: Ship) -> str:
    points = dict.fromkeys(o.load_point for o in ship.orders if o.name in ship.short_tonnes)
    lacks = [
        f"{weigh(found.short_tonnes)} of {found.component} from {point} ({_cause(found)})"
        for point in points
        for found in shortages(schedule, point)
        if found.component in ship.short_tonnes
    ]
    return f"It still lacks {listed(lacks, most=4)}."


def _cause(shortage: Shortage) -> str:
    if shortage.cause == "contention" and shortage.lacking:
        return f"other trips have taken {listed(shortage.lacking[:2])}"
    return CAUSES[shortage.cause].lower()


def _why_not_in_time(schedule: Schedule, last: Trip, eta: Minute) -> str:
    """Take the load out, make the ETA its order's deadline, and ask why the order is short."""
    dataset, text = schedule.dataset, schedule.dataset.clock.text
    if dataset.opens is not None and eta <= max(dataset.opens, dataset.settings.now or 0):
        return "The ship was due before this plan begins."
    if last.roundtrip in dataset.fixed:
        return "That trip has already left or is pinned, so solving cannot move it."
    order = dataset.components[last.component]
    # With no tolerance short of its tonnes, the order always counts as short of that load.
    tonnes = dataset.to_plan(order) + dataset.tolerance(order)
    pressing = replace(order, dump_by=eta, tonnes=tonnes, tolerance_tonnes=0.0)
    rest = Schedule(
        dataset.replace(components={**dataset.components, order.name: pressing}),
        tuple(trip for trip in schedule.trips if trip is not last),
    )
    (found,) = (one for one in shortages(rest, order.load_point) if one.component == order.name)
    if found.lacks:
        needs = listed(found.lacking[:2])
        return f"A trip in time for the ETA would need {needs}, which other trips have taken."
    if found.outages:
        outages = listed([describe_outage(dataset, outage) for outage in found.outages], "; ", 4)
        return f"Every trip in time for the ETA meets an outage: {outages}."
    if found.cause == "contention":
        return "There is room for a trip in time for the ETA, but these weights do not ask for it."
    if order.load_from is not None and order.load_from > (dataset.opens or 0):
        ready = text(order.load_from)
        return f"Its coal cannot be loaded before {ready}, and no trip from then is back in time."
    return "No pair of paths brings a load from there in time for the ETA."
