"""A plan as the day goes on: hand edits, disruptions, replanning and the next day."""

from hvcc_core.operations.editing.drafts import (
    Draft,
    Replacements,
    pin_trips,
    replaced,
    unpin_trips,
)
from hvcc_core.operations.editing.levers import (
    with_deadline,
    with_floor,
    with_priority,
    with_ship_first,
)
from hvcc_core.operations.editing.moves import (
    Addition,
    Blocked,
    additions,
    landings,
    move_trip,
    swap_trips,
)
from hvcc_core.operations.morning.changed_tables import reread, with_tables
from hvcc_core.operations.morning.disruptions import (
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
from hvcc_core.operations.morning.horizon import dated_timetables, short_timetables
from hvcc_core.operations.morning.replanning import plan_from
from hvcc_core.operations.morning.rolling import next_morning, plan_span, rolled
from hvcc_core.operations.past.deliveries import delivered_again
from hvcc_core.operations.past.departures import with_past_of
from hvcc_core.operations.past.disrupted_trips import DisruptedTrip
from hvcc_core.operations.past.looking_back import look_back
from hvcc_core.operations.past.state_of_play import StateOfPlay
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
