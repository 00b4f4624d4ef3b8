"""Reads changed tables into a dataset. The command line and the dashboard both come through here.

What has happened is not for a new table to change, and a running trip makes room for the news.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from hvcc_core import rules
from hvcc_core.analysis.phrases import weigh
from hvcc_core.data.folding import fold, with_exceptions
from hvcc_core.data.problems import Problem, in_brief
from hvcc_core.data.schema import TABLES, TIMETABLES
from hvcc_core.dataset import Dataset
from hvcc_core.departed import ANOTHER_DAY
from hvcc_core.io import Found, Reading, examine, laid_over
from hvcc_core.objective import exact
from hvcc_core.operations.past.deliveries import order_key
from hvcc_core.operations.past.state_of_play import advance
from hvcc_core.records import Component
from hvcc_core.stated import TripList

Settings = Mapping[str, object] | None


def reread(before: Dataset, found: Found, settings: Settings = None) -> Reading:
    """Read a copy of a dataset whose cells have been edited. An edit may not break a pin."""
    reading = examine(found, settings, judge_fixed=before.settings.now is None)
    if reading.dataset is None or before.settings.now is None:
        return reading
    edited = set(reading.dataset.fixed_trips) - {
        *reading.dataset.pins.values(),
        *before.fixed_trips,
    }
    if edited:
        why = "a line for a trip that has departed only repeats its record, so the change is undone"
        reading.warnings.append(
            Problem(why, "fixed_trips", suggestion="edit departed_trips instead")
        )
    settled = _settled(reading, reading.dataset)
    if settled.dataset is not None and len(settled.dataset.pins) == len(reading.dataset.pins):
        return settled
    strict = examine(found, settings)
    return strict if strict.problems else settled


def with_tables(before: Dataset, found: Found, settings: Settings = None, *, add: bool) -> Reading:
    """Read tables from elsewhere into a dataset, adding to its own or replacing them."""
    if before.settings.now is None:
        return examine(laid_over(before, found, add=add), settings)
    record = [table for table in found.sheets if table in TABLES and TABLES[table].carried]
    found = replace(
        found, sheets={t: sheet for t, sheet in found.sheets.items() if t not in record}
    )
    whole = laid_over(before, found, add=add)
    reading = examine(whole, settings, judge_fixed=False)
    why = "is the product's own record of the past, so the added table is not used"
    warnings = [Problem(why, table) for table in record]
    if reading.dataset and (times := _times_to_keep(before, reading.dataset)):
        reading = examine(whole, {**(settings or {}), **times}, judge_fixed=False)
        kept = " and ".join(f"{name} at {time}" for name, time in times.items())
        warnings.append(Problem(f"the plan has moved on, so it keeps {kept}", "settings"))
    if (dataset := reading.dataset) is None:
        return reading
    for step in (_net_of_deliveries, _with_paths_as_run):
        dataset, remarks = step(before, dataset)
        warnings += remarks
    return _settled(replace(reading, warnings=[*warnings, *reading.warnings]), dataset)


def _settled(reading: Reading, dataset: Dataset) -> Reading:
    if dataset.settings.now is None:
        return replace(reading, dataset=dataset)
    state = advance(dataset, TripList(), dataset.settings.now)
    remarks = [Problem(str(remark)) for remark in (*state.hits, *state.notes)]
    dataset = state.dataset.replace(starting_trips=dataset.starting_trips)
    return replace(reading, dataset=dataset, warnings=[*remarks, *reading.warnings])


def _times_to_keep(before: Dataset, after: Dataset) -> dict[str, str]:
    """The dataset's own times that a new table of settings must leave as they are.

    Only a replan or a roll moves `now`, and an old table of settings must not undo a roll.
    """
    old, new = before.patterns, after.patterns
    kept = {"now": before.settings.now} if after.settings.now != before.settings.now else {}
    if old.plan_start is not None and (new.plan_start or 0) < old.plan_start:
        kept |= {"plan_start": old.plan_start, "plan_end": old.plan_end}
    return {name: before.clock.text(time) for name, time in kept.items() if time is not None}


def _net_of_deliveries(before: Dataset, after: Dataset) -> tuple[Dataset, list[Problem]]:
    """The orders less the coal that has been delivered.

    An order book gives each order's total, from which the delivered coal has to come off.

    Tonnes that are nearer to what is left than to the total are taken to be what is left, unless
    another row shows that the table gives totals.
    """
    delivered = {order_key(each): each.tonnes for each in before.past_deliveries}
    left = {order_key(order): order.tonnes for order in before.components.values()}
    changed = [
        (order, left.get(key, 0.0), delivered[key])
        for order in after.components.values()
        if (key := order_key(order)) in delivered and order.tonnes not in (0, left.get(key))
    ]
    has_totals = any(
        exact(order.tonnes) == exact(was) + exact(done) for order, was, done in changed
    )
    netted: dict[str, Component] = {}
    as_given = []
    for order, was, done in changed:
        if has_totals or not was or order.tonnes > was + done / 2:
            rest = rules.short_tonnes(after, order, exact(done))
            netted[order.name] = replace(order, tonnes=float(rest))
        else:
            as_given.append(order.name)
    warnings = []
    if netted:
        done = sum(delivered[order_key(order)] for order in netted.values())
        why = (
            f"{weigh(done)} of these orders has been delivered already, "
            "so it was taken off them and will not be railed twice"
        )
        advice = "if it is new coal, give the order a new name, or edit its tonnes afterwards"
        warnings.append(
            Problem(f"{why}: {in_brief(list(netted))}", "components", suggestion=advice)
        )
    if as_given:
        why = "these orders are partly delivered, and their tonnes were taken to be what is left"
        advice = "if they are totals, lower them, or that coal will be railed twice"
        warnings.append(Problem(f"{why}: {in_brief(as_given)}", "components", suggestion=advice))
    return after.replace(components={**after.components, **netted}), warnings


def _with_paths_as_run(before: Dataset, after: Dataset) -> tuple[Dataset, list[Problem]]:
    """The new timetable, made to agree with the past.

    A path that a running train has taken keeps its times. Other past paths are dropped.
    """
    tables: dict[str, Any] = {}
    warnings, start = [], after.patterns.plan_start or 0
    for table in TIMETABLES:
        old, new = getattr(before, table), getattr(after, table)
        run = {name: old[name] for name in _paths_taken(before, table) if name in old}
        run = {n: p for n, p in run.items() if abs(new.get(n, p).port - p.port) < ANOTHER_DAY}
        past = [p.name for p in fold(after, table).dated if p.port < start and p.name not in old]
        tables[table] = {name: path for name, path in new.items() if name not in past} | run
        if kept := [name for name, path in run.items() if new.get(name, path) != path]:
            why = "a train has already left on these paths, so they keep their times"
            warnings.append(Problem(f"{why}: {in_brief(kept)}", table))
        if past:
            why = f"these paths are before {after.clock.text(start)}, so they are left out"
            warnings.append(Problem(f"{why}: {in_brief(past)}", table))
    return with_exceptions(after, after.replace(**tables)), warnings


def _paths_taken(dataset: Dataset, table: str) -> Iterator[str]:
    for trip, row in dataset.departed.items():
        if table == "forward_paths":
            yield trip.forward_path
        elif (row.leave or 0) < (dataset.settings.now or 0):
            yield trip.return_path
