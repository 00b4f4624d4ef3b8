"""A dataset as arrays: the capacity rows, and what any roundtrip earns and holds."""
