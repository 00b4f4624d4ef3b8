"""What a planner changes by hand: moving trips, pinning them, and pulling levers."""
