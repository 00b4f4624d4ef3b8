"""Listed columns in *families*: roundtrips that differ only in which train of a size runs them.

A family has one value and one set of spans, apart from the train's own. So a family that does not
pay, or does not fit, is dismissed without a look at its columns.
"""

from collections.abc import Generator

import numpy as np

from hvcc_core.compiled.bundle import Bundle
from hvcc_core.compiled.jit import Floats, Ints, Longs
from hvcc_core.solver.formulation.instance import Instance
from hvcc_core.solver.formulation.model import COMPONENT, FORWARD, RETURN_LEG, TRAIN, YARD_ROUTE
from hvcc_core.solver.formulation.spans import spans_of

COLUMNS_PER_BATCH = 250_000


class Families(Bundle):
    """The listed trips, grouped into families that differ only in their train.

    A family's columns are consecutive.
    """

    trip: Ints  # [family] its first column
    value: Floats  # [family]
    tonnes: Longs  # [family] in grams
    spans: Ints  # [family, span, (first row, end row)] of `trip`; the first is the train's
    members: Ints  # [family, (first column, end column)]
    family: Ints  # [column]
    train: Ints  # [column]
    shift: Ints  # [column] from the train's span of the family's `trip` to this column's

    def typical_train_rows(self) -> float:
        """For how many forward paths a trip holds its train."""
        held = self.spans[:, 0]
        return float(np.mean(held[:, 1] - held[:, 0])) if len(held) else 1.0

    def trips(self, columns: Ints) -> Ints:
        trips = self.trip[self.family[columns]]
        trips[:, TRAIN] = self.train[columns]
        return trips


def group_columns(instance: Instance, columns: Ints) -> Generator[None, None, Families]:
    """Group the listed trips into families.

    Yields often, so that the caller can stop. A family that two batches share becomes two.
    """
    batches, families = [], 0
    for start in range(0, max(len(columns), 1), COLUMNS_PER_BATCH):
        batch = _group(instance, columns[start : start + COLUMNS_PER_BATCH])
        batch.members[:] += start
        batch.family[:] += families
        batches.append(batch)
        families += len(batch.trip)
        yield
    fields = []
    for name in Families.__annotations__:
        fields.append(np.concatenate([getattr(batch, name) for batch in batches]))
        yield
    return Families(*fields)


def _group(instance: Instance, columns: Ints) -> Families:
    model = instance.model
    size = model.trains.size[columns[:, TRAIN]]
    traits = np.vstack([columns.T[[FORWARD, YARD_ROUTE, COMPONENT, RETURN_LEG]], size])
    order = np.lexsort(traits)
    is_first = np.diff(traits[:, order], prepend=-1).any(axis=0)
    edges = np.append(np.flatnonzero(is_first), len(columns)).astype(np.int32)
    trip, train = columns[order[is_first]], columns[order, TRAIN]
    family = np.cumsum(is_first, dtype=np.int32) - 1
    return Families(
        trip=trip,
        value=instance.values(trip),
        tonnes=model.trains.tonnes[size[order[is_first]]],
        spans=spans_of(model, trip),
        members=np.column_stack([edges[:-1], edges[1:]]),
        family=family,
        train=train,
        shift=(train - trip[family, TRAIN]) * len(model.out.depart),
    )
