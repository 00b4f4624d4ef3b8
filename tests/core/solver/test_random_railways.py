from functools import cache, partial

import pytest

from hvcc_core import Schedule, check_schedule, solve
from hvcc_core.io.schema import to_tables
from hvcc_core.io.schema.columns import TABLES
from hvcc_core.model.quantities import exact
from hvcc_core.objective.ships import ships_term
from tests.fixtures.random_railway import (
    optimum,
    random_railway,
    valid_trips,
    with_past,
    with_ships,
    with_types,
)

PLAIN, WITH_SHIPS, WITH_PAST = range(60), range(60, 100), range(100, 130)
WITHOUT_LEVERS = PLAIN[::2]
WITH_TYPES = range(130, 155)
SEEDS = [*PLAIN, *WITH_SHIPS, *WITH_PAST, *WITH_TYPES]


@cache
def solved_by_hand(seed):
    dataset = random_railway(seed)
    dataset = with_ships(dataset, seed) if seed in WITH_SHIPS else dataset
    dataset = with_past(dataset, seed) if seed in WITH_PAST else dataset
    dataset = with_types(dataset, seed) if seed in WITH_TYPES else dataset
    return dataset, optimum(dataset)


@cache
def heuristic(seed, method):
    dataset, rounds = solved_by_hand(seed)[0], {"auto": 10, "paper": 55}[method]
    return solve(dataset, method=method, time_limit=None, iteration_limit=rounds, threads=1)


@pytest.mark.parametrize("method", ["auto", "paper"])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_heuristic_and_its_bound_bracket_the_optimum(seed, method):
    dataset, best = solved_by_hand(seed)
    result = heuristic(seed, method)
    assert check_schedule(dataset, result.schedule.roundtrips) == []
    assert result.objective - 1e-7 <= best <= result.bound + 1e-7
    nothing = Schedule.of(dataset, dataset.fixed).objective
    assert result.objective - nothing >= 0.7 * (best - nothing) - 1e-7
    if seed % 2 == 0:  # with no floors, which can make the optimum negative
        assert result.objective >= 0.8 * best - 1e-7
    assert all(moment.bound >= best - 1e-7 for moment in result.history)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_exact_method_finds_the_optimum_and_counts_the_roundtrips(seed):
    dataset, best = solved_by_hand(seed)
    result = solve(dataset, method="exact", time_limit=None, threads=1)
    assert (result.status, result.gap_percent) == ("optimal", 0)
    assert result.objective == pytest.approx(best, abs=1e-7)
    future = dataset.replace(departed_trips=dataset.closed_trips, forward_paths=dataset.open_paths)
    assert result.roundtrips == len(valid_trips(future))


@pytest.mark.parametrize(
    ("method", "seeds", "optimal", "tight"),
    [
        ("auto", WITHOUT_LEVERS, 27, 19),
        ("paper", WITHOUT_LEVERS, 27, 12),
        ("auto", PLAIN, 54, 35),
        ("paper", PLAIN, 52, 20),
        ("auto", WITH_SHIPS, 36, 23),
        ("paper", WITH_SHIPS, 32, 13),
    ],
)
def test_most_schedules_are_optimal_and_most_bounds_are_close(method, seeds, optimal, tight):
    pairs = [(heuristic(seed, method), solved_by_hand(seed)[1]) for seed in seeds]
    assert sum(result.objective >= best - 1e-7 for result, best in pairs) >= optimal
    assert sum(best != 0 and result.gap_percent <= 5 for result, best in pairs) >= tight


def strands(dataset, trip):
    return ships_term(dataset).of_remainder(trip.component, exact(trip.tonnes)) < 0


def test_the_railways_are_varied_enough_to_prove_something():
    solved = [solved_by_hand(seed) for seed in SEEDS]
    assert sum(best > 0 for _, best in solved) > 30
    assert sum(best < 0 for _, best in solved) > 5
    assert sum(bool(dataset.fixed) for dataset, _ in solved) > 7
    with_term = [dataset for dataset, _ in solved if dataset.settings.weights.ships]
    assert sum(any(map(partial(strands, d), valid_trips(d))) for d in with_term) > 5
    for table, spec in TABLES.items():
        if spec.former or table == "earlier_deliveries":  # The tests of the account have that.
            continue
        rows = [row for dataset, _ in solved for row in to_tables(dataset)[table]]
        ruled = [c.name for c in spec.columns if c.kind not in ("name", "text")]
        ruled += [
            name for name in ("train_type", "train_types", "closed_to") if name in spec.column
        ]
        ruled = [name for name in ruled if not name.startswith(("delay_", "actual_"))]
        assert [name for name in ruled if sum(bool(row.values[name]) for row in rows) < 2] == []
