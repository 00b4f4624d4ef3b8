"""A plan as the day goes on: hand edits, disruptions and replanning."""

from hvcc_core.operations.replanning import default_stability

__all__ = ["default_stability"]
