"""Interchangeable trains as one resource in an integer programme, and named only afterwards.

Such a *class* has the rows of its *leader*, with room for as many trains as are available by then.
"""

import numpy as np

from hvcc_core.compiled.jit import Ints
from hvcc_core.solver.formulation.model import FORWARD, TRAIN, Model
from hvcc_core.solver.formulation.spans import spans_of


def class_capacity(model: Model, leaders: Ints) -> Ints:
    """The capacity of every row, including the rows of each class of trains."""
    available = np.zeros(model.trains.deadline.shape, np.int32)
    np.add.at(available, leaders, np.arange(len(model.out.depart)) >= model.trains.first[:, None])
    return np.concatenate([model.rows.capacity, available.ravel()])


def name_trains(model: Model, leaders: Ints, trips: Ints) -> Ints:
    """Give each trip the train of its class that has been free the longest when it departs."""
    trips, free_from = trips[np.argsort(trips[:, FORWARD])], model.trains.first.copy()
    for trip, (first, end) in zip(trips, spans_of(model, trips)[:, 0], strict=True):
        alike = np.flatnonzero(leaders == leaders[trip[TRAIN]])
        trip[TRAIN] = train = alike[free_from[alike].argmin()]
        free_from[train] = trip[FORWARD] + end - first
    return trips
