"""One time that was typed outside any table, such as the argument of a command."""

from collections.abc import Callable

from hvcc_core.io.parsing.date_order import ASK_FOR_ORDER
from hvcc_core.io.parsing.times import Calendar, DateOrder, read_date, split_stamp
from hvcc_core.io.schema.problems import quoted
from hvcc_core.io.sheet import CellError
from hvcc_core.model.clock import Clock, Minute
from hvcc_core.schedules.arguments import ignored_offset


def read_time(
    text: str,
    clock: Clock,
    date_order: DateOrder | None = None,
    *,
    on_warning: Callable[[str], None] | None = None,
) -> Minute:
    """Read a date and time in any spelling that a dataset may use.

    Args:
        text: what was typed, such as `1/3/27 2:35 pm`.
        clock: the dataset's clock.
        date_order: the dataset's, from `Reading.date_order`. Without one, the date must have
            only one meaning.
        on_warning: called if the time has a UTC offset, but the clock has no time zone.

    Returns:
        The plan minute.

    Raises:
        ValueError: it is not exactly one time. The message quotes it and says what to write.
    """
    try:
        stamp = split_stamp(text)
        minute = Calendar(clock, date_order or _only_order(stamp.date)).dated(stamp)
    except CellError as error:
        advice = f"; {error.suggestion}" if error.suggestion else ""
        raise ValueError(f"{quoted(text)} {error.message}{advice}") from None
    if on_warning and stamp.offset is not None and clock.time_zone is None:
        on_warning(ignored_offset(quoted(text), clock, minute))
    return minute


def _only_order(date: str) -> DateOrder:
    days = read_date(date)
    if all(days.values()) and days["day_first"] != days["month_first"]:
        advice = f"write the year first, like 2027-03-01 14:35, or {ASK_FOR_ORDER}"
        raise CellError("could be day first or month first", advice)
    return "day_first" if days["day_first"] else "month_first"
