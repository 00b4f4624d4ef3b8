"""Shows a dataset's errors and warnings."""

from collections.abc import Sequence
from contextlib import AbstractContextManager

import streamlit as st

from hvcc_core import Problem
from hvcc_core.io.schema import listing
from hvcc_planner.dashboard.widgets.text import count, md

_FIT_WITHOUT_SCROLLING = 6


def show_problems(headline: str, problems: Sequence[Problem]) -> None:
    with _box(problems):
        heading = f"**{headline}** {count(len(problems), 'problem')} to mend:"
        st.error(heading + _bullets(problems), icon=":material/error:")


def show_warnings(warnings: Sequence[Problem]) -> None:
    if warnings:
        with _box(warnings):
            heading = f"**{count(len(warnings), 'thing')} to check:**"
            st.warning(heading + _bullets(warnings), icon=":material/warning:")


def _box(problems: Sequence[Problem]) -> AbstractContextManager[object]:
    fits = len(problems) <= _FIT_WITHOUT_SCROLLING
    return st.container(height="content" if fits else 240, border=False)


def _bullets(problems: Sequence[Problem]) -> str:
    return "\n" + "".join(f"\n- {md(line)}" for line in listing(problems))
