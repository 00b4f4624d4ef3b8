"""Adding a table to a dataset that already has one of that name."""
