"""Moving sliders: an answer at once from the pool of plans, and the solves that fill the pool."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import zip_longest

import hvcc_core
from hvcc_core import Dataset, Result, Settings, SolveOptions
from hvcc_core.analysis import measures
from hvcc_core.solver import resolve_stability
from hvcc_core.studies import PlanPool, with_sliders, with_values
from hvcc_planner.sliders import Slider, name_settings, sliders_for
from hvcc_planner.workspace.background import Job
from hvcc_planner.workspace.jobs.solving import time_limit, warm_start
from hvcc_planner.workspace.runs import Run
from hvcc_planner.workspace.state import Workspace
from hvcc_planner.workspace.work import Work

IMPROVE, CURVES, SWEEP = "improve", "curves", "sweep"
# These solves take a share of the Solve page's time limit.
IMPROVE_SHARE, CURVE_SHARE = 0.3, 0.12
_DRAWING_SECONDS = 0.5  # for which the page has the computer to itself after a move
_LARGEST_WITH_CURVES = 1_000_000  # paths × orders; a larger model takes seconds just to build
_MOST_CURVE_THREADS = 4


def tune(space: Workspace, values: Mapping[str, float], *, improve: bool = True) -> None:
    """Move sliders, show the pool's best plan for them, and go on improving that.

    While there is a draft only the sliders move, since another plan would undo its hand edits.
    """
    for kind in (IMPROVE, CURVES):
        space.stop(kind)
    space.update(partial(_tuned, space, values))
    is_settled = space.current and space.current.is_kept and space.work.is_up_to_date
    if improve and space.draft is None and not is_settled:
        _start_improving(space)


def _tuned(space: Workspace, values: Mapping[str, float], work: Work) -> Work:
    settings = with_values(work.dataset.settings, values)
    if settings == work.dataset.settings and work.is_up_to_date:
        return work
    pool, work = space.pool, work.with_dataset(work.dataset.replace(settings=settings))
    if work.draft or (best := pool.best(work.dataset)) is None:
        return work
    return replace(work, current=_run_for(space, best))


def _run_for(space: Workspace, result: Result) -> Run:
    """The saved run that has this very plan, or else a new one that is not kept.

    That counts as an edit of the open plan, so that the Morning page goes on from its sliders.
    """
    dataset, shown, origin = result.schedule.dataset, space.current, None
    if shown and warm_start(shown.result, dataset):
        origin = shown.as_parent("edit") or shown.origin
    saved = (run for run in space.runs if run.is_kept and run.result.schedule == result.schedule)
    return next(saved, None) or Run(name_settings(dataset.settings), result, origin=origin)


def _start_improving(space: Workspace) -> None:
    began, pool = space.work, space.pool
    dataset, start = began.dataset, warm_start(space.result, began.dataset)
    options = replace(space.options, method="auto", time_limit=IMPROVE_SHARE * time_limit(space))

    def task(job: Job) -> None:
        if job.stop.wait(_DRAWING_SECONDS):
            return
        _solve_into(pool, dataset, start, replace(options, threads=job.threads), job)
        if not job.stop.is_set() and (best := pool.best(dataset)):
            space.improve(began, _run_for(space, best))

    space.start(IMPROVE, "Improving", task, options.time_limit, gives_way=True)


def start_curves(space: Workspace) -> None:
    """Solve at the sliders' other stops, if any is unsolved and the computer has nothing to do."""
    dataset, pool = space.dataset, space.pool
    size = (len(dataset.forward_paths) + len(dataset.return_paths)) * len(dataset.components)
    has_failed = CURVES in space.jobs and space.jobs[CURVES].error
    if not len(pool) or space.draft or size > _LARGEST_WITH_CURVES or has_failed:
        return
    stops = (_ends_first(slider, dataset.settings) for slider in shown_sliders(space))
    by_turns = (settings for turn in zip_longest(*stops) for settings in turn if settings)
    if space.queue.is_idle and (points := [s for s in by_turns if not pool.is_solved(s)]):
        task = partial(_solve_points, pool, points, CURVE_SHARE * time_limit(space))
        space.start(CURVES, "Trying the other stops", task, gives_way=True)


def shown_sliders(space: Workspace) -> list[Slider]:
    return sliders_for(space.dataset, space.work.saved)


def _ends_first(slider: Slider, settings: Settings) -> list[Settings]:
    """A slider's other stops, in an order that gives the outline of its curve soonest."""
    first, *between, last = slider.stops(settings)
    order = dict.fromkeys([last, first, *between[-2::-2], *between[::-2]])
    return [slider.at(settings, value) for value in order if value != slider.value(settings)]


def start_sweep(space: Workspace, label: str, points: Sequence[Settings], seconds: float) -> None:
    """Solve at each of these settings of the sliders. The plans go only into the pool."""
    space.start(SWEEP, label, partial(_solve_points, space.pool, points, seconds))


def _solve_points(pool: PlanPool, points: Sequence[Settings], seconds: float, job: Job) -> None:
    options = SolveOptions(time_limit=seconds, threads=1)

    def solve(settings: Settings) -> None:
        if not job.stop.is_set():
            dataset = with_sliders(pool.dataset, settings)
            _solve_into(pool, dataset, pool.best(dataset), options, job)

    threads = min(job.threads, _MOST_CURVE_THREADS) if job.gives_way else job.threads
    with ThreadPoolExecutor(threads, thread_name_prefix="solve") as workers:
        for done, _ in enumerate(workers.map(solve, points), 1):
            job.fraction, job.note = done / len(points), f"{done} of {len(points)} done"


def _solve_into(
    pool: PlanPool, dataset: Dataset, start: Result | None, options: SolveOptions, job: Job
) -> None:
    """Solve, and add the plan to the pool unless the job was stopped."""
    stability = resolve_stability(dataset.settings.weights)
    result = hvcc_core.solve(
        dataset, options=options, initial=start, stability=stability, stop=job.stop
    )
    if not job.stop.is_set():
        measures(result.schedule)  # now, so that no page has to wait for the simulation
        pool.add(result)
