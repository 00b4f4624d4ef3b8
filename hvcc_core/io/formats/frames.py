"""A pandas DataFrame as a sheet of text cells. Its own methods do the work, so none is imported."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from datetime import datetime, time
from decimal import Decimal
from numbers import Real
from typing import TYPE_CHECKING, Any

from hvcc_core.io.formats.values import value_text
from hvcc_core.io.schema.columns import TableSpec
from hvcc_core.io.sheet import Number, Sheet, ZonedDate, require_size

if TYPE_CHECKING:
    import pandas as pd


def read_frame(frame: pd.DataFrame, spec: TableSpec) -> Sheet:
    require_size(spec.name, *frame.shape)
    named = [
        (name, frame.index.get_level_values(level))
        for level, name in enumerate(frame.index.names)
        if name is not None and name not in frame.columns
    ]
    depth = frame.columns.nlevels
    columns = [[*_headings(name, depth), *_texts(v)] for name, v in (*named, *frame.items())]
    return Sheet([list(row) for row in zip(*columns, strict=True)], from_frame=True)


def _headings(name: object, depth: int) -> list[str]:
    """A DataFrame's headings, with a cell for each level of its columns.

    pandas calls a blank heading "Unnamed: 3".
    """
    levels = name if isinstance(name, tuple) and depth > 1 else (name, *[""] * (depth - 1))
    return ["" if str(level).startswith("Unnamed: ") else _text(level) for level in levels]


def _texts(column: Any) -> list[str]:
    values = [None if gap else v for v, gap in zip(column.array, column.isna(), strict=True)]
    stamps = [value for value in values if isinstance(value, datetime)]
    if all(stamp.time() == time() for stamp in stamps):  # how pandas holds dates alone
        values = [_date(value) if isinstance(value, datetime) else value for value in values]
    return [_text(value) for value in values]


def _date(midnight: datetime) -> str:
    return ZonedDate(value_text(midnight)) if midnight.tzinfo else str(midnight.date())


def _text(value: object) -> str:
    if isinstance(value, Collection) and not isinstance(value, str | bytes | Mapping):
        return ", ".join(map(_text, value))  # such as the dates of except_on
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return Number(str(value).removesuffix(".0"))
    return "" if value is None else value_text(value)
