"""The Lagrangian bound, which no schedule can exceed."""
