"""The Solve page's controls: presets, sliders and how to solve."""

import dataclasses
import math
from collections.abc import Iterable
from functools import partial
from typing import Any

import streamlit as st

from hvcc_core.analysis import Terms
from hvcc_planner.dashboard.shell.session import bound, bound_without_echo
from hvcc_planner.vocabulary import FLOOR, IDLE_LIMIT, METHODS, PRESETS, WEIGHTS
from hvcc_planner.workspace.solving import QUICK_SECONDS, SOLVE, request_solve, time_limit, tune
from hvcc_planner.workspace.state import Workspace

_USUAL_TOP_WEIGHT = 5.0
_USUAL_TOP_IDLE = 480


def preset_picker(space: Workspace) -> None:
    weights = space.dataset.settings.weights
    presets = {n: dataclasses.replace(w, coverage=weights.coverage) for n, w in PRESETS.items()}
    matching = next((name for name, preset in presets.items() if preset == weights), None)

    def choose(name: str | None) -> None:
        if name is not None:
            tune(space, weights=presets[name])

    st.selectbox(
        "**What matters most**",
        list(PRESETS),
        placeholder="Your own weights",
        help="Recommended serves the ships and allows for delays. The others are the published "
        "paper’s weights A, B and C, D, and E.",
        # A browser that has yet to see a slider's move would otherwise send the old preset back.
        **bound(f"preset_{matching}", matching, choose),
    )
    st.space("xsmall")


def sliders(space: Workspace) -> None:
    settings = space.dataset.settings
    usual_top = _top_weight(getattr(settings.weights, name) for name in Terms._fields)
    for name in ("ships", "reliability", *Terms._fields):
        words = WEIGHTS[name]
        top = usual_top if name in Terms._fields else _top_weight([getattr(settings.weights, name)])
        st.slider(
            words.label,
            0.0,
            top,
            step=top / 100,
            format="%g",
            help=words.meaning,
            **bound_without_echo(
                f"weight_{name}",
                float(getattr(settings.weights, name)),
                partial(_set_weight, space, name),
            ),
        )
    st.slider(
        FLOOR.label,
        0.0,
        100.0,
        step=5.0,
        format="%g%%",
        help=FLOOR.meaning,
        **bound_without_echo(
            "floor",
            float(settings.min_coverage_percent),
            lambda percent: tune(space, min_coverage_percent=percent),
        ),
    )
    st.slider(
        IDLE_LIMIT.label,
        0,
        max(_USUAL_TOP_IDLE, settings.max_idle_min),
        step=10,
        format="%d min",
        help=IDLE_LIMIT.meaning,
        **bound_without_echo(
            "max_idle", settings.max_idle_min, lambda limit: tune(space, max_idle_min=limit)
        ),
    )


def solve_bar(space: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        st.button(
            "Solve",
            key="solve",
            type="primary",
            icon=":material/play_arrow:",
            width=140,
            disabled=space.is_running(SOLVE),
            on_click=request_solve,
            args=(space,),
        )
        st.toggle(
            "Solve when I move a slider",
            help=f"Each move improves the current schedule for {QUICK_SECONDS} seconds.",
            **_switch(space, "auto_solve"),
        )
        if space.auto_solve and space.draft:
            st.badge("Paused while there is a draft", color="orange")
        st.space("stretch")
        label = f"{METHODS[space.options.method].label}, {time_limit(space):g} s"
        with st.popover(label, icon=":material/settings:", key="options"):
            _options(space)


def _options(space: Workspace) -> None:
    st.radio(
        "Method",
        list(METHODS),
        format_func=lambda method: METHODS[method].label,
        captions=[words.meaning for words in METHODS.values()],
        **_option(space, "method"),
    )
    seconds = bound("time_limit", math.ceil(time_limit(space)), partial(_set, space, "time_limit"))
    st.number_input("Time limit (seconds)", 1, 36_000, **seconds)
    st.number_input(
        "Stop early at this gap (%)", 0.0, 100.0, step=0.5, **_option(space, "gap_limit")
    )
    st.number_input(
        "Seed",
        0,
        2**31 - 1,
        help="Another number searches in another order, and may find another schedule.",
        **_option(space, "seed"),
    )
    st.toggle("Start from the current schedule", **_switch(space, "warm_start"))


def _option(space: Workspace, name: str) -> dict[str, Any]:
    return bound(name, getattr(space.options, name), partial(_set, space, name))


def _set(space: Workspace, option: str, value: Any) -> None:
    space.options = dataclasses.replace(space.options, **{option: value})


def _switch(space: Workspace, name: str) -> dict[str, Any]:
    return bound(name, getattr(space, name), partial(setattr, space, name))


def _top_weight(weights: Iterable[float]) -> float:
    """The sliders' upper end, in powers of ten, for weights on a larger scale."""
    largest = max(*weights, _USUAL_TOP_WEIGHT)
    return _USUAL_TOP_WEIGHT * 10.0 ** math.ceil(math.log10(largest / _USUAL_TOP_WEIGHT))


def _set_weight(space: Workspace, name: str, weight: float) -> None:
    weights = space.dataset.settings.weights
    tune(space, weights=dataclasses.replace(weights, **{name: round(weight, 9)}))
