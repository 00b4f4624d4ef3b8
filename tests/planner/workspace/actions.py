"""Things that a planner does to a workspace, without a page."""

from dataclasses import replace
from datetime import datetime

from hvcc_core.studies import add_train
from hvcc_planner.workspace.editing.pasting import with_changes
from hvcc_planner.workspace.jobs.morning import request_update, starting_point
from hvcc_planner.workspace.jobs.morning_preview import Entries, preview
from hvcc_planner.workspace.jobs.studies import start_what_ifs
from hvcc_planner.workspace.jobs.tuning import tune


def show_run(space, result, name=None):
    """Make a result the current plan, as if it had just been solved."""
    run = space.add_run(result, name)
    space.update(lambda work: replace(work, current=run, saved=result.schedule.dataset))
    return run


def slide(space, **values):
    """Move sliders, with no solve in the background."""
    tune(space, values, improve=False)


def edit_cell(space, table, heading, text):
    """Type over a cell of the table's first row."""
    editing = space.work.editing
    changed = with_changes(table, editing.cells(table), {"edited_rows": {0: {heading: text}}})
    space.update(lambda work: work.with_table(editing, table, changed.cells))


def preview_at(space, time, *tables):
    """What the Morning page would show at that time, with what has been entered."""
    start, work = starting_point(space), space.work
    now, plan = datetime.fromisoformat(time), start.run.result.schedule
    return preview(
        Entries(plan, start.dataset, now, work.log, work.disruptions, (*work.tables, *tables), True)
    )


def update_at(space, time):
    """Press Update the plan."""
    request_update(space, starting_point(space), preview_at(space, time))


def try_a_train(space):
    dataset = space.schedule.dataset
    space.options = replace(space.options, time_limit=0.1)
    start_what_ifs(space, space.current, [add_train(dataset, dataset.trains["101"])])
