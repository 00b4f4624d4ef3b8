"""What a log of actuals holds that is not used, or that is possible but probably a slip."""

from collections.abc import Iterator

from hvcc_core.io.schema.columns import Column
from hvcc_core.io.schema.headings import is_for_notes
from hvcc_core.io.schema.problems import Problem, closest
from hvcc_core.io.schema.rows import Row, plain
from hvcc_core.io.tables.grid import Grid
from hvcc_core.io.tables.spelling import Names
from hvcc_core.io.tables.time_columns import is_bare_date
from hvcc_core.model.actuals import NAMES, TIMES, Actual, column_of
from hvcc_core.model.clock import MINUTES_PER_DAY
from hvcc_core.model.dataset import Dataset
from hvcc_core.schedules.schedule import TRIP_COLUMNS
from hvcc_core.schedules.trips import Trip

PLAN_COLUMNS = (
    *(Column(name) for name in NAMES),
    *(Column(name, "time") for name in TIMES),
    Column("tonnes", "tonnes"),
)
"""The columns of schedule.csv that have an actual_ counterpart, and might be typed over."""
_FEWEST_LIKELY_TONNES = 0.1  # as a share of the train's


def column_warnings(grid: Grid, reported: list[str]) -> Iterator[Problem]:
    """Warn of a log's columns that have no effect.

    `reported` are the columns that say what happened.
    """
    table, absent = grid.spec.name, [name for name in reported if name not in grid.headings]
    for heading in grid.others:
        if grid.texts(heading) and heading not in TRIP_COLUMNS and not is_for_notes(heading):
            meant = closest(heading, absent, 0.7)
            advice = f"did you mean {meant}?" if meant else None
            yield Problem("the column is not used", table, None, heading, suggestion=advice)
    if len(absent) == len(reported):
        advice = "add columns such as status, actual_dump and actual_tonnes"
        yield Problem("no column says what happened", table, suggestion=advice)
    for column in map(column_of, TIMES):
        lines = (line for line in grid.lines if column in line.cells)
        if bare := next((line for line in lines if is_bare_date(line.cells[column])), None):
            why = "has no time of day, so it was read as 00:00"
            yield Problem(why, table, bare.number, column, bare.cells[column], "add the time")


def row_warnings(
    dataset: Dataset, row: Row, actual: Actual, plan: Trip | None
) -> Iterator[Problem]:
    if actual.status == "cancelled" and (actual.dump or actual.dumped or actual.tonnes):
        why = "means that the trip delivered nothing, although the row has a dump or tonnes"
        yield row.problem("status", actual.status, why, "clear it if the trip ran")
    train = dataset.trains.get(actual.train or (plan.train if plan else ""))
    if train and actual.tonnes and actual.tonnes < _FEWEST_LIKELY_TONNES * train.tonnes:
        why = f"is very little for {train.name}, which holds {train.tonnes:,.12g} t"
        yield row.problem("actual_tonnes", plain(actual.tonnes), why, "is it in tonnes?")
    if plan:
        yield from _typed_over(dataset, row, plan)
        for name, at in actual.times.items():
            if abs(at - (planned := getattr(plan, name))) >= MINUTES_PER_DAY:
                why = f"is a day or more from the planned {dataset.clock.text(planned)}"
                yield row.problem(column_of(name), dataset.clock.text(at), why, "check the date")
                break


def _typed_over(dataset: Dataset, row: Row, plan: Trip) -> Iterator[Problem]:
    """The first cell that should repeat the plan and does not."""
    for column in PLAN_COLUMNS:
        given, planned = row.values.get(column.name), getattr(plan, column.name)
        if column.kind == "name" and given not in (None, planned):
            given = Names([planned]).match(str(given))
        if given is not None and given != planned:
            text = dataset.clock.text if column.kind == "time" else plain
            why = f"is not the plan's {text(planned)}, and was not used"
            advice = f"if it is what happened, put it in {column_of(column.name)}"
            yield row.problem(column.name, text(given), why, advice)
            return
