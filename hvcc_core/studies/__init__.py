"""Questions that take many solves: sliders, sweeps and what-ifs."""

from hvcc_core.studies.experiment import CONTROLS, Experiment, Trial
from hvcc_core.studies.pool import WEIGHT_SETTINGS, PlanPool, with_sliders, with_values
from hvcc_core.studies.sweeps import SWEEP_OPTIONS, SweepRun, sweep_points
from hvcc_core.studies.what_ifs import (
    FASTER_PERCENT,
    MORE_IDLE_MIN,
    WhatIf,
    add_train,
    allow_more_idle,
    fixes,
    lift_outage,
    raise_rate,
    remedies,
)

__all__ = [
    "CONTROLS",
    "FASTER_PERCENT",
    "MORE_IDLE_MIN",
    "SWEEP_OPTIONS",
    "WEIGHT_SETTINGS",
    "Experiment",
    "PlanPool",
    "SweepRun",
    "Trial",
    "WhatIf",
    "add_train",
    "allow_more_idle",
    "fixes",
    "lift_outage",
    "raise_rate",
    "remedies",
    "sweep_points",
    "with_sliders",
    "with_values",
]
