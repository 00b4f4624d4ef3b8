"""The record of what has happened, and carrying a published plan on from there."""

from hvcc_core.morning.account import delivered_again
from hvcc_core.morning.changed_tables import part_touched, reread, with_tables
from hvcc_core.morning.departures import with_past_of
from hvcc_core.morning.disrupted_trips import DisruptedTrip
from hvcc_core.morning.disruptions import (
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
from hvcc_core.morning.horizon import dated_timetables, short_timetables
from hvcc_core.morning.looking_back import look_back
from hvcc_core.morning.replanning import plan_from
from hvcc_core.morning.rolling import News, carry_over, next_morning, plan_span
from hvcc_core.morning.state_of_play import StateOfPlay
from hvcc_core.morning.updating import with_added
from hvcc_core.schedules.arguments import published_trips
from hvcc_core.schedules.known_trips import known_trips

__all__ = [
    "DisruptedTrip",
    "Disruption",
    "News",
    "OrderChange",
    "OutageChange",
    "StateOfPlay",
    "applies_to",
    "carry_over",
    "dated_timetables",
    "delivered_again",
    "describe_disruption",
    "disrupted",
    "known_trips",
    "look_back",
    "next_morning",
    "open_outages",
    "part_touched",
    "plan_from",
    "plan_span",
    "published_trips",
    "reread",
    "resources_of",
    "running_late",
    "short_timetables",
    "with_added",
    "with_past_of",
    "with_tables",
]
