"""Keeping each workspace while its tab is away, in memory and on disk."""
