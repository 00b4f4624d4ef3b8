"""Reading one day's delays: a forward_path column, and any of the four stages."""

import warnings

from hvcc_core.io.parsing.times import Calendar
from hvcc_core.io.schema.columns import Column, TableSpec
from hvcc_core.io.schema.problems import DatasetError, Problem, Speller, closest
from hvcc_core.io.sources import Source, choose_table
from hvcc_core.io.tables.appearance import apply_looks
from hvcc_core.io.tables.cells import CellReader
from hvcc_core.io.tables.grid import to_grid
from hvcc_core.io.tables.spelling import Names
from hvcc_core.io.tables.time_columns import remove_pandas_dates
from hvcc_core.model.records import Record
from hvcc_core.objective.delay_sources import STAGES
from hvcc_core.schedules.schedule import Schedule

_COLUMNS = (Column("forward_path", required=True), *(Column(name, "minutes") for name in STAGES))
_DELAYS = TableSpec("delays", Record, _COLUMNS)


def read_delays(path: Source, schedule: Schedule) -> dict[str, dict[str, int]]:
    """Read delays in the form that `simulate` takes. Raises DatasetError with every problem.

    Anything that is legal but suspicious, such as a hidden row, is a UserWarning.
    """
    delays, suspicious = delays_and_warnings(path, schedule)
    for warning in suspicious:
        warnings.warn(str(warning), stacklevel=2)
    return delays


def delays_and_warnings(
    path: Source, schedule: Schedule
) -> tuple[dict[str, dict[str, int]], list[Problem]]:
    """Read delays like `read_delays`, and return the warnings for the caller to show."""
    grid = to_grid(choose_table(path, "delays", ["delays"]).read(_DELAYS), _DELAYS)
    apply_looks(grid)
    remove_pandas_dates(grid)
    problems = grid.problems
    for heading in grid.others:
        if closest(heading, STAGES, 0.7):  # ignoring it would play a day without that delay
            hint = Speller(STAGES).suggest(heading)
            problems.append(Problem("is not a delay", "delays", value=heading, suggestion=hint))
    if not problems and not set(STAGES).intersection(grid.headings):
        advice = f"add any of {', '.join(STAGES)}"
        problems.append(Problem("there is no column of delays", "delays", suggestion=advice))
    cells = CellReader(Calendar(schedule.dataset.clock, "day_first"), ".", False, problems)
    planned = [trip.forward_path for trip in schedule.trips]
    names, speller = Names(planned), Speller(planned)
    delays: dict[str, dict[str, int]] = {}
    for row in (cells.row(grid, line) for line in grid.lines if "forward_path" in grid.headings):
        name = names.match(row.values.get("forward_path") or "")
        if not name:
            problems.append(row.problem("forward_path", None, "the cell is blank", "fill it in"))
        elif name not in planned:
            why = "is not the forward path of any trip in the schedule"
            problems.append(row.problem("forward_path", name, why, speller.suggest(name)))
        elif name in delays:
            problems.append(row.problem("forward_path", name, "is listed twice", "keep one row"))
        delays[name] = {stage: row.values.get(stage) or 0 for stage in STAGES}
    if problems:
        raise DatasetError(problems)
    return delays, grid.warnings
