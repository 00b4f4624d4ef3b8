"""Coal train scheduling on fixed timetable paths: the model and its solvers.

The names in `__all__` are the public interface. Submodules are internal and may change.
"""

from hvcc_core.analysis.alternatives import alternatives
from hvcc_core.analysis.changes import changes
from hvcc_core.analysis.replanning import Replan, replan
from hvcc_core.analysis.shortfall import shortfall
from hvcc_core.analysis.sweeping import Sweep, sweep
from hvcc_core.check import Violation, check_schedule
from hvcc_core.dataset import Dataset, Outage, Roundtrip, Weights
from hvcc_core.generate import generate_dataset
from hvcc_core.io import read_dataset, read_schedule, write_dataset
from hvcc_core.problems import DatasetError, Problem
from hvcc_core.result import Progress, Result
from hvcc_core.schedule import Schedule
from hvcc_core.solver import ModelTooLargeError, solve
from hvcc_core.trips import Trip

__all__ = [
    "Dataset",
    "DatasetError",
    "ModelTooLargeError",
    "Outage",
    "Problem",
    "Progress",
    "Replan",
    "Result",
    "Roundtrip",
    "Schedule",
    "Sweep",
    "Trip",
    "Violation",
    "Weights",
    "alternatives",
    "changes",
    "check_schedule",
    "generate_dataset",
    "read_dataset",
    "read_schedule",
    "replan",
    "shortfall",
    "solve",
    "sweep",
    "write_dataset",
]
