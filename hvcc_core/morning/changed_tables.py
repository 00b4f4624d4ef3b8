"""Reads changed tables into a dataset. The command line and the dashboard both come through here.

A new table cannot change what has happened. The running trips are forecast again after it.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from hvcc_core.io import Found, Reading, examine, laid_over
from hvcc_core.io.schema.columns import TABLES, TIMETABLES
from hvcc_core.io.schema.folding import fold, with_exceptions
from hvcc_core.io.schema.problems import Problem
from hvcc_core.io.sheet import tidy
from hvcc_core.io.tables.grid import to_grid
from hvcc_core.io.tables.spelling import Names
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.patterns import Patterns, is_same_run
from hvcc_core.model.phrases import listed
from hvcc_core.morning.account import order_remarks, reused_names
from hvcc_core.morning.state_of_play import advance

Settings = Mapping[str, object] | None
_ORDER_BOOK = ("components", "stockpiles")


def reread(before: Dataset, found: Found, settings: Settings = None) -> Reading:
    """Read a copy of a dataset whose cells have been edited. An edit may not break a pin."""
    reading = examine(found, settings, judge_fixed=before.settings.now is None)
    if reading.dataset is None or before.settings.now is None:
        return reading
    edited = reading.dataset
    if set(edited.fixed_trips) - {*edited.pins.values(), *before.fixed_trips}:
        why = "a train has already left on this trip's forward path, so the line is not used"
        reading.warnings.append(Problem(why, "fixed_trips", suggestion="edit departed_trips"))
    changed = (name for name, o in edited.components.items() if before.components.get(name) != o)
    if problems := reused_names(before, edited, dict.fromkeys(changed)):
        return Reading(problems=problems)
    settled = _settled(before, reading, edited)
    if settled.dataset is not None and len(settled.dataset.pins) == len(reading.dataset.pins):
        return settled
    strict = examine(found, settings)
    return strict if strict.problems else settled


def with_tables(before: Dataset, found: Found, settings: Settings = None, *, add: bool) -> Reading:
    """Read tables from elsewhere into a dataset, adding to its own or replacing them."""
    if before.settings.now is None:
        return examine(laid_over(before, found, add=add), settings)
    record = [table for table in found.sheets if table in TABLES and TABLES[table].carried]
    found = replace(found, sheets={t: s for t, s in found.sheets.items() if t not in record})
    part = part_touched(before, found.sheets, add=add)
    whole = laid_over(part, found, add=add)
    reading = examine(whole, settings, judge_fixed=False)
    why = "is the product's own record of the past, so the added table is not used"
    warnings = [Problem(why, table) for table in record]
    if reading.dataset and (times := _times_to_keep(part, reading.dataset)):
        reading = examine(whole, {**(settings or {}), **times}, judge_fixed=False)
        kept = " and ".join(f"{name} at {time}" for name, time in times.items())
        warnings.append(Problem(f"the plan has moved on, so it keeps {kept}", "settings"))
    if (dataset := reading.dataset) is None:
        return reading
    if problems := reused_names(before, dataset, _rows_of_orders(whole, found, dataset)):
        return Reading(problems=problems)
    if part is before:
        dataset, remarks = _with_paths_as_run(before, dataset)
        warnings += [*remarks, *reading.warnings]
    else:
        dataset = before.replace(**{t: getattr(dataset, t) for t in ("settings", *_ORDER_BOOK)})
        warnings += (one for one in reading.warnings if one.table in (None, *found.sheets))
    return _settled(before, replace(reading, warnings=warnings), dataset)


def part_touched(dataset: Dataset, tables: Collection[str], *, add: bool) -> Dataset:
    """As much of a dataset as must be written out and read again, to take in these tables.

    Adding to the order book needs only the ends of the timetable, against which dates are judged.
    """
    if not (add and set(tables) <= set(_ORDER_BOOK)):
        return dataset
    parts: dict[str, Any] = {
        name: () for name, spec in TABLES.items() if spec.carried and not spec.former
    }
    for table in TIMETABLES:
        paths = sorted(getattr(dataset, table).values(), key=lambda path: path.port)
        parts[table] = dict.fromkeys(paths[:1] + paths[-1:]).keys()
    return dataset.replace(**parts, outages=(), fixed_trips=(), patterns=Patterns())


def _rows_of_orders(whole: Found, given: Found, dataset: Dataset) -> dict[str, int | None]:
    """The orders in a table that was given, each with the number of its row."""
    if (sheet := given.sheets.get("components")) is None:
        return {}
    lines = to_grid(sheet, TABLES["components"], whole.beneath.get("components")).lines
    spelling = Names(dataset.components)
    rows = {spelling.match(tidy(line.cells.get("component", ""))): line.number for line in lines}
    return {name: row for name, row in rows.items() if name in dataset.components}


def _settled(before: Dataset, reading: Reading, dataset: Dataset) -> Reading:
    """The reading with the running trips forecast again, and with what the planner should know."""
    if dataset.settings.now is None:
        return replace(reading, dataset=dataset)
    state = advance(dataset, {}, dataset.settings.now)
    dataset = state.dataset.replace(starting_trips=dataset.starting_trips)
    remarks = [Problem(str(remark)) for remark in (*state.hits, *state.notes)]
    remarks += order_remarks(before, dataset)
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


def _with_paths_as_run(before: Dataset, after: Dataset) -> tuple[Dataset, list[Problem]]:
    """The new timetable, made to agree with the past.

    A path that a running train has taken keeps its times. Other past paths are dropped.
    """
    tables: dict[str, Any] = {}
    warnings, start = [], after.patterns.plan_start or 0
    for table in TIMETABLES:
        old, new = getattr(before, table), getattr(after, table)
        run = {name: old[name] for name in _paths_taken(before, table) if name in old}
        run = {n: p for n, p in run.items() if is_same_run(new.get(n, p).port, p.port)}
        past = [p.name for p in fold(after, table).dated if p.port < start and p.name not in old]
        tables[table] = {name: path for name, path in new.items() if name not in past} | run
        if kept := [name for name, path in run.items() if new.get(name, path) != path]:
            why = "a train has already left on these paths, so they keep their times"
            warnings.append(Problem(f"{why}: {listed(kept)}", table))
        if past:
            why = f"these paths are before {after.clock.text(start)}, so they are left out"
            warnings.append(Problem(f"{why}: {listed(past)}", table))
    return with_exceptions(after, after.replace(**tables)), warnings


def _paths_taken(dataset: Dataset, table: str) -> Iterator[str]:
    for trip, row in dataset.departed.items():
        if table == "forward_paths":
            yield trip.forward_path
        elif (row.leave or 0) < (dataset.settings.now or 0):
            yield trip.return_path
