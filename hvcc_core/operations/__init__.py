"""A plan as the day goes on: hand edits, disruptions, replanning and the next day."""

from hvcc_core.operations.carrying_over import delivered_again
from hvcc_core.operations.disruptions import (
    Disruption,
    OrderChange,
    OutageChange,
    applies_to,
    describe_disruption,
    disrupted,
    open_outages,
    resources_of,
    running_late,
)
from hvcc_core.operations.drafts import Draft, Replacements, pin_trips, replaced, unpin_trips
from hvcc_core.operations.levers import with_deadline, with_floor, with_priority, with_ship_first
from hvcc_core.operations.moves import Addition, Blocked, additions, move_trip, swap_trips
from hvcc_core.operations.moving_on import dated_timetables, short_timetables
from hvcc_core.operations.off_plan import remembered_trips
from hvcc_core.operations.replanning import default_stability
from hvcc_core.operations.rolling import next_morning, still_possible
from hvcc_core.operations.state_of_play import departed_trips, pinned_trips, resettled, time_of_play
from hvcc_core.records import StatedTrip, stated

__all__ = [
    "Addition",
    "Blocked",
    "Disruption",
    "Draft",
    "OrderChange",
    "OutageChange",
    "Replacements",
    "StatedTrip",
    "additions",
    "applies_to",
    "dated_timetables",
    "default_stability",
    "delivered_again",
    "departed_trips",
    "describe_disruption",
    "disrupted",
    "move_trip",
    "next_morning",
    "open_outages",
    "pin_trips",
    "pinned_trips",
    "remembered_trips",
    "replaced",
    "resettled",
    "resources_of",
    "running_late",
    "short_timetables",
    "stated",
    "still_possible",
    "swap_trips",
    "time_of_play",
    "unpin_trips",
    "with_deadline",
    "with_floor",
    "with_priority",
    "with_ship_first",
]
