"""A plan as the day goes on: hand edits, disruptions and replanning."""

from hvcc_core.operations.off_plan import remembered_trips
from hvcc_core.operations.replanning import default_stability
from hvcc_core.operations.state_of_play import departed_trips

__all__ = ["default_stability", "departed_trips", "remembered_trips"]
