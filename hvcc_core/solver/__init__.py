"""The solver. docs/solver.md explains how its modules fit together."""

from hvcc_core.solver.api import available_cores, is_warm, solve, warm_up
from hvcc_core.solver.limits import ModelTooLargeError

__all__ = ["ModelTooLargeError", "available_cores", "is_warm", "solve", "warm_up"]
