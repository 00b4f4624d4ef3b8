"""Columns that are kept but have no effect.

Each table lists them in one line. One that looks as if it should count gets a line of its own.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

from hvcc_core.io.schema.columns import SETTING, TABLES, TableSpec
from hvcc_core.io.schema.headings import heading_key, heading_words, is_for_notes, similar_heading
from hvcc_core.io.schema.migrations import REPLAN_COLUMN
from hvcc_core.io.schema.problems import Problem, quoted
from hvcc_core.io.schema.rows import Row, Tables
from hvcc_core.model.phrases import listed
from hvcc_core.schedules.schedule import TRIP_COLUMNS

_CLOCK_TIME = re.compile(r"\d\d?([:h]\d\d|([.:]\d\d)? ?[ap]\.?m)", re.IGNORECASE)
_SWITCH = re.compile(
    r"status|(is)?(in)?active|(en|dis)abled|cancell?ed|(in|ex)cluded?|(in|outof)service|(on)?hold"
    r"|(un)?available|ignored?|skip|deleted|used?|runs"
)


def unused_columns(tables: Tables) -> Iterator[Problem]:
    """Warn of the columns that no rule reads.

    The tables need not be valid, since a misspelt heading may be why they are not.
    """
    for table, spec in TABLES.items():
        kept: dict[str, list[tuple[Row, str]]] = defaultdict(list)
        for row in tables[table]:
            for heading, text in row.extra:
                kept[heading].append((row, text))
        others = []
        for heading, cells in sorted(kept.items()):
            # A schedule.csv serves as fixed trips just as it is.
            is_of_schedule = table == "fixed_trips" and heading in TRIP_COLUMNS
            if is_for_notes(heading) or is_of_schedule or heading == REPLAN_COLUMN:
                continue
            advice = _if_a_time(heading, cells, spec, tables) or _advice(heading, spec, tables)
            if advice:
                yield Problem("the column is not used", table, None, heading, suggestion=advice)
            else:
                others.append(quoted(heading))
        if others:
            yield Problem(f"kept as notes, with no effect on the plan: {listed(others)}", table)


def _advice(heading: str, spec: TableSpec, tables: Tables) -> str | None:
    """What to do about a column that was probably meant to count."""
    key, rows = heading_key(heading), tables[spec.name]
    blank = [name for name in spec.column if all(row.values.get(name) is None for row in rows)]
    if meant := next((name for name in blank if similar_heading(name, [heading])), None):
        return f"did you mean {meant}?"
    if _SWITCH.fullmatch(key):
        return "every row counts whatever it says here, so delete any row that should not"
    if key == "days" and spec.is_timetable:
        return "a path whose port time has a date runs on that date only"
    if key == "days" and spec.name == "outages":
        return "an outage repeats only if its start and end are clock times, without dates"
    if any(key == heading_key(name) for name in SETTING if "_" in name):
        return "it is a setting, with one value for the whole plan"
    owners = [
        other.name
        for other in TABLES.values()
        if any(c.kind not in ("name", "text") and heading_key(c.name) == key for c in other.columns)
    ]
    return f"it counts only in {' and '.join(owners)}" if owners else None


def _if_a_time(
    heading: str, cells: list[tuple[Row, str]], spec: TableSpec, tables: Tables
) -> str | None:
    """Advice for a column that seems to give a time of day where a time stands at midnight."""
    columns = [column.name for column in spec.columns if column.kind == "time"]
    says_time = "time" in heading_words(heading)
    for row, text in cells:
        if text.strip("0:") and (says_time or _CLOCK_TIME.match(text)):
            given = {name: at for name in columns if (at := row.values.get(name)) is not None}
            if bare := [n for n, at in given.items() if tables.clock.text(at)[11:16] == "00:00"]:
                meant = next((name for name in bare if name in heading.lower()), " or ".join(bare))
                return f"{meant} is read as 00:00, so put its time in the same cell as its date"
    return None
