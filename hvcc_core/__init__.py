"""Coal train scheduling on fixed timetable paths: the model and its solvers.

The names in `__all__` are the public interface. Submodules are internal and may change.
"""

from hvcc_core.analysis.alternatives import alternatives
from hvcc_core.analysis.changes import changes
from hvcc_core.analysis.shortfall import shortfall
from hvcc_core.io import read_actuals, read_dataset, read_schedule, write_dataset
from hvcc_core.io.generator import generate_dataset
from hvcc_core.io.schema.problems import DatasetError, Problem
from hvcc_core.model.actuals import Actual
from hvcc_core.model.clock import Clock
from hvcc_core.model.dataset import Dataset, Table
from hvcc_core.model.records import (
    Clash,
    Component,
    Dumper,
    FixedTrip,
    LoadPoint,
    Outage,
    Roundtrip,
    Settings,
    Stacker,
    Stockpile,
    Train,
    TrainPath,
    Weights,
    YardRoute,
)
from hvcc_core.morning.replanning import Replan, replan
from hvcc_core.morning.rolling import Roll, roll
from hvcc_core.morning.updating import update
from hvcc_core.reviewing import Review, review
from hvcc_core.schedules.check import Violation, check_schedule
from hvcc_core.schedules.result import Progress, Result
from hvcc_core.schedules.schedule import Schedule
from hvcc_core.schedules.trips import Trip
from hvcc_core.simulation import Simulation, simulate
from hvcc_core.solver import ModelTooLargeError, SolveOptions, solve
from hvcc_core.studies.sweeps import Sweep, sweep

__all__ = [
    "Actual",
    "Clash",
    "Clock",
    "Component",
    "Dataset",
    "DatasetError",
    "Dumper",
    "FixedTrip",
    "LoadPoint",
    "ModelTooLargeError",
    "Outage",
    "Problem",
    "Progress",
    "Replan",
    "Result",
    "Review",
    "Roll",
    "Roundtrip",
    "Schedule",
    "Settings",
    "Simulation",
    "SolveOptions",
    "Stacker",
    "Stockpile",
    "Sweep",
    "Table",
    "Train",
    "TrainPath",
    "Trip",
    "Violation",
    "Weights",
    "YardRoute",
    "alternatives",
    "changes",
    "check_schedule",
    "generate_dataset",
    "read_actuals",
    "read_dataset",
    "read_schedule",
    "replan",
    "review",
    "roll",
    "shortfall",
    "simulate",
    "solve",
    "sweep",
    "update",
    "write_dataset",
]
