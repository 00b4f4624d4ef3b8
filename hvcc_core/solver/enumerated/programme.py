"""The integer programme: the paper's equations 3.1 to 3.4, and the floors.

Its variables are the columns; for each floor, whether it is met and the trainloads that count
towards it; and the carries of `_in_digits`.
"""

import math
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint

from hvcc_core.compiled.jit import Ints, Longs
from hvcc_core.solver.enumerated.fleets import class_capacity
from hvcc_core.solver.formulation.instance import Instance
from hvcc_core.solver.formulation.model import COMPONENT, Model, loads_of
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
    matrix = sparse.block_array([[others, counted, None], [digits, None, carries]])

    spare = np.zeros(carries.shape[1])
    values = instance.values(columns) + instance.bonuses(columns)
    relief = floors.for_meeting, np.full(points, floors.per_gram * trainload)
    return {
        "c": -MAGNIFY * np.concatenate([values, *relief, spare]),
        "integrality": np.concatenate([np.ones(count + points), np.zeros(points), spare + 1]),
        "bounds": Bounds(
            0, np.concatenate([np.ones(count + points), floors.need / trainload, spare + count + 1])
        ),
        "constraints": LinearConstraint(
            matrix, ub=np.concatenate([capacity, np.zeros(points), limits])
        ),
    }


def _capacity_rows(model: Model, leaders: Ints, columns: Ints) -> tuple[sparse.sparray, Ints]:
    """Equation 3.2."""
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
    """Rows in multiples of `step` as long addition: one for each digit, and variables that carry.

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
