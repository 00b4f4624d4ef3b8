"""The Trade-offs page: the pool's best plans at some values of one or two sliders."""

import math
from collections.abc import Mapping, Sequence

import pandas as pd
import streamlit as st

from hvcc_core.analysis import UNITS, meaningful, measures, unbeaten
from hvcc_core.studies import sweep_points, with_values
from hvcc_planner.dashboard.shell.session import bound, remembered
from hvcc_planner.dashboard.widgets.progress import job_panel
from hvcc_planner.dashboard.widgets.results import chart
from hvcc_planner.dashboard.widgets.tables import show_table
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.figures.tradeoffs import Point, tradeoff_figure
from hvcc_planner.sliders import SLIDERS
from hvcc_planner.vocabulary import simulation_note
from hvcc_planner.workspace.drafting import discard_draft
from hvcc_planner.workspace.jobs.tuning import SWEEP, shown_sliders, start_sweep, tune
from hvcc_planner.workspace.state import Workspace

MOST_POINTS = 64
_SECONDS = 4
_NOTHING = "nothing"

Grid = Sequence[Mapping[str, float]]
"""Each combination of the values that are varied, by setting."""


def controls(space: Workspace) -> Grid:
    """Ask what to vary. The grid is empty if what was typed cannot be used."""
    first, values, second, more_values, seconds_box, go = st.columns(
        [4, 4, 4, 4, 2, 2], vertical_alignment="bottom"
    )
    settings = [slider.setting for slider in shown_sliders(space)]
    one = first.selectbox(
        "Vary",
        settings,
        format_func=_heading,
        **remembered("sweep_first", "weight_idle", settings.__contains__),
    )
    others = [_NOTHING, *(setting for setting in settings if setting != one)]
    two = second.selectbox(
        "And also",
        others,
        format_func=_heading,
        **remembered("sweep_second", _NOTHING, others.__contains__),
    )
    typed = {
        setting: column.text_input(
            "Values",
            help="Separate them with commas or spaces, and write decimals with a point.",
            **remembered(f"sweep_values_{setting}", _usual_values(setting)),
        )
        for setting, column in ((one, values), (two, more_values))
        if setting != _NOTHING
    }
    seconds = seconds_box.number_input(
        "Seconds a point", 1, 600, **remembered("sweep_seconds", _SECONDS)
    )
    try:
        grid = _read_grid(typed)
    except ValueError as why:
        st.error(md(why))
        grid = []
    is_blocked = not grid or space.is_running(SWEEP)
    if go.button("Sweep", type="primary", width="stretch", disabled=is_blocked):
        _start(space, grid, seconds)
        st.rerun()
    return grid


def reliability_button(space: Workspace) -> bool:
    """Set the page to the reliability slider's stops. Returns whether it was pressed."""
    label, setting = "Plot expected tonnes against punctuality", "weight_reliability"
    if not st.button(label, icon=":material/scatter_plot:", disabled=space.is_running(SWEEP)):
        return False
    values = space.memory[f"sweep_values_{setting}"] = _usual_values(setting)
    space.memory.update(sweep_first=setting, sweep_second=_NOTHING)
    if unsolved := _unsolved(space, _read_grid({setting: values})):
        _start(space, unsolved, space.memory.get("sweep_seconds", _SECONDS))
    return True


def _heading(setting: str) -> str:
    return "Nothing else" if setting == _NOTHING else SLIDERS[setting].heading


def _usual_values(setting: str) -> str:
    return ", ".join(f"{stop:g}" for stop in SLIDERS[setting].usual_stops)


def _read_grid(typed: Mapping[str, str]) -> Grid:
    vary = {}
    for setting, text in typed.items():
        try:
            vary[setting] = [float(word) for word in text.replace(",", " ").split()]
        except ValueError:
            raise ValueError(f"“{text}” is not a list of numbers such as 0, 0.5, 2.") from None
    if (points := math.prod(len(set(values)) for values in vary.values())) > MOST_POINTS:
        raise ValueError(f"That makes {points} points. Use hvcc sweep for more than {MOST_POINTS}.")
    return sweep_points(vary)


def _start(space: Workspace, grid: Grid, seconds: float) -> None:
    points = [with_values(space.dataset.settings, values) for values in grid]
    start_sweep(space, "Sweeping", points, seconds)


def _unsolved(space: Workspace, grid: Grid) -> Grid:
    pool, settings = space.pool, space.dataset.settings
    return [values for values in grid if not pool.is_solved(with_values(settings, values))]


def outcome(space: Workspace, grid: Grid) -> None:
    if not grid:
        job_panel(SWEEP)
        return
    job_panel(SWEEP, live=lambda _: _live_chart(space, grid))
    if space.is_running(SWEEP):
        return
    if not (points := _points(space, grid)):
        st.info(
            "Press **Sweep** to solve once for each value, and see what the setting buys in "
            "tonnes, idle hours and the rest.",
            icon=":material/lightbulb:",
        )
        return
    plot, side = st.columns([5, 2], gap="medium")
    with side:
        axes = [_axis_choice(space, grid, label) for label in ("Across", "Up")]
        chosen = next((point.number for point in points if _is_loaded(space, point.values)), None)
        _loaded(space, grid, points, chosen)

    # A new key forgets the chart's selection, which would make the next click a deselection.
    key = f"tradeoffs_{chosen}_{space.question is None}"

    def load_clicked() -> None:
        for clicked in st.session_state[key]["selection"]["points"][:1]:
            _load(space, grid, clicked["customdata"][0])

    judged = _judged_on(grid, axes)
    with plot.container(key="tradeoffs"):
        figure = tradeoff_figure(points, space.dataset, axes, judged, chosen)
        chart(figure, key, on_select=load_clicked, selection_mode="points")
    _table(space, points, judged)


def _points(space: Workspace, grid: Grid) -> list[Point]:
    """Each point with the plan that its sliders would show, or none if there is nothing to plot."""
    pool, points, settings = space.pool, [], space.dataset.settings
    for number, values in enumerate(grid, 1):
        is_loaded = _is_loaded(space, values)
        if plan := space.schedule if is_loaded else pool.leader(with_values(settings, values)):
            points.append(Point(number, values, measures(plan)))
    do_differ = len({point.measures for point in points}) > 1
    return points if do_differ or not _unsolved(space, grid) else []


def _is_loaded(space: Workspace, values: Mapping[str, float]) -> bool:
    settings = space.dataset.settings
    return with_values(settings, values) == settings and space.work.is_up_to_date


def _load(space: Workspace, grid: Grid, number: int | None) -> None:
    def proceed() -> None:
        discard_draft(space)
        tune(space, grid[number - 1] if number else {}, improve=False)

    space.ask("Loading this point", space.work.draft_in_words(), proceed)


def _judged_on(grid: Grid, axes: Sequence[str]) -> list[str]:
    """The measures by which one point beats another: the axes, and what the sliders buy."""
    return list(dict.fromkeys([*axes, *(SLIDERS[setting].measure for setting in grid[0])]))


def _usual_axis(grid: Grid, label: str) -> str:
    bought = (SLIDERS[setting].measure for setting in grid[0])
    if label == "Across":
        return next((name for name in bought if name != "tonnes"), "idle_hours")
    return "expected_tonnes" if "weight_reliability" in grid[0] else "tonnes"


def _live_chart(space: Workspace, grid: Grid) -> None:
    if points := _points(space, grid):
        axes = [_usual_axis(grid, label) for label in ("Across", "Up")]
        figure = tradeoff_figure(points, space.dataset, axes, _judged_on(grid, axes))
        chart(figure, "tradeoffs_live")


def _axis_choice(space: Workspace, grid: Grid, label: str) -> str:
    names, usual = list(meaningful(space.dataset)), _usual_axis(grid, label)
    key = f"sweep_{label.lower()}_{'_'.join(grid[0])}"
    options = remembered(key, usual if usual in names else "idle_hours", names.__contains__)
    choice: str = st.selectbox(label, names, format_func=lambda m: UNITS[m].label, **options)
    return choice


def _loaded(space: Workspace, grid: Grid, points: Sequence[Point], chosen: int | None) -> None:
    labels = {point.number: f"{point.number}: {point.label}" for point in points}
    st.selectbox(
        "Loaded point",
        list(labels),
        format_func=labels.__getitem__,
        placeholder="Click a point to load it",
        index=None,
        **bound("sweep_loaded", chosen, lambda number: _load(space, grid, number)),
    )
    if chosen is not None:
        st.caption("Its weights and schedule are now the current ones.")
        st.page_link(
            "pages/schedule.py", label="Open its Gantt charts", icon=":material/view_timeline:"
        )
    if missing := len(_unsolved(space, grid)):
        st.caption(
            f"Not solved for their own settings yet: {count(missing, 'point')}. "
            "**Sweep** may improve them."
        )


def _table(space: Workspace, points: Sequence[Point], judged: Sequence[str]) -> None:
    shown = pd.DataFrame({"Point": [point.number for point in points]})
    for setting in points[0].values:
        shown[_heading(setting)] = [point.values[setting] for point in points]
    formats = {}
    for name, unit in meaningful(space.dataset).items():
        heading = f"{unit.label} ({unit.symbol})"
        shown[heading] = [unit.rounded(getattr(point.measures, name)) for point in points]
        formats[heading] = st.column_config.NumberColumn(format=f"%,.{unit.decimals}f")
    shown["Unbeaten"] = unbeaten([point.measures for point in points], judged)
    show_table(shown, column_config=formats)
    st.caption(
        "Each point has the best of all the plans found for this data, here or for the sliders. "
        "So one lucky search does not pass for a trade-off. " + simulation_note(space.dataset)
    )
