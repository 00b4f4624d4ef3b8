"""What makes a dataset unusable. Each check is one function, listed in `_CHECKS`.

The checks tolerate missing tables and unreadable cells, so one pass reports every problem.
"""

import dataclasses
from collections import defaultdict
from collections.abc import Iterator
from numbers import Integral, Real
from statistics import median_low
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from hvcc_core.io.schema import size_limits
from hvcc_core.io.schema.columns import LISTED, NUMERIC, SETTING, TABLES, Column
from hvcc_core.io.schema.departed_checks import departed_trips_are_possible
from hvcc_core.io.schema.problems import DatasetError, Problem, Speller
from hvcc_core.io.schema.rows import Row, Tables, to_dataset, to_tables
from hvcc_core.model.clock import MINUTES_PER_DAY, Clock
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.records import Roundtrip, name_key
from hvcc_core.schedules.check import Violation, check_schedule

_EARLIEST = Clock().minute(f"{size_limits.FIRST_YEAR}-01-01")
_LATEST = Clock().minute(f"{size_limits.LAST_YEAR}-12-31")
_ENOUGH_CONFLICTS = 200
_MOST = {"percent": 100, "mean": size_limits.RUN_DAYS * MINUTES_PER_DAY}


def ensure_valid(dataset: Dataset) -> None:
    """Raise DatasetError unless the dataset can be solved."""
    tables = to_tables(dataset)
    if problems := find_errors(tables) or fixed_trip_errors(dataset, tables):
        raise DatasetError(problems)


def find_errors(tables: Tables) -> list[Problem]:
    problems = list(_time_zone_is_known(tables))
    if problems:  # the other checks print times
        tables.clock = Clock()
    return problems + [problem for check in _CHECKS for problem in check(tables)]


def is_time_zone(name: str) -> bool:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return False
    return True


def _time_zone_is_known(tables: Tables) -> Iterator[Problem]:
    zone = tables.setting("time_zone")
    if zone is not None and not is_time_zone(zone):
        zones = available_timezones()
        in_city = sorted(z for z in zones if name_key(z).endswith("/" + name_key(zone)))
        hint = f"did you mean {in_city[0]}?" if in_city else Speller(zones).suggest(zone)
        yield tables.settings["time_zone"].problem(
            "time_zone", zone, "is not a time zone", hint or "write one like Australia/Sydney"
        )


def _values_are_in_range(tables: Tables) -> Iterator[Problem]:
    cells = [(row, SETTING[name]) for name, row in tables.settings.items()]
    cells += [
        (row, c) for name, spec in TABLES.items() for row in tables[name] for c in spec.columns
    ]
    for row, column in cells:
        if column.name in row.values and (fault := _fault(column, row.values[column.name])):
            yield row.problem(column.name, row.values[column.name], *fault)


def _fault(column: Column, value: Any) -> tuple[str, str] | None:
    """What is wrong with one value, and what to do about it."""
    if value is None or (isinstance(value, str) and not value.strip() and not column.choices):
        return ("the cell is blank", "fill it in or delete the row") if column.required else None
    if column.kind in NUMERIC:
        return _number_fault(column, value)
    if column.kind == "time":
        years = (
            f"use Clock.minute on a time from {size_limits.FIRST_YEAR} to {size_limits.LAST_YEAR}"
        )
        return None if _is_time(value) else ("is not a plan minute", years)
    if not isinstance(value, str):
        return "is not text", "write it as a string"
    if column.choices and value not in column.choices:
        return f"is not {' or '.join(column.choices)}", "write one of those, or leave it blank"
    return None


def _number_fault(column: Column, value: Any) -> tuple[str, str] | None:
    whole = column.kind in ("minutes", "count")
    most = (
        size_limits.LARGEST_WHOLE if whole else _MOST.get(column.kind, size_limits.LARGEST_NUMBER)
    )
    wanted = "zero or more" if column.zero_allowed else "more than zero"
    if not isinstance(value, Real) or value != value:
        return "is not a number", f"write a number, {wanted}"
    if value < 0:
        return "is negative", f"it must be {wanted}"
    if not value <= most:
        return "is too large", f"the limit is {most:,}"
    if whole and not isinstance(value, Integral):
        if float(value).is_integer():
            return "is a float", "give it as an int"
        return "is not a whole number", f"did you mean {round(float(value))}?"
    rounded = round(float(value), size_limits.TONNES_DECIMALS)
    if rounded == 0 and not column.zero_allowed:
        blank = "" if column.required or column.kind == "count" else ", or blank for no limit"
        return "is too small", f"it must be {wanted}{blank}"
    if column.kind == "tonnes" and rounded != value:
        return f"has more than {size_limits.TONNES_DECIMALS} decimals", f"did you mean {rounded}?"
    return None


def _is_time(value: Any) -> bool:
    return isinstance(value, int | Integral) and _EARLIEST <= int(value) <= _LATEST


def _names_are_unique(tables: Tables) -> Iterator[Problem]:
    for table, column in LISTED.values():
        first: dict[str, Row] = {}
        for row in tables[table]:
            name = row.values.get(column)
            if (
                isinstance(name, str)
                and (other := first.setdefault(name_key(name), row)) is not row
            ):
                why = f"is already the name of row {other.number}"
                yield row.problem(column, name, why, "rename or delete one of them")


def _references_resolve(tables: Tables) -> Iterator[Problem]:
    known = {
        thing: (set(tables.names(thing)), f"is not in {table}")
        for thing, (table, _) in LISTED.items()
        if table in tables.rows
    }
    known["kind"] = set(tables.names("kind")), "is not a kind of outage"
    if junctions := tables.junction_headings:
        served = [row.values.get("junction") or "port" for row in tables["load_points"]]
        known["junction"] = {"port", *junctions, *served}, "is not a junction in the timetables"
    spellers = {thing: Speller(list(map(str, names))) for thing, (names, _) in known.items()}
    departed = {row.values.get("forward_path") for row in tables["departed_trips"]}
    for row, column, thing in tables.references():
        name = row.values[column]
        if row.table == "fixed_trips" and row.values.get("forward_path") in departed:
            continue  # It is a departed trip's copy, which `migrations` drops.
        # A load point may sit where no path goes today: that is only a warning.
        if thing in known and column != "junction" and name not in known[thing][0]:
            hint = spellers[thing].suggest(str(name)) or "add it there or correct the name"
            yield row.problem(column, name, known[thing][1], hint)


def _size_limits_are_ordered(tables: Tables) -> Iterator[Problem]:
    for row in tables["load_points"]:
        least, most = row.values.get("min_train_tonnes"), row.values.get("max_train_tonnes")
        if isinstance(least, Real) and isinstance(most, Real) and 0 < float(most) < float(least):
            yield row.problem("min_train_tonnes", least, "is above max_train_tonnes", "swap them?")


def _outages_end_after_they_start(tables: Tables) -> Iterator[Problem]:
    for row in tables["outages"]:
        start: Any = row.values.get("start")
        end: Any = row.values.get("end")
        if _is_time(start) and _is_time(end) and end <= start:
            why = f"is not after the start, {tables.clock.text(start)}"
            yield row.problem("end", tables.clock.text(end), why, "check both dates")


def _only_junctions_close_one_way(tables: Tables) -> Iterator[Problem]:
    for row in tables["outages"]:
        if (way := row.values.get("closed_to")) and row.values.get("kind") != "junction":
            why = "applies only to an outage of a junction"
            yield row.problem("closed_to", way, why, "clear the cell, or check the kind")


def _passings_follow_the_port(tables: Tables) -> Iterator[Problem]:
    longest = size_limits.RUN_DAYS * MINUTES_PER_DAY
    for row in _timed_paths(tables):
        port, outward = row.values["port"], row.table == "forward_paths"
        for junction, at in row.passes.items():
            if not _is_time(at):
                yield row.problem(junction, at, "is not a plan minute")
                continue
            run = at - port if outward else port - at
            if not 0 <= run <= longest:
                wrong_side = "before" if outward else "after"
                how = wrong_side if run < 0 else f"more than {size_limits.RUN_DAYS} days from"
                why = f"is {how} the path's port time, {tables.clock.text(port)}"
                yield row.problem(junction, tables.clock.text(at), why, "check both dates")


def _horizon_is_within_limit(tables: Tables) -> Iterator[Problem]:
    paths = _timed_paths(tables)
    ports = [row.values["port"] for row in paths]
    longest = size_limits.HORIZON_DAYS * MINUTES_PER_DAY
    if not ports or max(ports) - min(ports) <= longest:
        return
    middle, text = median_low(ports), tables.clock.text
    why = (
        f"is far from the other paths, which run around {text(middle)[:10]}, "
        f"and a plan may span at most {size_limits.HORIZON_DAYS} days"
    )
    for row, port in zip(paths, ports, strict=True):
        if abs(port - middle) > longest / 2:
            yield row.problem("port", text(port), why, "is the year or month mistyped?")


def _timed_paths(tables: Tables) -> list[Row]:
    return [row for row in tables.paths() if _is_time(row.values.get("port"))]


def fixed_trip_errors(dataset: Dataset, tables: Tables) -> list[Problem]:
    """The rules that the fixed trips break, alone or together, with the rows of all concerned."""
    rows_of: dict[Roundtrip, list[int]] = defaultdict(list)
    trips = list(dataset.departed)
    for row in tables["fixed_trips"]:
        if (trip := Roundtrip(*(row.values[name] for name in Roundtrip._fields))) in dataset.pins:
            rows_of[trip].append(row.number or 0)
            trips.append(trip)
    problems = []
    for violation in first_violations(dataset, trips)[0] if rows_of else ():
        rows = sorted({number for trip in violation.trips for number in rows_of[trip]})
        why, advice = violation.message, "change or remove this trip"
        if len(rows) > 1:
            why = f"rows {', '.join(map(str, rows[:-1]))} and {rows[-1]} conflict: {why}"
            advice = "change or remove one of them"
        problems.append(Problem(why, "fixed_trips", rows[0], suggestion=advice))
    return list(dict.fromkeys(problems))


def fixed_trip_errors_despite(problems: list[Problem], tables: Tables) -> list[Problem]:
    """The errors of the fixed trips, when other rows are faulty too.

    The faulty rows are left out first, with everything that needs them.
    """
    if any(spec.required and table not in tables.rows for table, spec in TABLES.items()):
        return []
    while problems and tables["fixed_trips"]:
        faulty = {(problem.table, problem.row) for problem in problems}
        if any(table == "settings" for table, _ in faulty):
            return []
        sound = {
            table: [r for r in rows if (table, r.number) not in faulty and _is_whole(r)]
            for table, rows in tables.rows.items()
        }
        tables = dataclasses.replace(tables, rows=sound)
        problems = find_errors(tables)
    return fixed_trip_errors(to_dataset(tables), tables) if tables["fixed_trips"] else []


def _is_whole(row: Row) -> bool:
    return all(c.name in row.values for c in TABLES[row.table].columns if c.required)


def first_violations(dataset: Dataset, trips: list[Roundtrip]) -> tuple[list[Violation], bool]:
    """The rules that trips from a file break, and whether that is all of them.

    Conflicts can grow with the square of the trips, so this stops once there are plenty to show.
    """
    count = 64
    while count < len(trips):
        some = trips[:count]
        found = [one for one in check_schedule(dataset, some) if one.rule != "fixed"]
        if len(found) >= _ENOUGH_CONFLICTS:
            return found[:_ENOUGH_CONFLICTS], False
        count += 64 + count // 8
    found = check_schedule(dataset, trips)
    return found[:_ENOUGH_CONFLICTS], len(found) <= _ENOUGH_CONFLICTS


_CHECKS = (
    _values_are_in_range,
    _names_are_unique,
    _references_resolve,
    _size_limits_are_ordered,
    _outages_end_after_they_start,
    _only_junctions_close_one_way,
    _passings_follow_the_port,
    _horizon_is_within_limit,
    departed_trips_are_possible,
)
