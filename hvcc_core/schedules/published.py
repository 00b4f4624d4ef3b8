"""A published plan's trips, each with the times that its schedule states.

A roundtrip is only six names. When a trip has left, the times that its schedule states are what
happened, even if the dataset has since changed or dropped its paths.
"""

from collections.abc import Mapping
from typing import Any, Self

from hvcc_core.model.clock import Minute
from hvcc_core.model.records import Roundtrip

Columns = Mapping[str, Any]
"""One trip's cells, by the headings of schedule.csv. Any of them may be missing."""
Published = Mapping[Roundtrip, Columns]
"""The trips of a plan, in its order, with whatever it states of each."""


class ScheduleRow(Roundtrip):
    """One row of a schedule: a roundtrip with its other cells, which are None if not stated."""

    load_point: str | None = None
    stockpile: str | None = None
    tonnes: float | None = None
    depart: Minute | None = None
    arrive: Minute | None = None
    loaded: Minute | None = None
    leave: Minute | None = None
    dump: Minute | None = None
    dumped: Minute | None = None
    free: Minute | None = None
    mine_wait_min: int | None = None
    port_wait_min: int | None = None

    @classmethod
    def of(cls, roundtrip: Roundtrip, columns: Columns) -> Self:
        row = cls(*roundtrip)
        vars(row).update(columns)
        return row

    @property
    def columns(self) -> Columns:
        return vars(self)
