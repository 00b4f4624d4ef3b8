"""Interchangeable trains as one resource while a schedule is packed, and named only afterwards.

Trips drawn at random for named trains leave gaps too short to use. Exchanging like trains closes
them, so a trip clashes only if no exchange would make room for it.
"""

import numpy as np

from hvcc_core.compiled.jit import Ints
from hvcc_core.solver.enumerated.families import Families
from hvcc_core.solver.formulation.model import FORWARD, TRAIN, Model
from hvcc_core.solver.formulation.packing import Packing, new_packing


class Fleets:
    """A fleet's rows are its leader's, with room for as many trains as are available by then."""

    def __init__(self, model: Model, families: Families) -> None:
        self._model, trains, paths = model, model.trains, len(model.out.depart)
        to_leader = (trains.leader[families.train] - families.train) * paths
        self.families = families._replace(shift=families.shift + to_leader)
        self._available = np.zeros(trains.deadline.shape, np.int32)
        np.add.at(self._available, trains.leader, np.arange(paths) >= trains.first[:, None])

    def new_packing(self) -> Packing:
        packing = new_packing(self._model)
        packing.room[len(self._model.rows.capacity) :] = self._available.ravel()
        return packing

    def trips(self, columns: Ints) -> Ints:
        """Each on the train of its fleet that has been free the longest when it departs."""
        trips, trains = self.families.trips(columns), self._model.trains
        held = self.families.spans[self.families.family[columns], 0]
        ends = trips[:, FORWARD] + held[:, 1] - held[:, 0]
        free_from = trains.first.copy()
        for i in np.argsort(trips[:, FORWARD]):
            fleet = np.flatnonzero(trains.leader == trains.leader[trips[i, TRAIN]])
            trips[i, TRAIN] = train = fleet[free_from[fleet].argmin()]
            free_from[train] = ends[i]
        return trips
