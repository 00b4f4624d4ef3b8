"""Saved plans. docs/saved-plans.md describes the two stored formats."""

from hvcc_planner.store.database import Origin, PlanEntry, PlanStore, data_folder
from hvcc_planner.store.json_values import typed
from hvcc_planner.store.naming import day_of, first_revision, free_name
from hvcc_planner.store.plan_file import (
    MALFORMED,
    SUFFIX,
    SavedPlan,
    StoreError,
    dataset_document,
    dataset_from,
    decode,
    encode,
    newer,
    to_json,
)

__all__ = [
    "MALFORMED",
    "SUFFIX",
    "Origin",
    "PlanEntry",
    "PlanStore",
    "SavedPlan",
    "StoreError",
    "data_folder",
    "dataset_document",
    "dataset_from",
    "day_of",
    "decode",
    "encode",
    "first_revision",
    "free_name",
    "newer",
    "to_json",
    "typed",
]
