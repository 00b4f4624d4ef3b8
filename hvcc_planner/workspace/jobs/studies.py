"""The job that tries what-ifs. It only informs, and never changes the work."""

from collections.abc import Sequence

from hvcc_core import SolveOptions
from hvcc_core.studies import Experiment, WhatIf
from hvcc_planner.workspace.background import Job
from hvcc_planner.workspace.jobs.solving import time_limit
from hvcc_planner.workspace.runs import Run, Tried
from hvcc_planner.workspace.state import Workspace

WHAT_IF = "what_if"
_SHARE_OF_TIME_LIMIT = 0.25


def start_what_ifs(space: Workspace, base: Run, what_ifs: Sequence[WhatIf]) -> None:
    """Try changes on a run. They are kept with it, whichever run is current by then."""
    options = SolveOptions(time_limit=_SHARE_OF_TIME_LIMIT * time_limit(space))
    experiment = base.experiment = base.experiment or Experiment(base.result, options)

    def task(job: Job) -> None:
        def report(fraction: float) -> None:
            job.fraction = fraction

        job.note = "solving again with each change, and with none to measure the noise"
        trials = experiment.run(what_ifs, threads=job.threads, on_progress=report, stop=job.stop)
        for trial in trials:
            run = Run(trial.what_if.label, trial.result, origin=base.as_parent("what_if"))
            base.tried = (*base.tried, Tried(trial, run))

    space.start(WHAT_IF, "What if", task)
