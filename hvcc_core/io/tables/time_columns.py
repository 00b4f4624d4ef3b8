"""Mending what spreadsheets and pandas do to times: lost zeros, false dates and split cells."""

import re
from itertools import product

from hvcc_core.io.parsing.times import is_clock_time, is_date, stamp_or_text
from hvcc_core.io.schema.headings import heading_key, heading_words, is_for_notes
from hvcc_core.io.schema.problems import Problem
from hvcc_core.io.sheet import Joined, Midnight, Number, Padded, ZonedDate
from hvcc_core.io.tables.grid import Grid, Line, blank_heading

_SHORT = re.compile(r"\d{1,3}", re.ASCII)
_FOUR_DIGITS = re.compile(r"[0-3]\d[0-5]\d", re.ASCII)
_PANDAS_CLOCK = re.compile(r"1900-01-01(?:[ T](\d\d:\d\d.*))?")
_HALVES = {
    "time": {"time", "hour", "hours", "hr", "hrs", "hh", "mm", "hhmm", "clock", "at", "tod"},
    "date": {"date"},
}
_FILLERS = {"of", "day", "local", "outage", "h"}
_SYNONYMS = {
    "start": {"from", "starts", "starting", "begin", "begins"},
    "end": {"to", "until", "till", "ends", "ending", "finish", "stop"},
    "available_from": {"avail", "availability", "ready", "start"},
    "load_from": {"ready"},
    "ship_eta": {"arrival", "due"},
    "forward_paths": {"dep", "depart", "departs", "departure", "leave", "leaves"},
    "return_paths": {"arr", "arrive", "arrives", "arrival"},
}


def remove_pandas_dates(grid: Grid) -> None:
    """Take the false date off clock times that came through pandas.

    pandas puts a clock time on 1900-01-01, where Excel puts one from 24:00 to 47:59.

    A column from Excel has plain clock times too, so one without any is taken to be from pandas.
    """
    found: dict[str, list[tuple[Line, str]]] = {}
    for line in grid.lines:
        for heading, text in line.cells.items():
            if text.startswith("1900") and (match := _PANDAS_CLOCK.fullmatch(text)):
                found.setdefault(heading, []).append((line, match[1] or "00:00"))
    plain = {h for h in grid.headings if found and any(map(_is_plain_clock, grid.texts(h)))}
    guesses = []
    for heading in (h for h in found if h not in plain and _may_hold_clock_times(grid, h)):
        line, clock = found[heading][0]
        why, advice = f"was read as {clock}", "if it is on the day after, add +1 to the clock time"
        guesses += [Problem(why, grid.spec.name, line.number, heading, line.cells[heading], advice)]
        for line, clock in found[heading]:
            line.cells[heading] = clock
    if plain or not grid.sheet.from_frame:
        grid.warnings += guesses[:1]


def _is_plain_clock(text: str) -> bool:
    return ":" in text and is_clock_time(text) and "1900-01-01" not in text


def _may_hold_clock_times(grid: Grid, heading: str) -> bool:
    if column := grid.spec.column.get(heading):
        return column.kind in ("time", "minutes")
    says_time = _HALVES["time"].intersection(heading_words(heading))
    return bool(says_time) or (grid.spec.is_timetable and not is_for_notes(heading))


def restore_zeros(grid: Grid, headings: list[str]) -> None:
    """In these columns of clock times, give 800 and 30 the zeros that make them 0800 and 0030.

    They could be minutes or hours, so with no other evidence only 800 is taken, with a warning.
    """
    cells = {heading: grid.texts(heading) for heading in headings}
    if all(min(map(len, texts), default=4) >= 4 for texts in cells.values()):
        return
    every = [text for texts in cells.values() for text in texts]
    proved = any(isinstance(text, Padded) or _FOUR_DIGITS.fullmatch(text) for text in every)
    colons = any(":" in text for h, texts in cells.items() if h != "port" for text in texts)
    guesses = []
    for line, heading in product(grid.lines, headings):
        text = line.cells.get(heading, "")
        if not _SHORT.fullmatch(text) or not _FOUR_DIGITS.fullmatch(padded := text.zfill(4)):
            continue
        if isinstance(text, Padded) or (proved and int(text)):  # 0 is also a formula's blank
            line.cells[heading] = padded
        elif len(text) == 3 and (isinstance(text, Number) or not colons):
            line.cells[heading] = padded
            why, advice = f"was read as {padded[:2]}:{padded[2:]}", "write times with a colon"
            guesses.append(Problem(why, grid.spec.name, line.number, heading, text, advice))
    grid.warnings += guesses[:1]


def join_dates_and_times(grid: Grid, junctions: list[str]) -> None:
    """Give a bare date the time from a column of its own, and a bare clock time its date.

    `junctions` are those that other tables name. Cells that are not joined stay where they are.
    """
    own = [h for h in grid.headings if h in grid.spec.column and grid.spec.column[h].kind == "time"]
    spare = [heading for heading in grid.others if heading not in junctions]
    joined = set()
    for half in _HALVES:
        for column, heading in _pairs(grid, own, junctions, spare, half):
            if half == "time" and any(map(is_bare_date, grid.texts(column))):
                restore_zeros(grid, [heading])
            for index, line in enumerate(grid.lines):
                if both := _joined(line.cells.get(column, ""), line.cells.get(heading, ""), half):
                    line.cells[column] = both
                    joined.add((index, heading))
    for index, heading in joined:
        del grid.lines[index].cells[heading]
    emptied = {heading for heading in {h for _, h in joined} if not grid.texts(heading)}
    grid.headings = [heading for heading in grid.headings if heading not in emptied]


def _joined(cell: str, other: str, half: str) -> Joined | None:
    if half == "time":
        return Joined.of(cell, other) if is_bare_date(cell) and is_clock_time(other) else None
    # A mistyped date is joined too, so that it is reported and the row is not taken for weekly.
    return Joined.of(other, cell) if other and is_clock_time(cell) else None


def is_bare_date(text: str) -> bool:
    """Whether a cell shows a date and no time of day."""
    if isinstance(text, ZonedDate):
        return True
    stamp = stamp_or_text(text)
    no_time = stamp.minutes is None or (text.isdigit() and len(text) == 5)
    return no_time and is_date(stamp.date) and not isinstance(text, Midnight)


def _pairs(
    grid: Grid, own: list[str], junctions: list[str], spare: list[str], half: str
) -> list[tuple[str, str]]:
    """Pair each date or time column with a spare heading that may hold its missing `half`."""
    pairs, unspecific = [], []
    for heading in spare:
        words = set(heading_words(heading))
        subject = words - _HALVES[half] - _FILLERS
        says_half = bool(words & _HALVES[half]) or heading_key(heading).endswith(half)
        if (says_half and not subject) or (half == "time" and _is_unheaded(grid, heading, own)):
            unspecific.append(heading)
        elif subject and (says_half or half == "time"):
            subject = {word.removesuffix(half) for word in subject}
            columns = own + junctions * says_half
            pairs += [(c, heading) for c in columns if subject <= _words_for(c, grid)][:1]
    waiting = [column for column in own if column not in dict(pairs)]
    if half == "date" and len(unspecific) == 1:  # one date serves the whole row
        unspecific *= len(waiting)
    if len(unspecific) == len(waiting):
        pairs += zip(waiting, unspecific, strict=True)
    return pairs


def _words_for(column: str, grid: Grid) -> set[str]:
    synonyms = _SYNONYMS.get(grid.spec.name if column == "port" else column, ())
    return {*heading_words(column), heading_key(column), *synonyms}


def _is_unheaded(grid: Grid, heading: str, columns: list[str]) -> bool:
    """Whether this column has no heading and follows one of these, as under a merged heading."""
    index = grid.headings.index(heading)
    return heading == blank_heading(index) and index > 0 and grid.headings[index - 1] in columns
