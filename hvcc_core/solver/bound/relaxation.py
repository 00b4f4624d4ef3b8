"""The Lagrangian bound, minimised by the Volume algorithm (Barahona and Anbil, 2000).

The paper relaxes every constraint (equation 4.1). Here two kinds stay in the subproblem, which
makes its answer far closer to a schedule: each train runs a chain of trips that do not overlap,
and each order is filled with whole trainloads. A price for each (component, train size) ties the
two together. Every step prices all roundtrips, so every value found is a true bound.
"""

from typing import NamedTuple

import numpy as np

from hvcc_core.compiled.bundle import Bundle
from hvcc_core.compiled.jit import Floats, Ints, Singles, inline, integer, kernel, reducing
from hvcc_core.solver.bound.initial_duals import initial_load_duals
from hvcc_core.solver.bound.volume import Volume, VolumeParams
from hvcc_core.solver.formulation.fillings import Fillings, find_fillings
from hvcc_core.solver.formulation.floors import choose_totals, count_load, floor_reward, most_relief
from hvcc_core.solver.formulation.model import COMPONENT, TRAIN, Model, longest_chain, most_per_load
from hvcc_core.solver.formulation.spans import copy_trip, list_spans, new_spans
from hvcc_core.solver.pricing.chains import NO_LINK, Chains, find_chains, new_chains, unused
from hvcc_core.solver.pricing.inbound import Stretch
from hvcc_core.solver.pricing.network import WORTHLESS, Network
from hvcc_core.solver.pricing.prices import Prices, new_prices, price_rows

COLD = VolumeParams(step_size=0.1, patience=5, most_blend=0.12, least_blend=0.008)
WARM = COLD._replace(step_size=0.004)
ROW_STEP = 1.5  # how much faster than a load's price a typical span's may move


class Answer(Bundle):
    """The solution of the relaxed problem: each train's best chain of trips."""

    trips: Ints  # [train, k] each names the leader of the train's class
    length: Ints  # [train]
    time: Floats  # [leader, f] what the class's trains lose by missing that path
    spans: Ints  # working space


class Duals(NamedTuple):
    """Multipliers in a form that still makes sense under other weights."""

    rows: Singles
    loads: Singles  # [c, s] as shares of the most that such a load can earn
    floors: Singles  # [p]
    time: Floats  # see `Answer`


class Relaxation:
    """The subproblem of one model, with its working space."""

    def __init__(self, network: Network) -> None:
        model = self._model = network.model
        self._space = network, new_prices(network), new_chains(network)
        self._fillings = find_fillings(model)
        self.answer = Answer(
            trips=np.zeros((len(model.trains.size), longest_chain(model), 5), np.int32),
            length=np.zeros(len(model.trains.size), np.int32),
            time=np.zeros(model.trains.deadline.shape),
            spans=new_spans(model),
        )
        """At the multipliers that were evaluated last."""
        self._load_values = most_per_load(model).ravel() + 1e-9

    def start_volume(self, warm: Duals | None) -> Volume:
        """Begin from an earlier solve's multipliers, or from a guess. Either gives true bounds."""
        weight, values = self._model.rows.weight, self._load_values
        floors = np.zeros(len(self._model.floors.need))
        if warm and (warm.rows.shape, warm.loads.shape) == (weight.shape, values.shape):
            floors = warm.floors.astype(float) if warm.floors.shape == floors.shape else floors
            start, params = np.concatenate([warm.rows, warm.loads * values, floors]), WARM
        else:
            loads = initial_load_duals(self._model).ravel()
            start, params = np.concatenate([np.zeros(len(weight)), loads, floors]), COLD
        scale = np.concatenate([ROW_STEP * weight, np.ones(len(values) + len(floors), np.float32)])
        return Volume(self.evaluate, start, scale, params, most_relief(self._model.floors))

    def evaluate(self, multipliers: Floats, excess: Floats) -> float:
        """The bound at `multipliers`: one for each row, each (component, size) and each floor.

        `excess` receives the subproblem's use of each, less its capacity.
        """
        network, prices, _ = self._space
        price_rows(network, prices, multipliers, 1.0)
        bound = choose_totals(self._model, multipliers, excess)
        return bound + _evaluate(*self._space, self._fillings, self.answer, multipliers, excess)

    def duals(self, multipliers: Floats) -> Duals:
        self.evaluate(multipliers, np.empty_like(multipliers))  # the last trial's may be worse
        rows, time = len(self._model.rows.weight), self.answer.time
        on_rows, loads, floors = np.split(multipliers, [rows, rows + len(self._load_values)])
        shares = loads / self._load_values
        return Duals(
            on_rows.astype(np.float32), shares.astype(np.float32), floors.astype(np.float32), time
        )


@kernel
def _evaluate(
    network: Network,
    prices: Prices,
    chains: Chains,
    fillings: Fillings,
    answer: Answer,
    multipliers: Floats,
    excess: Floats,
) -> float:
    model, trains = network.model, network.model.trains
    rows, forwards = len(model.rows.capacity), len(model.out.depart)
    bound = _fill_orders(fillings, multipliers[rows:], excess[rows:])
    bound += _sell_rows(model.rows.capacity, multipliers, excess)
    for leader in range(len(trains.size)):
        if trains.leader[leader] != leader:
            continue
        _price_orders(model, prices, multipliers, leader)
        first, zero = integer(trains.first[leader]), integer(0)
        stretch = Stretch(leader, first, forwards, forwards, zero, len(prices.gain))
        find_chains(network, prices, chains, stretch)
        for f in range(first, forwards):
            answer.time[leader, f] = chains.profit[f] - chains.profit[f + 1]
        for train in range(len(trains.size)):
            if trains.leader[train] == leader:
                start = unused(model, trains.first[train])
                bound += chains.profit[start]
                _count_use(model, chains, answer, train, chains.first[start], excess)
    return bound


@reducing
def _sell_rows(capacity: Ints, multipliers: Floats, excess: Floats) -> float:
    total = 0.0
    for row in range(len(capacity)):
        total += multipliers[row] * capacity[row]
        excess[row] = -capacity[row]
    return total


@inline
def _price_orders(model: Model, prices: Prices, multipliers: Floats, train: int) -> None:
    rows, s = len(model.rows.capacity), model.trains.size[train]
    for c in range(len(prices.gain)):
        gain = model.orders.value[c, s] - multipliers[rows + c * len(model.trains.tonnes) + s]
        gain += floor_reward(model, multipliers, c, s)
        prices.gain[c] = gain if model.trains.serves[train, c] else WORTHLESS


@inline
def _fill_orders(fillings: Fillings, load_prices: Floats, excess: Floats) -> float:
    sizes, total = fillings.loads.shape[1], 0.0
    for c in range(len(fillings.first) - 1):
        best, chosen = WORTHLESS, 0
        for filling in range(fillings.first[c], fillings.first[c + 1]):
            worth = -fillings.cost[filling]
            for s in range(sizes):
                worth += fillings.loads[filling, s] * load_prices[c * sizes + s]
            if worth > best:
                best, chosen = worth, filling
        total += best
        for s in range(sizes):
            excess[c * sizes + s] = -fillings.loads[chosen, s]
    return total


@inline
def _count_use(
    model: Model, chains: Chains, answer: Answer, train: int, link: int, excess: Floats
) -> None:
    rows, sizes, spans = len(model.rows.capacity), len(model.trains.tonnes), answer.spans
    answer.length[train] = 0
    while link != NO_LINK:
        trip = chains.trip[link]
        copy_trip(trip, answer.trips[train, answer.length[train]])
        answer.length[train] += 1
        for i in range(list_spans(model, trip, spans)):
            for row in range(spans[i, 0], spans[i, 1]):
                excess[row] += 1
        excess[rows + trip[COMPONENT] * sizes + model.trains.size[trip[TRAIN]]] += 1
        count_load(model, trip[COMPONENT], model.trains.size[trip[TRAIN]], excess)
        link = chains.following[link]
