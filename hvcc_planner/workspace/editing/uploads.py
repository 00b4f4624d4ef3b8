"""An upload on its way to being a dataset: loose files may come in several goes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from hvcc_core import Dataset, DatasetError
from hvcc_core.analysis import meaningful
from hvcc_core.io import (
    TEXT_SUFFIXES,
    DateOrder,
    Found,
    Reading,
    examine,
    find_tables,
)
from hvcc_core.io.schema import ALL_TABLES
from hvcc_core.morning import with_tables
from hvcc_planner.vocabulary import RECOMMENDED


@dataclass(frozen=True)
class Upload:
    """The files that were uploaded.

    `rest` is a dataset that supplies whichever tables the files do not.
    """

    files: Mapping[str, bytes]
    date_order: DateOrder | None = None
    rest: Dataset | None = None

    @cached_property
    def reading(self) -> Reading:
        if not (self.is_recommended and (dataset := self._as_given.dataset)):
            return self._as_given
        return replace(self._as_given, dataset=dataset.with_settings(weights=RECOMMENDED))

    @property
    def is_recommended(self) -> bool:
        """Whether it opens on the Recommended weights, since it has ETAs and gives no weight."""
        given = self._as_given
        if given.dataset is None or given.sets_weights:
            return False
        return "ship_days" in meaningful(given.dataset)

    @cached_property
    def _as_given(self) -> Reading:
        if isinstance(self._found, DatasetError):
            return Reading(problems=list(self._found.problems))
        found = replace(self._found, name=self._found.name or "Uploaded dataset")
        settings = {"date_order": self.date_order} if self.date_order else None
        if self.rest is None:
            return examine(found, settings)
        return with_tables(self.rest, found, settings, add=False)

    @property
    def is_partial(self) -> bool:
        """Whether it has some of the tables that a dataset needs, but not all."""
        if isinstance(self._found, DatasetError) or self.rest:
            return False
        return any(s.required and t not in self._found.sheets for t, s in ALL_TABLES.items())

    def after(self, refused: Upload) -> Upload:
        """This upload, combined with the one before it.

        A few loose files add to, or correct, the loose files that were just refused.
        """
        loose = all(name.lower().endswith(TEXT_SUFFIXES) for name in (*refused.files, *self.files))
        if not (loose and self.is_partial):
            return self
        return Upload({**refused.files, **self.files}, refused.date_order)

    @cached_property
    def _found(self) -> Found | DatasetError:
        try:
            return find_tables(self.files)
        except DatasetError as error:
            return error
