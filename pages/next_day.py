"""Carry the current plan into the next day."""

from hvcc_planner.dashboard import next_day
from hvcc_planner.dashboard.shell.session import workspace
from hvcc_planner.dashboard.widgets.results import require_run
from hvcc_planner.workspace.next_day import in_force

space = workspace()
is_rolled = in_force(space) or space.dataset.starting_trips  # the second outlives a restart
if space.current is None and is_rolled:
    next_day.bring_in_the_day(space)
else:
    next_day.close_the_plan(space, require_run("what is left of it for the next day"))
