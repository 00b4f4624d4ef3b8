"""HiGHS and CP-SAT as baselines, on two formulations made as easy for them as is reasonable.

In both, like trains form classes and only some trips are offered, so the solvers' bounds are not
bounds on the whole problem.

The *core* is the paper's integer programme on the trips that this project's bound uses most often.

The *compact* formulation needs no such help. A roundtrip is a *visit* (out, and into the loop)
joined to an *unload*, so variables add where roundtrips multiply. Each row's use is the row before
plus the spans that start less those that end, which takes two coefficients for a span of any
length. Only the two visits with least idle and the most preferred route are offered, as nearly all
trips of the best schedules are like that.
"""

import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from hvcc_core import Dataset, Roundtrip
from hvcc_core.compiled.jit import Floats, Ints
from hvcc_core.solver.bound.relaxation import Relaxation
from hvcc_core.solver.enumerated.fleets import class_capacity, name_trains
from hvcc_core.solver.enumerated.programme import MAGNIFY, build_programme
from hvcc_core.solver.formulation.columns import list_columns
from hvcc_core.solver.formulation.index import Index
from hvcc_core.solver.formulation.instance import Instance
from hvcc_core.solver.formulation.model import (
    COMPONENT,
    FORWARD,
    RETURN_LEG,
    TRAIN,
    YARD_ROUTE,
    Model,
)
from hvcc_core.solver.formulation.spans import spans_of
from hvcc_core.solver.pricing.network import build_network

VISITS_PER_RETURN_LEG = 2
CORE_COLUMNS, SETTLING_STEPS, COUNTED_STEPS = 3000, 400, 400
History = list[tuple[float, float]]


class Formulation(NamedTuple):
    """Maximise `values @ x` with `lower <= matrix @ x <= upper` and `0 <= x <= most`."""

    trips: Callable[[Floats], Ints]  # that an `x` stands for, each with its class's leader
    choices: int  # how many variables, at the front, must be whole for all to be
    values: Floats
    most: Floats
    matrix: sparse.csr_array
    lower: Floats
    upper: Floats


def solve_general(
    dataset: Dataset, method: str, seconds: float, seed: int, threads: int
) -> tuple[list[Roundtrip], History]:
    """The best trips found, and the (seconds, objective) of each improvement that was seen."""
    started = time.monotonic()
    instance = Instance(Index(dataset))
    solver, formulation = method.split()
    problem = {"compact": _compact, "core": _core}[formulation](instance)
    x, found = {"highs": _highs, "cp-sat": _cp_sat}[solver](
        problem, started + seconds, seed, threads
    )
    history = [(at - started, value * instance.unit) for at, value in found]
    if x is None:
        return [], history
    model = instance.model
    return instance.decode(name_trains(model, model.trains.leader, problem.trips(x))), history


def _core(instance: Instance) -> Formulation:
    relaxation, used = Relaxation(build_network(instance.model)), Counter[tuple[int, ...]]()
    volume, answer = relaxation.start_volume(None), relaxation.answer
    for step in range(SETTLING_STEPS + COUNTED_STEPS):
        volume.step()
        if step >= SETTLING_STEPS:
            in_chain = np.arange(answer.trips.shape[1]) < answer.length[:, None]
            used.update(map(tuple, answer.trips[in_chain].tolist()))
    columns = np.array([trip for trip, _ in used.most_common(CORE_COLUMNS)], np.int32)
    programme = build_programme(instance, instance.model.trains.leader, columns)
    rows = programme["constraints"]
    return Formulation(
        trips=lambda x: columns[x[: len(columns)] > 0.5],
        choices=len(programme["c"]),
        values=-programme["c"] / MAGNIFY,
        most=programme["bounds"].ub,
        matrix=sparse.csr_array(rows.A),
        lower=np.full(len(rows.ub), -1e9),
        upper=rows.ub,
    )


def _junction(model: Model, trips: Ints) -> np.ndarray:
    """What a visit and an unload must share: class, return leg, and the train's next outage."""
    deadline = model.trains.deadline[trips[:, TRAIN], trips[:, FORWARD]]
    level = np.searchsorted(np.unique(model.trains.deadline), deadline)
    return (level * len(model.trains.size) + trips[:, TRAIN]) * len(model.legs.path) + trips[
        :, RETURN_LEG
    ]


def _halves(model: Model) -> tuple[Ints, Ints]:
    """One roundtrip to stand for each visit, and one for each unload."""
    columns = list_columns(model, np.unique(model.trains.leader))
    junction = _junction(model, columns)
    # Routes are listed in order of preference, and a return leg's visits in order of arrival.
    first = np.unique(
        junction * len(model.orders.tonnes) + columns[:, COMPONENT], return_index=True
    )[1]
    keys, each = np.unique(
        junction * len(model.out.depart) + columns[:, FORWARD], return_index=True
    )
    ends = np.searchsorted(keys // len(model.out.depart), junction[each], side="right")
    return columns[each[ends - np.arange(len(each)) <= VISITS_PER_RETURN_LEG]], columns[first]


def _compact(instance: Instance) -> Formulation:
    """Build the compact formulation.

    The variables are the visits, the unloads and the rows' uses.
    """
    model = instance.model
    visits, unloads = _halves(model)
    halves = np.concatenate([visits, unloads])
    column, is_visit = np.arange(len(halves)), np.arange(len(halves)) < len(visits)
    size = model.trains.size[halves[:, TRAIN]]
    cargo = model.orders.value[halves[:, COMPONENT], size] + model.yard.bonus[halves[:, YARD_ROUTE]]
    values = np.where(is_visit, instance.values(halves) - cargo, cargo)

    spans = spans_of(model, halves)
    in_visit = np.zeros(spans.shape[1:], bool)
    in_visit[: 1 + model.out.spans], in_visit[0, 1] = True, False  # the unload frees the train
    owned = (in_visit == is_visit[:, None, None]) & (spans[..., :1] < spans[..., 1:])
    owner, _, is_end = np.nonzero(owned)
    rows, row = np.unique(spans[owned], return_inverse=True)
    steps = sparse.csr_array((1.0 - 2 * is_end, (row, owner)), (len(rows), len(halves)))
    running = sparse.eye_array(len(rows), k=-1) - sparse.eye_array(len(rows))
    capacity = np.append(class_capacity(model, model.trains.leader), 0)[rows]

    joins = sparse.csr_array(
        (2.0 * is_visit - 1, (np.unique(_junction(model, halves), return_inverse=True)[1], column))
    )
    step = np.gcd.reduce(model.trains.tonnes)
    loads = np.where(is_visit, 0.0, model.trains.tonnes[size] // step)
    orders = sparse.csr_array(
        (loads, (halves[:, COMPONENT], column)), (len(model.orders.tonnes), len(halves))
    )
    matrix = sparse.block_array([[steps, running], [joins, None], [orders, None]], format="csr")
    matrix.eliminate_zeros()
    upper = np.append(np.zeros(len(rows) + joins.shape[0]), model.orders.tonnes // step)
    values, most = np.append(values, np.zeros(len(rows))), np.append(np.ones(len(halves)), capacity)
    join = partial(_join, visits, unloads)
    return Formulation(join, len(halves), values, most, matrix, np.zeros_like(upper), upper)


def _join(visits: Ints, unloads: Ints, x: Floats) -> Ints:
    chosen = np.split(x > 0.5, np.cumsum([len(visits), len(unloads)]))
    visits, trips = visits[chosen[0]], unloads[chosen[1]]
    trips = trips[np.argsort(trips[:, RETURN_LEG])]
    trips[:, FORWARD] = visits[np.argsort(visits[:, RETURN_LEG]), FORWARD]
    return trips


def _highs(
    problem: Formulation, until: float, seed: int, threads: int
) -> tuple[Floats | None, History]:
    """Solve a formulation with HiGHS.

    SciPy reports only the last schedule, and passes on options that it does not know.

    HiGHS keeps its own number of threads, since it refuses another once it has solved anything.
    """
    answer = milp(
        -problem.values,
        integrality=np.arange(len(problem.values)) < problem.choices,
        bounds=Bounds(0, problem.most),
        constraints=LinearConstraint(problem.matrix, problem.lower, problem.upper),
        options={"time_limit": until - time.monotonic(), "random_seed": seed},
    )
    if answer.status not in (0, 1):
        raise RuntimeError(answer.message)
    return answer.x, [] if answer.x is None else [(time.monotonic(), -answer.fun)]


def _cp_sat(
    problem: Formulation, until: float, seed: int, threads: int
) -> tuple[Floats | None, History]:
    from ortools.sat.python import cp_model

    found: History = []

    def note(callback: cp_model.CpSolverSolutionCallback) -> None:
        found.append((time.monotonic(), callback.objective_value))

    model, matrix, total = cp_model.CpModel(), problem.matrix, cp_model.LinearExpr.weighted_sum
    x = [model.new_int_var(0, int(most), "") for most in problem.most]
    for row, (lower, upper) in enumerate(zip(problem.lower, problem.upper, strict=True)):
        entries = slice(*matrix.indptr[row : row + 2])
        terms = total(
            [x[i] for i in matrix.indices[entries]], matrix.data[entries].astype(int).tolist()
        )
        model.add_linear_constraint(terms, int(lower), int(upper))
    model.maximize(total(x, problem.values.tolist()))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.random_seed = threads, seed
    # Probing a model of this size would take most of the time allowed.
    solver.parameters.cp_model_probing_level, solver.parameters.symmetry_level = 0, 0
    solver.parameters.max_presolve_iterations = 1
    solver.parameters.max_time_in_seconds = max(0.1, until - time.monotonic())
    listener = type(
        "Listener", (cp_model.CpSolverSolutionCallback,), {"on_solution_callback": note}
    )
    solver.solve(model, listener())
    return np.array([solver.value(variable) for variable in x], float) if found else None, found
