"""Read-only tables, which can be copied into a spreadsheet."""

from typing import Any

import pandas as pd
import streamlit as st


def show_table(table: pd.DataFrame, *, hide_index: bool = True, **options: Any) -> Any:
    return st.dataframe(table.map(_as_text), hide_index=hide_index, **options)


def _as_text(cell: Any) -> Any:
    """A cell that is safe to copy.

    An invisible word joiner keeps a spreadsheet from running a copied name such as =1+1.
    """
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"\u2060{cell}" if is_formula else cell
