"""The small curve under a slider: its measure at each stop, and what each stop would cost."""

from collections.abc import Iterator
from html import escape

from hvcc_core import Schedule, Settings
from hvcc_core.analysis import UNITS, meaningful, measures
from hvcc_core.studies import PlanPool
from hvcc_planner.sliders import Slider


def curve_html(slider: Slider, shown: Schedule, pool: PlanPool) -> str:
    """The curve around the plan on show. Each other stop has the plan that a move there shows.

    A stop that has not been solved yet is hollow, because a better plan is likely to come.
    """
    settings, unit = shown.dataset.settings, UNITS[slider.measure]
    stops, here = slider.stops(settings), slider.value(settings)
    found = {stop: pool.leader(slider.at(settings, stop)) for stop in stops} | {here: shown}
    plans = {stop: plan for stop, plan in found.items() if plan is not None}
    amounts = {stop: unit.rounded(getattr(measures(plans[stop]), slider.measure)) for stop in plans}
    low, high = min(amounts.values()), max(amounts.values())
    corners, marks = [], []
    for stop, plan in plans.items():
        x = 100 * stops.index(stop) / (len(stops) - 1)
        y = 85 - 70 * (amounts[stop] - low) / (high - low) if high > low else 50
        there = slider.at(settings, stop)
        state = "here" if stop == here else "solved" if pool.is_solved(there) else "unsolved"
        lines = [f"<b>{escape(slider.label(stop))}</b>", *_tip(slider, shown, plan, there)]
        if state == "unsolved":
            lines.append("<i>Not solved for this stop yet</i>")
        corners.append((x, y))
        marks.append(
            f'<div class="stop {state}" tabindex="-1" style="left:{x:.1f}%;--y:{y:.0f}%">'
            f'<div class="tip">{"<br>".join(lines)}</div></div>'
        )
    outline = [(corners[0][0], 100), *corners, (corners[-1][0], 100)]
    area = ",".join(f"{x:.1f}% {y:.0f}%" for x, y in outline)
    first, last = (unit.text(amounts[end(amounts)]) for end in (min, max))
    return (
        f'<div class="curve"><div class="area" style="clip-path:polygon({area})"></div>'
        f"{''.join(marks)}<small><span>{first}</span><span>{last}</span></small></div>"
    )


def _tip(slider: Slider, shown: Schedule, plan: Schedule, settings: Settings) -> Iterator[str]:
    """The slider's own measure in a stop's plan, and each other one that differs from the shown."""
    others = (name for name in meaningful(shown.dataset) if name != "urgent_tonnes")
    for name in dict.fromkeys([slider.measure, *others]):
        unit, amount = UNITS[name], getattr(measures(plan), name)
        if change := unit.change(getattr(measures(shown), name), amount):
            verdict = "better" if change * unit.sign > 0 else "worse"
            signed = f'<span class="{verdict}">{unit.signed(change)}</span>'
            yield f"{unit.label} {unit.text(amount)} ({signed})"
        elif name == slider.measure:
            yield f"{unit.label} {unit.text(amount)}"
    if missed := len(plan.below_floors(settings)):
        yield f'<span class="worse">Floors missed: {missed}</span>'
