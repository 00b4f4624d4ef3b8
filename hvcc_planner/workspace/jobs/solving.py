"""The jobs that make a plan of the working dataset: a solve, and saving a draft."""

from dataclasses import replace
from functools import partial

import hvcc_core
from hvcc_core import Dataset, Progress, Result, Schedule
from hvcc_core.editing import pin_trips
from hvcc_core.solver import resolve_stability
from hvcc_planner.sliders import moved, name_settings
from hvcc_planner.vocabulary import RECOMMENDED
from hvcc_planner.workspace.background import Job
from hvcc_planner.workspace.state import Workspace

SOLVE = "solve"
QUICK_SECONDS = 2


def request_solve(space: Workspace) -> None:
    """Solve, asking first if the result would take the place of a draft."""
    space.ask("Solving from the draft", space.work.draft_in_words(), partial(start_solve, space))


def solve_as_recommended(space: Workspace) -> None:
    """Switch on the ships and reliability weights where they are 0, and solve."""
    given = space.dataset.settings.weights
    weights = replace(
        given,
        reliability=given.reliability or RECOMMENDED.reliability,
        ships=given.ships or RECOMMENDED.ships,
    )
    space.update(lambda work: work.with_dataset(work.dataset.with_settings(weights=weights)))
    request_solve(space)


def start_solve(space: Workspace) -> None:
    """Solve in the background, from the draft if there is one.

    Otherwise it ends early if a slider is moved, and its plan only joins those that sliders show.
    """
    began, options, pool = space.work, space.options, space.pool
    settings, seconds = began.dataset.settings, options.time_limit

    def is_overtaken() -> bool:
        now = space.work
        is_same_work = now.opening is began.opening and not (began.draft or now.draft)
        return is_same_work and bool(moved(settings, now.dataset.settings))

    def task(job: Job) -> None:
        def report(progress: Progress) -> None:
            job.history.append(progress)
            job.fraction = progress.seconds / seconds if seconds else 0.0
            job.note = f"within {progress.gap_percent:.1f}% of the best possible"
            if is_overtaken():
                job.stop.set()

        job.fraction = 0.0
        start = warm_start(space.result, began.dataset) if space.warm_start else ()
        # The other methods are for comparing and proving, so they are left free.
        is_steadied = options.method == "auto" and bool(began.draft or start)
        result = hvcc_core.solve(
            began.dataset,
            stability=resolve_stability(settings.weights) * is_steadied,
            options=replace(options, threads=job.threads),
            initial=began.draft.roundtrips if began.draft else start,
            on_progress=report,
            stop=job.stop,
        )
        pool.add(result)
        if not is_overtaken():
            run = space.add_run(result, note=name_settings(settings))
            space.deliver(began, replace(began, current=run, draft=None))

    space.start(SOLVE, "Solving", task, seconds)


def save_draft(space: Workspace) -> None:
    """Make a plan of the draft, with its hand-placed trips pinned so that later plans keep them.

    The job fails if the draft breaks a rule.
    """
    began = space.work
    if (draft := began.draft) is None:
        return

    def task(job: Job) -> None:
        if broken := hvcc_core.check_schedule(began.dataset, draft.roundtrips):
            raise ValueError(f"The draft breaks a rule: {broken[0].message}.")
        dataset, _ = pin_trips(began.dataset, sorted(draft.placed))
        # A plan carries a true bound, so a short solve finds one. Its schedule is not used.
        options = hvcc_core.SolveOptions(time_limit=QUICK_SECONDS, threads=job.threads)
        solved = hvcc_core.solve(dataset, options=options, initial=draft.roundtrips, stop=job.stop)
        schedule = Schedule.of(dataset, draft.roundtrips)
        kept = replace(solved, schedule=schedule, status="stopped", history=())
        origin = began.current.as_parent("edit") if began.current else None
        run = space.add_run(kept, origin=origin, note=draft.name)
        space.deliver(began, replace(began.with_dataset(dataset), current=run, draft=None))

    space.start(SOLVE, "Saving", task, QUICK_SECONDS)


def time_limit(space: Workspace) -> float:
    """The seconds for a solve, of which the other jobs take a share."""
    return space.options.time_limit or QUICK_SECONDS


def warm_start(last: Result | None, dataset: Dataset) -> Result | None:
    """The last result, unless it is for another dataset altogether."""
    if last is None or last.schedule.dataset.settings.name != dataset.settings.name:
        return None
    return last
