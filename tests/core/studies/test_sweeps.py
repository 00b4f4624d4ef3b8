import dataclasses
import threading

import pytest

from hvcc_core import Schedule, solve, sweep
from hvcc_core.studies import batch
from tests.fixtures.hourly import railway, trip

# One trip is possible, and it idles for three hours.
SLOW = railway(back=(5,)).with_settings(max_idle_min=180)


def test_every_combination_is_solved_under_its_own_settings():
    done = sweep(SLOW, {"max_idle_min": [120, 180], "weight_idle": [0, 4, 20]}, iteration_limit=2)
    table = done.table()
    assert table[["max_idle_min", "weight_idle", "tonnes"]].to_numpy().tolist() == [
        *([120, weight, 0] for weight in (0, 4, 20)),
        *([180, 0, 6000], [180, 4, 6000], [180, 20, 0]),
    ]
    assert list(table["objective"]) == pytest.approx([0, 0, 0, 1.7, 1.2, 0])


def test_an_unlucky_search_takes_the_best_schedule_that_is_valid_for_it(monkeypatch):
    def lucky_only_at_300(dataset, **options):
        result = solve(dataset, **options)
        if dataset.settings.max_idle_min == 300:
            return result
        return dataclasses.replace(result, schedule=Schedule(dataset, ()))

    monkeypatch.setattr(batch, "solve", lucky_only_at_300)
    runs = sweep(SLOW, {"max_idle_min": [120, 180, 300]}, iteration_limit=2, threads=1).runs
    assert [run.found_by for run in runs] == [1, 3, 3]
    assert [run.result.schedule.roundtrips for run in runs] == [(), (trip(0, 5),), (trip(0, 5),)]
    assert runs[1].result.schedule.dataset.settings.max_idle_min == 180


def test_a_failed_point_does_not_cost_the_others(monkeypatch):
    def fails_at_1(dataset, **options):
        if dataset.settings.weights.idle == 1:
            raise MemoryError
        return solve(dataset, **options)

    monkeypatch.setattr(batch, "solve", fails_at_1)
    done = sweep(SLOW, {"weight_idle": [0, 1, 2]}, iteration_limit=2)
    assert [run.number for run in done.runs] == [1, 3]
    assert done.failures == {2: "MemoryError"}


def test_stop_keeps_the_finished_runs_and_ends_the_others(monkeypatch):
    def slow_after_the_first(dataset, stop, **options):
        assert dataset.settings.weights.idle == 0 or stop.wait(60)
        return solve(dataset, **options)

    monkeypatch.setattr(batch, "solve", slow_after_the_first)
    stop = threading.Event()
    vary = {"weight_idle": [0, 1, 2]}
    done = sweep(SLOW, vary, iteration_limit=2, stop=stop, on_update=lambda _: stop.set())
    assert ([run.number for run in done.runs], done.failures) == ([1], {})


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ({}, "at least one"),
        ({"name": [1]}, "cannot be varied"),
        ({"weight_idle": []}, "no values"),
        ({"weight_idle": [-1]}, "zero or more"),
        ({"weight_idle": [float("nan")]}, "a number"),
        ({"max_idle_min": [1.5]}, "whole number"),
        ({"weight_idle": range(30), "max_idle_min": range(30)}, "900 points"),
    ],
)
def test_a_bad_grid_is_refused(vary, words):
    with pytest.raises(ValueError, match=words):
        sweep(SLOW, vary)
