"""The Solve page's controls: presets, sliders and how to solve."""

import dataclasses
import math
from functools import partial
from typing import Any

import streamlit as st

from hvcc_core.analysis import meaningful
from hvcc_planner.dashboard.shell.session import bound, bound_without_echo
from hvcc_planner.dashboard.solve.effect import last_effect
from hvcc_planner.dashboard.widgets.results import measure
from hvcc_planner.figures.curves import curve_html
from hvcc_planner.sliders import Slider, preset_values
from hvcc_planner.vocabulary import METHODS, PRESETS
from hvcc_planner.workspace.jobs.solving import SOLVE, request_solve, time_limit
from hvcc_planner.workspace.jobs.tuning import CURVES, shown_sliders, start_curves, tune
from hvcc_planner.workspace.state import Workspace

_CURVE_POLL_SECONDS = 2


def preset_picker(space: Workspace) -> None:
    settings = space.dataset.settings
    weights = dataclasses.replace(settings.weights, coverage=PRESETS["Recommended"].coverage)
    matches = [name for name, preset in PRESETS.items() if preset == weights]
    chosen = space.memory.get("preset")  # B and C have the same weights.
    matching = chosen if chosen in matches else next(iter(matches), None)

    def choose(name: str | None) -> None:
        if name is not None:
            space.memory["preset"] = name
            tune(space, preset_values(name))

    st.selectbox(
        "**What matters most**",
        list(PRESETS),
        placeholder="Your own weights",
        help="Recommended serves the ships and allows for delays. A to E are the published "
        "paper’s weights, which do neither.",
        **bound_without_echo("preset", matching, choose),
    )
    st.space("xsmall")


def sliders(space: Workspace) -> None:
    """Draw the daily sliders, and then a fold with the others and the solver's options."""
    start_curves(space)
    shown = shown_sliders(space)
    for slider in (slider for slider in shown if slider.is_daily):
        _slider(space, slider)
    with st.expander("More sliders, and how to solve", key="options"):
        for slider in (slider for slider in shown if not slider.is_daily):
            _slider(space, slider)
        _options(space)
    with st.expander("Type exact values", key="exact"):
        for slider in shown:
            _exact_value(space, slider)
    if space.is_running(CURVES):
        _curves_progress(space)


def _slider(space: Workspace, slider: Slider) -> None:
    """Draw a slider with its curve, and beside them the measure that it buys."""
    settings, schedule = space.dataset.settings, space.schedule
    with st.container(key=f"buys_{slider.setting}"):
        control, figure = st.columns([5, 3], gap="small", wrap=False)
    control.select_slider(
        slider.words.label,
        slider.stops(settings),
        format_func=slider.text,
        help=slider.words.meaning,
        **bound_without_echo(slider.setting, slider.value(settings), partial(_move, space, slider)),
    )
    if schedule is None or slider.measure not in meaningful(schedule.dataset):
        return
    with control:
        poll = _CURVE_POLL_SECONDS if space.is_running(CURVES) else None
        st.fragment(_curve, run_every=poll)(space, slider)
    with figure:
        effect = last_effect(space)
        measure(slider.measure, schedule, effect.before if effect else None, explained=False)


def _curve(space: Workspace, slider: Slider) -> None:
    if space.schedule is not None and space.work.is_up_to_date:
        st.html(curve_html(slider, space.schedule, space.pool))


@st.fragment(run_every=_CURVE_POLL_SECONDS)
def _curves_progress(space: Workspace) -> None:
    if not space.is_running(CURVES):
        st.rerun()
    st.caption(f"Solving at the other stops, for the curves. {space.jobs[CURVES].note}")


def _exact_value(space: Workspace, slider: Slider) -> None:
    value, move = slider.value(space.dataset.settings), partial(_move, space, slider)
    label, key = slider.heading, f"exact_{slider.setting}"
    if slider.setting == "max_idle_min":
        st.number_input(label, 0, step=10, **bound_without_echo(key, int(value), move))
    else:
        most = 100.0 if slider.symbol == "%" else None
        widget = bound_without_echo(key, float(value), move)
        st.number_input(label, 0.0, most, step=0.1, format="%g", **widget)


def _move(space: Workspace, slider: Slider, value: float) -> None:
    tune(space, {slider.setting: value})


def solve_button(space: Workspace) -> None:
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


def solve_caption(space: Workspace) -> None:
    method = METHODS[space.options.method].label
    st.caption(f"{method}, up to {time_limit(space):g} s", width="content")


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
    start = bound("warm_start", space.warm_start, partial(setattr, space, "warm_start"))
    st.toggle("Start from the current schedule", **start)


def _option(space: Workspace, name: str) -> dict[str, Any]:
    return bound(name, getattr(space.options, name), partial(_set, space, name))


def _set(space: Workspace, option: str, value: Any) -> None:
    space.options = dataclasses.replace(space.options, **{option: value})
