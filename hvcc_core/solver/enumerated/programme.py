"""The integer programme: the paper's equations 3.1 to 3.4, the floors and the remainders.

Its variables are the columns; for each floor, whether it is met and the trainloads that count
towards it; the carries of `_in_digits`; and whether each of an order's costed fillings is used.
"""

import math
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint

from hvcc_core.compiled.jit import Floats, Ints, Longs
from hvcc_core.solver.enumerated.fleets import class_capacity
from hvcc_core.solver.formulation.fillings import costed_fillings, has_remainder_cost
from hvcc_core.solver.formulation.instance import Instance
from hvcc_core.solver.formulation.model import COMPONENT, TRAIN, Model, loads_of
from hvcc_core.solver.formulation.spans import spans_of

MAGNIFY = 1000.0  # so that HiGHS's absolute tolerance of 1e-6 is lost in the rounding
BASE = 10_000


def build_programme(instance: Instance, leaders: Ints, columns: Ints) -> dict[str, Any]:
    """The arguments of `scipy.optimize.milp`."""
    model, floors, count = instance.model, instance.model.floors, len(columns)
    trainload, points = model.trains.tonnes[-1], len(floors.need)
    loads = loads_of(model, columns)
    to_order = sparse.csr_array(
        (loads, (columns[:, COMPONENT], np.arange(count))), (len(model.orders.tonnes), count)
    )
    to_point = sparse.csr_array(model.orders.point == np.arange(points)[:, None]) @ to_order
    step = int(np.gcd.reduce(model.trains.tonnes))
    holds, capacity = _capacity_rows(model, leaders, columns)
    # Equation 3.3, and then: a floor is met only if its load point's loads reach the need.
    enough = sparse.csr_array(np.diag(-(-floors.need // step) * step))
    weighed = sparse.block_array([[to_order, None], [-to_point, enough]])
    limits = np.append(model.orders.tonnes, np.zeros(points, np.int64))
    digits, carries, limits = _in_digits(weighed, limits, step)
    no_flags = sparse.csr_array((holds.shape[0] + points, points))
    others = sparse.hstack([sparse.vstack([holds, -to_point / trainload]), no_flags])
    counted = sparse.eye_array(others.shape[0], points, k=-holds.shape[0])
    taken, allowed, costs, most = _filling_rows(model, columns)
    matrix = sparse.block_array(
        [
            [others, counted, None, None],
            [digits, None, carries, None],
            [sparse.hstack([taken, sparse.csr_array((len(most), points))]), None, None, allowed],
        ]
    )

    spare = np.zeros(carries.shape[1])
    values = instance.values(columns) + instance.bonuses(columns)
    relief = floors.for_meeting, np.full(points, floors.per_gram * trainload)
    flags, fillings = np.ones(count + points), np.ones(len(costs))
    upper = np.concatenate([flags, floors.need / trainload, spare + count + 1, fillings])
    return {
        "c": -MAGNIFY * np.concatenate([values, *relief, spare, -costs]),
        "integrality": np.concatenate([flags, np.zeros(points), spare + 1, fillings]),
        "bounds": Bounds(0, upper),
        "constraints": LinearConstraint(
            matrix, ub=np.concatenate([capacity, np.zeros(points), limits, most])
        ),
    }


def is_whole_objective(model: Model) -> bool:
    """Whether the programme's optimum is the model's, and not only a bound on it.

    It leaves out the risk between trips, and the remainder of an order with too many fillings.
    """
    costly = (c for c in range(len(model.orders.tonnes)) if has_remainder_cost(model, c))
    return not model.risk.is_on and all(costed_fillings(model, c) for c in costly)


def _filling_rows(
    model: Model, columns: Ints
) -> tuple[sparse.sparray, sparse.sparray, Floats, Floats]:
    """The constraints that tie each order's loads to its fillings.

    An order uses at most one filling, and takes no more loads of a size than that one has.

    Returns the rows' parts for the columns and for the fillings, the fillings' costs, and the
    rows' limits.
    """
    sizes, count = len(model.trains.tonnes), len(columns)
    taken, allowed = [sparse.csr_array((0, count))], [sparse.csr_array((0, 0))]
    costs, limits = [np.zeros(0)], [np.zeros(0)]
    size = model.trains.size[columns[:, TRAIN]]
    for c in range(len(model.orders.tonnes)):
        if found := costed_fillings(model, c):
            loads, cost = found
            is_load = (columns[:, COMPONENT] == c) & (size == np.arange(sizes + 1)[:, None])
            taken.append(sparse.csr_array(is_load, dtype=float))
            allowed.append(sparse.csr_array(np.vstack([-loads.T, np.ones(len(cost))])))
            costs.append(cost)
            limits.append(np.append(np.zeros(sizes), 1))
    parts = sparse.vstack(taken), sparse.block_diag(allowed)
    return *parts, np.concatenate(costs), np.concatenate(limits)


def _capacity_rows(model: Model, leaders: Ints, columns: Ints) -> tuple[sparse.sparray, Ints]:
    """The capacity constraints, which are the paper's equation 3.2."""
    count = len(columns)
    capacity = class_capacity(model, leaders)
    spans = spans_of(model, columns)
    lo, length = spans[:, :, 0].ravel(), np.diff(spans).ravel()
    rows = np.repeat(lo - np.cumsum(length) + length, length) + np.arange(length.sum())
    owner = np.repeat(np.arange(count), length.reshape(count, -1).sum(axis=1))
    holds = sparse.csr_array((np.ones(len(rows)), (rows, owner)), (len(capacity), count))
    # Only a row where a span starts can be the first to overflow.
    needed = np.intersect1d(lo, np.flatnonzero(np.diff(holds.indptr) > capacity))
    return holds[needed], capacity[needed]


def _in_digits(
    rows: sparse.sparray, limits: Longs, step: int
) -> tuple[sparse.sparray, sparse.sparray, Longs]:
    """Split each constraint into one row for each digit, with carries as in long addition.

    Within HiGHS's tolerance, three loads of 2,966.666667 t would fit into 8,900 t. With small
    whole coefficients nothing fits that should not. Usual train sizes need only one digit.
    """
    cells = sparse.coo_array(rows)
    numbers = cells.data // step
    places = int(math.log(np.abs(numbers).max(), BASE)) + 1

    def digits(numbers: Longs) -> list[Longs]:
        shifted = [numbers // BASE**place for place in range(places)]
        return [*(number % BASE for number in shifted[:-1]), shifted[-1]]

    by_digit = [
        sparse.csr_array((d.astype(float), cells.coords), rows.shape) for d in digits(numbers)
    ]
    carry = np.eye(places, places - 1, k=-1) - BASE * np.eye(places, places - 1)
    carries = sparse.kron(carry, sparse.eye_array(len(limits)))
    return sparse.vstack(by_digit), carries, np.concatenate(digits(limits // step))
