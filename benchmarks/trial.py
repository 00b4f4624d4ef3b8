"""One measured solve, in a process of its own so that its peak memory is its own."""

import dataclasses
import json
import resource
import subprocess
import sys
import threading
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import hvcc_core
from benchmarks.datasets import open_dataset, with_setting_values
from hvcc_core import Dataset, Result, Schedule
from hvcc_core.schedules.result import gap_percent

THREADS = 2
MEMORY_CAP = 16 * 2**30  # of address space, which is well above what is really used
GENERAL_SOLVERS = ("highs core", "cp-sat core", "highs compact", "cp-sat compact")


@dataclass(frozen=True)
class Case:
    dataset: str  # a name that `open_dataset` knows
    seconds: float
    method: str = "auto"
    settings: dict[str, float] = field(default_factory=dict)
    gap_limit: float = 0.0
    warm: bool = False  # start from a 10 s solve with the dataset's own settings
    press_stop: bool = False  # end by Stop instead of by the time limit
    padding: tuple[int, int, int] | None = None  # see `_padded`
    delay_scale: float = 1.0  # of the three delay percentages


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


def _padded(dataset: Dataset, loading: int, dumping: int, changeover: int) -> Dataset:
    """The dataset with minutes added to the setups and the changeover.

    Its schedules obey the real rules too.
    """
    replace, settings = dataclasses.replace, dataset.settings
    return dataset.replace(
        load_points=[
            replace(p, setup_min=p.setup_min + loading) for p in dataset.load_points.values()
        ],
        dumpers=[replace(d, setup_min=d.setup_min + dumping) for d in dataset.dumpers.values()],
    ).with_settings(
        changeover_min=settings.changeover_min + changeover,
        max_idle_min=settings.max_idle_min - loading,
    )


def _with_delays_scaled(dataset: Dataset, scale: float) -> Dataset:
    names = (f"delay_{name}_percent" for name in ("spread", "running", "stoppage"))
    return dataset.with_settings(
        **{name: scale * getattr(dataset.settings, name) for name in names}
    )


def peak_megabytes() -> float:
    """The peak memory of this process, plus that of its largest child.

    `getrusage` will not do for this process, because its figure starts from the parent's.
    """
    status = Path("/proc/self/status").read_text()
    own = int(status.partition("VmHWM:")[2].split()[0])
    return (own + resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss) / 1024


def _run(case: Case, seed: int) -> dict[str, Any]:
    original = open_dataset(case.dataset)
    dataset = _with_delays_scaled(with_setting_values(original, case.settings), case.delay_scale)
    first = hvcc_core.solve(original, seed=seed, threads=THREADS) if case.warm else None
    for method in ("auto", "paper") if case.method != "auto" else ("auto",):
        hvcc_core.solver.warm_up(method)
    started, bound, bounds = time.monotonic(), None, []
    if case.method in GENERAL_SOLVERS:
        from benchmarks.general_solvers import solve_general

        trips, history = solve_general(dataset, case.method, case.seconds, seed, THREADS)
    else:
        solved = _padded(dataset, *case.padding) if case.padding else dataset
        result = _own_method(case, solved, seed, first)
        trips, bound = list(result.schedule.roundtrips), None if case.padding else result.bound
        history = [(moment.seconds, moment.objective) for moment in result.history]
        bounds = [(moment.seconds, moment.bound) for moment in result.history]
    seconds = time.monotonic() - started
    if broken := hvcc_core.check_schedule(dataset, trips):
        raise RuntimeError(broken[0].message)
    schedule = Schedule.of(dataset, trips)
    megabytes = peak_megabytes()
    played = hvcc_core.simulate(schedule)
    return {
        "objective": schedule.objective,
        "bound": bound,
        "gap": bound and gap_percent(schedule.objective, bound),
        "tonnes": schedule.tonnes,
        "ship_days": schedule.ship_days,
        "short_ships": sum(ship.state == "short" for ship in schedule.ships),
        "missed_floors": len(schedule.below_floors()),
        "delivered": played.delivered_tonnes,
        "on_time": played.on_time_percent,
        "idle_hours": sum(trip.idle for trip in schedule.trips) / 60,
        "first": next((at for at, objective in history if objective > 0), None),
        "seconds": seconds,
        "megabytes": megabytes,
        "history": history,
        "bounds": bounds,
    }


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    fields, trial_seed = json.loads(sys.argv[1])
    print(json.dumps(_run(Case(**fields), trial_seed)))
