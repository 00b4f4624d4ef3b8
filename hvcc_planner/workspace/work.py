"""Everything that a planner could lose, as one immutable value."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from datetime import datetime

from hvcc_core import Dataset, FixedTrip
from hvcc_core.editing import Draft, unpin_trips
from hvcc_core.morning import Disruption
from hvcc_core.studies import with_sliders, with_values
from hvcc_planner.sliders import moved
from hvcc_planner.workspace.editing.intake import NewTable
from hvcc_planner.workspace.editing.log_table import Log
from hvcc_planner.workspace.editing.tables import Cells, Editing, written_alike
from hvcc_planner.workspace.runs import Run


@dataclass(frozen=True, eq=False)
class Work:
    """Everything that a planner could lose.

    The sliders are `dataset.settings` and the pins are `dataset.fixed_trips`, so neither is kept
    twice.
    """

    editing: Editing
    saved: Dataset  # the dataset when it last matched a file, a sample or a plan
    current: Run | None = None
    draft: Draft | None = None
    # The Morning page's entries, which wait for the next update of the plan.
    disruptions: tuple[Disruption, ...] = ()
    now: datetime | None = None
    log: Log = field(default_factory=dict)
    tables: tuple[NewTable, ...] = ()
    opening: object = field(default_factory=object)  # tells one load or open from the next

    @classmethod
    def on(cls, dataset: Dataset) -> Work:
        return cls(Editing(dataset), dataset)

    @property
    def dataset(self) -> Dataset:
        return self.editing.dataset

    @property
    def has_entries(self) -> bool:
        return bool(self.disruptions or self.log or self.tables)

    @property
    def is_up_to_date(self) -> bool:
        """Whether there is a current plan, and it has this data, these sliders and these pins."""
        run = self.current
        return run is not None and not differences(run.result.schedule.dataset, self.dataset)

    @property
    def undrafted(self) -> Dataset:
        """The dataset with its pins as they would be if the draft were discarded."""
        return self.draft.discard(self.dataset)[0] if self.draft else self.dataset

    def with_dataset(self, dataset: Dataset) -> Work:
        return replace(self, editing=self.editing.following(dataset))

    def with_table(self, drawn: Editing, table: str, cells: Cells) -> Work:
        """The work with a table edited as it was `drawn`, even if a job has changed it since."""
        if drawn is self.editing:
            return replace(self, editing=drawn.edit(table, cells))
        late = replace(drawn, pending={**drawn.pending, table: cells}).following(self.dataset)
        return replace(self, editing=late.edit_all(late.pending))

    def opened(self, dataset: Dataset, current: Run | None) -> Work:
        """The work after a fresh start on a dataset. The morning's entries go on waiting."""
        now = self.now if dataset.settings.name == self.dataset.settings.name else None
        return Work(
            Editing(dataset), dataset, current, None, self.disruptions, now, self.log, self.tables
        )

    def lost_by_opening(self, dataset: Dataset) -> list[str]:
        """What is unsaved here and is not in that dataset, in a planner's words."""
        replaced = differences(self.dataset, dataset)
        unsaved = [what for what in differences(self.saved, self.dataset) if what in replaced]
        lost = [f"your changes to the {' and the '.join(unsaved)}"] if unsaved else []
        if self.editing.pending:
            lost.append("your table edits that are not applied yet")
        return lost + self.draft_in_words()

    def draft_in_words(self) -> list[str]:
        return [f"your draft “{self.draft.name}”"] if self.draft else []

    def has_moved_on(self, began: Work) -> bool:
        """Whether a job that started from `began` is stale. See `Workspace.deliver`."""
        return (
            self.opening is not began.opening
            or self.draft != began.draft
            or with_sliders(began.dataset, self.dataset.settings) != self.dataset
            or not written_alike(began.dataset, self.dataset)
        )

    def after_job(self, began: Work, ended: Work) -> Work:
        """Combine a job's result, `ended`, with what the planner has entered since it `began`."""
        sliders = moved(began.dataset.settings, self.dataset.settings)
        values = {slider.setting: slider.value(self.dataset.settings) for slider in sliders}
        dataset = ended.dataset.replace(settings=with_values(ended.dataset.settings, values))
        answered = set(began.disruptions).difference(ended.disruptions)
        return replace(
            ended,
            editing=self.editing.following(dataset),
            saved=ended.dataset,
            disruptions=tuple(one for one in self.disruptions if one not in answered),
            now=ended.now if self.now == began.now else self.now,
            log={
                k: line
                for k, line in self.log.items()
                if k in ended.log or began.log.get(k) != line
            },
            tables=tuple(t for t in self.tables if t in ended.tables or t not in began.tables),
        )


def differences(old: Dataset, new: Dataset) -> list[str]:
    """What differs between two datasets, in a planner's words."""
    if old is new:
        return []
    (old_data, old_pins), (new_data, new_pins) = _data_and_pins(old), _data_and_pins(new)
    found = {
        "data": with_sliders(new_data, old.settings) != old_data or not written_alike(old, new),
        "weights": old.settings.weights != new.settings.weights,
        "floor": old.settings.min_coverage_percent != new.settings.min_coverage_percent,
        "idle limit": old.settings.max_idle_min != new.settings.max_idle_min,
        "pins": old_pins != new_pins,
    }
    return [what for what, differs in found.items() if differs]


def _data_and_pins(dataset: Dataset) -> tuple[Dataset, set[FixedTrip]]:
    data = unpin_trips(dataset, dataset.pins)
    return data, set(dataset.fixed_trips).difference(data.fixed_trips)
