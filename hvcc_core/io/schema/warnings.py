"""What is legal but probably not meant. Each kind is one function, listed in `_CHECKS`."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from statistics import median_low
from typing import Any

from hvcc_core.io.schema.columns import TABLES, TIMETABLES
from hvcc_core.io.schema.folding import REPEATING
from hvcc_core.io.schema.problems import Problem, Speller
from hvcc_core.io.schema.rows import Row, Tables
from hvcc_core.io.schema.unused_columns import unused_columns
from hvcc_core.model.clock import MINUTES_PER_DAY
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.patterns import WeeklyPath, undated
from hvcc_core.model.phrases import listed
from hvcc_core.model.records import names_in

_FEW_TONNES = 200
_FEW_SPARE_TONNES = 20
_HEAVIEST_TRAIN = 100_000
_LONG_RUN = 20 * 60
_ODD_RUN = 5 * 60
_MANY_PATHS = 20
_GAP_DAYS = 14
_FAR = 180 * MINUTES_PER_DAY


def data_warnings(dataset: Dataset, tables: Tables) -> list[Problem]:
    """Every warning about a valid dataset. `tables` are its rows, which know their numbers."""
    found = [warning for check in _CHECKS for warning in check(dataset, tables)]
    return [*found, *unused_columns(tables)]


def _empty_tables(dataset: Dataset, tables: Tables) -> Iterator[Problem]:
    for table, spec in TABLES.items():
        if spec.required and not tables[table]:
            yield Problem("the table has no rows, so no trip can be planned", table)


def _unserved_junctions(dataset: Dataset, tables: Tables) -> Iterator[Problem]:
    served = {t: {name for row in tables[t] for name in row.passes} for t in TIMETABLES}
    speller = Speller(tables.names("junction"))
    for row in tables["load_points"]:
        junction = row.values["junction"]
        if lacking := [t for t in TIMETABLES if tables[t] and junction not in served[t]]:
            why = f"is on no path in {' or '.join(lacking)}, so no train can load here"
            nowhere = not any(junction in names for names in served.values())
            hint = speller.suggest(junction) if nowhere else None
            yield row.problem("junction", junction, why, hint or "check the timetable's headings")


def _unreachable_stockpiles(dataset: Dataset, tables: Tables) -> Iterator[Problem]:
    speller = Speller(tables.names("row"))
    for row in tables["stockpiles"] if tables["yard_routes"] else ():
        routes, yard_row = dataset.routes_to(row.values["stockpile"]), row.values["row"]
        if not routes:
            why = "is not in yard_routes, so no train can unload here"
            yield row.problem("row", yard_row, why, speller.suggest(yard_row))
            continue
        for side, column in enumerate(("preferred_dumper", "preferred_stacker")):
            able = sorted({route[side] for route in routes})
            if (preferred := row.values.get(column)) and preferred not in able:
                hint = f"the row is reached by {', '.join(able[:8])}"
                yield row.problem(column, preferred, f"cannot reach row {yard_row}", hint)


def _operators_without_trains(dataset: Dataset, tables: Tables) -> Iterator[Problem]:
    operators = set(tables.names("operator"))
    speller = Speller(operators)
    for row in tables["components"] if operators else ():
        if (operator := row.values.get("operator")) and operator not in operators:
            why = "has no trains, so this component cannot be railed"
            yield row.problem("operator", operator, why, speller.suggest(operator))


def _types_without_trains(dataset: Dataset, tables: Tables) -> Iterator[Problem]:
    types = set(tables.names("train_type"))
    speller = Speller(types)
    for row in tables["load_points"] if tables["trains"] else ():
        types_taken = names_in(row.values.get("train_types"))
        effect = "" if types.intersection(types_taken) else ", so no train can load here"
        for name in (name for name in types_taken if name not in types):
            hint = speller.suggest(name) or "separate types by commas, and check the trains' types"
            yield row.problem("train_types", name, f"is no train's train_type{effect}", hint)


def _trains_without_a_type(dataset: Dataset, tables: Tables) -> Iterator[Problem]:
    choosy = [point.name for point in dataset.load_points.values() if not point.accepts_type(None)]
    untyped = [train.name for train in dataset.trains.values() if not train.train_type]
    if choosy and untyped:
        why = f"it is blank for {listed(untyped)}, which cannot load at {listed(choosy)}"
        advice = "a load point that lists train_types takes only trains of those types"
        yield Problem(why, "trains", column="train_type", suggestion=advice)


def _operators_spelt_two_ways(dataset: Dataset, tables: Tables) -> Iterator[Problem]:
    first: dict[str, str] = {}
    for row in tables["trains"]:
        operator = row.values["operator"]
        other = first.setdefault("".join(filter(str.isalnum, operator)) or operator, operator)
        if other != operator:
            why = f"counts as a different operator from {other}"
            yield row.problem("operator", operator, why, "spell both the same way")


def _wrong_units(dataset: Dataset, tables: Tables) -> Iterator[Problem]:
    for table, spec in (item for item in TABLES.items() if not item[1].carried):
        for column in (c.name for c in spec.columns if c.kind in ("tonnes", "rate")):
            for row in tables[table]:
                value = row.values.get(column) or 0
                if 0 < value < (_FEW_SPARE_TONNES if column == "tolerance_tonnes" else _FEW_TONNES):
                    hint = f"did you mean {value * 1000:,.12g}?"
                    yield row.problem(column, value, "looks like kilotonnes", hint)
                elif table == "trains" and value > _HEAVIEST_TRAIN:
                    hint = f"did you mean {value / 1000:,.12g}?"
                    yield row.problem(column, value, "looks like kilograms", hint)


def _unlikely_runs(dataset: Dataset, tables: Tables) -> Iterator[Problem]:
    """Warn of running times that are far from the usual ones.

    A clock time that is mistyped, or lacks its pm, rolls over to hours later.
    """
    runs = defaultdict(list)
    for row in tables.paths():
        port = row.values["port"]
        for junction, at in row.passes.items():
            runs[junction].append(abs(at - port))
    usual = {junction: median_low(minutes) for junction, minutes in runs.items()}
    odd = {j: {run for run in set(runs[j]) if _is_odd(run, usual[j])} for j in runs}
    for row in tables.paths() if any(odd.values()) else ():
        for junction, at in row.passes.items():
            if (run := abs(at - row.values["port"])) in odd[junction]:
                why = f"is {run / 60:.1f} hours from the port"
                if abs(run - usual[junction]) > _ODD_RUN:
                    why += f", where other paths take about {usual[junction] / 60:.1f}"
                advice = "check both times, and write afternoons as 16:00 or 4:00 pm"
                yield row.problem(junction, tables.clock.text(at), why, advice)
                break  # the junctions beyond are out for the same reason


def _is_odd(run: int, usual: int) -> bool:
    return run > _LONG_RUN or (abs(run - usual) > _ODD_RUN and not usual / 2 <= run <= usual * 2)


def _no_afternoons(dataset: Dataset, tables: Tables) -> Iterator[Problem]:
    for table in (table for table in TIMETABLES if len(tables[table]) >= _MANY_PATHS):
        if all(1 <= tables.clock.local(row.values["port"]).hour <= 12 for row in tables[table]):
            why, advice = "every time is from 1:00 to 12:59", "if some are pm, write them so"
            yield Problem(why, table, column="port", suggestion=advice)


def _gaps_in_the_timetable(dataset: Dataset, tables: Tables) -> Iterator[Problem]:
    paths = sorted(tables.paths(), key=lambda row: row.values["port"])
    for position, (before, after) in enumerate(pairwise(paths)):
        if (days := (after.values["port"] - before.values["port"]) // MINUTES_PER_DAY) > _GAP_DAYS:
            row = before if 2 * position < len(paths) - 2 else after  # the side with fewer paths
            why = f"is beside a gap of {days} days in the timetable"
            port = tables.clock.text(row.values["port"])
            yield row.problem("port", port, why, "is the month mistyped?")


def _paths_given_twice(dataset: Dataset, tables: Tables) -> Iterator[Problem]:
    """Warn of two paths with the same times.

    Paths count as one if they agree at the port and at every junction that both pass.
    """
    for table in TIMETABLES:
        by_port: dict[int, list[Row]] = defaultdict(list)
        found: dict[object, Problem] = {}
        # The rows that have just been added have numbers, and are the ones to point at.
        for row in sorted(tables[table], key=lambda row: row.number is not None):
            earlier = by_port[row.values["port"]]
            if twin := next((one for one in earlier[-_MANY_PATHS:] if _coincide(row, one)), None):
                why = f"has the same times as {twin.values['path']}, so two trains may run at once"
                advice = "if they are one path, delete one of them"
                # A weekly row is named once, and not for each of its days.
                line = row.number or undated(row.values["path"])
                found.setdefault(line, row.problem("path", row.values["path"], why, advice))
            earlier.append(row)
        yield from found.values()


def _coincide(one: Row, other: Row) -> bool:
    shared = one.passes.keys() & other.passes.keys()
    return bool(shared) and all(one.passes[name] == other.passes[name] for name in shared)


def _times_far_from_the_plan(dataset: Dataset, tables: Tables) -> Iterator[Problem]:
    ports = [row.values["port"] for row in tables.paths()]
    if not ports:
        return
    first, last = min(ports) - _FAR, max(ports) + _FAR
    for table, column in (
        ("trains", "available_from"),
        ("stockpiles", "ship_eta"),
        ("components", "load_from"),
        ("components", "dump_by"),
        ("outages", "start"),
        ("outages", "end"),
    ):
        for row in tables[table]:
            if (at := row.values.get(column)) is not None and not first <= at <= last:
                why = "is more than six months from the timetable"
                yield row.problem(column, tables.clock.text(at), why, "is the year mistyped?")


def _odd_windows(dataset: Dataset, tables: Tables) -> Iterator[Problem]:
    for row in tables["components"]:
        if (due := row.values.get("dump_by")) is None:
            continue
        text, ready = tables.clock.text(due), row.values.get("load_from")
        if ready is not None and due <= ready:
            why = "is not after load_from, so this component cannot be railed"
            yield row.problem("dump_by", text, why, "check both times")
        elif text[11:16] == "00:00":
            why, advice = "is the start of that day", "write 23:59 to include the day"
            yield row.problem("dump_by", text, why, advice)


def _exceptions_off_their_days(dataset: Dataset, tables: Tables) -> Iterator[Problem]:
    for table in REPEATING:
        rows = (row for row in tables[table] if row.pattern and row.pattern.except_on)
        numbers = {_identity(row.pattern): row.number for row in rows}
        for pattern in getattr(dataset.patterns, table):
            if idle := sorted(d for d in pattern.except_on if d.weekday() not in pattern.days):
                name, *_ = identity = _identity(pattern)
                dates = listed([f"{day:%A} {day}" for day in idle])
                why = (
                    f"the row for {name} does not apply on {dates}, so that exception has no effect"
                )
                advice = "give a date that is one of the row's days, even if it runs past midnight"
                yield Problem(why, table, numbers.get(identity), "except_on", suggestion=advice)


def _identity(pattern: Any) -> tuple[Any, ...]:
    name = pattern.name if isinstance(pattern, WeeklyPath) else pattern.resource
    return name, pattern.days, pattern.except_on


def _self_clashes(dataset: Dataset, tables: Tables) -> Iterator[Problem]:
    for row in tables["clashes"]:
        if (name := row.values["stockpile_b"]) == row.values["stockpile_a"]:
            yield row.problem("stockpile_b", name, "clashes with itself", "name another stockpile")


_CHECKS = (
    _empty_tables,
    _unserved_junctions,
    _unreachable_stockpiles,
    _operators_without_trains,
    _operators_spelt_two_ways,
    _types_without_trains,
    _trains_without_a_type,
    _wrong_units,
    _unlikely_runs,
    _no_afternoons,
    _gaps_in_the_timetable,
    _paths_given_twice,
    _times_far_from_the_plan,
    _odd_windows,
    _exceptions_off_their_days,
    _self_clashes,
)
