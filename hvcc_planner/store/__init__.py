"""Saved plans. docs/saved-plans.md describes the two stored formats."""

from hvcc_planner.store.database import PlanEntry, PlanStore
from hvcc_planner.store.plan_file import SUFFIX, SavedPlan, StoreError

__all__ = ["SUFFIX", "PlanEntry", "PlanStore", "SavedPlan", "StoreError"]
