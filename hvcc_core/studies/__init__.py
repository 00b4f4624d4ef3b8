"""Questions that take many solves: sweeps and what-ifs."""

from hvcc_core.studies.experiment import CONTROLS, Experiment, Trial
from hvcc_core.studies.sweeps import SWEEP_OPTIONS, WEIGHT_SETTINGS, SweepRun, sweep_points
from hvcc_core.studies.what_ifs import (
    FASTER_PERCENT,
    MORE_IDLE_MIN,
    WhatIf,
    add_train,
    allow_more_idle,
    fixes,
    lift_outage,
    raise_rate,
)

__all__ = [
    "CONTROLS",
    "FASTER_PERCENT",
    "MORE_IDLE_MIN",
    "SWEEP_OPTIONS",
    "WEIGHT_SETTINGS",
    "Experiment",
    "SweepRun",
    "Trial",
    "WhatIf",
    "add_train",
    "allow_more_idle",
    "fixes",
    "lift_outage",
    "raise_rate",
    "sweep_points",
]
