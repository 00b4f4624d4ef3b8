"""The jobs that only inform: sweeps and what-ifs. They save runs and never change the work."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import hvcc_core
from hvcc_core import SolveOptions, Sweep
from hvcc_core.analysis import bottlenecks
from hvcc_core.solver import coal_prices
from hvcc_core.studies import Experiment, WhatIf, sweep_points
from hvcc_planner.figures.tradeoffs import point_label
from hvcc_planner.workspace.background import Job
from hvcc_planner.workspace.jobs.solving import time_limit, warm_start
from hvcc_planner.workspace.runs import Run, Swept, Tried
from hvcc_planner.workspace.state import Workspace

SWEEP, WHAT_IF, ESTIMATE = "sweep", "what_if", "estimate"
_WHAT_IF_SHARE_OF_TIME_LIMIT = 0.3


def start_sweep(space: Workspace, vary: Mapping[str, Sequence[float]], seconds: float) -> None:
    dataset, options, points = space.dataset, space.options, tuple(sweep_points(vary))
    initial = warm_start(space.result, dataset)
    origin = space.current.as_parent("sweep") if space.current and initial else None

    def task(job: Job) -> None:
        def report(so_far: Sweep) -> None:
            space.swept = Swept(so_far)
            done = len(so_far.runs) + len(so_far.failures)
            job.fraction, job.note = done / len(points), f"{done} of {len(points)} done"

        report(Sweep(points))
        swept = hvcc_core.sweep(
            dataset,
            vary,
            options=replace(options, time_limit=seconds, threads=job.threads),
            initial=initial,
            on_update=report,
            stop=job.stop,
        )
        # Saved only now, since until the end a later point may improve an earlier one.
        runs = {
            run.number: space.add_run(run.result, f"Sweep: {point_label(run)}", origin)
            for run in swept.runs
        }
        space.swept = Swept(swept, runs)

    space.start(SWEEP, "Sweeping", task)


def start_estimate(space: Workspace, run: Run) -> None:
    """Estimate what holds back a run's coal, and keep that with the run."""
    seconds = _WHAT_IF_SHARE_OF_TIME_LIMIT * time_limit(space)

    def task(job: Job) -> None:
        prices = coal_prices(run.result.schedule.dataset, seconds, job.stop)
        run.bottlenecks = bottlenecks(prices)

    space.start(ESTIMATE, "Estimating", task, seconds)


def start_what_ifs(space: Workspace, base: Run, what_ifs: Sequence[WhatIf]) -> None:
    """Try changes on a run. They are kept with it, whichever run is current by then."""
    options = SolveOptions(time_limit=_WHAT_IF_SHARE_OF_TIME_LIMIT * time_limit(space))
    experiment = base.experiment = base.experiment or Experiment(base.result, options)

    def task(job: Job) -> None:
        def report(fraction: float) -> None:
            job.fraction = fraction

        job.note = "solving again with each change, and with none to measure the noise"
        trials = experiment.run(what_ifs, threads=job.threads, on_progress=report, stop=job.stop)
        for trial in trials:
            run = space.add_run(trial.result, trial.what_if.label, base.as_parent("what_if"))
            base.tried = (Tried(trial, run), *base.tried)

    space.start(WHAT_IF, "What if", task)
