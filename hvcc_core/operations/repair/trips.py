"""Both queues in turn, which gives each departed trip its fate."""

from collections.abc import Sequence
from typing import NamedTuple

from hvcc_core import rules
from hvcc_core.clock import Minute
from hvcc_core.dataset import Dataset
from hvcc_core.operations.departures import Departure
from hvcc_core.operations.repair.mines import MineQueue
from hvcc_core.operations.repair.port import PortQueue
from hvcc_core.operations.repair.queue import FOR_EVER
from hvcc_core.trips import Trip, time_trip


class Repairs(NamedTuple):
    """Every departure is in one of these."""

    running: dict[Departure, Trip]
    stranded: dict[Departure, Minute]  # with no path home, and in the loop from this minute
    never_left: list[Departure]  # since the train was not back from its previous trip


def repair_departed(
    dataset: Dataset, departures: Sequence[Departure], planned: Sequence[Trip], now: Minute
) -> Repairs:
    """Each departure's order, train and forward path must be in the dataset."""
    never_left: list[Departure] = []
    while True:
        away = [each for each in departures if each not in never_left]
        mines = MineQueue(dataset, away, planned, now)
        loaded = mines.serve(away)
        dumped = PortQueue(dataset, loaded, planned, now).serve(list(loaded))
        running = {
            each: time_trip(dataset, dumped[each].roundtrip, (loaded[each].wait, dumped[each].wait))
            for each in away
            if each in dumped
        }
        if (impossible := _first_without_its_train(away, running)) is None:
            stranded = {each: mines.ready(each) for each in away if each not in running}
            return Repairs(running, stranded, never_left)
        never_left.append(impossible)


def _first_without_its_train(
    departures: Sequence[Departure], running: dict[Departure, Trip]
) -> Departure | None:
    free: dict[str, Minute] = {}
    for each in departures:
        if (each.depart or 0) < free.get(each.roundtrip.train, rules.ALWAYS):
            return each
        free[each.roundtrip.train] = running[each].free if each in running else FOR_EVER
    return None
