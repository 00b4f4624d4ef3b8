"""Keeping the record of the past up to date as a dataset's `now` moves forward."""
