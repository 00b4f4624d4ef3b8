"""Tables for people. pandas is slow to import, so it loads only when one is asked for."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pandas import DataFrame as Frame
else:
    Frame = "pandas.DataFrame"

__all__ = ["Frame", "frame"]


def frame(lines: Iterable[Sequence[object]], columns: Iterable[str]) -> Frame:
    import pandas as pd

    return pd.DataFrame(list(lines), columns=list(columns))
