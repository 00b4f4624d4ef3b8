"""One measured solve, in a process of its own so that its peak memory is its own."""

import dataclasses
import json
import resource
import subprocess
import sys
import threading
import time
from dataclasses import dataclass, field
from typing import Any

import hvcc_core
from benchmarks.datasets import open_dataset
from hvcc_core import Dataset, Result, Schedule
from hvcc_core.analysis.measures import measures
from hvcc_core.studies.sweeps import with_values

THREADS = 2
MEMORY_CAP = 16 * 2**30  # of address space, which is well above what is really used
GENERAL_SOLVERS = ("highs", "cp-sat")


@dataclass(frozen=True)
class Case:
    dataset: str  # a name that `open_dataset` knows
    seconds: float
    method: str = "auto"
    settings: dict[str, float] = field(default_factory=dict)
    gap_limit: float = 0.0
    warm: bool = False  # start from a 10 s solve with the dataset's own settings
    press_stop: bool = False  # end by Stop instead of by the time limit


def measure(case: Case, seed: int) -> dict[str, Any]:
    """The trial's figures, or only `failure` if its process ran out of memory or time."""
    request = json.dumps([dataclasses.asdict(case), seed])
    command = [sys.executable, "-m", "benchmarks.trial", request]
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=case.seconds + 90)
    except subprocess.TimeoutExpired:
        return {"failure": "no answer 90 s after its time limit"}
    if done.returncode:
        return {"failure": (done.stderr.strip().splitlines() or ["ended by a signal"])[-1]}
    return dict(json.loads(done.stdout.splitlines()[-1]))


def _own_method(case: Case, dataset: Dataset, seed: int, initial: Result | None) -> Result:
    stop = threading.Event()
    if case.press_stop:
        threading.Timer(case.seconds, stop.set).start()
    method: Any = case.method
    return hvcc_core.solve(
        dataset,
        method=method,
        time_limit=None if case.press_stop else case.seconds,
        gap_limit=case.gap_limit,
        seed=seed,
        threads=THREADS,
        initial=initial,
        stop=stop,
    )


def _run(case: Case, seed: int) -> dict[str, Any]:
    original = open_dataset(case.dataset)
    dataset = with_values(original, case.settings)
    first = hvcc_core.solve(original, seed=seed, threads=THREADS) if case.warm else None
    method: Any = "paper" if case.method in GENERAL_SOLVERS else case.method
    hvcc_core.solver.warm_up(method)
    started, bound, bounds = time.monotonic(), None, []
    if case.method in GENERAL_SOLVERS:
        from benchmarks.general_solvers import solve_general

        trips, history = solve_general(dataset, case.method, case.seconds, seed, THREADS)
    else:
        result = _own_method(case, dataset, seed, first)
        trips, bound = list(result.schedule.roundtrips), result.bound
        history = [(moment.seconds, moment.objective) for moment in result.history]
        bounds = [(moment.seconds, moment.bound) for moment in result.history]
    seconds = time.monotonic() - started
    if broken := hvcc_core.check_schedule(dataset, trips):
        raise RuntimeError(broken[0].message)
    schedule = Schedule.of(dataset, trips)
    used = (resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return {
        "objective": schedule.objective,
        "bound": bound,
        "gap": bound and 100 * (1 - schedule.objective / bound),
        "tonnes": schedule.tonnes,
        "idle_hours": measures(schedule).idle_hours,
        "first": next((at for at, objective in history if objective > 0), None),
        "seconds": seconds,
        "megabytes": sum(usage.ru_maxrss for usage in used) / 1024,
        "history": history,
        "bounds": bounds,
    }


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    fields, trial_seed = json.loads(sys.argv[1])
    print(json.dumps(_run(Case(**fields), trial_seed)))
