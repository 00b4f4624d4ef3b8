"""Starts a workspace's solve, warm when it can be."""

import hvcc_core
from hvcc_core import Dataset, Progress, Result
from hvcc_planner.workspace.jobs import Job
from hvcc_planner.workspace.state import Run, Workspace

SOLVE = "solve"
QUICK_SECONDS = 2


def start_solve(space: Workspace, *, quick: bool = False) -> None:
    """Solve the working dataset in the background, as the workspace's options say."""
    dataset, draft, options = space.dataset, space.draft, space.options
    seconds = min(options.time_limit, QUICK_SECONDS) if quick else options.time_limit
    replaced = space.jobs.get(SOLVE)

    def work(job: Job) -> Run:
        def report(progress: Progress) -> None:
            job.history.append(progress)
            job.fraction = progress.seconds / seconds
            job.note = f"within {progress.gap_percent:.1f}% of the best possible"

        job.fraction = 0.0
        if replaced is not None:
            replaced.ended.wait()  # it has been told to stop, and its result is the best start
        last = space.result if options.warm_start else None
        result = hvcc_core.solve(
            dataset,
            method=options.method,
            time_limit=seconds,
            gap_limit=options.gap_limit,
            seed=options.seed,
            threads=job.threads,
            initial=draft.roundtrips if draft else warm_start(last, dataset),
            on_progress=report,
            stop=job.stop,
        )
        run = space.add_run(result)
        space.drop_draft(draft)
        return run

    space.start(SOLVE, "Solving", work, seconds)


def warm_start(last: Result | None, dataset: Dataset) -> Result | None:
    """The last result, unless it is for another dataset altogether."""
    if last is None or last.schedule.dataset.settings.name != dataset.settings.name:
        return None
    return last
