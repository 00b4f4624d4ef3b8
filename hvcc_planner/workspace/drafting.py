"""Hand edits to the schedule on show: its draft and its pins."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial

import hvcc_core
from hvcc_core import Problem, Roundtrip, Violation
from hvcc_core.editing import Draft, Replacements, pin_trips, replaced, unpin_trips
from hvcc_core.io import misstated
from hvcc_planner.workspace.state import Workspace
from hvcc_planner.workspace.work import Work

_ALWAYS_DRAWN = 2000  # trips


def edit_trips(space: Workspace, replacements: Replacements, *added: Roundtrip) -> None:
    """Replace, remove or add trips of the draft, which begins as the current plan."""

    def edited(work: Work) -> Work:
        draft = work.draft
        if draft is None:
            assert work.current is not None
            name, plan = work.current.name.removesuffix(", edited"), work.current.result.schedule
            # Without their times, which would seem misstated once the data had changed.
            trips = (trip.roundtrip for trip in plan.trips)
            draft = Draft.begin(f"{name}, edited", trips, work.dataset, plan)
        draft, dataset = draft.edit(work.dataset, replacements, added)
        return replace(work.with_dataset(dataset), draft=draft)

    space.update(edited)
    space.selected = added or replaced(space.selected, replacements)


def load_schedule(space: Workspace, file: Mapping[str, bytes]) -> None:
    """Make a file's trips the draft, asking first if there is one. Raises ValueError if bad."""
    (name,), paths = file, len(space.dataset.forward_paths)
    warnings: list[Problem] = []
    roundtrips = hvcc_core.read_schedule(file, space.dataset, on_warning=warnings.append)
    if len(roundtrips) > max(2 * paths, _ALWAYS_DRAWN):
        raise ValueError(
            f"It has {len(roundtrips):,} trips, and this dataset has only {paths:,} forward paths."
        )

    def loaded(work: Work) -> Work:
        work = _discarded(space, work)
        return replace(work, draft=Draft.begin(name, roundtrips, work.dataset, space.schedule))

    def proceed() -> None:
        space.selected, draft = (), Draft.begin(name, roundtrips, space.dataset, None)
        on_page = {problem.message for _, problem in misstated(space.dataset, draft.stated)}
        if unread := [warning for warning in warnings if warning.message not in on_page]:
            space.notice = f"Cells of {name} were passed over: {len(unread):,}. {unread[0]}"
        space.update(loaded)

    space.ask(f"Loading “{name}”", space.work.draft_in_words(), proceed)


def discard_draft(space: Workspace) -> None:
    space.update(partial(_discarded, space))


def _discarded(space: Workspace, work: Work) -> Work:
    if work.draft is None:
        return work
    dataset, broken = work.draft.discard(work.dataset)
    if broken:
        space.notice = f"A pin that the draft moved could not go back. {broken[0].message}."
    return replace(work.with_dataset(dataset), draft=None)


def pin(space: Workspace, roundtrips: Collection[Roundtrip]) -> list[Violation]:
    """Pin all the trips, or none and return the rules that they would break."""
    known = space.schedule.dataset.fixed_trips if space.schedule else ()
    space.dataset, broken = pin_trips(space.dataset, roundtrips, known)
    return broken


def unpin(space: Workspace, roundtrips: Collection[Roundtrip]) -> None:
    space.update(lambda work: work.with_dataset(unpin_trips(work.dataset, roundtrips)))
