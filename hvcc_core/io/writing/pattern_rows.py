"""Patterns as the rows of a written table, in spellings that read back as the same patterns."""

from hvcc_core.io.parsing.weekdays import EVERY_DAY, day_names
from hvcc_core.io.schema.columns import TABLES
from hvcc_core.io.schema.folding import fold
from hvcc_core.io.schema.headings import heading_key
from hvcc_core.io.schema.rows import Row, to_row
from hvcc_core.io.timetables.running_days import EXCEPT_ON
from hvcc_core.model.clock import MINUTES_PER_DAY
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.patterns import ClockTime, Pattern, RepeatingOutage, WeeklyPath

_NO_DAYS = "0000000"


def written_rows(dataset: Dataset, table: str) -> list[Row]:
    """A table's rows as they are written: patterns first, and then dated rows.

    A pattern's row has minutes from its own midnight, for which `pattern_times` has the text.
    """
    patterns, dated, _ = fold(dataset, table)
    # A dated row may have notes under these headings, and a table cannot have two alike.
    own = {heading_key(heading): heading for record in dated for heading, _ in record.extra}
    days, except_on = (own.get(heading_key(heading), heading) for heading in ("days", EXCEPT_ON))
    rows = []
    for pattern in patterns:
        when = [
            (days, "daily" if pattern.days == EVERY_DAY else day_names(pattern.days) or _NO_DAYS)
        ]
        if pattern.except_on:
            when.append((except_on, ", ".join(map(str, sorted(pattern.except_on)))))
        rows.append(Row(table, None, {}, (*pattern.extra, *when), pattern=pattern))
        if isinstance(pattern, WeeklyPath):
            rows[-1].values = {"path": pattern.name, "port": pattern.port.minutes}
            rows[-1].passes = {junction: at.minutes for junction, at in pattern.passes}
        else:
            rows[-1].values = {name: getattr(pattern, name) for name in TABLES[table].column}
    return [*rows, *(to_row(TABLES[table], None, record) for record in dated)]


def pattern_times(pattern: Pattern, table: str) -> dict[str, str]:
    """A pattern's times as text, by heading.

    A time has a day mark only if it would be taken for another day's without one.
    """
    if isinstance(pattern, RepeatingOutage):
        start, end = pattern.start, pattern.end
        is_plain = _is_on_own_day(start) and end.minutes - start.minutes < MINUTES_PER_DAY
        return {"start": _text(start, _is_on_own_day(start)), "end": _text(end, is_plain)}
    assert isinstance(pattern, WeeklyPath)
    port, way = pattern.port, 1 if table == "forward_paths" else -1
    times = {"port": _text(port, _is_on_own_day(port))}
    for junction, at in pattern.passes:
        is_near = 0 <= way * (at.minutes - port.minutes) < MINUTES_PER_DAY
        times[junction] = _text(at, is_near and at.utc_offset == port.utc_offset)
    return times


def _is_on_own_day(at: ClockTime) -> bool:
    return 0 <= at.minutes < MINUTES_PER_DAY


def _text(at: ClockTime, is_plain: bool) -> str:
    days, minutes = divmod(at.minutes, MINUTES_PER_DAY)
    text = f"{minutes // 60:02}:{minutes % 60:02}"
    if (offset := at.utc_offset) is not None:
        text += f"{' UTC-' if offset < 0 else '+'}{abs(offset) // 60:02}:{abs(offset) % 60:02}"
    return text if is_plain else f"{text} ({days:+})"
