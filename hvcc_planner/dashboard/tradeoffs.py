"""The Trade-offs page: set up a sweep, watch it, and load one of its points."""

import math

import pandas as pd
import streamlit as st

from hvcc_core import Sweep
from hvcc_core.analysis import UNITS, meaningful
from hvcc_core.studies import sweep_points
from hvcc_planner.dashboard.shell.session import bound, remembered
from hvcc_planner.dashboard.widgets.progress import job_panel
from hvcc_planner.dashboard.widgets.results import chart
from hvcc_planner.dashboard.widgets.tables import show_table
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.figures.tradeoffs import point_label, setting_label, tradeoff_figure
from hvcc_planner.vocabulary import BUYS, simulation_note
from hvcc_planner.workspace.jobs.studies import SWEEP, start_sweep
from hvcc_planner.workspace.runs import Swept
from hvcc_planner.workspace.state import Workspace

MOST_POINTS = 25
_SECONDS = 4
_NOTHING = "nothing"
# For each setting, the values that are first offered.
_USUAL = {
    "weight_ships": "0, 0.3, 1, 3",
    "weight_throughput": "0.2, 1, 5",
    "weight_equipment": "0, 0.5, 2",
    "weight_idle": "0, 0.5, 5, 20",
    "weight_train_size": "0, 0.2, 1",
    "weight_urgency": "0, 0.5, 2",
    "weight_reliability": "0, 0.2, 0.5, 1, 2, 5",
    "min_coverage_percent": "0, 50, 75, 90",
    "max_idle_min": "30, 120, 300",
}
_SETTINGS = tuple(_USUAL)


def controls(space: Workspace) -> None:
    first, values, second, more_values, seconds_box, go = st.columns(
        [4, 3, 4, 3, 2, 2], vertical_alignment="bottom"
    )
    one = first.selectbox(
        "Vary", _SETTINGS, format_func=setting_label, **remembered("sweep_first", "weight_idle")
    )
    others = [_NOTHING, *(setting for setting in _SETTINGS if setting != one)]
    two = second.selectbox(
        "And also",
        others,
        format_func=lambda setting: (
            "Nothing else" if setting == _NOTHING else setting_label(setting)
        ),
        **remembered("sweep_second", _NOTHING, others.__contains__),
    )
    typed = {
        setting: column.text_input(
            "Values",
            help="Separate them with commas or spaces, and write decimals with a point.",
            **remembered(f"sweep_values_{setting}", _USUAL[setting]),
        )
        for setting, column in ((one, values), (two, more_values))
        if setting != _NOTHING
    }
    seconds = seconds_box.number_input(
        "Seconds a point", 1, 600, **remembered("sweep_seconds", _SECONDS)
    )
    try:
        vary = _read_values(typed)
    except ValueError as why:
        st.error(md(why))
        vary = {}
    busy = space.is_running(SWEEP)
    if go.button("Sweep", type="primary", width="stretch", disabled=not vary or busy) and vary:
        _start(space, vary, seconds)
        st.rerun()


def reliability_button(space: Workspace) -> bool:
    """Sweeps the reliability weight in one click. Returns whether it was pressed."""
    label, setting = "Plot expected tonnes against punctuality", "weight_reliability"
    if not st.button(label, icon=":material/scatter_plot:", disabled=space.is_running(SWEEP)):
        return False
    space.memory.update(sweep_first=setting, sweep_second=_NOTHING)
    values = space.memory[f"sweep_values_{setting}"] = _USUAL[setting]
    _start(space, _read_values({setting: values}), space.memory.get("sweep_seconds", _SECONDS))
    return True


def _start(space: Workspace, vary: dict[str, list[float]], seconds: float) -> None:
    moved = [BUYS[setting] for setting in vary if BUYS[setting] != "tonnes"]
    space.memory["sweep_across"] = next(iter(moved), "idle_hours")
    space.memory["sweep_up"] = "expected_tonnes" if "weight_reliability" in vary else "tonnes"
    start_sweep(space, vary, seconds)


def outcome(space: Workspace) -> None:
    job_panel(SWEEP, live=lambda _: _live_chart(space))
    if space.is_running(SWEEP):
        return
    swept = space.swept
    for number, why in swept.sweep.failures.items() if swept else ():
        st.error(f"Point {number} failed. {md(why)}")
    if swept is None or not swept.runs:
        st.info(
            "Press **Sweep** to solve once for each value, and see what the setting buys in "
            "tonnes, idle hours and the rest.",
            icon=":material/lightbulb:",
        )
        return
    plot, side = st.columns([5, 2], gap="medium")
    with side:
        across, up = (_axis_choice(space, label) for label in ("Across", "Up"))
        chosen = next((n for n, run in swept.runs.items() if run is space.current), None)
        _loaded(space, swept, chosen)

    # A new key forgets the chart's selection, which would make the next click a deselection.
    key = f"tradeoffs_{id(swept)}_{chosen}_{space.question is None}"

    def load_clicked() -> None:
        for point in st.session_state[key]["selection"]["points"][:1]:
            space.open(swept.runs[point["customdata"][0]])

    with plot.container(key="tradeoffs"):
        figure = tradeoff_figure(swept.sweep, across, up, chosen)
        chart(figure, key, on_select=load_clicked, selection_mode="points")
    _table(swept.sweep)


def _read_values(typed: dict[str, str]) -> dict[str, list[float]]:
    vary = {}
    for setting, text in typed.items():
        try:
            vary[setting] = [float(word) for word in text.replace(",", " ").split()]
        except ValueError:
            raise ValueError(f"“{text}” is not a list of numbers such as 0, 0.5, 2.") from None
    if (points := math.prod(len(set(values)) for values in vary.values())) > MOST_POINTS:
        raise ValueError(f"That makes {points} points. Use hvcc sweep for more than {MOST_POINTS}.")
    sweep_points(vary)
    return vary


def _live_chart(space: Workspace) -> None:
    swept = space.swept
    if swept and swept.sweep.runs:
        axes = space.memory["sweep_across"], space.memory["sweep_up"]
        chart(tradeoff_figure(swept.sweep, *axes), "tradeoffs_live")


def _axis_choice(space: Workspace, label: str) -> str:
    names = list(meaningful(space.dataset))
    options = remembered(f"sweep_{label.lower()}", "tonnes", names.__contains__)
    choice: str = st.selectbox(label, names, format_func=lambda m: UNITS[m].label, **options)
    return choice


def _loaded(space: Workspace, swept: Swept, chosen: int | None) -> None:
    labels = {run.number: f"{run.number}: {point_label(run)}" for run in swept.sweep.runs}

    def load(number: int | None) -> None:
        if number is not None:
            space.open(swept.runs[number])

    st.selectbox(
        "Loaded point",
        list(labels),
        format_func=labels.__getitem__,
        placeholder="Click a point to load it",
        index=None,
        **bound("sweep_loaded", chosen, load),
    )
    if chosen is not None:
        st.caption("Its weights and schedule are now the current ones.")
        st.page_link(
            "pages/schedule.py", label="Open its Gantt charts", icon=":material/view_timeline:"
        )
    if missing := len(swept.sweep.points) - len(swept.runs) - len(swept.sweep.failures):
        st.caption(f"Stopped with {count(missing, 'point')} to go.")


def _table(swept: Sweep) -> None:
    table, settings = swept.table(), list(swept.points[0])
    shown = pd.DataFrame({"Point": table["run"], **{setting_label(s): table[s] for s in settings}})
    formats = {}
    dataset = swept.runs[0].result.schedule.dataset
    for name, unit in meaningful(dataset).items():
        heading = f"{unit.label} ({unit.symbol})"
        shown[heading] = table[name].map(unit.rounded)
        formats[heading] = st.column_config.NumberColumn(format=f"%,.{unit.decimals}f")
    shown["Unbeaten"], shown["Found by point"] = table["unbeaten"], table["found_by"]
    show_table(shown, column_config=formats)
    st.caption(
        "Every schedule found is scored again under every other point’s weights, and each point "
        "keeps the best that is valid for it. So one lucky search does not pass for a trade-off. "
        + simulation_note(dataset)
    )
