"""What changed from the plan that was on the screen before to the one that is there now."""

from dataclasses import dataclass
from functools import cached_property

import streamlit as st

from hvcc_core import Schedule, changes
from hvcc_core.analysis import UNITS, Changes, listed, measures, tonnes_shifts
from hvcc_planner.dashboard.widgets.changes import who_pays
from hvcc_planner.dashboard.widgets.text import count
from hvcc_planner.sliders import Slider, moved
from hvcc_planner.vocabulary import more_or_less
from hvcc_planner.workspace.jobs.solving import warm_start
from hvcc_planner.workspace.state import Workspace
from hvcc_planner.workspace.work import differences

_KEPT = "solve.effect"


@dataclass(frozen=True, eq=False)
class Effect:
    before: Schedule
    after: Schedule

    @cached_property
    def moved(self) -> list[Slider]:
        return moved(self.before.dataset.settings, self.after.dataset.settings)

    @cached_property
    def changes(self) -> Changes:
        return changes(self.before, self.after)

    @cached_property
    def headline(self) -> str:
        """A line such as "Idle hours 54.2 h → 21.0 h; 3,400 t less; 14 trips moved"."""
        bought = list(dict.fromkeys(slider.measure for slider in self.moved))[:2]
        tonnes = self.after.tonnes - self.before.tonnes
        parts = [self._before_and_after(name) for name in bought]
        if "tonnes" not in bought:
            parts.append(more_or_less(tonnes) if round(tonnes) else "the same tonnes")
        said = "; ".join([*parts, _trips(self.changes)])
        return said[0].upper() + said[1:]

    @cached_property
    def account(self) -> str:
        """What was changed between the two plans, and who paid for it, as Markdown."""
        old, new = self.before.dataset, self.after.dataset
        causes = [slider.move_in_words(old.settings, new.settings) for slider in self.moved]
        causes += [f"the {what}" for what in differences(old, new) if what in ("data", "pins")]
        lines = [
            f"You changed {listed(causes)}." if causes else "Nothing was changed but the plan."
        ]
        has_new_floor = new.settings.min_coverage_percent > old.settings.min_coverage_percent
        if has_new_floor and not self.after.below_floors():
            lines.append("**Every floor is met.**")
        shifts = tonnes_shifts(self.before, self.after)
        return " ".join([*lines, *who_pays(self.before, self.after, shifts)])

    def _before_and_after(self, name: str) -> str:
        unit = UNITS[name]
        was, now = (unit.text(getattr(measures(plan), name)) for plan in (self.before, self.after))
        return f"{unit.label} {was} → {now}" if was != now else f"{unit.label} still {now}"


def last_effect(space: Workspace) -> Effect | None:
    """What changed from the previous plan to this one, if it makes sense to compare them."""
    after = space.schedule
    earlier = after and warm_start(space.previous.result if space.previous else None, after.dataset)
    if (
        not (after and earlier)
        or earlier.schedule.dataset.settings.now != after.dataset.settings.now
    ):
        return None
    kept: Effect | None = st.session_state.get(_KEPT)  # Each slider and each redraw asks for it.
    if kept is None or kept.before is not earlier.schedule or kept.after is not after:
        kept = st.session_state[_KEPT] = Effect(earlier.schedule, after)
    return kept


def _trips(differing: Changes) -> str:
    fates = {"changed": "moved", "added": "added", "cancelled": "dropped"}
    trips = [(n, fates[kind]) for kind, n in differing.counts().items() if n and kind in fates]
    said = [f"{n if place else count(n, 'trip')} {fate}" for place, (n, fate) in enumerate(trips)]
    return ", ".join(said) or "no trip moved"
