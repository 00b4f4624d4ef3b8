"""A plan as the day goes on: hand edits, disruptions, replanning and the next day."""

from hvcc_core.operations.amending import reread, with_tables
from hvcc_core.operations.closing import delivered_again
from hvcc_core.operations.departures import with_past_of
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
from hvcc_core.operations.hits import DisruptedTrip
from hvcc_core.operations.levers import with_deadline, with_floor, with_priority, with_ship_first
from hvcc_core.operations.moves import Addition, Blocked, additions, landings, move_trip, swap_trips
from hvcc_core.operations.moving_on import dated_timetables, short_timetables
from hvcc_core.operations.recent_past import look_back
from hvcc_core.operations.replanning import plan_from
from hvcc_core.operations.rolling import next_morning, plan_span, rolled
from hvcc_core.operations.state_of_play import StateOfPlay
from hvcc_core.stated import TripList

__all__ = [
    "Addition",
    "Blocked",
    "DisruptedTrip",
    "Disruption",
    "Draft",
    "OrderChange",
    "OutageChange",
    "Replacements",
    "StateOfPlay",
    "TripList",
    "additions",
    "applies_to",
    "dated_timetables",
    "delivered_again",
    "describe_disruption",
    "disrupted",
    "landings",
    "look_back",
    "move_trip",
    "next_morning",
    "open_outages",
    "pin_trips",
    "plan_from",
    "plan_span",
    "replaced",
    "reread",
    "resources_of",
    "rolled",
    "running_late",
    "short_timetables",
    "swap_trips",
    "unpin_trips",
    "with_deadline",
    "with_floor",
    "with_past_of",
    "with_priority",
    "with_ship_first",
    "with_tables",
]
