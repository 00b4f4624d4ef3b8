"""Forecasts the rest of each trip that has left the port. See docs/morning.md.

There are two queues, first at the mines and then at the port. At each, a trip that can keep its
turn does, and the others take the earliest room that is left. A train that is held carries on
where it stopped. The replan, the roll and the dashboard's preview all use this one forecast.
"""

from hvcc_core.forecast.api import can_be_forecast, forecast, refreshed
from hvcc_core.forecast.mines import homeward_on

__all__ = ["can_be_forecast", "forecast", "homeward_on", "refreshed"]
