"""The solver. docs/solver.md explains how its packages fit together.

Numba and SciPy load with the first solve, not with this package.
"""

from hvcc_core.schedules.result import Method, Price, Status
from hvcc_core.solver.api import available_cores, is_warm, solve, warm_up, warm_up_percent
from hvcc_core.solver.model_size import ModelTooLargeError
from hvcc_core.solver.options import SolveOptions
from hvcc_core.solver.stability import default_stability, resolve_stability

__all__ = [
    "Method",
    "ModelTooLargeError",
    "Price",
    "SolveOptions",
    "Status",
    "available_cores",
    "default_stability",
    "is_warm",
    "resolve_stability",
    "solve",
    "warm_up",
    "warm_up_percent",
]
