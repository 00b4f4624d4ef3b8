"""What each weight buys: sweep one or two settings, and pick a point."""

from hvcc_planner.dashboard import tradeoffs
from hvcc_planner.dashboard.shell.session import workspace

space = workspace()
tradeoffs.controls(space)
tradeoffs.outcome(space)
