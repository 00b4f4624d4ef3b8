"""Reading a schedule: any table with the six names of a roundtrip."""

from hvcc_core.data.problems import DatasetError, refusal
from hvcc_core.data.schema import TABLES, TableSpec
from hvcc_core.dataset import Dataset, Roundtrip
from hvcc_core.io.cells import CellReader
from hvcc_core.io.grid import to_grid
from hvcc_core.io.parsing.times import Calendar
from hvcc_core.io.sheet import heading_key
from hvcc_core.io.sources import Candidate, Source, list_candidates
from hvcc_core.io.spelling import Names

_FIXED = TABLES["fixed_trips"]
_SCHEDULE = TableSpec("schedule", _FIXED.record, _FIXED.columns)
_TITLES = ("schedule", "trips", "fixedtrips")


def read_schedule(path: Source, dataset: Dataset) -> list[Roundtrip]:
    """The trips in a CSV file, a plan workbook, or a folder or zip with a schedule.csv.

    Names take the dataset's spelling. Unknown ones are kept, for `check_schedule` to report.
    Raises DatasetError if the file is not a table of trips.
    """
    grid = to_grid(_choose(*list_candidates(path)).read(_SCHEDULE), _SCHEDULE)
    problems = grid.problems
    cells = CellReader(Calendar(dataset.clock, "day_first"), None, False, problems)
    rows = [cells.row(grid, line) for line in grid.lines]
    for row in rows:
        blank = [column for column, name in row.values.items() if name is None]
        problems += [row.problem(c, None, "the cell is blank", "fill it in") for c in blank]
    if problems:
        raise DatasetError(problems)
    known = {column: Names(getattr(dataset, f"{column}s")) for column in Roundtrip._fields}
    return [Roundtrip(*(known[c].match(row.values[c]) for c in known)) for row in rows]


def _choose(name: str, candidates: list[Candidate]) -> Candidate:
    if len(candidates) == 1:
        return candidates[0]
    for title in _TITLES:
        titled = [each for each in candidates if heading_key(each.title) == title]
        if len(titled) == 1:
            return titled[0]
    advice = "name the file schedule.csv, or the sheet Trips"
    raise refusal(f"cannot tell which table in {name} is the schedule", suggestion=advice)
