"""The search for good schedules, guided by the bound's multipliers."""
