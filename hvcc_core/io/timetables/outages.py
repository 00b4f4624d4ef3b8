"""Reading outages. One whose start and end are clock times repeats, on the days of its start."""

from hvcc_core.io.parsing.times import is_clock_time, is_date, stamp_or_text
from hvcc_core.io.schema import size_limits
from hvcc_core.io.schema.headings import COLUMN_WORDS, heading_key
from hvcc_core.io.schema.problems import Problem
from hvcc_core.io.schema.rows import Row
from hvcc_core.io.sheet import is_dash
from hvcc_core.io.tables.cells import CellReader
from hvcc_core.io.tables.grid import Grid, Line
from hvcc_core.io.tables.time_columns import is_bare_date
from hvcc_core.io.timetables.running_days import RunningDays
from hvcc_core.model.clock import MINUTES_PER_DAY
from hvcc_core.model.patterns import ClockTime, RepeatingOutage
from hvcc_core.model.records import DIRECTIONS, RESOURCE_KINDS

_TIMES = ("start", "end")
_KINDS = {heading_key(kind): kind for kind in RESOURCE_KINDS}
_KINDS |= {word: kind for word, kind in COLUMN_WORDS.items() if kind in RESOURCE_KINDS}
_WAYS: dict[str, str | None] = {way + word: way for way in DIRECTIONS for word in ("", "path")}
_WAYS["both"] = None


def outage_rows(grid: Grid, cells: CellReader, warnings: list[Problem]) -> list[Row]:
    """Read the outages table.

    Raises DatasetError if the days are under a heading that is not read.
    """
    days = RunningDays(grid, grid.others, cells)
    if repeating := sum(map(_repeats, grid.lines)):
        warnings += days.check_columns()
    if repeating > size_limits.REPEATING_OUTAGES:
        why = f"more than {size_limits.REPEATING_OUTAGES:,} outages repeat"
        cells.problems.append(Problem(why, "outages", suggestion="are their dates missing?"))
    rows = [
        _repeating(grid, line, cells, days, warnings) if _repeats(line) else cells.row(grid, line)
        for line in grid.lines
    ]
    for line, row in zip(grid.lines, rows, strict=True):
        if row.values.get("end") is not None and is_bare_date(end := line.cells["end"]):
            why, advice = "ends the outage as that day begins", "add 24:00 to include the day"
            warnings.append(row.problem("end", end, why, advice))
        if kind := row.values.get("kind"):
            row.values["kind"] = _KINDS.get(heading_key(kind).removesuffix("s"), kind)
        if way := row.values.get("closed_to"):
            word = heading_key(way).removesuffix("s")
            row.values["closed_to"] = None if is_dash(way) else _WAYS.get(word, way)
    return rows


def _repeats(line: Line) -> bool:
    return all(is_clock_time(line.cells.get(column, "")) for column in _TIMES)


def _repeating(
    grid: Grid, line: Line, cells: CellReader, days: RunningDays, warnings: list[Problem]
) -> Row:
    others = {heading: text for heading, text in line.cells.items() if heading not in _TIMES}
    row = cells.row(grid, Line(line.number, others))
    row.values = {column: value for column, value in row.values.items() if column not in _TIMES}
    first, last = (cells.clock_time(row, column, line.cells[column]) for column in _TIMES)
    if first is None or last is None:
        return row
    cells.calendar.offsets |= {at.offset for at in (first, last) if at.offset is not None}
    start, end = first.marked_minutes, last.marked_minutes
    if end <= start and last.days is None:
        end = start + ((end - start) % MINUTES_PER_DAY or MINUTES_PER_DAY)
        if end - start == MINUTES_PER_DAY:
            why, advice = "is also the start, so it is read as 24 hours later", "add +1 if it is"
            warnings.append(row.problem("end", line.cells["end"], why, advice))
    if not 0 < end - start <= size_limits.RUN_DAYS * MINUTES_PER_DAY:
        why = f"must be after the start, by at most {size_limits.RUN_DAYS} days"
        cells.problems.append(row.problem("end", line.cells["end"], why, "check its day mark"))
    row.extra = days.notes(row)
    for heading, text in row.extra:
        if is_date(stamp_or_text(text).date):
            why = "is only a note, so the outage repeats"
            warnings.append(row.problem(heading, text, why, "put a date in start and in end"))
    row.pattern = RepeatingOutage(
        kind=row.values.get("kind") or "train",  # a row without these is refused
        resource=row.values.get("resource") or "",
        start=ClockTime(start, first.offset),
        end=ClockTime(end, last.offset),
        days=days.of(line, row, warnings),
        except_on=days.exceptions(line, row, ClockTime(start, first.offset)),
        extra=row.extra,
    )
    return row
