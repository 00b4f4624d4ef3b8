"""What the last solve changed, with a moved slider's own effect told apart from more searching."""

from dataclasses import dataclass
from functools import cached_property

import streamlit as st

from hvcc_core import Schedule, changes
from hvcc_core.analysis import UNITS, Changes, found_by_searching, measures, tonnes_shifts
from hvcc_core.data import setting_values
from hvcc_planner.dashboard.widgets.text import count
from hvcc_planner.vocabulary import BUYS, more_or_less
from hvcc_planner.workspace.jobs.solving import warm_start
from hvcc_planner.workspace.state import Workspace
from hvcc_planner.workspace.work import differences

_KEPT = "solve.effect"


@dataclass(frozen=True, eq=False)
class Effect:
    before: Schedule
    after: Schedule

    @cached_property
    def moved(self) -> list[str]:
        """The settings of the sliders that were moved."""
        old, new = (setting_values(plan.dataset) for plan in (self.before, self.after))
        return [name for name in BUYS if old[name] != new[name]]

    @cached_property
    def baseline(self) -> Schedule:
        """What the changes in the measures count from. It includes what searching alone found."""
        is_only_sliders = not {"data", "pins"} & {
            *differences(self.before.dataset, self.after.dataset)
        }
        return (
            found_by_searching(self.before, self.after)
            if self.moved and is_only_sliders
            else self.before
        )

    @cached_property
    def changes(self) -> Changes:
        return changes(self.before, self.after)

    @cached_property
    def headline(self) -> str:
        """A line such as "Idle hours 21.0 h (-2.3 h); the same tonnes; 4 trips moved"."""
        before, after = self.baseline, self.after
        bought = [
            _measure(name, before, after) for name in dict.fromkeys(BUYS[s] for s in self.moved)
        ]
        shifts, tonnes = list(tonnes_shifts(before, after).items()), after.tonnes - before.tonnes
        extremes = dict.fromkeys([*shifts[:1], *shifts[-1:]])
        who = ", ".join(f"{name} {'up' if shift > 0 else 'down'}" for name, shift in extremes)
        amount = more_or_less(tonnes) if round(tonnes) else "the same tonnes"
        trips = _trips(self.changes if before is self.before else changes(before, after))
        is_said = any(BUYS[setting] == "tonnes" for setting in self.moved)
        said = "; ".join(filter(None, [*bought[:2], "" if is_said else amount, who, trips]))
        return said[0].upper() + said[1:]

    @cached_property
    def footnote(self) -> str | None:
        """What more searching found, if anything."""
        before, is_same = self.before, not differences(self.before.dataset, self.after.dataset)
        found = self.after if is_same else self.baseline
        if (gain := found.objective - before.objective) <= 0:
            return None
        share = f"{100 * gain / max(abs(found.objective), gain):.2g}%"
        if is_same:
            return f"No slider was moved. More searching raised the score by {share}."
        return (
            f"Apart from that, more searching raised the score by {share}, with "
            f"{_trips(changes(before, found))}. The changes shown leave that out."
        )


def last_effect(space: Workspace) -> Effect | None:
    """What changed from the previous plan to this one, if it makes sense to compare them."""
    after = space.schedule
    earlier = after and warm_start(space.previous.result if space.previous else None, after.dataset)
    if (
        not (after and earlier)
        or earlier.schedule.dataset.settings.now != after.dataset.settings.now
    ):
        return None
    kept: Effect | None = st.session_state.get(_KEPT)  # Every move of a slider redraws the page.
    if kept is None or kept.before is not earlier.schedule or kept.after is not after:
        kept = st.session_state[_KEPT] = Effect(earlier.schedule, after)
    return kept


def _measure(name: str, before: Schedule, after: Schedule) -> str:
    unit, was, now = UNITS[name], getattr(measures(before), name), getattr(measures(after), name)
    change = unit.change(was, now)
    return f"{unit.label} {unit.text(now)} ({unit.signed(change) if change else 'no change'})"


def _trips(differing: Changes) -> str:
    fates = {"changed": "moved", "added": "added", "cancelled": "dropped"}
    trips = [(n, fates[kind]) for kind, n in differing.counts().items() if n and kind in fates]
    said = [f"{n if place else count(n, 'trip')} {fate}" for place, (n, fate) in enumerate(trips)]
    return ", ".join(said) or "no trip moved"
