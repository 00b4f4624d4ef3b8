"""A typed value, from a workbook or a DataFrame, as the text of a cell."""

from datetime import datetime, time, timedelta

from hvcc_core.io.sheet import Number


def value_text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        return Number(f"{cell:.15g}")  # the digits that Excel shows, without its binary drift
    if isinstance(cell, datetime):
        rounded = (cell + timedelta(seconds=0.5)).replace(microsecond=0)
        # With its seconds, a time and a negative UTC offset cannot be taken for a range.
        return rounded.isoformat(" ", "seconds" if rounded.second or cell.tzinfo else "minutes")
    if isinstance(cell, time) and cell.tzinfo:
        return cell.isoformat()
    if isinstance(cell, time):
        cell = datetime.combine(datetime.min, cell) - datetime.min
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
        sign = "-" if cell < timedelta() else ""
        return f"{sign}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}".removesuffix(":00")
    return str(cell)
