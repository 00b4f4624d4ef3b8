"""The Solve page's controls: presets, sliders and how to solve."""

import dataclasses
import math
from collections.abc import Iterable
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hvcc_core.analysis import Terms, meaningful
from hvcc_planner.dashboard.shell.session import bound, bound_without_echo
from hvcc_planner.dashboard.solve.effect import last_effect
from hvcc_planner.dashboard.widgets.results import measure
from hvcc_planner.vocabulary import BUYS, FLOOR, IDLE_LIMIT, METHODS, PRESETS, WEIGHTS
from hvcc_planner.workspace.jobs.solving import (
    QUICK_SECONDS,
    SOLVE,
    request_solve,
    time_limit,
    tune,
)
from hvcc_planner.workspace.state import Workspace

_DAILY = ("ships", "reliability", "throughput", "idle")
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
    """Draw the daily sliders, and then a fold with the others and the solver's options."""
    for name in _DAILY:
        _weight_slider(space, name)
    with st.expander("More sliders, and how to solve", key="options"):
        for name in (name for name in Terms._fields if name not in _DAILY):
            _weight_slider(space, name)
        _limit_sliders(space)
        _options(space)


def _weight_slider(space: Workspace, name: str) -> None:
    """Draw one weight's slider.

    A slider whose measure means nothing for the data is shown only if it is not at 0.
    """
    weights, words = space.dataset.settings.weights, WEIGHTS[name]
    weight = float(getattr(weights, name))
    if not weight and name != "ships" and BUYS[f"weight_{name}"] not in meaningful(space.dataset):
        return
    top = _top_weight(
        [getattr(weights, each) for each in Terms._fields] if name in Terms._fields else [weight]
    )
    change = bound_without_echo(f"weight_{name}", weight, partial(_set_weight, space, name))
    with _beside_its_measure(space, f"weight_{name}"):
        st.slider(words.label, 0.0, top, step=top / 100, format="%g", help=words.meaning, **change)


def _limit_sliders(space: Workspace) -> None:
    settings = space.dataset.settings
    floor = bound_without_echo(
        "floor",
        float(settings.min_coverage_percent),
        lambda percent: tune(space, min_coverage_percent=percent),
    )
    with _beside_its_measure(space, "min_coverage_percent"):
        st.slider(FLOOR.label, 0.0, 100.0, step=5.0, format="%g%%", help=FLOOR.meaning, **floor)
    idle = bound_without_echo(
        "max_idle", settings.max_idle_min, lambda limit: tune(space, max_idle_min=limit)
    )
    with _beside_its_measure(space, "max_idle_min"):
        top = max(_USUAL_TOP_IDLE, settings.max_idle_min)
        st.slider(
            IDLE_LIMIT.label, 0, top, step=10, format="%d min", help=IDLE_LIMIT.meaning, **idle
        )


def _beside_its_measure(space: Workspace, setting: str) -> DeltaGenerator:
    """Show the measure that a setting buys, and return the place for its slider."""
    with st.container(key=f"buys_{setting}"):
        slider, figure = st.columns([5, 3], gap="small", wrap=False)
    schedule, effect = space.schedule, last_effect(space)
    if schedule is not None and BUYS[setting] in meaningful(schedule.dataset):
        with figure:
            measure(BUYS[setting], schedule, effect.baseline if effect else None, explained=False)
    return slider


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
        st.caption(
            f"{METHODS[space.options.method].label}, up to {time_limit(space):g} s", width="content"
        )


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
