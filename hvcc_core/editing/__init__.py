"""Changing a plan by hand: drafts, pins, moves and levers."""

from hvcc_core.editing.drafts import (
    Draft,
    Replacements,
    pin_trips,
    replaced,
    unpin_trips,
)
from hvcc_core.editing.levers import (
    with_deadline,
    with_floor,
    with_priority,
    with_ship_first,
)
from hvcc_core.editing.moves import (
    Addition,
    Blocked,
    additions,
    landings,
    move_trip,
    swap_trips,
)

__all__ = [
    "Addition",
    "Blocked",
    "Draft",
    "Replacements",
    "additions",
    "landings",
    "move_trip",
    "pin_trips",
    "replaced",
    "swap_trips",
    "unpin_trips",
    "with_deadline",
    "with_floor",
    "with_priority",
    "with_ship_first",
]
